/* Robots from MJCF files, against closed forms and MuJoCo's own numbers. */
#include "support/engines.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include "core/base/array.h"
#include "physics/mujoco/mujoco.h"
#include "physics/rigid/rigid.h"

#include <criterion/criterion.h>
#include <string.h>

static void begin(void)
{
    require_engine("mujoco");
    sandbox_enter();
}

TestSuite(mjcf, .init = begin, .fini = sandbox_leave);

#define ANYWHERE(name) "goal: {state: {" name ": 900}, radius: 0.1}"

static const kb_resolved_problem *problem_of(const char *model, const char *robot, const char *keys)
{
    write_file("m.xml", formatted("<mujoco>%s</mujoco>", model));
    return test_problem(formatted("{robot: {mjcf: m.xml, %s}, %s}", robot, keys));
}

static double named(const kb_resolved_problem *resolved, const double *state, const char *name)
{
    const int at = kb_find_name(name, kb_coordinate_name_at, &resolved->problem.states);
    cr_assert_geq(at, 0, "no %s", name);
    return state[at];
}

#define PUCK(options, actuator)                                                                    \
    "<option gravity='0 0 0' " options "/><worldbody><body name='puck' pos='1 2 3'>"               \
    "<joint name='s' type='slide' axis='1 0 0'/><geom size='0.1' mass='2'/></body></worldbody>"    \
    "<actuator>" actuator "</actuator>"
#define PUSH "<motor name='push' joint='s' gear='4' ctrlrange='-1 1'/>"

/* Free and ball joints, a mesh, a tendon, an activation, a delay, an equality and contact. */
static const char *const menagerie =
    "<option timestep='0.004'/><asset><mesh name='wedge' vertex='0 0 0 .2 0 0 0 .2 0 0 0 "
    ".2'/></asset>"
    "<worldbody><geom type='plane' size='5 5 1'/>"
    "<body name='crate' pos='.3 .1 .02'><freejoint/><geom type='mesh' mesh='wedge'/></body>"
    "<body name='trunk' pos='0 0 .12'><freejoint/><geom type='box' size='.1 .08 .05'/>"
    "<site name='back' pos='-.1 0 .1'/>"
    "<body name='arm' pos='.1 0 .05' euler='10 20 30'>"
    "<joint name='shoulder' type='ball' pos='0 .01 0' damping='.05' range='0 70'/>"
    "<geom type='capsule' fromto='0 0 0 .2 0 0' size='.02'/>"
    "<body name='hand' pos='.2 0 0'><joint name='wrist' axis='0 1 1' pos='.01 0 0' ref='20' "
    "damping='.02'/>"
    "<joint name='reach' type='slide' axis='1 0 0' range='-.02 .05' damping='1'/>"
    "<geom type='ellipsoid' size='.04 .02 .03'/><site name='tip' pos='.04 .01 "
    "0'/></body></body></body>"
    "</worldbody><tendon><spatial name='cord'><site site='back'/><site "
    "site='tip'/></spatial></tendon>"
    "<equality><joint joint1='reach' joint2='wrist' polycoef='0 .01 0 0 0'/></equality>"
    "<actuator><general name='pull' tendon='cord' dyntype='filter' dynprm='.05' ctrlrange='-5 0'/>"
    "<motor name='lift' joint='shoulder' gear='0 1 0' ctrlrange='-1 1' delay='.01' nsample='4'/>"
    "<position joint='wrist' kp='.3' ctrlrange='-1 1'/></actuator>";

Test(mjcf, a_geared_motor_accelerates_a_mass_as_newton_says)
{
    const kb_resolved_problem *resolved =
        problem_of(PUCK("integrator='RK4'", PUSH), "", ANYWHERE("puck_x"));
    const double *end = propagate_from_start(resolved, (double[]){0.5}, 1.001)->to;
    cr_expect_float_eq(named(resolved, end, "s_speed"), 1.001, 1e-12);
    cr_expect_float_eq(named(resolved, end, "puck_x"), 1 + 1.001 * 1.001 / 2, 1e-12);
}

Test(mjcf, an_activation_follows_its_control_with_its_time_constant)
{
    const kb_resolved_problem *resolved = problem_of(
        PUCK("",
             "<general name='a' joint='s' dyntype='filterexact' dynprm='0.2' ctrlrange='0 1'/>"),
        "", "start: {a_activation: 0.25}, " ANYWHERE("s"));
    cr_expect_float_eq(
        named(resolved, propagate_from_start(resolved, (double[]){1}, 0.3)->to, "a_activation"),
        1 - 0.75 * exp(-1.5), 1e-12);
}

