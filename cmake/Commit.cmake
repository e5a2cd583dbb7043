# kb_stamp_commit(TARGET HEADER): a header for this folder that defines KB_COMMIT. Every build looks
# the commit up, and writes the header only when it has changed.
if(NOT CMAKE_SCRIPT_MODE_FILE)
    function(kb_stamp_commit target header)
        set(output ${CMAKE_CURRENT_BINARY_DIR}/${header})
        add_custom_target(${target}_commit
            COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${output}
                -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
            BYPRODUCTS ${output}
            COMMENT "Looking up the commit"
            VERBATIM)
        add_dependencies(${target} ${target}_commit)
    endfunction()
    return()
endif()

set(commit unknown)
# Without this test, a copy unpacked inside another repository would take that one's commit.
if(EXISTS ${SOURCE}/.git)
    execute_process(COMMAND git rev-parse --short=12 HEAD WORKING_DIRECTORY ${SOURCE}
        RESULT_VARIABLE failed OUTPUT_VARIABLE head OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    if(NOT failed)
        set(commit ${head})
        execute_process(COMMAND git --no-optional-locks status --porcelain --untracked-files=no
            WORKING_DIRECTORY ${SOURCE} OUTPUT_VARIABLE changes ERROR_QUIET)
        if(changes)
            string(APPEND commit -dirty)
        endif()
    endif()
endif()
file(CONFIGURE OUTPUT ${OUTPUT} CONTENT "#define KB_COMMIT \"${commit}\"\n")
