# libkinobench. All else is compiled with hidden symbols, so it exports what KB_API marks.
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(kb_library SHARED ${sources})
kb_warnings(kb_library)
target_link_libraries(kb_library PRIVATE kb_solve)
set_property(TARGET kb_library PROPERTY LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_link_options(kb_library PRIVATE
    LINKER:--as-needed LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(kb_library PROPERTIES OUTPUT_NAME kinobench EXPORT_NAME kinobench
    VERSION ${PROJECT_VERSION} SOVERSION 0 LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# What a plugin is compiled with. It links nothing.
add_library(kb_plugin_headers INTERFACE)
target_compile_options(kb_plugin_headers INTERFACE -ffp-contract=off -fno-math-errno)
set_target_properties(kb_plugin_headers PROPERTIES EXPORT_NAME plugin)

foreach(target kb_library kb_plugin_headers)
    target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
endforeach()

# The names of the installed package, for a project that takes this one by FetchContent.
add_library(kinobench::kinobench ALIAS kb_library)
add_library(kinobench::plugin ALIAS kb_plugin_headers)
add_executable(kinobench::program ALIAS kinobench)
include(${PROJECT_SOURCE_DIR}/cmake/Plugin.cmake)

# The whole program and the library in one module, for Python to load (cli/python.h).
add_library(kb_python_host MODULE ${PROJECT_SOURCE_DIR}/cli/main.c $<TARGET_OBJECTS:kb_library>)
kb_warnings(kb_python_host)
target_link_libraries(kb_python_host PRIVATE kb_cli)
target_link_options(kb_python_host PRIVATE
    LINKER:--as-needed LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
set_target_properties(kb_python_host PROPERTIES PREFIX "" OUTPUT_NAME python
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/kinobench)
