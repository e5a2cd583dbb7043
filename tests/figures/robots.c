/* Robots as triangles, and plans as their poses over time. */
#include "figures/solids/playback.h"
#include "support/engines.h"
#include "support/meshes.h"
#include "support/planning.h"
#include "support/sample_results.h"
#include "support/sandbox.h"
#include "support/urdf.h"

#include <criterion/criterion.h>
#include <stdio.h>

TestSuite(robots, .init = sandbox_enter, .fini = sandbox_leave);

Test(robots, each_kind_of_visual_encloses_its_volume_and_faces_out)
{
    const double volumes[] = {
        [KB_VISUAL_BOX] = 8 * 3,          [KB_VISUAL_ELLIPSOID] = 4 * KB_PI,
        [KB_VISUAL_CYLINDER] = 6 * KB_PI, [KB_VISUAL_CAPSULE] = (6 + 4.0 / 3) * KB_PI,
        [KB_VISUAL_ARROW] = 1.45 * 6,     [KB_VISUAL_MESH] = 8 * 3};
    kb_mesh box = box_mesh(2, 2, 2);
    for (kb_visual_kind kind = 0; kind <= KB_VISUAL_MESH; kind++) {
        kb_surface surface = {0};
        kb_mesh_mass mass;
        const kb_visual visual = {
            kind, {kind == KB_VISUAL_MESH ? -1 : 1, 1, 3}, .origin.position.y = 5, .mesh = &box};
        kb_surface_add_visual(&surface, &visual, 32);
        double volume = 0;
        for (size_t i = 0; i < surface.mesh.triangle_count; i++) {
            kb_vector p[3];
            for (size_t k = 0; k < 3; k++)
                p[k] = kb_vector_of(surface.mesh.vertices[surface.mesh.triangles[i][k]]);
            volume += kb_dot(p[0], kb_cross(p[1], p[2])) / 6;
        }
        cr_expect_float_eq(volume, volumes[kind], 0.02 * volumes[kind], "kind %d: %g", kind,
                           volume);
        cr_expect(kb_mesh_weigh(&surface.mesh, &mass) && fabs(mass.center[1] - 5) < 1e-9);
        kb_surface_free(&surface);
    }
    kb_mesh_free(&box);
}

Test(robots, a_simplified_torus_is_still_that_torus)
{
    kb_surface surface = {.mesh = torus_mesh(1, 0.3, 300, 100)};
    surface.triangle_capacity = surface.mesh.triangle_count;
    kb_surface_simplify(&surface, 3000);
    cr_assert(surface.mesh.triangle_count <= 3000 && surface.mesh.triangle_count > 1000);
    for (size_t i = 0; i < surface.mesh.vertex_count; i++) {
        const double *v = surface.mesh.vertices[i];
        cr_assert_float_eq(hypot(hypot(v[0], v[1]) - 1, v[2]), 0.3, 0.03);
    }
    kb_surface_free(&surface);
}

static void expect_box(const kb_visual_model *model, const double *state, kb_vector min,
                       kb_vector max)
{
    kb_transform poses[KB_MAX_BODIES];
    kb_vector low, high;
    kb_visual_model_place(model, state, NULL, poses);
    kb_visual_model_bounds(model, poses, &low, &high);
    cr_expect_lt(kb_norm(kb_minus(low, min)) + kb_norm(kb_minus(high, max)), 1e-6,
                 "from %g %g %g to %g %g %g", low.x, low.y, low.z, high.x, high.y, high.z);
}

static void keep_warning(void *kept, kb_log_level level, const char *line)
{
    (void)level;
    *(const char **)kept = formatted("%s", line);
}

/* The hand is a cube of side 0.2, from a file, 1 m along an arm that turns about z at a height
 * of 2. */
