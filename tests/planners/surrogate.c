#include "planners/surrogate/model.h"
#include "support/planning.h"

#include <criterion/criterion.h>

#define OPEN_YARD                                                                                  \
    "world: {min: [-50, -50], max: [50, 50]}, goal: {state: {x: 45, y: 45}, radius: 1}"

static void predict_one(const kb_learned_model *model, const double *from, const double *control,
                        double *to)
{
    enum { WIDTH = KB_PREDICTION_BLOCK };
    double rows[3][KB_MAX_COORDINATES * WIDTH] = {0};
    for (size_t i = 0; i < model->problem->states.size * WIDTH; i++)
        rows[0][i] = from[i / WIDTH];
    for (size_t i = 0; i < model->problem->controls.size * WIDTH; i++)
        rows[1][i] = control[i / WIDTH];
    model->predict(model, WIDTH, rows[0], rows[1], rows[2]);
    for (size_t i = 0; i < model->problem->states.size; i++)
        to[i] = rows[2][i * WIDTH + WIDTH - 1];
}

/* After `lessons` edges from random states: its error on further ones, over that of "no change". */
static double error_after(const char *name, double stride, int lessons)
{
    const kb_resolved_problem *resolved = test_problem(name);
    const kb_problem *problem = &resolved->problem;
    kb_simulator *simulator = test_simulator(resolved);
    kb_edges *edges = test_edges(simulator, 1);
    kb_edge *edge = edges->edge;
    kb_random random = kb_random_seeded(1, 0);
    kb_learned_model model;
    kb_error error;
    assert_ok(kb_learned_model_init(&model, problem, 1, &error), error);
    double from[KB_MAX_COORDINATES], to[KB_MAX_COORDINATES], missed = 0, moved = 0;
    for (int valid = 0; valid < lessons + 100; valid += edge->valid) {
        kb_space_sample(&problem->states, &random, from);
        kb_space_sample(&problem->controls, &random, edge->control);
        edge->from = from;
        edge->duration = stride;
        kb_propagate(simulator, edges);
        if (edge->valid && valid < lessons) {
            kb_learned_model_update(&model, from, edge->control, edge->to);
        } else if (edge->valid) {
            predict_one(&model, from, edge->control, to);
            missed += kb_metric_distance(&problem->metric, to, edge->to);
            moved += kb_metric_distance(&problem->metric, from, edge->to);
        }
    }
    kb_learned_model_free(&model);
    return missed / moved;
}

Test(surrogate, model_predicts_no_change_until_it_has_learned)
{
    cr_assert_float_eq(error_after("quadrotor-window", 0.05, 0), 1, 1e-6);
}

Test(surrogate, model_learns_a_linear_robot_exactly)
{
    cr_assert_lt(error_after("double-integrator-origin", 0.2, 2000), 1e-3);
}

/* A car turns by the product of its speed and steering, and a quadrotor needs its attitude. */
Test(surrogate, model_learns_in_one_place_and_heading_what_holds_in_all)
{
    const double car = error_after("{robot: car, start: [0, 0, 0, 0, 0], " OPEN_YARD "}", 0.4, 100);
    const double quadrotor = error_after("quadrotor-window", 0.05, 400);
    const double pendulum = error_after("pendulum-swingup", 0.05, 30);
    cr_assert(car < 0.1 && quadrotor < 0.2 && pendulum < 0.02, "%g, %g and %g", car, quadrotor,
              pendulum);
}

/* Summed over three seeds, or `limit` if that is less. */
static double steps_to_plans(const char *planner, double limit)
{
    double steps = 0;
    for (uint64_t seed = 1; seed <= 3 && steps < limit; seed++) {
        test_planner *run = start_planner("rover-hills", planner, seed);
        while (best_cost(run) == INFINITY && steps + (double)run->simulator->steps < limit)
            advance_to(run, run->report.iterations + 1);
        steps += (double)run->simulator->steps;
    }
    return fmin(steps, limit);
}

Test(surrogate, needs_a_fifth_of_the_engine_steps_of_isst_and_half_of_its_own_unscreened)
{
    const double screened = steps_to_plans("surrogate", 7500);
    cr_assert_lt(screened, 7500);
    cr_assert_eq(steps_to_plans("isst", 5 * screened), 5 * screened);
    cr_assert_eq(steps_to_plans("{use: surrogate, candidates: 1}", 2 * screened), 2 * screened);
}

Test(surrogate, improves_on_its_first_plan)
{
    test_planner *run = start_planner("rover-crater", "surrogate", 1);
    while (best_cost(run) == INFINITY)
        advance_to(run, run->report.iterations + 1);
    const double first = best_cost(run);
    advance_to(run, run->report.iterations + 400);
    cr_assert_lt(best_cost(run), 0.8 * first);
}

/* With no roadmap the way left leads straight into the trap. */
Test(surrogate, leaves_a_dead_end)
{
    const char *trap = "{robot: car, start: [10, 10, 0, 0, 0], goal: {state: {x: 18, y: 10}, "
                       "radius: 1}, world: {min: [0, 0], max: [20, 20], obstacles: ["
                       "{type: box, center: [14, 10], size: [0.4, 8]},"
                       "{type: box, center: [11, 14], size: [6, 0.4]},"
                       "{type: box, center: [11, 6], size: [6, 0.4]}]}}";
    test_planner *run = start_planner(trap, "{use: surrogate, batch: 1, roadmap_samples: 0}", 1);
    while (best_cost(run) == INFINITY && run->report.iterations < 30000)
        advance_to(run, run->report.iterations + 100);
    cr_assert_lt(best_cost(run), INFINITY);
    cr_assert_lt(measured(run, "screened_edges"), (double)run->report.iterations);
}

/* Alone in its rounds, and within its patience, so that no random edge helps. */
Test(surrogate, screening_leads_through_a_region_and_round_a_wall)
{
    const char *detour = "{robot: car, start: [3, 3, 0, 0, 0], goal: {state: {x: 17, y: 3}, "
                         "radius: 1}, via: [{state: {x: 10, y: 14}, radius: 1.5}], world: {min: "
                         "[0, 0], max: [20, 20], obstacles: [{type: box, center: [10, 4], size: "
                         "[0.4, 8]}]}}";
    test_planner *run = start_planner(detour, "{use: surrogate, batch: 1}", 1);
    while (best_cost(run) == INFINITY && run->report.iterations < 1000)
        advance_to(run, run->report.iterations + 1);
    cr_assert_lt(best_cost(run), INFINITY);
    cr_assert_eq(measured(run, "screened_edges"), (double)run->report.iterations);
}
