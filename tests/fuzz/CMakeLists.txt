add_library(kb_fuzz_targets STATIC targets.c)
target_link_libraries(kb_fuzz_targets PUBLIC kb_cli)
target_link_libraries(test_problems PRIVATE kb_fuzz_targets)

# Every build compiles the entry, and the preset `fuzz` links it with libFuzzer.
add_library(kb_fuzz_entry OBJECT main.c)
target_link_libraries(kb_fuzz_entry PUBLIC kb_fuzz_targets)
if(CMAKE_C_FLAGS_DEBUG MATCHES "fuzzer-no-link")
    add_executable(fuzz)
    target_link_libraries(fuzz PRIVATE kb_fuzz_entry)
    target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
endif()
