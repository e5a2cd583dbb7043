# libkinobench in several threads. It needs the library alone, so the preset `threads` builds little.
find_package(Threads REQUIRED)
add_executable(test_threads threads.c)
target_compile_definitions(test_threads PRIVATE KB_TEST_BOAT="$<TARGET_FILE:boat>"
    KB_TEST_CRANE="${PROJECT_SOURCE_DIR}/examples/mjcf/crane.yaml")
target_link_libraries(test_threads PRIVATE kinobench::kinobench Threads::Threads)
add_dependencies(test_threads boat)
set_target_properties(test_threads PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
add_test(NAME threads COMMAND test_threads WORKING_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
set_tests_properties(threads PROPERTIES ENVIRONMENT "TSAN_OPTIONS=halt_on_error=1:exitcode=66")
