kb_add_folder(core EXCEPT box_scan.c)
target_include_directories(kb_core PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(kb_core PUBLIC m)
kb_add_lane_source(kb_core box_scan.c)
