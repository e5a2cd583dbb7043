include(GNUInstallDirs)

# An installation may be moved, so its parts find each other by relative paths.
file(RELATIVE_PATH libraries_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_source_files_properties(physics/module.c TARGET_DIRECTORY kb_physics PROPERTIES
    COMPILE_DEFINITIONS KB_LIBRARIES_FROM_PROGRAM="${libraries_from_program}")
