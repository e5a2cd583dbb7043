/* Both tests of collision with obstacles that move, against closed forms and brute force. */
#include "support/moving.h"
#include "core/geometry/moving_obstacle.h"
#include "physics/checker/diagnosis.h"
#include "support/engines.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

/* The manual's words, with none of the product's code. */
static void center_at(const kb_moving_obstacle *o, double time, double center[3])
{
    const kb_path_point *p = o->points, *last = p + o->point_count - 1;
    if (o->repeats && time > p->time)
        time = p->time + fmod(time - p->time, last->time - p->time);
    while (p < last && p[1].time <= time)
        p++;
    const double share = p == last || time < p->time ? 0 : (time - p->time) / (p[1].time - p->time);
    for (size_t axis = 0; axis < 3; axis++)
        center[axis] = p->center[axis] + share * (p[p < last].center[axis] - p->center[axis]);
}

/* Of four points within `spread` of the origin, after a first that is far from it. */
static const char *random_path(kb_random *random, double spread, size_t dimensions, double z)
{
    double time = kb_random_between(random, -0.01, 0.5);
    const char *points =
        formatted("{t: %.3f, center: [7, 7%s]}", time, dimensions == 3 ? ", 1" : "");
    for (size_t i = 0; i < 4; i++) {
        time = fmax(time, 0) + kb_random_between(random, 0.05, 0.8);
        const double x = kb_random_between(random, -spread, spread);
        const double y = kb_random_between(random, -spread, spread);
        points = formatted("%s, {t: %.3f, center: [%.3f, %.3f%s]}", points, time, x, y,
                           dimensions == 3 ? formatted(", %.3f", z + x * y / 8) : "");
    }
    return formatted("path: [%s], repeat: %s", points,
                     kb_random_below(random, 2) ? "true" : "false");
}

static bool checker_passes(kb_replay *replay, const double *from, const kb_edge *edge)
{
    kb_error why;
    kb_replay_restart(replay, from, replay->state_size);
    kb_replay_hold(replay, edge->control, edge->duration);
    while (kb_replay_step(replay)) {
        if (kb_replay_fault(replay, &why))
            return false;
    }
    return true;
}

/* Two points that move evenly are nearest at the foot of a perpendicular. */
static double least_distance(const double *offset, const double *velocity, double seconds)
{
    const double squared = velocity[0] * velocity[0] + velocity[1] * velocity[1];
    const double foot = -(offset[0] * velocity[0] + offset[1] * velocity[1]) / squared;
    const double when = fmin(fmax(foot, 0), seconds);
    return hypot(offset[0] + when * velocity[0], offset[1] + when * velocity[1]);
}

Test(moving, two_discs_meet_as_the_closed_form_says_at_any_speed)
{
    enum { EDGES = 400 };
    kb_random random = kb_random_seeded(1, 0);
    for (int power = 0; power < 5; power++) {
        const double speed = pow(10, power) / 2;
        const kb_resolved_problem *resolved = test_problem(formatted(
            "{" PUCK ", start: [0, 3], goal: {state: [4, 4], radius: 0.1}, world: {min: [-9, -9], "
            "max: [9, 9], obstacles: [{type: sphere, radius: 0.01, path: [{t: 0, center: [%g, 0]}, "
            "{t: 20, center: [%g, 0]}]}]}}",
            -10 * speed, 10 * speed));
        kb_simulator *simulator = test_simulator(resolved);
        kb_replay *replay = test_replay(resolved);
        kb_edges *edges = test_edges(simulator, EDGES);
        static double from[EDGES][3];
        for (size_t i = 0; i < EDGES; i++) {
            kb_edge_randomize(&edges->edge[i], &resolved->problem, &random);
            edges->edge[i].duration *= kb_random_between(&random, 0.9, 1);
            from[i][0] = kb_random_between(&random, -0.5, 0.5);
            from[i][1] = (i % 2 ? 1 : -1) * kb_random_between(&random, 0.27, 0.4);
            from[i][2] = 10 - kb_random_between(&random, 0, edges->edge[i].duration);
            edges->edge[i].from = from[i];
        }
        kb_propagate(simulator, edges);
        size_t hits = 0;
        for (size_t i = 0; i < EDGES; i++) {
            const kb_edge *edge = &edges->edge[i];
            const double offset[2] = {from[i][0] - speed * (from[i][2] - 10), from[i][1]};
            const double velocity[2] = {edge->control[0] - speed, edge->control[1]};
            const double gap = least_distance(offset, velocity, edge->duration) - 0.26;
            hits += gap <= 0;
            if (fabs(gap) > 1e-4)
                cr_assert_eq(checker_passes(replay, from[i], edge), gap > 0, "gap %g", gap);
            /* The planners' caution is a step's travel of the robot, and none of the obstacle. */
            if (gap <= 0 || gap > 0.075)
                cr_assert_eq(edge->valid, gap > 0, "gap %g at %g m/s", gap, speed);
        }
        cr_expect(hits > EDGES / 20 && hits < EDGES / 2, "%zu at %g m/s", hits, speed);
    }
}