Test(mjcf, substeps_divide_the_error_and_a_longer_step_is_split_into_the_files)
{
    /* Semi-implicit Euler runs ahead by a t h / 2. */
    static const struct {
        const char *keys;
        double step;
    } cases[] = {{"", 0.002}, {"substeps: 4,", 0.0005}, {"time_step: 0.05,", 0.002}};
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const kb_resolved_problem *resolved =
            problem_of(PUCK("", PUSH), "", formatted("%s " ANYWHERE("s"), cases[i].keys));
        cr_expect_float_eq(propagate_from_start(resolved, (double[]){0.5}, 1)->to[0],
                           0.5 + cases[i].step / 2, 1e-12, "%s", cases[i].keys);
    }
}

Test(mjcf, the_files_contacts_hold_a_ball_on_its_floor)
{
    const kb_resolved_problem *resolved =
        problem_of("<worldbody><geom type='plane' size='1 1 1'/><body pos='0 0 1'><freejoint/>"
                   "<geom size='0.1'/><site name='s'/></body></worldbody>"
                   "<actuator><motor site='s' gear='1 0 0 0 0 0' ctrlrange='-1 1'/></actuator>",
                   "", ANYWHERE("x"));
    cr_expect_float_eq(propagate_from_start(resolved, (double[]){0}, 0.3)->to[2],
                       1 - 9.81 * 0.3 * 0.302 / 2, 1e-9);
    const kb_edge *edge = propagate_from_start(resolved, (double[]){0}, 2);
    cr_assert(edge->valid);
    cr_expect_float_eq(edge->to[2], 0.1, 1e-3);
}

Test(mjcf, a_thousand_shuffled_edges_give_the_same_bits)
{
    cr_expect_eq(
        count_mismatches(problem_of(menagerie, "", "edge_steps: [1, 4], " ANYWHERE("tip_x"))), 0);
}

Test(mjcf, shuffled_edges_of_the_control_suite_give_the_same_bits)
{
    static const char *const models[][2] = {
        {"ball_in_cup", "cup_x"}, {"hopper", "rootx"}, {"cheetah", "rootx"}};
    for (size_t i = 0; i < KB_COUNT(models); i++)
        cr_expect_eq(count_mismatches(test_problem(formatted(
                         "{robot: {mjcf: '%s'}, edge_steps: [1, 4], " ANYWHERE("%s") "}",
                         test_data(formatted("mjcf/%s.xml", models[i][0])), models[i][1]))),
                     0, "%s", models[i][0]);
}

Test(mjcf, an_edge_is_mj_step_to_the_bit)
{
    const kb_resolved_problem *resolved = problem_of(menagerie, "", ANYWHERE("x"));
    const double control[] = {-3, 0.4, -0.7};
    const kb_edge *edge = propagate_from_start(resolved, control, 100 * 0.004);
    const kb_mujoco_module *module;
    kb_rigid bare;
    kb_error error;
    assert_ok(kb_find_mujoco(&module, &error), error);
    assert_ok(kb_rigid_open(&bare, &resolved->problem, resolved->engine->find_backend, &error),
              error);
    module->step_bare(bare.simulation, control, 100);
    kb_rigid_save(&bare, bare.start);
    const size_t skipped = resolved->problem.states.size;
    cr_expect(edge->valid && memcmp(bare.start + skipped, edge->to + skipped,
                                    (bare.state_size - skipped) * sizeof(double)) == 0);
    kb_rigid_close(&bare);
}

Test(mjcf, no_ball_moves_further_than_the_bound_on_travel)
{
    const kb_mjcf_robot *robot = kb_mjcf_robot_of(&problem_of(menagerie, "", ANYWHERE("x"))->robot);
    kb_random random = kb_random_seeded(1, 0);
    double tightest = 0;
    for (size_t trial = 0; trial < 2000; trial++) {
        double q[2][20];
        kb_pose poses[2][KB_MAX_PARTS];
        cr_assert_eq(robot->file->sizes[KB_MJCF_POSITIONS], 20);
        for (size_t i = 0; i < 20; i++) {
            q[0][i] = kb_random_between(&random, -1, 1);
            q[1][i] = q[0][i] +
                      (trial % 21 == 20 || trial % 21 == i) * kb_random_between(&random, -0.1, 0.1);
        }
        for (size_t k = 0; k < 2; k++) {
            for (const size_t *at = (const size_t[]){3, 10, 14, 0}; *at; at++)
                kb_rescale_attitude(q[k] + *at);
            kb_mjcf_robot_place(robot, q[k], poses[k]);
        }
        const double bound = kb_mjcf_robot_travel(robot, q[0], q[1]);
        for (const kb_pose *a = poses[0], *b = poses[1]; a < poses[0] + robot->ball_count; a++, b++)
            tightest =
                fmax(tightest, kb_norm((kb_vector){b->x - a->x, b->y - a->y, b->z - a->z}) / bound);
    }
    cr_expect_float_eq(tightest, 1, 1e-6);
}

