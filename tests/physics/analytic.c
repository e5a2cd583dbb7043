/* The lanes against the scalar replay, which has an integrator and geometry of its own. */
#include "core/base/isa.h"
#include "physics/checker/separation.h"
#include "support/extremes.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

enum { EDGES = 600 };

/* Boxes at any yaw, spheres and cylinders, some of them very thin, clear of the origin. */
static const char *cluttered(const char *robot, int dimensions, double half, int count)
{
    kb_random random = kb_random_seeded(5, (uint64_t)count);
    const char *third = dimensions == 3 ? formatted(", %g", half) : "";
    const char *world =
        formatted("min: [%g, %g%s], max: [%g, %g%s], obstacles: [", -half, -half,
                  dimensions == 3 ? formatted(", %g", -half) : "", half, half, third);
    for (int i = 0; i < count; i++) {
        const double angle = kb_random_between(&random, -1, 4), size = kb_random_unit(&random);
        const double away = kb_random_between(&random, 1.8, half);
        const char *up = dimensions == 3 ? formatted(", %g", 4 * kb_random_unit(&random) - 2) : "";
        const char *shapes[] = {
            formatted("box, size: [%g, %g%s], yaw: %g", i % 2 ? 1e-6 : size, 1 - size,
                      dimensions == 3 ? ", 2" : "", 7 * size),
            formatted("sphere, radius: %g", size / 2),
            formatted("cylinder, radius: %g%s", size / 3, dimensions == 3 ? ", height: 1.5" : ""),
        };
        world = formatted("%s{center: [%g, %g%s], type: %s}, ", world, away * cos(angle),
                          away * sin(angle), up, shapes[i % 3]);
    }
    return formatted("{%s, world: {%s]}}", robot, world);
}

/* Each of Dynobench's robots under its rules, and then under the strict ones. */
static const char *stepping_problem_at(size_t index)
{
    static const struct {
        const char *robot, *goal;
        int dimensions, obstacles, steps;
        double half;
    } robots[] = {
        {"unicycle1_v0", "{x: 1, y: 1, theta: 0}, radius: 2.5", 2, 20, 60, 4},
        {"unicycle2_v0", "{x: 1, y: 1, v: 0}, radius: 2", 2, 20, 40, 4},
        {"car1_v0, parameters: {max_hitch: 2.5}", "{x: 1, trailer: 0}, radius: 2", 2, 20, 40, 4},
        {"integrator2_2d_v0", "[1, 1, 0, 0], radius: 2", 2, 20, 8, 4},
        {"acrobot_v0", "[3, 0, 0, 0], radius: 2", 2, 5, 30, 2.6},
        {"quad2d_v0", "[1, 1, 0, 0, 0, 0], radius: 4", 2, 20, 8, 4},
        {"quad3d_v0", "{z: 1, yaw: 0, vx: 0}, radius: 2.8", 3, 30, 8, 4},
    };
    if (index / 2 >= sizeof robots / sizeof *robots)
        return NULL;
    const char *rules = index % 2 ? "" : "collision: steps, bounds: position, distance: grouped";
    const size_t i = index / 2;
    return cluttered(
        formatted("robot: %s, start: {}, goal: {state: %s}, rules: {%s}, edge_steps: [1, %d]",
                  robots[i].robot, robots[i].goal, rules, robots[i].steps),
        robots[i].dimensions, robots[i].half, robots[i].obstacles);
}

static const char *problem_at(size_t index)
{
    const char *problems[] = {
        cluttered("robot: double-integrator, start: [0, 0], cost: effort, "
                  "goal: {state: [1, 0], radius: 2}",
                  2, 9, 60),
        cluttered("robot: pendulum, parameters: {length: 2}, start: [-pi/2, 0], cost: distance, "
                  "goal: {state: [pi, 0], radius: 2}",
                  2, 2.6, 5),
        cluttered("robot: acrobot, start: [0, 0, 0, 0], cost: distance, "
                  "goal: {state: {theta1: 3}, radius: 1}",
                  2, 2.6, 5),
        cluttered("robot: car, start: {x: 0, y: 0}, goal: {state: {x: 2, y: 2}, radius: 3}", 2, 12,
                  100),
        cluttered("robot: car, parameters: {shape: disc, radius: 0}, time_step: 0.2, "
                  "edge_steps: [1, 10], start: {x: 0, y: 0}, "
                  "goal: {state: {x: 2, y: 2}, radius: 3}",
                  2, 6, 100),
        cluttered("robot: quadrotor, start: {x: 0}, cost: distance, "
                  "goal: {state: {z: 1, yaw: 0}, radius: 2.5}",
                  3, 4, 100),
    };
    const size_t count = sizeof problems / sizeof *problems;
    return index < count ? problems[index] : stepping_problem_at(index - count);
}

