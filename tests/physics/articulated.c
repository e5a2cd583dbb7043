/* URDF robots on the engine analytic. random_mechanisms.c holds them to d'Alembert's principle. */
#include "models/articulated/articulated.h"
#include "core/base/array.h"
#include "core/base/isa.h"
#include "models/bodies/dynamics.h"
#include "support/sandbox.h"
#include "support/urdf.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(articulated, .init = sandbox_enter, .fini = sandbox_leave);

#define EXAMPLES KB_TEST_SOURCE "/examples/urdf/"
#define BODY(name, center, mass)                                                                   \
    LINK(name, INERTIAL("xyz='" center "' rpy='0.3 -0.5 1'", mass,                                 \
                        "ixx='0.02' iyy='0.03' izz='0.04'") "<collision><origin xyz='" center      \
                                                            "'/><geometry><sphere radius='0.02'/>" \
                                                            "</geometry></collision>")
#define LIMIT "<limit lower='-6' upper='6' effort='100' velocity='50'/>"

/* A tree with skew axes, and a slider that turns. Each argument goes in one of its joints. */
#define TREE(j, k, s, m)                                                                           \
    BODY("base", "0.1 0 0", "3")                                                                   \
    BODY("a", "0.3 0.1 0", "1")                                                                    \
    BODY("b", "0 0.2 0.1", "0.7")                                                                  \
    BODY("c", "0.1 0 0.2", "0.5")                                                                  \
    BODY("d", "0 0 -0.3", "0.4")                                                                   \
    JOINT("j", "continuous", "base", "a", "<origin xyz='0 0 0.2'/><axis xyz='0 1 0.3'/>" j)        \
    JOINT("k", "revolute", "a", "b", "<origin xyz='0.5 0 0' rpy='1 0.2 0'/>" LIMIT k)              \
    JOINT("s", "prismatic", "b", "c", "<origin xyz='0 0.3 0'/><axis xyz='1 1 0'/>" LIMIT s)        \
    JOINT("m", "revolute", "a", "d", "<origin xyz='0.2 0 0.1'/><axis xyz='0 1 0'/>" LIMIT m)
#define PLAIN_TREE TREE("", "", "", "")
#define GEARED_TREE "<robot>" TREE("", "", "", "<mimic joint='k' multiplier='3'/>") "</robot>"
#define MOVING "{j: 0.4, k: -0.3, j_speed: 1, k_speed: -1.5}"
#define FLOATING "base: floating, max_speed: 50, "
#define TORQUE "controls: {j: {max_torque: 5}}"

static const kb_resolved_problem *problem_of(const char *engine, double step, const char *robot,
                                             const char *rest)
{
    return test_problem(formatted("{engine: %s, time_step: %g, robot: {urdf: r.urdf, %s}, start: "
                                  "%s, goal: {state: {j: 3}, radius: 0.3}, %s}",
                                  engine, step, robot, MOVING, rest));
}

/* By the mass matrix of models/bodies/dynamics.h, which shares nothing with the lanes. */
static double energy_at(const kb_resolved_problem *problem, const double *state)
{
    const kb_mechanism *m = &((const kb_articulated *)problem->robot.description)->mechanism;
    kb_configuration configuration;
    kb_dynamics d;
    double momenta[KB_MAX_FREEDOMS];
    kb_mechanism_write(m, state, &configuration);
    kb_dynamics_at(m, &configuration, &d);
    kb_matrix_multiply(&d.mass, d.size, d.speeds, momenta);
    double energy = kb_inner_product(momenta, d.speeds, d.size) / 2;
    for (size_t i = 0; i < m->link_count; i++)
        energy -= m->links[i].mass *
                  kb_dot(m->gravity, kb_frame_at(&d.frames[i], m->links[i].center).position);
    return energy;
}

Test(articulated, energy_grows_by_the_work_done_with_an_error_of_fourth_order)
{
    write_file("r.urdf", GEARED_TREE);
    static const char *const robots[] = {TORQUE, FLOATING TORQUE};
    for (size_t i = 0; i < KB_COUNT(robots); i++) {
        double errors[2];
        for (int k = 0; k < 2; k++) {
            const kb_resolved_problem *p =
                problem_of("analytic", 0.01 / (1 + 3 * k), robots[i], "");
            const double torque = 0.5, *start = p->problem.start, *end = end_of(p, &torque, 0.5);
            const size_t j = i ? 13 : 0;
            errors[k] =
                fabs(energy_at(p, end) - energy_at(p, start) - torque * (end[j] - start[j]));
        }
        cr_expect(errors[0] < 1e-4 && errors[1] < errors[0] / 100, "%s: %g, then %g", robots[i],
                  errors[0], errors[1]);
    }
}

