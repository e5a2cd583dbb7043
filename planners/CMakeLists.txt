kb_add_folder(planners)
target_link_libraries(kb_planners PUBLIC kb_core)