Test(robots, a_urdf_is_drawn_by_its_visuals_or_else_by_its_collision_shapes)
{
    kb_mesh cube = box_mesh(2, 2, 2);
    write_file("r.urdf",
               "<robot name='r'><material name='red'><color rgba='1 0 0 1'/></material>"
               "<link name='base'/><link name='arm'><inertial><mass value='1'/>"
               "<inertia ixx='1' iyy='1' izz='1'/></inertial></link><link name='hand'>\n"
               "<visual><origin xyz='0.5 0 0'/><material name='red'/>"
               "<geometry><mesh filename='cube.obj' scale='0.1 0.1 0.1'/></geometry></visual>"
               "<collision><geometry><box size='0.4 0.4 0.4'/></geometry></collision></link>"
               "<joint name='j' type='continuous'><parent link='base'/><child link='arm'/>"
               "<origin xyz='0 0 2'/><axis xyz='0 0 1'/></joint>"
               "<joint name='f' type='fixed'><parent link='arm'/><child link='hand'/>"
               "<origin xyz='0.5 0 0'/></joint></robot>");
    static const char *const robots[] = {"robot: {urdf: r.urdf, controls: {j: {max_torque: 1}}}",
                                         "robot: arm\narm: r.urdf"};
    const double quarter[KB_MAX_COORDINATES] = {KB_PI / 2};
    for (size_t i = 0; i < 2; i++) {
        const kb_problem *problem =
            &test_problem(
                 formatted("%s\nstart: {j: 0}\ngoal: {state: {j: 1}, radius: 0.1}", robots[i]))
                 ->problem;
        const char *warning = NULL;
        const kb_log log = {keep_warning, &warning};
        kb_visual_model model;
        cr_assert(write_obj("cube.obj", &cube));
        assert_succeeds(kb_visual_model_create(&model, problem, 1000, &log, &error));
        cr_assert(!warning && model.solid_count == 1 && model.solids->colour[0] == 1);
        expect_box(&model, quarter, (kb_vector){-0.1, 0.9, 1.9}, (kb_vector){0.1, 1.1, 2.1});
        kb_visual_model_free(&model);

        remove("cube.obj");
        assert_succeeds(kb_visual_model_create(&model, problem, 1000, &log, &error));
        assert_contains(warning ? warning : "", "r.urdf:2: cannot find cube.obj");
        expect_box(&model, quarter, (kb_vector){-0.2, 0.3, 1.8}, (kb_vector){0.2, 0.7, 2.2});
        kb_visual_model_free(&model);
    }
    kb_mesh_free(&cube);
}

static kb_playback play(const kb_resolved_problem *resolved, kb_visual_model *model,
                        const double *control, double seconds)
{
    kb_playback playback;
    assert_succeeds(kb_visual_model_create(model, &resolved->problem, 100000, NULL, &error));
    assert_succeeds(kb_playback_create(&playback, model, resolved->engine,
                                       plan_of_one_edge(resolved, control, seconds), INFINITY, 10,
                                       &error));
    return playback;
}

Test(robots, mjcf_joints_that_no_coordinate_names_move_too)
{
    require_engine("mujoco");
    const char *balls = "";
    for (int i = 0; i < 40; i++)
        balls = formatted("%s<body pos='%d 0 0'><joint name='j%d' type='slide' axis='0 0 1'/>"
                          "<geom size='0.1'/></body>",
                          balls, i, i);
    write_file("m.xml", formatted("<mujoco><option timestep='0.002' integrator='RK4'/><worldbody>%s"
                                  "</worldbody><actuator><motor joint='j0' ctrlrange='-1 1'/>"
                                  "</actuator></mujoco>",
                                  balls));
    kb_visual_model model;
    kb_playback fall =
        play(test_problem("{robot: {mjcf: m.xml}, goal: {state: {j0: 1}, radius: 0.1}}"), &model,
             (const double[KB_MAX_COORDINATES]){0}, 0.2);
    cr_assert_eq(model.body_count, 40);
    for (size_t i = 0; i < 40; i++)
        cr_expect_float_eq(kb_playback_poses(&fall, fall.count - 1)[i].position.z, -9.81 * 0.02,
                           1e-6);
    kb_playback_free(&fall);
    kb_visual_model_free(&model);
}

Test(robots, a_flyer_takes_its_attitude_and_a_playback_blends_between_its_steps)
{
    /* Rotors 1 and 3 turn it about z by their drag, at 0.016 * 4 / 0.025 rad/s². */
    kb_visual_model model;
    kb_playback spin = play(test_problem("quadrotor-window"), &model,
                            (const double[]){3.4525, 1.4525, 3.4525, 1.4525}, 1);
    kb_timed_state now;
    kb_transform poses[KB_MAX_BODIES];
    cr_assert_leq(spin.count, 12);
    kb_playback_at(&spin, 0.75, &now, poses);
    cr_expect_float_eq(kb_yaw(poses->attitude), 2.56 * 0.75 * 0.75 / 2, 0.005);
    kb_playback_at(&spin, 5, &now, poses);
    cr_expect_float_eq(now.seconds, 1, 1e-9);
    cr_expect_float_eq(kb_yaw(poses->attitude), 2.56 / 2, 1e-6);
    kb_playback_free(&spin);
    kb_visual_model_free(&model);
}

Test(robots, a_round_robot_by_its_equations_has_an_arrow_along_its_heading)
{
    kb_visual_model model;
    kb_transform poses[KB_MAX_BODIES];
    assert_succeeds(kb_visual_model_create(
        &model, &test_problem(KB_TEST_SOURCE "/examples/skater.yaml")->problem, 1000, NULL,
        &error));
    kb_visual_model_place(&model, (const double[KB_MAX_COORDINATES]){3, 4, KB_PI / 2}, NULL, poses);
    cr_assert_eq(model.solid_count, 2);
    const kb_vector tip =
        kb_transform_point(poses, kb_vector_of(model.solids[1].surface.mesh.vertices[0]));
    cr_expect(fabs(tip.x - 3) < 1e-9 && tip.y > 4.1);
    kb_visual_model_free(&model);
}
