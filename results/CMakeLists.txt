pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET sqlite3>=3.35)

kb_add_folder(results)
kb_embed(kb_results kb_migrations migrations/*.sql)
kb_embed(kb_results kb_statements sql/*.sql)
kb_embed(kb_results kb_gnuplot_scripts gnuplot/*.gp)
kb_embed(kb_results kb_report_files report/*.html report/*.css report/*.js)
target_link_libraries(kb_results PUBLIC kb_core PkgConfig::SQLITE)
