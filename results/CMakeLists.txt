pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET sqlite3>=3.35)

kb_add_folder(results)
kb_embed(kb_results kb_migrations store/migrations/*.sql)
kb_embed(kb_results kb_statements */sql/*.sql */sql/*/*.sql)
target_link_libraries(kb_results PUBLIC kb_solve PkgConfig::SQLITE)
