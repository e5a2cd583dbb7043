# The plugin, which sees the public headers alone. Its C++ is one translation unit, since each that
# includes OMPL takes long to compile and to lint.
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

add_library(kb_ompl MODULE planners.c bridge.cpp)
target_include_directories(kb_ompl PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(kb_ompl PRIVATE kb_ompl_library)
# OMPL's own statics keep pointers into the plugin until the process exits.
target_link_options(kb_ompl PRIVATE LINKER:-z,nodelete)
set_target_properties(kb_ompl PROPERTIES PREFIX "" OUTPUT_NAME ompl
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/kinobench INSTALL_RPATH_USE_LINK_PATH ON)

if(KINOBENCH_TESTS AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/benchmark/CMakeLists.txt)
    add_subdirectory(benchmark)
endif()
