kb_add_folder(core)
target_include_directories(kb_core PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(kb_core PUBLIC m)
