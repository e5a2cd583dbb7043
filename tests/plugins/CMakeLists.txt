# The plugins that tests load, in build/tests/plugins/, and examples/ in its folder `examples`.
kinobench_add_plugin(twins twin_rrt.c LANES twin_robots.c)
kinobench_add_plugin(scalar_twins twin_robots.c)
kinobench_add_plugin(faulty LANES faulty.c)
kinobench_add_plugin(straight straight.c)
kinobench_add_plugin(parts parts.c)
add_subdirectory(${PROJECT_SOURCE_DIR}/examples examples)
foreach(folder problems solve figures bench cli)
    add_dependencies(test_${folder} twins scalar_twins faulty straight parts boat planner part
        program kb_library)
endforeach()
add_dependencies(test_library faulty boat planner part kinobench)
if(TARGET kb_man)
    add_dependencies(test_library kb_man)
endif()

# The library's tests call the shared object, through the public headers.
target_link_libraries(test_library PRIVATE kinobench::kinobench)
target_link_libraries(benchmark_library PRIVATE kinobench::kinobench)