/* A ball is tied to the site by a constraint, so MuJoCo's own kinematics says where that is. */
Test(mjcf, a_point_is_where_mujoco_holds_a_body_that_is_tied_to_it)
{
    const kb_resolved_problem *resolved =
        problem_of("<option gravity='0 0 0'/><worldbody><body pos='.1 .2 .3' euler='10 20 30'>"
                   "<joint name='b' type='ball' pos='0 .1 0' damping='3' stiffness='5'/><geom "
                   "size='.1' contype='0'/>"
                   "<body pos='.5 0 0' euler='0 40 0'><joint name='h' axis='0 1 1' pos='.1 0 0' "
                   "ref='20' damping='3'/>"
                   "<joint name='s' type='slide' axis='1 1 0' ref='.1' damping='30'/><geom "
                   "size='.1' contype='0'/>"
                   "<site name='tip' pos='.2 .1 0'/></body></body>"
                   "<body name='marker'><freejoint/><geom size='.01' mass='.001' "
                   "contype='0'/><site name='m'/></body>"
                   "</worldbody><equality><connect site1='tip' site2='m'/></equality><actuator>"
                   "<motor joint='b' gear='1 2 -1' ctrlrange='0 1'/><position joint='h' kp='20' "
                   "ctrlrange='-1 1'/>"
                   "<position joint='s' kp='200' ctrlrange='-1 1'/></actuator>",
                   "points: {gap: {site: tip, relative_to: {body: marker}}}",
                   "edge_steps: 1, " ANYWHERE("tip_x"));
    const double *end = propagate_from_start(resolved, (double[]){1, -0.8, 0.4}, 6)->to;
    cr_expect_gt(fabs(named(resolved, end, "b_ry")), 0.3);
    cr_expect_float_eq(named(resolved, end, "tip_x"), named(resolved, end, "marker_x"), 1e-5);
    for (size_t axis = 0; axis < 3; axis++)
        cr_expect_float_eq(named(resolved, end, formatted("gap_%c", "xyz"[axis])), 0, 1e-5);
}

#define TURRET                                                                                     \
    "<worldbody><body name='target' mocap='true'/><body><joint name='b' type='ball'/>"             \
    "<geom size='.1'/><body name='end' pos='1 0 0'><joint name='h'/><geom "                        \
    "size='.1'/></body></body></worldbody>"                                                        \
    "<actuator><general name='a' joint='h' dyntype='integrator' ctrlrange='-1 "                    \
    "1'/></actuator><keyframe>"                                                                    \
    "<key name='left' qpos='1 0 0 1 7' qvel='0 0 0 3' act='0.5' mpos='4 5 6'/><key "               \
    "name='home'/></keyframe>"

Test(mjcf, a_start_is_its_keyframe_but_for_what_it_names)
{
    const kb_resolved_problem *resolved =
        problem_of(TURRET, "keyframe: left",
                   "start: {h_speed: 2}, goal: {state: {end_y: 9, target_z: 0}, radius: 1}");
    const double *start = test_simulator(resolved)->start;
    const char *names[] = {"b_rz", "h", "h_speed", "a_activation", "end_y", "target_z"};
    const double truths[] = {KB_PI / 2, 7 - 2 * KB_PI, 2, 0.5, 1, 6};
    for (size_t i = 0; i < KB_COUNT(names); i++)
        cr_expect_float_eq(named(resolved, start, names[i]), truths[i], 1e-12, "%s", names[i]);
    cr_expect_arr_eq(start, resolved->problem.start, resolved->problem.states.size * sizeof *start);
    cr_expect_eq(test_problem(resolved->json)->hash, resolved->hash);

    resolved = problem_of(TURRET, "", "start: {b_ry: -pi/2}, " ANYWHERE("end_z"));
    cr_expect_float_eq(named(resolved, resolved->problem.start, "end_z"), 1, 1e-12);
}

Test(mjcf, a_start_and_a_goal_may_be_keyframes)
{
    const kb_resolved_problem *resolved =
        problem_of(TURRET, "", "start: left, goal: {state: home, radius: 0.1}");
    const kb_goal *goal = resolved->problem.goals;
    cr_expect_eq(named(resolved, resolved->problem.start, "h_speed"), 3);
    cr_expect(named(resolved, goal->metric.weights, "h") == 1 &&
              named(resolved, goal->state, "h") == 0);
    cr_expect_eq(named(resolved, goal->metric.weights, "h_speed"), 0);
    cr_expect_eq(test_problem(resolved->json)->hash, resolved->hash);
}

