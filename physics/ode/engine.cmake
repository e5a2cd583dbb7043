pkg_check_modules(ODE REQUIRED IMPORTED_TARGET ode>=0.16)
target_link_libraries(kb_physics PUBLIC PkgConfig::ODE)
