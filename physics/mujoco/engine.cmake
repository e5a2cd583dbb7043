# Builds the module if MuJoCo 3.12 is found: under KINOBENCH_MUJOCO_ROOT, from the environment or the
# cache, or else in the usual places. Nothing links MuJoCo; module/library.c says why.
set(KINOBENCH_MUJOCO_ROOT "" CACHE PATH "Where MuJoCo is installed")
if(NOT "$ENV{KINOBENCH_MUJOCO_ROOT}" STREQUAL "")
    get_filename_component(root "$ENV{KINOBENCH_MUJOCO_ROOT}" ABSOLUTE
        BASE_DIR ${PROJECT_SOURCE_DIR})
    set_property(CACHE KINOBENCH_MUJOCO_ROOT PROPERTY VALUE "${root}")
endif()
set(root "${KINOBENCH_MUJOCO_ROOT}")
if(root)
    set(where PATHS "${root}" NO_DEFAULT_PATH)
endif()
find_path(headers mujoco/mujoco.h ${where} NO_CACHE PATH_SUFFIXES include)
find_library(library mujoco ${where} NO_CACHE
    PATH_SUFFIXES lib lib64 lib/${CMAKE_LIBRARY_ARCHITECTURE})
if(library)
    file(REAL_PATH ${library} library)
endif()

# MuJoCo's structs change with each release.
if(NOT headers OR NOT library MATCHES "/libmujoco\\.so\\.(3\\.12\\.[0-9]+)$")
    if(NOT "$ENV{KINOBENCH_MUJOCO_ROOT}" STREQUAL "")
        set_property(CACHE KINOBENCH_MUJOCO_ROOT PROPERTY VALUE "")
        message(FATAL_ERROR "KINOBENCH_MUJOCO_ROOT is ${root}, which lacks lib/libmujoco.so.3.12.* "
            "or include/mujoco/mujoco.h")
    endif()
    message(STATUS "No MuJoCo 3.12: building without the engine mujoco")
    file(REMOVE ${PROJECT_BINARY_DIR}/lib/kinobench/mujoco.so)
    return()
endif()
set(version ${CMAKE_MATCH_1})

kb_add_engine_module(mujoco "")
target_compile_definitions(kb_mujoco PRIVATE KB_MUJOCO_VERSION="${version}"
    KB_MUJOCO_LIBRARY="${library}")
# Under AddressSanitizer MuJoCo's header has code that GCC refuses, and that clang takes only as GNU C.
target_compile_options(kb_mujoco PRIVATE -U__SANITIZE_ADDRESS__ -Dasm=__asm__)
target_include_directories(kb_mujoco SYSTEM PRIVATE ${headers})
target_link_libraries(kb_mujoco PRIVATE Threads::Threads ${CMAKE_DL_LIBS})

# A MuJoCo in a folder of its own, such as build/mujoco, may not outlive the build.
if(root)
    set_target_properties(kb_mujoco PROPERTIES KB_LOADS ${library})
endif()