#define WALL(x) "world: {obstacles: [{type: box, center: [" x ", 2, 3], size: [0.001, 1, 1]}]}, "

Test(mjcf, the_problems_obstacles_end_an_edge)
{
    const kb_resolved_problem *resolved = problem_of(PUCK("", PUSH), "", WALL("1.6") ANYWHERE("s"));
    cr_expect(propagate_from_start(resolved, (double[]){0.5}, 0.99)->valid);
    expect_fault(resolved, (double[]){0.5}, 1.01, "obstacle 1");
}

/* The wedge's box would reach the post, which stands beside its slanted face. */
Test(mjcf, an_obstacle_meets_a_mesh_and_not_the_box_around_it)
{
    const char *model =
        "<option gravity='0 0 0'/><asset><mesh name='wedge' vertex='0 0 0 1 0 0 0 1 0 0 0 "
        "1'/></asset>"
        "<worldbody><body pos='5 0 0'><joint name='s' type='slide' axis='1 0 0'/>"
        "<geom type='mesh' mesh='wedge' mass='2'/></body></worldbody><actuator>" PUSH "</actuator>";
    const kb_resolved_problem *resolved = problem_of(
        model, "",
        "world: {obstacles: [{type: sphere, center: [6, 0.35, 0.35], radius: 0.001}]}, " ANYWHERE(
            "s"));
    cr_expect(propagate_from_start(resolved, (double[]){1}, sqrt(0.55))->valid);
    expect_fault(resolved, (double[]){1}, sqrt(0.701), "obstacle 1");
}

Test(mjcf, an_obstacle_stops_a_joint_that_no_coordinate_names)
{
    const kb_resolved_problem *resolved =
        problem_of(PUCK("", PUSH), "coordinates: [s_speed]", WALL("1.6") ANYWHERE("s_speed"));
    cr_assert_eq(resolved->problem.states.size, 1);
    expect_fault(resolved, (double[]){0.5}, 1.01, "obstacle 1");
}

Test(mjcf, a_goal_may_name_any_joint_of_a_model_with_more_than_fit)
{
    const kb_resolved_problem *resolved =
        problem_of("<worldbody><replicate count='50' offset='0 1 0'><body><joint name='j' "
                   "type='slide' axis='1 0 0'/>"
                   "<geom size='.1' mass='1'/><geom size='.1' pos='.1 0 0' "
                   "mass='1'/></body></replicate></worldbody>"
                   "<actuator><motor joint='j49' ctrlrange='-2 2'/></actuator>",
                   "", ANYWHERE("j40_speed: 0, j45"));
    cr_expect_eq(resolved->problem.states.size, KB_MAX_COORDINATES);
    const double *end = propagate_from_start(resolved, (double[]){2}, 0.1)->to;
    cr_expect_float_eq(named(resolved, end, "j49"), 0.1 * 0.102 / 2, 1e-12);
    cr_expect(named(resolved, end, "j45") == 0 && named(resolved, end, "j40_speed") == 0);
}

Test(mjcf, a_limit_of_the_problem_ends_an_edge_and_one_of_the_file_stops_the_joint)
{
    expect_fault(problem_of(PUCK("", PUSH), "limits: {puck_x: [0, 1.4]}", ANYWHERE("s")),
                 (double[]){0.5}, 1, "puck_x is 1.4");
    const kb_edge *edge = propagate_from_start(
        problem_of("<default><joint range='-1 0.3'/></default>" PUCK("", PUSH), "", ANYWHERE("s")),
        (double[]){0.5}, 2);
    cr_expect(edge->valid);
    cr_expect_float_eq(edge->to[0], 0.3, 1e-3);
}

