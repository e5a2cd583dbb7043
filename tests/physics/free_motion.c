/* What optimisers are given, against propagation and the checker's geometry. */
#include "core/search/free_motion.h"

#include "core/base/array.h"
#include "core/search/tangent.h"
#include "physics/checker/separation.h"
#include "support/planning.h"

#include <criterion/criterion.h>
#include <string.h>

static const char skater[] =
    "{robot: {name: skater, states: {x: position, y: position, theta: angle}, controls: {w: [-1, "
    "1]}, equations: {x: cos(theta), y: sin(theta), theta: w}, shape: {type: box, size: [1, "
    "0.4]}}, world: {min: [0, 0], max: [9, 9], obstacles: [{type: box, center: [6, 6], size: [4, "
    "1], yaw: 0.7}]}, start: [2, 2, 0], goal: {state: [8, 2, 0], radius: 0.1}}";
static const char *const problems[] = {"acrobot-obstacles", "car-parking-lot", "car-forest",
                                       "quadrotor-forest", skater};

Test(free_motion, ends_where_a_valid_edge_does_to_the_bit)
{
    enum { COUNT = 21, MAX_STEPS = 5 };
    for (size_t p = 0; p < KB_COUNT(problems); p++) {
        kb_simulator *simulator = test_simulator(test_problem(problems[p]));
        const kb_problem *problem = simulator->problem;
        const size_t size = problem->states.size;
        kb_edges *edges = test_edges(simulator, COUNT);
        kb_random random = kb_random_seeded(p, 0);
        double from[COUNT * KB_MAX_COORDINATES], controls[COUNT * KB_MAX_COORDINATES];
        double to[COUNT * KB_MAX_COORDINATES], trace[MAX_STEPS * COUNT * KB_MAX_COORDINATES];
        double seconds[COUNT];
        uint32_t steps[COUNT];
        edges->count = COUNT;
        for (size_t i = 0; i < COUNT; i++) {
            kb_edge *edge = &edges->edge[i];
            edge->from = memcpy(from + i * size, simulator->start, size * sizeof *from);
            edge->control = controls + i * problem->controls.size;
            kb_space_sample(&problem->controls, &random, edge->control);
            steps[i] = 1 + (uint32_t)kb_random_below(&random, MAX_STEPS);
            seconds[i] = problem->time_step;
            edge->duration = steps[i] * seconds[i];
        }
        kb_propagate(simulator, edges);
        kb_free_motion_of(simulator)->move(
            simulator, &(kb_motions){COUNT, from, controls, steps, seconds, to, trace});
        size_t traced = 0, valid = 0;
        for (size_t i = 0; i < COUNT; valid += edges->edge[i++].valid) {
            traced += steps[i];
            cr_assert_arr_eq(trace + (traced - 1) * size, to + i * size, size * sizeof *to);
            if (edges->edge[i].valid)
                cr_assert_arr_eq(edges->edge[i].to, to + i * size, size * sizeof *to);
        }
        cr_assert_gt(valid, COUNT / 2);
    }
}

/* The nearest of a part's gaps, or one at the range. */
static kb_gap nearest_gap(const kb_surroundings *around, const kb_pose *pose, double range)
{
    kb_gaps found;
    kb_gap nearest = {.distance = range};
    kb_find_gaps(around, around->shape->parts, pose, 0, range, true, &found);
    for (size_t i = 0; i < found.count; i++)
        nearest = found.gap[i].distance < nearest.distance ? found.gap[i] : nearest;
    return nearest;
}

Test(free_motion, has_signed_distances_that_agree_with_the_checker_and_point_outwards)
{
    for (size_t p = 0; p < KB_COUNT(problems); p++) {
        const kb_simulator *simulator = test_simulator(test_problem(problems[p]));
        const kb_free_motion *motion = kb_free_motion_of(simulator);
        const kb_surroundings around = motion->surroundings(simulator);
        const kb_shape first = {1, {around.shape->parts[0]}};
        const double range = around.grid->horizon / 2;
        kb_random random = kb_random_seeded(p, 0);
        for (int i = 0; i < 3000; i++) {
            double state[KB_MAX_COORDINATES];
            kb_pose poses[KB_MAX_PARTS];
            kb_space_sample(&simulator->problem->states, &random, state);
            motion->place(simulator, state, poses);
            const double truth =
                kb_separation_of(simulator->problem->world, &first, poses).distance;
            const kb_gap gap = nearest_gap(&around, poses, range);
            cr_assert_eq(gap.distance > 0, truth > 0, "%s", problems[p]);
            if (truth > 0)
                cr_assert(gap.distance <= truth + 1e-9 && gap.distance >= fmin(truth, range) / 2);
            if (gap.distance == range)
                continue;
            cr_assert_float_eq(sqrt(kb_inner_product(gap.slopes, gap.slopes, 3)), 1, 1e-2);
            poses->x -= 1e-5 * gap.slopes[0];
            poses->y -= 1e-5 * gap.slopes[1];
            poses->z -= 1e-5 * gap.slopes[2];
            cr_assert_lt(nearest_gap(&around, poses, range).distance, gap.distance);
        }
    }
}

Test(free_motion, has_a_tangent_space_in_which_a_change_leads_from_one_state_to_the_other)
{
    for (size_t p = 0; p < KB_COUNT(problems); p++) {
        const kb_space *states = &test_problem(problems[p])->problem.states;
        const kb_tangent tangent = kb_tangent_of(states);
        const kb_metric metric = kb_metric_weighted(states, NULL);
        kb_random random = kb_random_seeded(p, 0);
        for (int i = 0; i < 100; i++) {
            double a[KB_MAX_COORDINATES], b[KB_MAX_COORDINATES], c[KB_MAX_COORDINATES];
            kb_space_sample(states, &random, a);
            kb_space_sample(states, &random, b);
            kb_tangent_blend(&tangent, a, b, 1, c);
            cr_assert_lt(kb_metric_distance(&metric, b, c), 1e-12);
            kb_tangent_blend(&tangent, a, b, 0.5, c);
            cr_assert_lt(kb_metric_distance(&metric, a, c),
                         0.6 * kb_metric_distance(&metric, a, b));
        }
    }
}