/* The least distance of each obstacle, as a still one, at many moments of each step. */
static double brute_gap(kb_replay *replay, const double *from, const kb_edge *edge)
{
    enum { MOMENTS = 24 };
    const kb_problem *problem = replay->problem;
    const kb_robot *robot = problem->robot;
    kb_obstacle still;
    const kb_world alone = {problem->world->dimensions, .open = true, .obstacles = &still,
                            .obstacle_count = 1, .clearance = problem->world->clearance};
    double gap = INFINITY, before[KB_MAX_COORDINATES], state[KB_MAX_COORDINATES];
    kb_replay_restart(replay, from, replay->state_size);
    kb_replay_hold(replay, edge->control, edge->duration);
    for (;;) {
        memcpy(before, replay->state, problem->states.size * sizeof *before);
        if (!kb_replay_step(replay))
            return gap;
        for (size_t k = 0; k <= MOMENTS; k++) {
            kb_pose poses[KB_MAX_PARTS];
            for (size_t i = 0; i < problem->states.size; i++)
                state[i] =
                    before[i] + kb_problem_difference(problem, i, replay->state[i], before[i]) *
                                    (double)k / MOMENTS;
            memset(poses, 0, robot->shape.part_count * sizeof *poses);
            robot->model->place(robot->constants, state, poses);
            for (size_t i = 0; i < problem->world->moving_count; i++) {
                still = problem->world->moving[i].shape;
                center_at(&problem->world->moving[i], state[problem->time_at], still.center);
                gap = fmin(gap, kb_separation_of(&alone, &robot->shape, poses).distance);
            }
        }
    }
}

/* Walks from the start. Each edge is compared with the same one in a world where nothing moves. */
static void expect_brute_force(const char *robot, size_t dimensions, size_t scenes, size_t tries)
{
    kb_random random = kb_random_seeded(2, 0);
    size_t hits = 0, passes = 0;
    for (size_t scene = 0; scene < scenes; scene++) {
        const bool flat = dimensions == 2;
        const char *box =
            flat ? "size: [1.5, 0.02], yaw: 1" : "size: [1.5, 0.02, 1], rpy: [1, 2, 3]";
        const char *capsule = flat ? "length: 1, yaw: 2" : "height: 1";
        const char *paths[2];
        for (size_t i = 0; i < 2; i++)
            paths[i] = random_path(&random, 2.5, dimensions, 1);
        const kb_resolved_problem *resolved = test_problem(formatted(
            "{%s, goal: {state: {x: 8, y: -8}, radius: 0.1}, world: {min: [-9, -9%s], max: [9, "
            "9%s], obstacles: [{type: box, %s, %s}, {type: capsule, radius: 0.2, %s, %s}]}}",
            robot, flat ? "" : ", -9", flat ? "" : ", 9", box, paths[0], capsule, paths[1]));
        kb_resolved_problem *empty = memcpy(malloc(sizeof *empty), resolved, sizeof *empty);
        empty->world.moving_count = 0;
        empty->problem.world = &empty->world;
        kb_simulator *simulator = test_simulator(resolved), *unhindered = test_simulator(empty);
        kb_replay *replay = test_replay(resolved);
        kb_edges *edges = test_edges(simulator, 1);
        kb_edge *edge = edges->edge;
        double *from = calloc(simulator->state_size, sizeof *from);
        edge->from = memcpy(from, simulator->start, simulator->state_size * sizeof *from);
        for (size_t i = 0; i < tries; i++) {
            from[resolved->problem.time_at] = kb_random_between(&random, 0, 4);
            kb_edge_randomize(edge, &resolved->problem, &random);
            kb_propagate(unhindered, edges);
            if (!edge->valid)
                continue;
            kb_propagate(simulator, edges);
            const double gap = brute_gap(replay, from, edge);
            const bool passed = checker_passes(replay, from, edge);
            cr_assert(!edge->valid || passed, "%s: the planners' test missed a contact", robot);
            cr_assert(!passed || gap > -2e-3, "%s: the checker missed %g m", robot, gap);
            cr_assert(edge->valid || gap < 0.3, "%s: refused at %g m", robot, gap);
            hits += !passed;
            passes += edge->valid;
        }
        free(from);
        free(empty);
    }
    cr_expect(hits > 2 && passes > 2, "%s: %zu hits and %zu passes", robot, hits, passes);
}

