/* A repair in an episode, with the lattice that it searched. */
#include "figures/runs/episode_replay.h"
#include "figures/scenes/view_rows.h"

#include <inttypes.h>

enum { PIXELS = 1000 };

/* Those of the nodes that were expanded. */
static kb_status trace_edges(const kb_selector *selector, kb_strokes *layers, kb_error *error)
{
    const kb_ara_graph *graph = &selector->ara.graph;
    kb_course course = {0};
    kb_status status = KB_OK;
    for (kb_id id = 0; id < graph->goal; id++) {
        const kb_ara_node *node = kb_ara_node_at(&selector->ara, id);
        const uint32_t degree = node && node->closed > 0 ? KB_CORRIDOR_SHORT_EDGES : 0;
        for (uint32_t edge = 0; edge < degree && status == KB_OK; edge++) {
            status = kb_corridor_edge(&selector->corridor, id, edge, &course, error);
            const bool is_free = kb_course_retime(&course, &selector->corridor.driving);
            kb_strokes_add_course(&layers[is_free ? KB_LAYER_TREE : KB_LAYER_HIDDEN_PLAN], &course);
        }
    }
    kb_course_free(&course);
    return status;
}

static kb_status capture(const kb_figure *figure, kb_episode_replay *r, const kb_cycle *cycle,
                         kb_error *error)
{
    const kb_selector *selector = &r->exploration->navigator.selector;
    kb_strokes *layers = r->view.layers;
    for (int layer = 0; layer < KB_LAYER_COUNT; layer++)
        layers[layer].count = layer == KB_LAYER_GOAL ? layers[layer].count : 0;
    kb_strokes_add(&layers[KB_LAYER_START], cycle->x, cycle->y);
    kb_strokes_add_course(&layers[KB_LAYER_ALTERNATES], &selector->trimmed);
    kb_strokes_add_course(&layers[KB_LAYER_PLAN], &selector->repaired);
    kb_text_free(&r->title);
    kb_text_printf(&r->title, "%s, cycle %" PRIu64 ": from %.4g s%s to %.4g s",
                   kb_title_of(&figure->options->problem_titles, r->run.problem->problem.name),
                   r->cycles, cycle->old_cost, selector->collides ? ", blocked," : "",
                   cycle->repaired_cost);
    KB_TRY(trace_edges(selector, layers, error));
    return r->title.failed ? kb_fail_memory(error) : kb_episode_replay_paint(r, PIXELS, error);
}

static kb_status capture_best(const kb_figure *figure, kb_episode_replay *r, kb_error *error)
{
    const kb_cycle *cycle = &r->exploration->mission.cycle;
    double best_change = INFINITY;
    while (!kb_episode_replay_is_over(r)) {
        KB_TRY(kb_episode_replay_cycle(r, error));
        if (cycle->repaired_cost - cycle->old_cost < best_change) {
            best_change = cycle->repaired_cost - cycle->old_cost;
            KB_TRY(capture(figure, r, cycle, error));
        }
    }
    if (isinf(best_change))
        return kb_fail(error, KB_BAD_INPUT,
                       "run %" PRId64
                       ", of %s, repaired no plan; choose another with --planner or --run",
                       r->run.id, r->run.origin.planner);
    return KB_OK;
}

/* The cycle's own repair. If it made none, one of the plan that it passed on, as in the TSEASL
 * paper's Fig 2. */
static kb_status capture_asked(const kb_figure *figure, kb_episode_replay *r, kb_error *error)
{
    kb_navigator *navigator = &r->exploration->navigator;
    kb_selector *selector = &navigator->selector;
    KB_TRY(kb_episode_replay_until(r, figure->options->first_cycle, error));
    kb_cycle cycle = r->exploration->mission.cycle;
    if (!kb_selector_would_repair(selector) && selector->repair_iterations > 0) {
        const kb_driving *driving = kb_driving_of(navigator->searcher.simulator);
        KB_TRY(kb_selector_review(selector, driving, &navigator->course, &cycle, error));
        if (selector->trimmed.count > 0)
            KB_TRY(kb_selector_repair(selector, driving, &cycle, error));
    }
    if (selector->repaired.count == 0)
        return kb_fail(error, KB_BAD_INPUT,
                       "run %" PRId64 ", of %s, repairs no plan in cycle %" PRIu64, r->run.id,
                       r->run.origin.planner, r->cycles);
    return capture(figure, r, &cycle, error);
}

static kb_status replay_and_draw(const kb_figure *figure, kb_episode_replay *r, kb_drawing *drawing,
                                 kb_error *error)
{
    static const char *const names[KB_LAYER_COUNT] = {[KB_LAYER_TREE] = "free edges",
                                                      [KB_LAYER_HIDDEN_PLAN] = "blocked edges",
                                                      [KB_LAYER_ALTERNATES] = "last plan",
                                                      [KB_LAYER_PLAN] = "repaired",
                                                      [KB_LAYER_START] = "robot"};
    const kb_figure_options *options = figure->options;
    if (options->first_cycle != options->last_cycle)
        return kb_fail(error, KB_BAD_INPUT, "a repair figure shows one cycle");
    const int64_t run = kb_choose_next_run(figure, NULL, &(size_t){0});
    if (run == 0)
        return kb_fail(error, KB_BAD_INPUT, "\"%s\" has no runs yet", figure->shown.items->problem);
    KB_TRY(kb_episode_replay_begin(r, figure, run, error));
    KB_TRY(options->first_cycle > 0 ? capture_asked(figure, r, error)
                                    : capture_best(figure, r, error));

    const kb_exploration *e = r->exploration;
    kb_episode_replay_crop(r, &r->view.layers[KB_LAYER_ALTERNATES],
                           3 * e->navigator.selector.shape.width *
                               e->sensor.belief.footprint.cell_size);
    const kb_view_rows rows = {{r->view}, 1, .layer_names = names};
    kb_look look = options->look;
    look.title = look.title ? look.title : r->title.data;
    return kb_view_rows_draw(&rows, &look, drawing, error);
}

static kb_status draw(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    kb_episode_replay r = {0};
    const kb_status status = replay_and_draw(figure, &r, drawing, error);
    kb_episode_replay_free(&r);
    return status;
}

KB_FIGURE_KIND(repair) = {"repair",
                          "the repair that saved most in an episode, with its lateral samples",
                          "run cycles", .of_one_problem = true, .draw = draw};
