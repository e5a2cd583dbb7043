# The table of commands, in the order of --help: each is the file of that name in commands/.
set(KB_COMMANDS
    # Planning
    run
    solve
    init
    rerun
    tune
    reproduce

    # Plans
    check
    refine
    simulate
    view
    trajectory
    execute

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

pkg_check_modules(POPT REQUIRED IMPORTED_TARGET popt)

kb_add_folder(cli EXCEPT main.c)
kb_name_table(command_table.h KB_EACH_COMMAND ${KB_COMMANDS})
target_link_libraries(kb_cli PUBLIC kb_bench PkgConfig::POPT)

add_executable(kinobench main.c)
kb_warnings(kinobench)
target_link_libraries(kinobench PRIVATE kb_cli)
set_target_properties(kinobench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