static double clearance(const kb_problem *problem, const double *state)
{
    kb_pose poses[KB_MAX_PARTS];
    problem->robot->model->place(problem->robot->constants, state, poses);
    return kb_separation_of(problem->world, &problem->robot->shape, poses).distance;
}

/* From free states all over the space; every third edge ends in a shorter step. */
static kb_edges *random_edges(kb_simulator *simulator, double (*starts)[KB_MAX_COORDINATES])
{
    kb_random random = kb_random_seeded(6, 0);
    kb_edges *edges = test_edges(simulator, EDGES);
    kb_edges_randomize(edges, simulator->problem, &random);
    for (size_t i = 0; i < EDGES; i++) {
        do
            kb_space_sample(&simulator->problem->states, &random, starts[i]);
        while (clearance(simulator->problem, starts[i]) < 1e-3);
        edges->edge[i].from = starts[i];
        edges->edge[i].duration *= i % 3 ? 1 : kb_random_unit(&random);
    }
    return edges;
}

typedef struct replayed {
    bool valid;
    double margin; /* the least clearance over travel at a step's end */
    double cost, arrival_cost;
} replayed;

static replayed replay_edge(kb_replay *replay, const kb_edge *edge)
{
    const kb_problem *problem = replay->problem;
    const kb_robot *robot = problem->robot;
    replayed r = {true, INFINITY, 0, INFINITY};
    double before[KB_MAX_COORDINATES];
    memcpy(replay->state, edge->from, replay->state_size * sizeof(double));
    memcpy(before, edge->from, replay->state_size * sizeof(double));
    replay->cost = 0;
    kb_replay_hold(replay, edge->control, edge->duration);
    while (r.valid && kb_replay_step(replay)) {
        kb_error why;
        r.valid = !kb_replay_fault(replay, &why);
        const double travel =
            robot->model->travel(robot->constants, before, replay->state, problem->time_step);
        r.margin = lesser(r.margin, clearance(problem, replay->state) / (travel + 1e-3));
        if (r.valid && kb_problem_goal_at(problem, replay->state) >= 0)
            r.arrival_cost = fmin(r.arrival_cost, replay->cost);
        memcpy(before, replay->state, replay->state_size * sizeof(double));
    }
    r.cost = replay->cost;
    return r;
}

Test(analytic, lanes_accept_only_what_the_checker_does_and_refuse_only_near_misses)
{
    static double starts[EDGES][KB_MAX_COORDINATES];
    for (size_t p = 0; problem_at(p); p++) {
        const kb_resolved_problem *resolved = test_problem(problem_at(p));
        kb_simulator *simulator = test_simulator(resolved);
        kb_replay *replay = test_replay(resolved);
        kb_edges *edges = random_edges(simulator, starts);
        kb_propagate(simulator, edges);

        size_t accepted = 0, faulty = 0, arrivals = 0;
        for (size_t i = 0; i < EDGES; i++) {
            const kb_edge *edge = &edges->edge[i];
            const replayed truth = replay_edge(replay, edge);
            faulty += !truth.valid;
            if (!edge->valid) {
                const double near = resolved->problem.rules.steps_only ? 0.1 : 1.5;
                cr_assert(!truth.valid || truth.margin < near, "problem %zu, edge %zu", p, i);
                cr_assert_geq(edge->arrival.cost, truth.arrival_cost);
                continue;
            }
            cr_assert(truth.valid && edge->cost == truth.cost &&
                          edge->arrival.cost == truth.arrival_cost &&
                          memcmp(edge->to, replay->state, replay->state_size * sizeof(double)) == 0,
                      "problem %zu, edge %zu", p, i);
            accepted++;
            arrivals += edge->arrival.cost < INFINITY;
        }
        cr_assert(accepted > 50 && faulty > 50 && arrivals > 5, "problem %zu: %zu, %zu, %zu", p,
                  accepted, faulty, arrivals);
    }
}