Test(moving, equations_and_closed_forms_agree_with_brute_force)
{
    expect_brute_force("robot: car, start: {v: 1}, edge_steps: [1, 30]", 2, 6, 50);
    expect_brute_force("robot: quadrotor, start: {z: 1}, edge_steps: [1, 30]", 3, 8, 80);
    expect_brute_force("robot: ugv, start: {x: 0}, time_step: 0.02, edge_steps: [1, 30]", 2, 3, 50);
    expect_brute_force(
        "robot: helicopter, parameters: {airspeed: 3, radius: 0.5}, start: {z: 1.5}, "
        "time_step: 0.02, edge_steps: [1, 30], cost: time",
        3, 3, 50);
}

TestOnEngines(moving, rigid_bodies_agree_with_brute_force)
{
    expect_brute_force(
        formatted("robot: car, engine: %s, start: {v: 1}, edge_steps: [1, 12]", engine), 2, 2, 30);
}

/* A sheet a millimetre thick crosses the whole world between two steps. */
static void expect_sheet_strikes(const char *keys, const double *control)
{
    const kb_resolved_problem *resolved = test_problem(formatted(
        "{%s, time_step: 0.02, goal: {state: {x: 5}, radius: 1}, world: {min: [-9, -9], max: [9, "
        "9], obstacles: [{type: sphere, center: [8, 8], radius: 0.1}, {type: box, size: [0.001, "
        "18], path: [{t: 0.203, center: [-40, 0]}, {t: 0.204, center: [30, 0]}]}]}}",
        keys));
    cr_expect(propagate_from_start(resolved, control, 0.2)->valid);
    expect_fault(resolved, control, 0.4, "obstacle 2 (a moving box)");
}

Test(moving, a_fast_thin_obstacle_does_not_pass_through)
{
    const double still[2] = {0};
    expect_sheet_strikes("robot: car, start: {x: 0}", still);
    expect_sheet_strikes("robot: ugv, start: {x: 0}", still);
    expect_sheet_strikes("robot: rover, start: {x: 0}", still);
}

TestOnEngines(moving, a_fast_thin_obstacle_does_not_pass_through)
{
    expect_sheet_strikes(formatted("robot: car, engine: %s, start: {x: 0}", engine),
                         (double[2]){0});
}

