cmake_minimum_required(VERSION 3.21)

file(STRINGS include/kinobench/version.h version_line REGEX "define KB_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(kinobench VERSION ${version} LANGUAGES C)

option(KINOBENCH_TESTS "Build the tests and benchmarks (needs Criterion)" OFF)
option(KINOBENCH_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
elseif(NOT CMAKE_BUILD_TYPE)
    add_compile_options(-O3) # the type is another project's to set
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# A fused multiply-add rounds differently, and only some instruction sets have one.
add_compile_options(-ffp-contract=off -fno-math-errno)
add_compile_definitions(_GNU_SOURCE)
# On Arm, GCC 12 can crash as it vectorises a loop of fmin or fmax.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64 AND CMAKE_C_COMPILER_ID STREQUAL GNU
        AND CMAKE_C_COMPILER_VERSION VERSION_LESS 13)
    add_compile_options(-fno-builtin-fmin -fno-builtin-fmax)
endif()

find_package(PkgConfig REQUIRED)
include(cmake/Layers.cmake)
include(cmake/Folders.cmake)
include(cmake/InstructionSets.cmake)
include(cmake/Embed.cmake)
include(cmake/Commit.cmake)
include(cmake/Ompl.cmake)

add_subdirectory(core)
add_subdirectory(models)
add_subdirectory(physics)
add_subdirectory(planners)
add_subdirectory(problems)
add_subdirectory(solve)
add_subdirectory(results)
add_subdirectory(figures)
add_subdirectory(bench)
add_subdirectory(cli)
if(KINOBENCH_HAS_OMPL)
    add_subdirectory(ompl)
endif()
add_subdirectory(library)
add_subdirectory(packaging)

if(KINOBENCH_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
