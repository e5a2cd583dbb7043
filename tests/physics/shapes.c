/* Both tests of collision among tilted shapes, polygons and meshes, against brute force. */
#include "support/shapes.h"
#include "core/base/array.h"
#include "core/geometry/clearance.h"
#include "core/geometry/facets/facets.h"
#include "core/geometry/signed_distance.h"
#include "physics/checker/separation.h"
#include "support/engines.h"
#include "support/meshes.h"
#include "support/moving.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(shapes, .init = sandbox_enter, .fini = sandbox_leave);

#define FLYER "robot: quadrotor, start: {x: -7, y: -7, z: 0}, goal: {state: {x: 7}, radius: 1}"
#define SPACE "min: [-8, -8, -8], max: [8, 8, 8]"
#define DRIVER "robot: car, start: {x: -7, y: -7}, goal: {state: {x: 7}, radius: 1}"
#define PLANE "min: [-8, -8], max: [8, 8]"

static const kb_world *world_of(size_t dimensions, const char *obstacles, double clearance)
{
    return test_problem(formatted(dimensions == 3 ? "{" FLYER ", clearance: %g, world: {" SPACE
                                                    ", obstacles: [%s]}}"
                                                  : "{" DRIVER ", clearance: %g, world: {" PLANE
                                                    ", obstacles: [%s]}}",
                                  clearance, obstacles))
        ->problem.world;
}

static double checker_distance(const kb_world *world, kb_part part, kb_pose pose)
{
    static kb_shape shape = {.part_count = 1};
    kb_world open = *world;
    open.open = true;
    shape.parts[0] = part;
    return kb_separation_of(&open, &shape, &pose).distance;
}

static double from_point(const kb_world *world, double x, double y, double z)
{
    return checker_distance(world, (kb_part){0}, (kb_pose){x, y, z, .cos = 1});
}

Test(shapes, attitudes_mean_what_the_manual_says)
{
    /* Roll lays its z along -y, and yaw then turns that to x. */
    const char *turns[] = {"rpy: [1.5707963267948966, 0, 1.5707963267948966]",
                           "quaternion: [1, 1, 1, 1]"};
    for (size_t i = 0; i < KB_COUNT(turns); i++) {
        const kb_world *box = world_of(
            3, formatted("{type: box, center: [1, 0, 0], size: [1, 2, 4], %s}", turns[i]), 0);
        cr_expect_float_eq(from_point(box, 4, 0, 0), 1, 1e-12);
        cr_expect_float_eq(from_point(box, 1, 3, 0), 2.5, 1e-12);
        cr_expect_float_eq(from_point(box, 1, 0, 3), 2, 1e-12);
        const kb_world *capsule = world_of(
            3, formatted("{type: capsule, center: [0, 0, 0], radius: 1, height: 4, %s}", turns[i]),
            0.25);
        cr_expect_float_eq(from_point(capsule, 5, 4, 0), 3.75, 1e-12);
    }
}

/* By the solid angles, or the angles, under which the point sees the facets. */
static bool is_wound_round(const kb_obstacle *o, kb_vector point)
{
    const kb_rotation turn = kb_obstacle_is_tilted(o) ? kb_rotation_of(o->attitude)
                                                      : kb_turn((kb_vector){0, 0, 1}, o->yaw);
    const kb_mesh *mesh = &o->facets->mesh;
    double sum = 0;
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        kb_vector v[3];
        for (size_t k = 0; k < 3; k++) {
            v[k] = kb_rotate(turn, kb_vector_of(mesh->vertices[mesh->triangles[i][k]]));
            v[k] = kb_minus(kb_plus(v[k], kb_vector_of(o->center)), point);
            v[k] = kb_times(1 / kb_norm(v[k]), v[k]);
        }
        sum += o->facets->dimensions == 2
                   ? atan2(kb_cross(v[0], v[1]).z, kb_dot(v[0], v[1]))
                   : atan2(kb_dot(v[0], kb_cross(v[1], v[2])),
                           1 + kb_dot(v[0], v[1]) + kb_dot(v[1], v[2]) + kb_dot(v[2], v[0]));
    }
    return fabs(sum) > KB_PI;
}