Test(moving, a_path_that_repeats_jumps_back_without_sweeping)
{
    const char *problem = "{" PUCK ", start: [%g, 0], goal: {state: [4, 4], radius: 0.1}, world: "
                          "{min: [-9, -9], max: [9, 9], obstacles: [{type: sphere, radius: 0.5, "
                          "repeat: true, path: [{t: -0.9, center: [-3, 0]}, {t: -0.8, center: [-3, "
                          "3]}, {t: 0, center: [3, 3]}, {t: 0.11, center: [3, 0]}]}]}}";
    const double still[2] = {0};
    const kb_resolved_problem *between = test_problem(formatted(problem, 0.0));
    cr_expect(propagate_from_start(between, still, 5)->valid);
    assert_contains(verdict_on(between, plan_of_one_edge(between, still, 5)).reason,
                    "outside the goal");
    const kb_resolved_problem *at_first_point = test_problem(formatted(problem, -3.0));
    cr_expect(propagate_from_start(at_first_point, still, 0.1)->valid);
    expect_fault(at_first_point, still, 0.111, "a moving sphere");
}

Test(moving, a_goal_that_is_covered_at_first_is_not_blocked)
{
    const kb_resolved_problem *resolved = test_problem(
        "{" PUCK ", start: [0, 0], goal: {state: [3, 0], radius: 0.1}, world: {obstacles: [{type: "
        "sphere, radius: 1, path: [{t: 5, center: [3, 0]}, {t: 6, center: [3, 4]}]}]}}");
    bool blocked = true;
    kb_error error;
    assert_ok(kb_diagnose_goal(&resolved->problem, resolved->engine, 0, &blocked, &error), error);
    cr_expect(!blocked);
}

/* A ball falls through the space that the arm's hand has at its start. */
Test(moving, an_arm_meets_them_as_it_would_each_standing_still)
{
    const kb_resolved_problem *resolved = test_problem(
        "{use: arm-single-box, world: {obstacles: [{type: sphere, radius: 0.1, repeat: true, path: "
        "[{t: 0, center: [0.3, -0.5, 1.5]}, {t: 0.5, center: [0.4, -0.4, 0]}]}]}}");
    kb_resolved_problem *frozen = memcpy(malloc(sizeof *frozen), resolved, sizeof *frozen);
    const kb_moving_obstacle *ball = resolved->world.moving;
    kb_obstacle still = ball->shape;
    frozen->problem.world = &frozen->world;
    frozen->world.moving_count = 0;
    kb_simulator *simulator = test_simulator(resolved), *unhindered = test_simulator(frozen);
    frozen->world.obstacles = &still;
    frozen->world.obstacle_count = 1;
    frozen->world.min[2] = -1;
    kb_replay *replay = test_replay(resolved);
    kb_edges *edges = test_edges(simulator, 1);
    kb_edge *edge = edges->edge;
    kb_random random = kb_random_seeded(3, 0);
    double from[KB_MAX_COORDINATES];
    size_t hits = 0, passes = 0;
    edge->from = memcpy(from, simulator->start, sizeof from);
    for (size_t i = 0; i < 60; i++) {
        from[resolved->problem.time_at] = kb_random_between(&random, 0, 1);
        kb_edge_randomize(edge, &resolved->problem, &random);
        edge->duration = kb_random_between(&random, 0.02, 0.2);
        kb_propagate(unhindered, edges);
        if (!edge->valid)
            continue;
        double gap = INFINITY;
        for (int k = 0; k <= 50; k++) {
            kb_replay *moment = NULL;
            kb_error error;
            const double seconds = edge->duration * k / 50;
            for (size_t j = 0; j < resolved->problem.controls.size; j++)
                frozen->problem.start[j] = from[j] + seconds * edge->control[j];
            center_at(ball, from[resolved->problem.time_at] + seconds, still.center);
            assert_ok(frozen->engine->create_replay(&frozen->problem, &moment, &error), error);
            gap = fmin(gap, kb_replay_clearance(moment));
            kb_replay_destroy(moment);
        }
        kb_propagate(simulator, edges);
        const bool passed = checker_passes(replay, from, edge);
        cr_assert(passed ? gap > 0 : gap < 0.02, "%g", gap);
        cr_assert(edge->valid ? passed : gap < 0.05, "%g", gap);
        hits += !passed;
        passes += edge->valid;
    }
    free(frozen);
    cr_expect(hits > 5 && passes > 5, "%zu hits and %zu passes", hits, passes);
}