#define RUBBING "<dynamics friction='0.4' damping='0.1'/>"
#define GEAR "<mimic joint='k' multiplier='-2' offset='0.1'/>"
#define SERVO(joint, limit) joint ": {drive: velocity, max_speed: 3, max_torque: " limit "}, "

Test(articulated, every_drive_converges_to_what_ode_gives)
{
    static const struct {
        const char *elements, *keys;
        double control[4];
    } cases[] = {
        {PLAIN_TREE,
         "controls: {" SERVO("j", "90") SERVO("k", "90") SERVO("s", "90") "}",
         {-1, 1, 0.5}},
        {PLAIN_TREE,
         "controls: {" SERVO("j", "8") SERVO("k", "1") SERVO("s", "3") SERVO("m", "0.2") "}",
         {-2, 2, -0.5, 1}},
        {PLAIN_TREE,
         "controls: {j: {drive: position, max_torque: 30, max_speed: 2}, k: {drive: position}}",
         {0.1, -0.2}},
        {TREE(RUBBING, RUBBING, RUBBING, RUBBING), "controls: {" SERVO("k", "1") "}", {2}},
        {TREE("", "<dynamics damping='500'/>", "", ""), TORQUE, {3}},
        {TREE("", "", "<dynamics damping='3000'/>", ""), TORQUE, {3}},
        {TREE("", "", RUBBING, ""), "controls: {" SERVO("s", "3") "}", {-0.5}},
        {TREE("", "", "", GEAR), TORQUE, {3}},
        {TREE("", "", "", GEAR), FLOATING TORQUE, {1}},
        {TREE(RUBBING, "", RUBBING, GEAR), "controls: {" SERVO("s", "3") "}", {-0.5}},
        {TREE("", "", "<mimic joint='k' multiplier='0.3'/>", ""), TORQUE, {3}},
        {TREE("", "", "", "<mimic joint='s' multiplier='2'/>"), TORQUE, {3}},
        {PLAIN_TREE,
         FLOATING "thrusters: {base: {max_thrust: 60, torque_per_thrust: 0.02}, c: {max_thrust: 4, "
                  "axis: [1, 0, 1]}}, controls: {" SERVO("j", "2") "}",
         {-1, 3, 3}},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        write_file("r.urdf", formatted("<robot>%s</robot>", cases[i].elements));
        const kb_resolved_problem *own =
            problem_of("analytic", 2e-4, cases[i].keys, "edge_steps: 1");
        const kb_resolved_problem *ode = problem_of("ode", 2e-4, cases[i].keys, "edge_steps: 1");
        const double *ours = end_of(own, cases[i].control, 0.3);
        const double *theirs = end_of(ode, cases[i].control, 0.3);
        for (size_t k = 0; k < own->problem.states.size; k++)
            cr_expect_float_eq(ours[k], theirs[k], 0.005, "case %zu, %s: %g against %g", i,
                               own->problem.states.coordinates[k].name, ours[k], theirs[k]);
    }
}

Test(articulated, damping_that_is_too_stiff_for_rk4_gives_its_steady_speed)
{
    const kb_resolved_problem *problem =
        robot_of("analytic",
                 LINK("post", "") LINK("rotor", INERTIAL("", "1", EVEN("1e-5")))
                     JOINT("j", "continuous", "post", "rotor", "<dynamics damping='2'/>"),
                 TORQUE, "{}");
    cr_expect_float_eq(end_of(problem, (const double[]){3}, 0.1)[1], 1.5, 1e-9);
}

/* The checker takes the edge to the same bits, or finds a fault. */
static bool checker_passes(kb_replay *replay, const kb_edge *edge)
{
    kb_error why;
    kb_replay_restart(replay, edge->from, replay->state_size);
    kb_replay_hold(replay, edge->control, edge->duration);
    while (kb_replay_step(replay)) {
        if (kb_replay_fault(replay, &why))
            return false;
    }
    return true;
}

enum { WALKERS = 37, ROUNDS = 4 };

