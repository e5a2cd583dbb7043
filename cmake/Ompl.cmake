# Sets KINOBENCH_HAS_OMPL, and makes the target kb_ompl_library, if OMPL and a C++ compiler are there.
# OMPL's own CMake package and pkg-config file are passed over: Debian's name paths that do not exist.
option(KINOBENCH_OMPL "Build the OMPL plugin if OMPL is found" ON)
set(KINOBENCH_HAS_OMPL OFF)

if(KINOBENCH_OMPL)
    find_path(kb_ompl_headers ompl/control/planners/sst/SST.h NO_CACHE
        PATH_SUFFIXES ompl-1.7 ompl-1.6 ompl-1.5)
    find_path(kb_eigen_headers Eigen/Core NO_CACHE PATH_SUFFIXES eigen3)
    find_path(kb_boost_headers boost/serialization/access.hpp NO_CACHE)
    find_library(kb_ompl_file ompl NO_CACHE)
    if(kb_ompl_headers AND kb_eigen_headers AND kb_boost_headers AND kb_ompl_file)
        include(CheckLanguage)
        check_language(CXX)
        if(CMAKE_CXX_COMPILER)
            set(KINOBENCH_HAS_OMPL ON)
        else()
            unset(CMAKE_CXX_COMPILER CACHE) # so that one which is installed later is found
        endif()
    endif()
endif()

if(KINOBENCH_HAS_OMPL)
    enable_language(CXX)
    add_library(kb_ompl_library INTERFACE)
    target_include_directories(kb_ompl_library SYSTEM INTERFACE
        ${kb_ompl_headers} ${kb_eigen_headers} ${kb_boost_headers})
    target_link_libraries(kb_ompl_library INTERFACE ${kb_ompl_file})
    target_compile_features(kb_ompl_library INTERFACE cxx_std_17)
    target_compile_options(kb_ompl_library INTERFACE
        -Wall -Wextra -Wconversion -Wshadow $<$<BOOL:${KINOBENCH_WERROR}>:-Werror>)
else()
    message(STATUS "No OMPL or no C++ compiler: building without the planners ompl-*")
    file(REMOVE ${PROJECT_BINARY_DIR}/lib/kinobench/ompl.so)
endif()
