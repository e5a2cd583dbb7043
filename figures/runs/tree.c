/* The least cost at which each planner's tree reaches each part of a plane of the state space. No
 * tree is stored, so a run of each planner is repeated. */
#include "figures/runs/choice.h"
#include "figures/scenes/field.h"
#include "results/statistics/quantity.h"

#include <inttypes.h>
#include <stdlib.h>

/* Cells hold a few nodes each, so that the sparsest tree too colours what it covers. All panels
 * have the same cells, since a larger one has a lower least cost. */
static size_t resolution_for(uint64_t fewest_nodes)
{
    return (size_t)fmin(fmax(0.7 * sqrt((double)fewest_nodes), 40), 160);
}

/* A planner's panel, with what it points to. */
typedef struct tree_panel {
    kb_stored_run run;
    kb_job job; /* that repeats it */
    kb_scene scene;
    size_t axes[2];
    kb_field *field;
    kb_text title;
    const kb_log *log;
} tree_panel;

static void add_node(void *context, const kb_branch *branch)
{
    const tree_panel *p = context;
    double *min_cost =
        kb_field_at(p->field, (kb_point){branch->to[p->axes[0]], branch->to[p->axes[1]]});
    if (min_cost)
        *min_cost = fmin(*min_cost, branch->cost);
}

static void list_tree(tree_panel *p, const kb_run *run)
{
    const kb_searcher *searcher = kb_run_searcher(run);
    const uint64_t nodes = kb_run_round(run)->progress.nodes;
    searcher->algorithm->list_tree(searcher->planner, add_node, p);
    kb_scene_trace(&p->scene, KB_LAYER_START, searcher->simulator->start);
    if (nodes != p->run.origin.nodes)
        kb_log_warning(p->log,
                       "run %" PRId64 " had %" PRIu64 " nodes, and has %" PRIu64
                       " as this build repeats it",
                       p->run.id, p->run.origin.nodes, nodes);
}

/* Bad input if the run has no tree to draw. */
static kb_status load(const kb_figure *figure, int64_t run, tree_panel *p, kb_error *error)
{
    KB_TRY(kb_stored_run_load(figure->store, run, &p->run, error));
    KB_TRY(kb_stored_run_job(&p->run, &p->job, error));
    if (p->job.problem->episode)
        return kb_fail(error, KB_BAD_INPUT, "%s has a tree for each cycle; draw the kind episode",
                       p->job.problem->name);
    if (!p->job.algorithm->list_tree)
        return kb_fail(error, KB_BAD_INPUT, "%s cannot list its tree", p->job.algorithm->name);
    return KB_OK;
}

static kb_status repeat(tree_panel *p, kb_error *error)
{
    kb_run *run;
    kb_status status = kb_run_create(&p->job, NULL, NULL, &run, error);
    if (status == KB_OK)
        status = kb_run_complete(run, error);
    if (status == KB_OK)
        list_tree(p, run);
    else
        kb_error_prefix(error, "repeating run %" PRId64 ": ", p->run.id);
    kb_run_destroy(run);
    return status == KB_OK ? KB_OK : KB_FAILED;
}

static bool ran_to_its_end(const kb_outcome *run)
{
    return run->status == KB_RUN_SOLVED || run->status == KB_RUN_UNSOLVED;
}

static kb_status fill_panel(const kb_figure *figure, size_t resolution, tree_panel *p,
                            kb_error *error)
{
    const kb_problem *problem = &p->run.problem->problem;
    KB_TRY(kb_choose_axes(figure, problem, p->axes, error));
    kb_scene_init_plane(&p->scene, problem, p->axes[0], p->axes[1]);
    KB_TRY(kb_field_create(p->field, p->scene.views, resolution, error));
    kb_text_printf(&p->title, "%s, %" PRIu64 " nodes",
                   kb_title_of(&figure->options->planner_titles, p->run.origin.planner),
                   p->run.origin.nodes);
    p->field->title = p->title.data;
    return repeat(p, error);
}

static kb_status fill_and_draw(const kb_figure *figure, tree_panel *panels, kb_field *fields,
                               kb_drawing *drawing, kb_error *error)
{
    const kb_figure_options *options = figure->options;
    size_t count = 0, place = 0;
    uint64_t fewest_nodes = UINT64_MAX;
    for (int64_t run; (run = kb_choose_next_run(figure, ran_to_its_end, &place)) != 0;) {
        tree_panel *p = &panels[count];
        *p = (tree_panel){.field = &fields[count], .log = options->log};
        const kb_status status = load(figure, run, p, error);
        if (status == KB_OK) {
            fewest_nodes = p->run.origin.nodes < fewest_nodes ? p->run.origin.nodes : fewest_nodes;
            count++;
            continue;
        }
        size_t next = place;
        if (status != KB_BAD_INPUT ||
            (count == 0 && kb_choose_next_run(figure, ran_to_its_end, &next) == 0))
            return status;
        kb_log_warning(options->log, "%s has no panel: %s", figure->shown.items[place - 1].planner,
                       error->message);
        kb_stored_run_free(&p->run);
    }
    for (size_t i = 0; i < count; i++)
        KB_TRY(fill_panel(figure, resolution_for(fewest_nodes), &panels[i], error));
    if (count == 0)
        return kb_fail(error, KB_BAD_INPUT, "no run on \"%s\" has ended yet",
                       figure->shown.items->problem);

    const kb_quantity_label label = kb_label_quantity("least", "cost", figure->shown.items);
    const kb_colour_bar bar = {label.text, options->colour_range, .logarithmic = false};
    return kb_field_draw(fields, count, bar, &options->look, drawing, error);
}

static kb_status draw(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    tree_panel *panels = calloc(figure->shown.count, sizeof *panels);
    kb_field *fields = calloc(figure->shown.count, sizeof *fields);
    const kb_status status = panels && fields
                                 ? fill_and_draw(figure, panels, fields, drawing, error)
                                 : kb_fail_memory(error);
    for (size_t i = 0; panels && fields && i < figure->shown.count; i++) {
        kb_text_free(&panels[i].title);
        kb_field_free(&fields[i]);
        kb_scene_free(&panels[i].scene);
        kb_stored_run_free(&panels[i].run);
    }
    free(panels);
    free(fields);
    return status;
}

KB_FIGURE_KIND(tree) = {"tree", "each planner's tree in a plane, coloured by cost",
                        "run axes colour-range", .of_one_problem = true, .draw = draw};
