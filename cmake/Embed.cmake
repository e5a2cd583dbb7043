# kb_embed(TARGET SYMBOL GLOB...): compiles the files that match into TARGET, as
# `const kb_embedded SYMBOL[]` (core/base/embedded.h), sorted by path and named without their folder.
if(NOT CMAKE_SCRIPT_MODE_FILE)
    function(kb_embed target symbol)
        file(GLOB files CONFIGURE_DEPENDS ${ARGN})
        set(output ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c)
        add_custom_command(OUTPUT ${output}
            COMMAND ${CMAKE_COMMAND} -DSYMBOL=${symbol} "-DFILES=${files}" -DOUTPUT=${output}
                -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
            DEPENDS ${files} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
            VERBATIM)
        target_sources(${target} PRIVATE ${output})
    endfunction()
    return()
endif()

set(text "#include \"core/base/embedded.h\"\n\nconst kb_embedded ${SYMBOL}[] = {\n")
foreach(file ${FILES})
    get_filename_component(name ${file} NAME)
    file(SIZE ${file} size)
    file(READ ${file} hex HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
    string(APPEND text "    {\"${name}\", \"${escaped}\", ${size}},\n")
endforeach()
file(WRITE ${OUTPUT} "${text}    {NULL, NULL, 0},\n};\n")
