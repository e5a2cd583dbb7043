pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET criterion)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(kb_test_support STATIC ${support})
target_include_directories(kb_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(kb_test_support PUBLIC
    KB_TEST_PROGRAM="${PROJECT_BINARY_DIR}/kinobench" KB_TEST_SOURCE="${PROJECT_SOURCE_DIR}")
target_link_libraries(kb_test_support PUBLIC PkgConfig::CRITERION)
target_link_libraries(kb_test_support PUBLIC kb_cli)

# One test program a folder: build/tests/test_core, and so on.
foreach(folder core models physics planners problems solve library results figures bench cli scripts)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.c)
    add_executable(test_${folder} ${sources})
    target_link_libraries(test_${folder} PRIVATE kb_test_support)
    add_dependencies(test_${folder} kinobench)
    target_compile_options(test_${folder} PRIVATE -Og) # the product's code is what takes the time
    add_test(NAME ${folder} COMMAND test_${folder} --tap=${folder}.tap)
    # Criterion passes a test that leaks, because the leak is found after the test has ended.
    set_tests_properties(${folder} PROPERTIES
        FAIL_REGULAR_EXPRESSION "ERROR: [A-Za-z]+Sanitizer")
endforeach()

# One program a benchmark: build/tests/benchmark_propagation, and so on.
file(GLOB benchmarks CONFIGURE_DEPENDS benchmarks/*.c)
foreach(source ${benchmarks})
    get_filename_component(name ${source} NAME_WE)
    add_executable(benchmark_${name} ${source})
    target_link_libraries(benchmark_${name} PRIVATE kb_test_support)
    if(CMAKE_BUILD_TYPE STREQUAL Debug) # where it would measure nothing of use
        set_target_properties(benchmark_${name} PROPERTIES EXCLUDE_FROM_ALL ON)
    endif()
endforeach()

add_dependencies(test_scripts benchmark_planner)

add_subdirectory(bullet)
add_subdirectory(plugins)
add_subdirectory(released)
add_subdirectory(threads)
add_subdirectory(faults)
add_subdirectory(fuzz)
