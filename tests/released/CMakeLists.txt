# The headers and examples of release 0.1.0, which are never edited. Each example is built against
# those headers, as old_NAME, and against today's, as rebuilt_NAME. tests/library/released.c runs them.
foreach(age old rebuilt)
    kinobench_add_plugin(${age}_boat LANES boat.c)
    kinobench_add_plugin(${age}_planner planner.c)
    add_executable(${age}_program program.c)
    target_link_libraries(${age}_program PRIVATE kinobench::kinobench)
    add_dependencies(test_library ${age}_boat ${age}_planner ${age}_program)
endforeach()
foreach(target old_boat old_planner old_program)
    target_include_directories(${target} BEFORE PRIVATE include)
endforeach()
