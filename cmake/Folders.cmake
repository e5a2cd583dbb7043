# kb_warnings(TARGET): the warnings that the product's source is held to.
function(kb_warnings target)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wshadow -Wformat=2
        -Wstrict-prototypes -Wmissing-prototypes $<$<BOOL:${KINOBENCH_WERROR}>:-Werror>)
endfunction()

# kb_add_folder(NAME [EXCEPT FILE...]): the library kb_NAME, from the C files under this folder.
# Headers are included by their path from the root of the source.
function(kb_add_folder name)
    cmake_parse_arguments(ARG "" "" "EXCEPT" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
    list(REMOVE_ITEM sources "" ${ARG_EXCEPT})
    add_library(kb_${name} STATIC ${sources})
    kb_warnings(kb_${name})
    add_dependencies(kb_${name} kb_layers)
    target_include_directories(kb_${name} PUBLIC ${PROJECT_SOURCE_DIR}
        PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endfunction()

# kb_name_table(HEADER MACRO NAME...): a header for this folder in which MACRO(X) is X(NAME) for
# each name.
function(kb_name_table header macro)
    list(TRANSFORM ARGN REPLACE "^(.+)$" " X(\\1)" OUTPUT_VARIABLE calls)
    list(JOIN calls "" calls)
    file(CONFIGURE OUTPUT ${header} CONTENT "#define ${macro}(X)${calls}\n")
endfunction()
