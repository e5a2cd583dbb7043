kb_add_folder(planners EXCEPT optimiser/elimination.c surrogate/prediction.c)
target_link_libraries(kb_planners PUBLIC kb_core)
kb_add_lane_source(kb_planners optimiser/elimination.c)
kb_add_lane_source(kb_planners surrogate/prediction.c)
