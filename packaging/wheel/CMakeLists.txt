# The native part of the Python wheel: an installation, with the libraries that it links.
# pyproject.toml names this folder. -DKINOBENCH_BUILD=FOLDER packs a finished build.
cmake_minimum_required(VERSION 3.21)
project(kinobench_wheel LANGUAGES C)

get_filename_component(source ../.. ABSOLUTE)
if(KINOBENCH_BUILD)
    get_filename_component(build ${KINOBENCH_BUILD} ABSOLUTE BASE_DIR ${source})
else()
    set(build ${PROJECT_BINARY_DIR}/kinobench)
    set(CMAKE_INSTALL_LIBDIR lib CACHE PATH "")
    add_subdirectory(${source} ${build})
endif()

find_program(PATCHELF patchelf)
if(NOT PATCHELF)
    message(WARNING "Without patchelf, the wheel needs this machine's ODE and other libraries.")
endif()
add_library(no_jbig SHARED no_jbig.c)
configure_file(install.cmake.in install.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/install.cmake)