static bool same_answer(const kb_edge *a, const kb_edge *b, size_t state_size)
{
    return a->valid == b->valid && a->arrival.cost == b->arrival.cost &&
           (!a->valid ||
            (a->cost == b->cost && !memcmp(a->to, b->to, state_size * sizeof(double))));
}

Test(analytic, an_edge_has_the_same_bits_on_every_instruction_set_and_in_any_company)
{
    static double starts[EDGES][KB_MAX_COORDINATES];
    for (size_t p = 0; problem_at(p); p++) {
        const kb_resolved_problem *resolved = test_problem(problem_at(p));
        setenv("KINOBENCH_ISA", "baseline", 1);
        kb_simulator *alone = test_simulator(resolved);
        kb_edges *expected = random_edges(alone, starts);
        for (size_t i = 0; i < EDGES; i++)
            kb_propagate(alone, &(kb_edges){&expected->edge[i], 1, 1});

        for (kb_isa isa = 0; isa < KB_ISA_COUNT && kb_isa_supported(isa); isa++) {
            setenv("KINOBENCH_ISA", kb_isa_name(isa), 1);
            kb_simulator *together = test_simulator(resolved);
            kb_edges *edges = random_edges(together, starts);
            kb_propagate(together, edges);
            size_t different = 0;
            for (size_t i = 0; i < EDGES; i++)
                different += !same_answer(&edges->edge[i], &expected->edge[i], alone->state_size);
            cr_assert_eq(different, 0, "problem %zu, %s", p, kb_isa_name(isa));
            cr_assert_eq(together->steps, alone->steps);
        }
    }
}

Test(analytic, a_wall_thinner_than_a_step_stops_planners_and_the_checker)
{
    const char *problem = "{robot: car, parameters: {shape: disc, radius: 0}, time_step: 0.5, "
                          "start: [1, 5, 0, 2, 0], goal: {state: {x: 7}, radius: 0.1}, world: "
                          "{min: [0, 0], max: [10, 10], obstacles: "
                          "[{type: box, center: [4.37, %s], size: [1e-6, 2]}]}}";
    const double coast[2] = {0, 0};
    const kb_resolved_problem *open = test_problem(formatted(problem, "8"));
    cr_assert(propagate_from_start(open, coast, 3)->valid);
    cr_assert(verdict_on(open, plan_of_one_edge(open, coast, 3)).valid);

    const kb_resolved_problem *walled = test_problem(formatted(problem, "5"));
    const kb_edge *edge = propagate_from_start(walled, coast, 3);
    cr_assert(!edge->valid && edge->arrival.cost == INFINITY);
    const kb_verdict verdict = verdict_on(walled, plan_of_one_edge(walled, coast, 3));
    assert_contains(verdict.reason, "collision with obstacle 1");
    cr_assert_eq(verdict.seconds, 2);
}

Test(analytic, an_edge_arrives_at_its_cheapest_goal_even_if_it_fails_later)
{
    const kb_edge *edge =
        propagate_from_start(test_problem("{robot: double-integrator, start: [0, 1], goals: ["
                                          "{state: {x: 2}, radius: 0.505, terminal_cost: 5}, "
                                          "{state: {x: 4}, radius: 0.505, terminal_cost: 1}, "
                                          "{state: {x: 8}, radius: 0.505}]}"),
                             (double[]){0}, 20);
    cr_assert_not(edge->valid);
    cr_assert_float_eq(edge->arrival.duration, 3.5, 1e-12);
    cr_assert_float_eq(edge->arrival.cost, 4.5, 1e-12);
    cr_assert_float_eq(edge->arrival.state[0], 3.5, 1e-12);
}
