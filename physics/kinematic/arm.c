/* The arm's simulator. Constant joint speeds make a straight line in joint space, so propagation
 * and every capability rest on one test of a line. */
#include "core/search/census.h"
#include "core/search/lines.h"
#include "core/search/steering.h"
#include "core/search/sweeps.h"
#include "physics/arm/proximity.h"
#include "physics/arm/replay.h"
#include "physics/arm/tester.h"
#include "physics/kinematic/kinematic.h"

#include <stdlib.h>

typedef struct arm_simulator {
    kb_simulator base;
    kb_arm_tester tester;
    kb_arm_balls balls;          /* if obstacles move */
    kb_arm_proximity *proximity; /* once a planner has asked for it */
} arm_simulator;

static kb_arm_tester *tester_of(kb_simulator *simulator)
{
    return &((arm_simulator *)simulator)->tester;
}

static double cost_of(const kb_problem *problem, const double *control, double duration)
{
    double squares = 0;
    for (size_t i = 0; i < problem->controls.size; i++)
        squares += control[i] * control[i];
    return kb_problem_cost(problem, control, duration, sqrt(squares) * duration);
}

/* An end past a limit is one check, as SPRINT's paper has it. The limits make a box, so a line
 * between two states within them stays within them. */
static bool is_within_limits(kb_simulator *simulator, const double *state)
{
    bool valid = kb_space_violation(&simulator->problem->states, state) < 0;
    simulator->steps += !valid;
    return valid;
}

static bool holds_free(kb_simulator *simulator, const double *from, const double *control,
                       double duration, double *to)
{
    double change[KB_MAX_COORDINATES];
    for (size_t i = 0; i < simulator->state_size; i++)
        change[i] = control[i] * duration;
    kb_arm_move(simulator->problem, from, control, duration, to);
    return is_within_limits(simulator, to) &&
           kb_arm_test_motion(tester_of(simulator), from, change);
}

static void find_arrival(kb_simulator *simulator, kb_edge *edge)
{
    const kb_problem *problem = simulator->problem;
    const kb_steps steps = kb_steps_of(edge->duration, problem->time_step);
    const uint64_t total = steps.whole + (steps.rest > 0);
    edge->arrival.cost = INFINITY;
    for (uint64_t step = 1; step <= total; step++) {
        const double seconds = step == total ? edge->duration : (double)step * problem->time_step;
        double state[KB_MAX_COORDINATES];
        kb_arm_move(problem, edge->from, edge->control, seconds, state);
        if (kb_problem_goal_at(problem, state) < 0)
            continue;
        if (!edge->valid && !holds_free(simulator, edge->from, edge->control, seconds, state))
            return;
        kb_edge_visit(edge, simulator, state, seconds, cost_of(problem, edge->control, seconds));
    }
}

static void propagate(kb_simulator *simulator, kb_edges *edges)
{
    for (kb_edge *edge = edges->edge; edge < edges->edge + edges->count; edge++) {
        edge->valid = holds_free(simulator, edge->from, edge->control, edge->duration, edge->to);
        edge->cost = cost_of(simulator->problem, edge->control, edge->duration);
        find_arrival(simulator, edge);
    }
}

/* The speeds that go from one state to another in the least time, which is given; 0 between equal
 * states. A joint that rounding would carry past its limit goes a little slower. */
static double steer(const kb_problem *problem, const double *from, const double *to,
                    double *control)
{
    double duration = 0;
    for (size_t i = 0; i < problem->states.size; i++) {
        control[i] = kb_problem_difference(problem, i, to[i], from[i]);
        duration = kb_max(fabs(control[i]) / problem->controls.coordinates[i].max, duration);
    }
    for (size_t i = 0; i < problem->states.size && duration > 0; i++) {
        const kb_coordinate *c = &problem->states.coordinates[i];
        const double top = problem->controls.coordinates[i].max;
        control[i] = kb_min(kb_max(control[i] / duration, -top), top);
        const double end = from[i] + control[i] * duration;
        if (c->kind == KB_LINEAR && (end < c->min + 1e-12 || end > c->max - 1e-12))
            control[i] *= kb_max(1 - 1e-12 / fabs(end - from[i]), 0);
    }
    return duration;
}

static double resolution(const kb_simulator *simulator)
{
    return kb_arm_settings_of(simulator->problem->robot)->resolution;
}

static const kb_steering_motion no_motion;

