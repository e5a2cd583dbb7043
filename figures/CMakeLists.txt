# The table of kinds of figure, each defined in charts/ or in runs/.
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
    robustness
    tradeoff
    plan
    routes
    tree
    checks
    heuristic
    quality
    episode
    repair
)

kb_add_folder(figures)
kb_name_table(figure_table.h KB_EACH_FIGURE_KIND ${KB_FIGURE_KINDS})
kb_embed(kb_figures kb_gnuplot_scripts gnuplot/templates/*.gp)
kb_embed(kb_figures kb_report_files report/*.html report/*.css report/*.js
    player/*.html player/*.css player/*.js)
target_link_libraries(kb_figures PUBLIC kb_results)
