# Tests that call Bullet itself, as an independent truth. Without it they are skipped.
add_executable(test_bullet arm.c shapes.c)
target_link_libraries(test_bullet PRIVATE kb_test_support)
if(TARGET kb_bullet)
    target_compile_definitions(test_bullet PRIVATE KB_TEST_BULLET)
    target_include_directories(test_bullet SYSTEM PRIVATE
        $<TARGET_PROPERTY:kb_bullet,INCLUDE_DIRECTORIES>)
    get_target_property(libraries kb_bullet LINK_LIBRARIES)
    target_link_libraries(test_bullet PRIVATE ${libraries})
endif()
set_target_properties(test_bullet PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
add_test(NAME bullet COMMAND test_bullet --tap=bullet.tap
    WORKING_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
set_tests_properties(bullet PROPERTIES FAIL_REGULAR_EXPRESSION "ERROR: [A-Za-z]+Sanitizer")
