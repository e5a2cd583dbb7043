# Gives kinobench::kinobench (the library), kinobench::plugin (what a plugin is compiled with),
# kinobench::program and kinobench_add_plugin().
include(${CMAKE_CURRENT_LIST_DIR}/kinobenchTargets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/Plugin.cmake)
