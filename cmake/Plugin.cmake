# kinobench_add_plugin(NAME [FILE...] [LANES FILE...]): builds the plugin NAME.so.
#
# The files after LANES have robots that are written over kb_lane. They are compiled once more for
# each instruction set, with the target's include folders and definitions.
function(kinobench_add_plugin name)
    cmake_parse_arguments(ARG "" "" "LANES" ${ARGN})
    add_library(${name} MODULE ${ARG_UNPARSED_ARGUMENTS} ${ARG_LANES})
    target_link_libraries(${name} PRIVATE kinobench::plugin m)
    set_target_properties(${name} PROPERTIES PREFIX "")
    if(NOT ARG_LANES)
        return()
    endif()

    include(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/InstructionSets.cmake)
    foreach(isa ${KB_ISAS})
        set(object ${name}_${isa})
        add_library(${object} OBJECT ${ARG_LANES})
        set_target_properties(${object} PROPERTIES POSITION_INDEPENDENT_CODE ON)
        target_link_libraries(${object} PRIVATE kinobench::plugin)
        target_compile_options(${object} PRIVATE ${KB_ISA_FLAGS_${isa}})
        target_compile_definitions(${object} PRIVATE $<TARGET_PROPERTY:${name},COMPILE_DEFINITIONS>)
        target_include_directories(${object} PRIVATE $<TARGET_PROPERTY:${name},INCLUDE_DIRECTORIES>)
        target_sources(${name} PRIVATE $<TARGET_OBJECTS:${object}>)
    endforeach()
endfunction()