static void compare_distances(kb_random *random, size_t kind, size_t dimensions, double clearance)
{
    const kb_world *world = world_of(
        dimensions, random_obstacle(random, kind, dimensions, (double[]){0.3, -0.2, 0.1}, 3),
        clearance);
    kb_broad_phase grid;
    kb_obstacle_tree tree;
    kb_error error;
    assert_ok(kb_broad_phase_build(&grid, world, 0.6, 1, &error), error);
    assert_ok(kb_obstacle_tree_init(&tree, world, &error), error);
    static kb_shape shape = {.part_count = 1};
    int touching = 0;
    for (int i = 0; i < 400; i++) {
        double u[4];
        for (size_t k = 0; k < 4; k++)
            u[k] = kb_random_between(random, -2, 2);
        const kb_pose pose = {u[0], u[1], dimensions == 3 ? u[2] : 0, cos(2 * u[3]), sin(2 * u[3])};
        const bool round = dimensions == 3 || i % 2;
        const kb_part part = shape.parts[0] =
            round ? (kb_part){.radius = 0.3} : (kb_part){0.5, 0.2, 0};
        const double truth = checker_distance(world, part, pose);
        const double planners = kb_part_to_obstacles(&grid, &part, &pose, dimensions, 1);
        kb_gaps gaps;
        kb_find_gaps(&(kb_surroundings){.grid = &grid}, &part, &pose, 0, 1, false, &gaps);
        cr_assert_eq(kb_separation_in(&tree, &shape, &pose).distance, truth, "kind %zu", kind);
        if (truth > 0)
            cr_assert(planners <= truth + 1e-9 &&
                          planners >= (round ? 0.5 : 0.3) * fmin(truth + clearance, 1) - clearance,
                      "kind %zu in %zu: %g for %g", kind, dimensions, planners, truth);
        else
            cr_assert(planners <= 0 && gaps.clearance <= 0, "kind %zu: %g for %g", kind, planners,
                      truth);
        if (round && truth < 1 && (truth > -0.3 || kind != 2))
            cr_assert_float_eq(gaps.clearance, truth, 1e-9, "kind %zu: %g for %g", kind,
                               gaps.clearance, truth);
        if (kind == 3 || kind == 4)
            cr_assert_eq(from_point(world, pose.x, pose.y, pose.z) < -clearance,
                         is_wound_round(world->obstacles, (kb_vector){pose.x, pose.y, pose.z}));
        touching += truth <= 0;
    }
    cr_expect(touching > 5 && touching < 395, "kind %zu in %zu: %d", kind, dimensions, touching);
    kb_obstacle_tree_free(&tree);
    kb_broad_phase_free(&grid);
}

Test(shapes, planners_optimisers_and_the_checker_agree_with_a_scan_of_every_facet)
{
    kb_random random = kb_random_seeded(1, 0);
    for (size_t i = 0; i < 4 * (size_t)SHAPE_KINDS; i++)
        compare_distances(&random, i / 4, 2 + i % 2, i % 4 < 2 ? 0 : 0.1);
}

/* Random walks. The checker passes every edge that the planners do, and they pass most of its. */
static void compare_edges(const char *robot, const char *bounds, size_t dimensions, double spread,
                          size_t count)
{
    kb_random random = kb_random_seeded(2, 0);
    const char *obstacles = "";
    for (size_t i = 0; i < SHAPE_KINDS; i++) {
        const double center[3] = {spread * cos((double)i), spread * sin((double)i), 0.3};
        obstacles = formatted("%s%s, ", obstacles,
                              random_obstacle(&random, i, dimensions, center, 0.6 * spread));
    }
    const kb_resolved_problem *resolved =
        test_problem(formatted("{%s, clearance: %g, world: {%s, obstacles: [%s]}}", robot,
                               0.03 * spread, bounds, obstacles));
    kb_simulator *simulator = test_simulator(resolved);
    kb_replay *replay = test_replay(resolved);
    kb_edges *edges = test_edges(simulator, count);
    size_t passed = 0, free = 0, collided = 0;
    for (kb_edge *edge = edges->edge, *last = NULL; edge < edges->edge + count; edge++) {
        edge->from = last && kb_random_below(&random, 30) ? last->to : simulator->start;
        kb_edge_randomize(edge, simulator->problem, &random);
        kb_propagate(simulator, &(kb_edges){edge, 1, 1});
        kb_error why = {""};
        bool fault = false;
        kb_replay_restart(replay, edge->from, replay->state_size);
        kb_replay_hold(replay, edge->control, edge->duration);
        while (!fault && kb_replay_step(replay))
            fault = kb_replay_fault(replay, &why);
        cr_assert(!(edge->valid && fault), "%s: %s", robot, why.message);
        last = edge->valid ? edge : last;
        passed += edge->valid;
        free += !fault;
        collided += fault && strstr(why.message, "obstacle");
    }
    const bool has_own_margin = strstr(robot, "ugv");
    cr_expect(collided >= 3 && passed >= (has_own_margin ? 20 : 7 * free / 10),
              "%s: %zu of %zu, and %zu collided", robot, passed, free, collided);
}

#define ENDS "start: {x: 0, y: 0}, goal: {state: {x: 7}, radius: 1}"

Test(shapes, no_edge_that_planners_pass_touches_any)
{
    compare_edges("robot: car, " ENDS, PLANE, 2, 2.5, 1500);
    compare_edges("robot: ugv, " ENDS, PLANE, 2, 3, 1000);
    compare_edges(PUCK ", " ENDS, PLANE, 2, 1, 1000);
    compare_edges("robot: quadrotor, " ENDS, SPACE, 3, 0.8, 1500);
    compare_edges(
        "robot: helicopter, start: {x: 0, y: 0, z: 0}, goal: {state: {x: 700}, radius: 50}",
        "min: [-800, -800, -800], max: [800, 800, 800]", 3, 150, 400);
}

