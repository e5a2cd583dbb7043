pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(TIFF REQUIRED IMPORTED_TARGET libtiff-4>=4.1)
pkg_check_modules(PNG REQUIRED IMPORTED_TARGET libpng)
pkg_check_modules(EXPAT REQUIRED IMPORTED_TARGET expat>=2.4)

kb_add_folder(problems)
kb_embed(kb_problems kb_builtin_problems builtin/*.yaml)
kb_embed(kb_problems kb_builtin_arms arms/*.urdf)
target_link_libraries(kb_problems PUBLIC kb_planners kb_physics PkgConfig::YAML PkgConfig::JANSSON
    PkgConfig::TIFF PkgConfig::PNG PkgConfig::EXPAT)
