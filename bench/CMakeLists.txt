# The table of commands, in the order of --help: each is the file of that name in commands/.
set(KB_COMMANDS
    # Planning
    run
    solve
    rerun
    tune

    # Plans
    check
    simulate

    # What is built in
    list
    show

    # Results
    status
    summary
    compare
    regress
    query
    plot
    report
    export
    import

    # Clusters
    merge
    task

    # The program itself
    help
)

# The table of kinds of figure, each defined in results/plots/ or in figures/.
set(KB_FIGURE_KINDS
    success
    cost
    spread
    nodes
    node_cost
    first
    box
    sweep
    profile
    plan
    routes
    tree
    heuristic
    quality
    episode
    repair
)

pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(POPT REQUIRED IMPORTED_TARGET popt)
pkg_check_modules(TIFF REQUIRED IMPORTED_TARGET libtiff-4>=4.1)
pkg_check_modules(PNG REQUIRED IMPORTED_TARGET libpng)
pkg_check_modules(EXPAT REQUIRED IMPORTED_TARGET expat>=2.4)

kb_add_folder(bench EXCEPT main.c)
kb_name_table(command_table.h KB_EACH_COMMAND ${KB_COMMANDS})
kb_name_table(figure_table.h KB_EACH_FIGURE_KIND ${KB_FIGURE_KINDS})
kb_embed(kb_bench kb_builtin_problems problems/*.yaml)
kb_embed(kb_bench kb_builtin_suites suites/*.yaml)
kb_embed(kb_bench kb_builtin_arms arms/*.urdf)
kb_embed(kb_bench kb_task_script cluster/task.sh)
kb_stamp_commit(kb_bench commit.h)

target_link_libraries(kb_bench PUBLIC kb_results kb_planners kb_physics kb_models kb_core)
target_link_libraries(kb_bench PUBLIC PkgConfig::YAML PkgConfig::JANSSON PkgConfig::POPT)
target_link_libraries(kb_bench PUBLIC PkgConfig::TIFF PkgConfig::PNG PkgConfig::EXPAT)

add_executable(kinobench main.c)
kb_warnings(kinobench)
target_link_libraries(kinobench PRIVATE kb_bench)
set_target_properties(kinobench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