Test(shapes, no_edge_of_an_arm_that_planners_pass_touches_any)
{
    compare_edges("robot: arm, start: [0, -1.57, 0, -1.57, 0, 0], goal: {state: [1, -1.57, 0, "
                  "-1.57, 0, 0], radius: 0.1}",
                  SPACE, 3, 0.6, 600);
}

TestOnEngines(shapes, no_edge_of_a_rover_that_planners_pass_touches_any)
{
    compare_edges(formatted("robot: rover, engine: %s, " ENDS, engine), SPACE, 3, 2, 120);
}

static const char *refusal_of(const char *problem)
{
    kb_resolved_problem *resolved;
    kb_error error;
    cr_assert_eq(kb_problem_parse(problem, NULL, &resolved, &error), KB_BAD_INPUT, "%s", problem);
    return formatted("%s", error.message);
}

Test(shapes, a_start_inside_a_closed_mesh_is_refused_however_that_is_wound)
{
    const char *robots[] = {"robot: quadrotor, " ENDS, "robot: car, " ENDS,
                            "robot: arm, start: [0, -1.57, 0, -1.57, 0, 0], goal: {state: [1, "
                            "-1.57, 0, -1.57, 0, 0], radius: 0.1}"};
    for (size_t i = 0; i < 3 * KB_COUNT(robots); i++) {
        kb_mesh room = box_mesh(6, 6, 6);
        for (size_t k = 0; k < 12 && i % 3; k += i % 3) { /* all, or every other */
            const uint32_t first = room.triangles[k][0];
            room.triangles[k][0] = room.triangles[k][1];
            room.triangles[k][1] = first;
        }
        write_obj("room.obj", &room);
        room.triangle_count -= 2;
        write_obj("roofless.obj", &room);
        kb_mesh_free(&room);
        static const char format[] = "{%s, world: {obstacles: [{type: mesh, file: %s}]}}";
        assert_contains(refusal_of(formatted(format, robots[i / 3], "room.obj")), "it is inside");
        test_problem(formatted(format, robots[i / 3], "room.obj, hollow: true"));
        test_problem(formatted(format, robots[i / 3], "roofless.obj"));
    }
}

Test(shapes, a_plane_robot_meets_a_mesh_at_its_height)
{
    kb_mesh table = box_mesh(2, 2, 1);
    write_obj("table.obj", &table);
    kb_mesh_free(&table);
    static const char format[] = "{type: mesh, file: table.obj, center: [0, 0, %s}";
    cr_expect_float_eq(from_point(world_of(2, formatted(format, "0.5]"), 0), 3, 0, 0), 2, 1e-12);
    cr_expect_eq(from_point(world_of(2, formatted(format, "2]"), 0), 0, 0, 0), INFINITY);
    cr_expect_float_eq(from_point(world_of(2, formatted(format, "2], slice: 2"), 0), 0.5, 0, 0),
                       -0.5, 1e-12);
}

/* The gap leaves the puck 0.25 m on each side. */
Test(shapes, a_clearance_closes_a_gap_that_is_too_narrow_for_it)
{
    static const char format[] =
        "{" PUCK
        ", start: [-2, 0], goal: {state: [2, 0], radius: 0.2}, clearance: %g, world: {" PLANE
        ", obstacles: [{type: box, center: [0, 1.5], size: [1, 2]}, {type: polygon, points: [[0, "
        "-0.5], [1, -3], [-1, -3]]}]}}";
    const double east[] = {1, 0};
    const kb_resolved_problem *wide = test_problem(formatted(format, 0.2));
    cr_expect(propagate_from_start(wide, east, 4)->valid);
    cr_expect(verdict_on(wide, plan_of_one_edge(wide, east, 4)).valid);
    expect_fault(test_problem(formatted(format, 0.26)), east, 4, "clearance of 0.26");
    assert_contains(refusal_of(formatted(format, 2.0)), "clearance of 2");
    assert_contains(refusal_of(formatted(format, -1.0)), "clearance");
}

Test(shapes, a_flyer_keeps_its_clearance_from_the_ground)
{
    static const char format[] =
        "{robot: quadrotor, start: {z: 1}, goal: {state: {x: 3}, radius: 1}, "
        "clearance: %g, world: {" SPACE ", terrain: {slope: [0, 0]}}}";
    expect_fault(test_problem(formatted(format, 0.5)), (double[]){0, 0, 0, 0}, 0.3, "ground");
    cr_expect(
        propagate_from_start(test_problem(formatted(format, 0.0)), (double[]){0, 0, 0, 0}, 0.3)
            ->valid);
}