static void test_states(kb_simulator *simulator, const double *states, size_t count, bool *valid)
{
    kb_arm_test_states(tester_of(simulator), states, count, valid);
    for (size_t i = 0; simulator->census && i < count; i++)
        kb_census_count(simulator->census, states + i * simulator->state_size, &no_motion,
                        valid[i]);
}

static void find_change(const kb_simulator *simulator, const double *from, const double *to,
                        double *change)
{
    for (size_t i = 0; i < simulator->state_size; i++)
        change[i] = kb_problem_difference(simulator->problem, i, to[i], from[i]);
}

static bool count_line(kb_simulator *simulator, const double *from, const double *to, bool valid)
{
    if (simulator->census) {
        kb_steering_motion motion;
        motion.durations[0] = steer(simulator->problem, from, to, motion.controls[0]);
        motion.count = motion.durations[0] > 0;
        kb_census_count(simulator->census, from, &motion, valid);
    }
    return valid;
}

static bool test_line(kb_simulator *simulator, const double *from, const double *to)
{
    double change[KB_MAX_COORDINATES];
    find_change(simulator, from, to, change);
    return count_line(simulator, from, to,
                      is_within_limits(simulator, to) && is_within_limits(simulator, from) &&
                          kb_arm_test_motion(tester_of(simulator), from, change));
}

static bool cover(kb_simulator *simulator, const double *from, const double *to)
{
    double change[KB_MAX_COORDINATES];
    find_change(simulator, from, to, change);
    return count_line(simulator, from, to,
                      is_within_limits(simulator, to) && is_within_limits(simulator, from) &&
                          kb_arm_sweep_motion(tester_of(simulator), from, change));
}

static size_t screen(kb_simulator *simulator, const double *from, const double *to, size_t wanted)
{
    _Static_assert((int)KB_SCREENED_STATES == KB_ARM_BATCH, "a screen is one batch");
    double change[KB_MAX_COORDINATES];
    find_change(simulator, from, to, change);
    const size_t count = kb_arm_screen_motion(tester_of(simulator), from, change, wanted);
    count_line(simulator, from, to, count == KB_SCREENED_STATES);
    return count;
}

static void warm_up(kb_simulator *simulator)
{
    kb_arm_tester_warm_up(tester_of(simulator));
}

static kb_status prepare_spheres(kb_simulator *simulator, size_t *count, kb_error *error)
{
    arm_simulator *s = (arm_simulator *)simulator;
    free(s->proximity);
    s->proximity = kb_arm_proximity_create(simulator->problem, &s->tester.geometry, count);
    return s->proximity ? KB_OK : kb_fail_memory(error);
}

static void measure_spheres(kb_simulator *simulator, const double *state, double range,
                            bool with_slopes, kb_body_sphere *spheres)
{
    simulator->steps++;
    kb_arm_proximity_measure(((arm_simulator *)simulator)->proximity, state, range, with_slopes,
                             spheres);
}

static void pull_back(const kb_simulator *simulator, const double *state,
                      const double (*vectors)[3], double *by_coordinate)
{
    kb_arm_proximity_pull_back(((const arm_simulator *)simulator)->proximity, state, vectors,
                               by_coordinate);
}

static void line_edge(const kb_simulator *simulator, const double *from, const double *to,
                      double *control, double *duration)
{
    *duration = steer(simulator->problem, from, to, control);
}

static bool repeats(const kb_simulator *simulator, const double *states, size_t index)
{
    const double *state = states + index * simulator->state_size;
    const double *before = index > 0 ? state - simulator->state_size : simulator->start;
    return memcmp(state, before, simulator->state_size * sizeof *state) == 0;
}

/* Each edge starts where the checker will find that the last one ended. */
static kb_status plan_through(const kb_simulator *simulator, const double *states, size_t count,
                              kb_plan *plan, kb_error *error)
{
    const kb_problem *problem = simulator->problem;
    const size_t size = simulator->state_size;
    size_t edges = 0;
    for (size_t i = 0; i < count; i++)
        edges += !repeats(simulator, states, i);
    KB_TRY(kb_plan_reset(plan, edges, size, size, error));

    const double *from = memcpy(plan->start, simulator->start, size * sizeof *states);
    plan->cost = 0;
    for (size_t i = 0, edge = 0; i < count; i++) {
        if (repeats(simulator, states, i))
            continue;
        double *control = kb_plan_control(plan, edge);
        plan->durations[edge] = steer(problem, from, states + i * size, control);
        plan->cost += cost_of(problem, control, plan->durations[edge]);
        kb_arm_move(problem, from, control, plan->durations[edge], kb_plan_state(plan, edge));
        from = kb_plan_state(plan, edge++);
    }
    const int goal = kb_problem_goal_at(problem, from);
    plan->cost += goal < 0 ? 0 : problem->goals[goal].terminal_cost;
    return KB_OK;
}

