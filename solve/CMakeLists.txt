kb_add_folder(solve)
target_link_libraries(kb_solve PUBLIC kb_problems)
