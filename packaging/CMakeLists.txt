# What `cmake --install` and CPack lay down. docs/guides/install.md lists it.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(summary "A benchmark harness for kinodynamic motion planning")
set(modules ${CMAKE_INSTALL_LIBDIR}/kinobench)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/kinobench)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME main)

# An installation may be moved, so its parts find each other by relative paths.
file(RELATIVE_PATH libraries_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH prefix_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
    ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH libraries_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH headers_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
file(RELATIVE_PATH data_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_DATADIR})
string(REGEX REPLACE "/$" "" prefix_from_pkgconfig ${prefix_from_pkgconfig})
set_source_files_properties(../physics/module.c TARGET_DIRECTORY kb_physics PROPERTIES
    COMPILE_DEFINITIONS KB_LIBRARIES_FROM_PROGRAM="${libraries_from_program}")

set_target_properties(kinobench PROPERTIES EXPORT_NAME program)
set_target_properties(kinobench kb_library kb_python_host PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS kinobench kb_library kb_plugin_headers EXPORT kinobenchTargets
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ../include/kinobench TYPE INCLUDE)
install(DIRECTORY ../examples DESTINATION ${CMAKE_INSTALL_DATADIR}/kinobench
    USE_SOURCE_PERMISSIONS REGEX "/examples/build$|\\.(so|db|pyc)$" EXCLUDE)
install(DIRECTORY ../docs TYPE DOC)
install(FILES ../README.md ../LICENSE TYPE DOC)
install(FILES completion.sh DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
    RENAME kinobench)

write_basic_package_version_file(kinobenchConfigVersion.cmake COMPATIBILITY SameMajorVersion)
set(package_files kinobenchConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/kinobenchConfigVersion.cmake
    ../cmake/Plugin.cmake ../cmake/InstructionSets.cmake)
install(EXPORT kinobenchTargets NAMESPACE kinobench:: DESTINATION ${package})
install(FILES ${package_files} DESTINATION ${package})
# find_package() also takes the build's folder as a prefix, with nothing installed.
set(built_package ${PROJECT_BINARY_DIR}/lib/cmake/kinobench)
export(EXPORT kinobenchTargets NAMESPACE kinobench:: FILE ${built_package}/kinobenchTargets.cmake)
file(MAKE_DIRECTORY ${built_package})
foreach(file ${package_files})
    configure_file(${file} ${built_package} COPYONLY)
endforeach()
configure_file(kinobench.pc.in kinobench.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/kinobench.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# The page is written by a program, which a cross build could not run.
if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
    add_executable(kb_man_page man_page.c)
    kb_warnings(kb_man_page)
    target_link_libraries(kb_man_page PRIVATE kb_cli)
    configure_file(kinobench.1.in template.1 @ONLY)
    add_custom_command(OUTPUT kinobench.1 COMMAND kb_man_page template.1 kinobench.1
        DEPENDS kb_man_page ${CMAKE_CURRENT_BINARY_DIR}/template.1 VERBATIM)
    add_custom_target(kb_man ALL DEPENDS kinobench.1)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/kinobench.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

install(TARGETS kb_python_host LIBRARY DESTINATION ${modules} COMPONENT modules)
if(TARGET kb_ompl)
    install(TARGETS kb_ompl LIBRARY DESTINATION ${modules} COMPONENT modules)
endif()

get_property(engines GLOBAL PROPERTY KB_ENGINE_MODULES)
foreach(engine ${engines})
    get_target_property(bundled kb_${engine} KB_BUNDLED)
    # A library that the module loads itself goes beside it, with what that needs from its folder.
    get_target_property(loaded kb_${engine} KB_LOADS)
    if(loaded)
        add_library(${engine}_library SHARED IMPORTED)
        set_target_properties(${engine}_library PROPERTIES IMPORTED_LOCATION ${loaded})
        install(IMPORTED_RUNTIME_ARTIFACTS ${engine}_library RUNTIME_DEPENDENCY_SET ${engine}_needs
            LIBRARY DESTINATION ${modules}/${engine} COMPONENT modules)
        install(RUNTIME_DEPENDENCY_SET ${engine}_needs POST_EXCLUDE_REGEXES "^(/usr)?/lib(64)?/"
            LIBRARY DESTINATION ${modules}/${engine} COMPONENT modules)
    endif()
    if(NOT bundled)
        install(TARGETS kb_${engine} LIBRARY DESTINATION ${modules} COMPONENT modules)
        continue()
    endif()
    set_target_properties(kb_${engine} PROPERTIES INSTALL_RPATH "$ORIGIN/${engine}"
        INSTALL_RPATH_USE_LINK_PATH OFF)
    # Unlike a RUNPATH, an RPATH also serves the libraries that those libraries need.
    target_link_options(kb_${engine} PRIVATE LINKER:--disable-new-dtags)
    install(TARGETS kb_${engine} RUNTIME_DEPENDENCY_SET ${engine}_libraries
        LIBRARY DESTINATION ${modules} COMPONENT modules)
    install(RUNTIME_DEPENDENCY_SET ${engine}_libraries
        PRE_INCLUDE_REGEXES "${bundled}" PRE_EXCLUDE_REGEXES "."
        LIBRARY DESTINATION ${modules}/${engine} COMPONENT modules)
endforeach()

foreach(engine ${engines})
    string(TOUPPER KINOBENCH_${engine}_ROOT root)
    if(${root})
        install(CODE "include([[${CMAKE_CURRENT_SOURCE_DIR}/Licenses.cmake]])
            kb_install_licenses([[${modules}/${engine}]] [[${${root}}]])" COMPONENT modules)
    endif()
endforeach()

if(PROJECT_IS_TOP_LEVEL)
    set(CPACK_GENERATOR DEB TGZ)
    set(CPACK_PACKAGE_CONTACT "The kinobench maintainers")
    set(CPACK_PACKAGE_DESCRIPTION_SUMMARY ${summary})
    set(CPACK_PACKAGE_DESCRIPTION "The program, libkinobench, its headers and its examples.")
    set(CPACK_PACKAGE_FILE_NAME kinobench-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})
    set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
    set(CPACK_STRIP_FILES ON)
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_SECTION science)
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS OFF)
    string(REPLACE ".so." "" CPACK_DEBIAN_PACKAGE_DEPENDS ${KB_ASSIMP_SONAME}) # it is not linked
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot, fonts-dejavu-core")
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS ffmpeg)
    include(CPack)
endif()