static size_t shortening(const kb_simulator *simulator)
{
    return kb_arm_settings_of(simulator->problem->robot)->shortening;
}

static double useful_ratio(const kb_simulator *simulator, const kb_plan *plan)
{
    return kb_arm_useful_ratio(&((const arm_simulator *)simulator)->tester, plan,
                               kb_arm_settings_of(simulator->problem->robot)->useful_radius);
}

static bool join(kb_simulator *simulator, const double *from, const double *to,
                 kb_steering_motion *motion)
{
    motion->count = 1;
    motion->durations[0] = steer(simulator->problem, from, to, motion->controls[0]);
    return motion->durations[0] > 0;
}

static double motion_cost(kb_simulator *simulator, const double *from,
                          const kb_steering_motion *motion)
{
    (void)from;
    double cost = 0;
    for (size_t i = 0; i < motion->count; i++)
        cost += cost_of(simulator->problem, motion->controls[i], motion->durations[i]);
    return cost;
}

static bool is_free(kb_simulator *simulator, const double *from, const kb_steering_motion *motion)
{
    double ends[KB_MAX_SEGMENTS][KB_MAX_COORDINATES];
    for (size_t i = 0; i < motion->count; from = ends[i++]) {
        if (!holds_free(simulator, from, motion->controls[i], motion->durations[i], ends[i]))
            return false;
    }
    return true;
}

static void follow(kb_simulator *simulator, const double *from, const double *control,
                   double duration, double *to)
{
    kb_arm_move(simulator->problem, from, control, duration, to);
}

static bool is_valid(kb_simulator *simulator, const double *state)
{
    bool valid;
    kb_arm_test_states(tester_of(simulator), state, 1, &valid);
    return valid;
}

static void destroy(kb_simulator *simulator)
{
    kb_arm_tester_free(tester_of(simulator));
    free(((arm_simulator *)simulator)->proximity);
    free(simulator);
}

static kb_status create_simulator(const kb_problem *problem, kb_simulator **created,
                                  kb_error *error)
{
    static const kb_lines lines = {resolution, test_states, test_line, line_edge};
    static const kb_paths paths = {plan_through, shortening, useful_ratio};
    static const kb_sweeps sweeps = {screen, cover, warm_up};
    static const kb_body_spheres spheres = {prepare_spheres, measure_spheres, pull_back};
    static const kb_steering steering = {join, motion_cost, is_free, follow, .is_valid = is_valid};
    static const kb_capability capabilities[] = {{KB_LINES, KB_LINES_VERSION, &lines},
                                                 {KB_PATHS, 1, &paths},
                                                 {KB_SWEEPS, 1, &sweeps},
                                                 {KB_BODY_SPHERES, 1, &spheres},
                                                 {KB_STEERING, KB_STEERING_VERSION, &steering},
                                                 {0}};

    arm_simulator *s = calloc(1, sizeof *s);
    if (!s)
        return kb_fail_memory(error);
    s->base = (kb_simulator){.problem = problem,
                             .state_size = problem->states.size,
                             .start = problem->start,
                             .capabilities = capabilities,
                             .propagate = propagate,
                             .destroy = destroy};
    if (problem->world && problem->world->moving_count > 0)
        kb_arm_balls_init(&s->balls, kb_arm_of(problem->robot));
    const kb_status status = kb_arm_tester_init(&s->tester, problem, &s->base.steps, error);
    return kb_simulator_finish(&s->base, status, created);
}

static const kb_shape *outline(const kb_simulator *simulator, const double *state, kb_pose *poses)
{
    const kb_arm_balls *balls = &((const arm_simulator *)simulator)->balls;
    kb_arm_balls_place(balls, state, poses);
    return &balls->shape;
}

static double speed(const kb_simulator *simulator, const double *control)
{
    return kb_arm_balls_speed(&((const arm_simulator *)simulator)->balls, control);
}

const kb_kinematics kb_kinematics_arm = {create_simulator, kb_arm_create_replay, kb_arm_move,
                                         outline, speed};
