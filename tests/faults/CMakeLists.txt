# build/tests/kinobench-faulty: the program, with an allocation or a write failing on request.
add_executable(kinobench-faulty ${PROJECT_SOURCE_DIR}/cli/main.c inject.c)
target_link_libraries(kinobench-faulty PRIVATE kb_cli)
foreach(call malloc calloc realloc reallocarray aligned_alloc strdup mmap
        write pwrite fsync fdatasync rename)
    target_link_options(kinobench-faulty PRIVATE LINKER:--wrap=${call})
endforeach()
set_target_properties(kinobench-faulty PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
add_dependencies(test_cli kinobench-faulty)
