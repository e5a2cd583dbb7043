# A user's own project, against an installed kinobench.
cmake_minimum_required(VERSION 3.21)
project(kinobench_examples C)

if(NOT TARGET kinobench::kinobench)
    find_package(kinobench 0.1 REQUIRED)
endif()

kinobench_add_plugin(boat LANES boat.c)
kinobench_add_plugin(planner planner.c)
kinobench_add_plugin(part part.c)

foreach(name program replan)
    add_executable(${name} ${name}.c)
    target_link_libraries(${name} PRIVATE kinobench::kinobench m)
endforeach()
