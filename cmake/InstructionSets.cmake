set(KB_ISAS baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    list(APPEND KB_ISAS avx2 avx512)
endif()
set(KB_ISA_FLAGS_baseline -DKB_LANES=2)
set(KB_ISA_FLAGS_avx2 -DKB_LANES=4 -mavx2)
set(KB_ISA_FLAGS_avx512 -DKB_LANES=8 -mavx512f -mavx512dq -mavx512vl -mavx512bw)

# kb_add_lane_source(TARGET FILE [VARIANT NAME] [DEFINE MACRO...]): compiles FILE into TARGET once
# for each instruction set, with KB_LANES and KB_ISA set as core/base/lanes.h expects. VARIANT tells
# apart several uses of one file.
function(kb_add_lane_source target file)
    cmake_parse_arguments(ARG "" "VARIANT" "DEFINE" ${ARGN})
    get_filename_component(stem ${file} NAME_WE)
    foreach(isa ${KB_ISAS})
        string(JOIN _ object ${target} ${stem} ${ARG_VARIANT} ${isa})
        add_library(${object} OBJECT ${file})
        kb_warnings(${object})
        target_compile_options(${object} PRIVATE ${KB_ISA_FLAGS_${isa}})
        target_compile_definitions(${object} PRIVATE KB_ISA=${isa} ${ARG_DEFINE})
        target_include_directories(${object} PRIVATE
            $<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>)
        target_sources(${target} PRIVATE $<TARGET_OBJECTS:${object}>)
    endforeach()
endfunction()