/* The one makes MuJoCo warn and reset itself, and the other makes it raise an error. */
Test(mjcf, a_warning_or_an_error_ends_its_edge_alone_in_silence)
{
    static const char *const models[][2] = {
        {PUCK("", "<motor joint='s' gear='1e14' ctrlrange='-1 1'/>"), "QACC"},
        {"<size memory='40K'/><option gravity='0 0 0'/><worldbody><geom type='plane' size='9 9 "
         "1'/><body pos='0 0 .2'>"
         "<joint name='s' type='slide' axis='0 0 -1'/><replicate count='60' offset='.1 0 0'>"
         "<geom type='box' size='.1 .1 .1' mass='.01'/></replicate></body></worldbody>"
         "<actuator>" PUSH "</actuator>",
         "memory"}};
    for (size_t i = 0; i < KB_COUNT(models); i++) {
        const kb_resolved_problem *resolved =
            problem_of(models[i][0], "", "start: {s_speed: 0.01}, " ANYWHERE("s"));
        expect_fault(resolved, (double[]){1}, 1, models[i][1]);
        kb_simulator *simulator = test_simulator(resolved);
        kb_edges *edges = test_edges(simulator, 4);
        for (size_t k = 0; k < 4; k++) {
            edges->edge[k].control[0] = (double)(k % 2);
            edges->edge[k].duration = 0.5;
        }
        kb_propagate(simulator, edges);
        cr_expect(edges->edge[2].valid && !edges->edge[3].valid && simulator->blowups == 2);
        cr_expect_arr_eq(edges->edge[0].to, edges->edge[2].to,
                         simulator->state_size * sizeof(double));

        write_file("p.json", resolved->json);
        const outcome result = shell("kinobench solve p.json --iterations 20 --json");
        cr_expect(result.code == 1 && result.out[0] == '{' && !strstr(result.err, "WARNING"), "%s",
                  result.err);
        cr_expect_not(file_exists("MUJOCO_LOG.TXT"));
    }
}

/* Two joints on one body, a welded body, a branch, turned frames and slanting gravity. */
#define JOINTED(options, joint, rest)                                                              \
    "<option timestep='0.002' integrator='RK4' gravity='1 0 -9'>" options "</option><worldbody>"   \
    "<body pos='0 0 1' euler='10 20 30'><joint name='s' type='slide' axis='1 1 0' damping='0.3'/>" \
    "<joint name='j' pos='0.1 0 0' axis='0 1 0' armature='0.05' " joint "/>"                       \
    "<geom type='box' size='.1 .2 .3' pos='.2 0 0' mass='2'/>"                                     \
    "<body pos='0 .3 0' euler='40 0 0'><geom type='capsule' size='.05 .2' mass='1'/>"              \
    "<body pos='0 0 .4'><joint name='k' axis='1 0 1' damping='0.01'/>"                             \
    "<geom size='.1' pos='0 .2 0' mass='.5'/></body></body>"                                       \
    "<body pos='.5 0 0'><joint name='m'/><geom size='.1' pos='.3 0 0' mass='.3'/></body></body>"   \
    "</worldbody><actuator><motor joint='k' gear='-2' ctrlrange='-1 1'/>"                          \
    "<motor joint='s' gear='5' ctrlrange='-1 1'/></actuator>" rest
#define NO_CONTACT "<flag contact='disable'/>"

Test(mjcf, the_lanes_move_a_simple_model_as_mujoco_does)
{
    static const char *const engines[] = {"mujoco", "analytic"};
    const double control[] = {0.3, -0.8};
    const kb_edge *edges[2];
    for (size_t i = 0; i < 2; i++) {
        const kb_resolved_problem *problem = problem_of(
            JOINTED(NO_CONTACT, "range='-170 170'", ""), "limits: {j: [-2.9, 2.9]}",
            formatted("engine: %s, start: {j: 0.3, k_speed: 1}, " ANYWHERE("s"), engines[i]));
        edges[i] = propagate_from_start(problem, control, 0.5);
        cr_assert(edges[i]->valid);
    }
    for (size_t i = 0; i < 8; i++)
        cr_expect_float_eq(edges[0]->to[i], edges[1]->to[i], 1e-9, "%zu: %.12g against %.12g", i,
                           edges[0]->to[i], edges[1]->to[i]);
}

Test(mjcf, the_lanes_name_what_they_cannot_move)
{
    static const char *const cases[][2] = {
        {JOINTED("", "", ""), "geoms that can touch"},
        {JOINTED(NO_CONTACT, "", "<equality><joint joint1='k' joint2='m'/></equality>"), "a loop"},
        {JOINTED(NO_CONTACT, "stiffness='1'", ""), "stiffness"},
        {JOINTED(NO_CONTACT, "", "<actuator><position joint='m' ctrlrange='0 1'/></actuator>"),
         "not a plain <motor>"},
        {JOINTED(NO_CONTACT, "range='-90 90'", ""), "j has stops; keep it off them with limits"},
    };
    write_file("p.yaml", "{robot: {mjcf: m.xml}, engine: analytic, " ANYWHERE("s") "}");
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        write_file("m.xml", formatted("<mujoco>%s</mujoco>", cases[i][0]));
        const outcome result = shell("kinobench solve p.yaml");
        assert_exit(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
}