static void walk_on_every_instruction_set(const kb_resolved_problem *problem)
{
    const size_t bytes = problem->problem.states.size * sizeof(double);
    static double states[WALKERS][KB_MAX_COORDINATES];
    kb_replay *replay = test_replay(problem);
    size_t counts[KB_ISA_COUNT] = {0}, needless = 0;
    for (kb_isa isa = 0; isa < KB_ISA_COUNT && kb_isa_supported(isa); isa++) {
        setenv("KINOBENCH_ISA", kb_isa_name(isa), 1);
        kb_simulator *simulator = test_simulator(problem);
        kb_edges *edges = test_edges(simulator, WALKERS);
        kb_random random = kb_random_seeded(1, 0);
        for (size_t round = 0; round < ROUNDS; round++) {
            for (size_t i = 0; i < WALKERS; i++) {
                kb_edge *edge = &edges->edge[i];
                edge->from = memcpy(states[i], edge->valid ? edge->to : simulator->start, bytes);
            }
            kb_edges_randomize(edges, &problem->problem, &random);
            kb_propagate(simulator, edges);
            for (const kb_edge *edge = edges->edge; edge < edges->edge + WALKERS; edge++) {
                counts[isa] += edge->valid;
                if (edge->valid)
                    cr_assert(checker_passes(replay, edge) &&
                              !memcmp(replay->state, edge->to, bytes));
                else if (isa == 0)
                    needless += checker_passes(replay, edge);
            }
        }
        cr_expect_eq(counts[isa], counts[0]);
    }
    const size_t refused = (size_t)WALKERS * ROUNDS - counts[0];
    cr_expect(counts[0] >= 20 && refused >= 10 && needless <= refused / 2,
              "%s: %zu valid, and %zu refused without need", problem->problem.name, counts[0],
              needless);
}

#define WALLED                                                                                     \
    "edge_steps: [3, 40], world: {min: [-3, -3, -3], max: [3, 3, 3], obstacles: [{type: box, "     \
    "center: [0, 0, -0.5], size: [4, 4, 1e-6]}]}"

Test(articulated, the_lanes_have_the_checkers_bits_and_pass_no_edge_that_it_refuses)
{
    write_file("r.urdf", GEARED_TREE);
    walk_on_every_instruction_set(problem_of("analytic", 0.01, TORQUE, WALLED));
    walk_on_every_instruction_set(problem_of("analytic", 0.01, FLOATING TORQUE, WALLED));
    walk_on_every_instruction_set(test_problem(
        "{use: " EXAMPLES "cart-pole.yaml, engine: analytic, start: {slider: 0.75, hinge: 0}}"));
    walk_on_every_instruction_set(
        test_problem("{use: " EXAMPLES "quadcopter.yaml, engine: analytic, start: {x: 2.5}}"));
}

Test(articulated, a_terrain_and_an_obstacle_that_moves_stop_the_lanes_too)
{
    write_file("ground.asc", "ncols 2\nnrows 2\nxllcorner -3\nyllcorner -2\ncellsize 6\n"
                             "0.5 0.6\n0.6 0.7\n");
    static const char *const worlds[] = {
        "terrain: {file: ground.asc}",
        "obstacles: [{type: sphere, radius: 0.3, path: [{t: 0, center: [1, 2, 2]}, "
        "{t: 1, center: [1, 2, 0.5]}]}]"};
    for (size_t i = 0; i < KB_COUNT(worlds); i++) {
        const kb_resolved_problem *problem = test_problem(formatted(
            "{use: " EXAMPLES "quadcopter.yaml, engine: analytic, world: {%s}}", worlds[i]));
        const double sink[4] = {2.2};
        end_of(problem, sink, 0.2);
        expect_fault(problem, sink, 1.2, i == 0 ? "the ground" : "obstacle 1");
    }
}

Test(articulated, contact_is_refused_and_ode_stays_the_default)
{
    write_file("r.urdf", "<robot>" PLAIN_TREE "</robot>");
    write_file("p.yaml", "robot: {urdf: r.urdf, stops: [k], " TORQUE "}\nstart: {}\n"
                         "goal: {state: {j: 1}, radius: 0.1}\n");
    const outcome stops = shell("kinobench solve p.yaml --engine analytic");
    assert_exit(stops, 2);
    assert_contains(stops.err, "no contact, and joint \"k\" has stops");
    const outcome wheels = shell("kinobench solve " EXAMPLES "six-wheeler.yaml --engine analytic");
    assert_exit(wheels, 2);
    assert_contains(wheels.err, "no contact, and this robot has ground_links");
    cr_expect_str_eq(test_problem("{use: " EXAMPLES "cart-pole.yaml}")->engine->name, "ode");
}

Test(articulated, refining_shortens_a_swing_up)
{
    write_file("p.yaml", "{use: " EXAMPLES "cart-pole.yaml, engine: analytic}");
    test_planner *plain = start_planner("p.yaml", "rrt", 1);
    advance_to(plain, 3000);
    output_of("kinobench solve p.yaml -p rrt --seed 1 --iterations 3000 -o first.json && "
              "kinobench refine p.yaml first.json --iterations 20000 -o best.json && "
              "kinobench check p.yaml best.json");
    const char *cost = strstr(read_file("best.json"), "\"cost\":");
    cr_assert(cost);
    cr_expect_lt(strtod(cost + strlen("\"cost\":"), NULL), 0.9 * best_cost(plain));
}
