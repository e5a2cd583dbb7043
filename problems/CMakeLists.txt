pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(TIFF REQUIRED IMPORTED_TARGET libtiff-4>=4.1)
pkg_check_modules(PNG REQUIRED IMPORTED_TARGET libpng)
pkg_check_modules(EXPAT REQUIRED IMPORTED_TARGET expat>=2.4)
pkg_check_modules(ASSIMP REQUIRED assimp>=5.1)

kb_add_folder(problems)

# assimp is loaded when a mesh is read, so the build needs only its headers and its name.
find_library(KB_ASSIMP_LIBRARY assimp HINTS ${ASSIMP_LIBRARY_DIRS} REQUIRED)
file(REAL_PATH ${KB_ASSIMP_LIBRARY} assimp_file)
string(REGEX MATCH "libassimp\\.so(\\.[0-9]+)?" assimp_soname ${assimp_file})
get_filename_component(assimp_folder ${assimp_file} DIRECTORY)
set(KB_ASSIMP_SONAME ${assimp_soname} PARENT_SCOPE)
set_source_files_properties(mesh/assimp.c PROPERTIES
    COMPILE_DEFINITIONS "KB_ASSIMP_SONAME=\"${assimp_soname}\";KB_ASSIMP_FOLDER=\"${assimp_folder}\""
    INCLUDE_DIRECTORIES "${ASSIMP_INCLUDE_DIRS}")

kb_embed(kb_problems kb_builtin_problems builtin/*.yaml)
kb_embed(kb_problems kb_builtin_arms arms/*.urdf)
target_link_libraries(kb_problems PUBLIC kb_planners kb_physics PkgConfig::YAML PkgConfig::JANSSON
    PkgConfig::TIFF PkgConfig::PNG PkgConfig::EXPAT ${CMAKE_DL_LIBS})
