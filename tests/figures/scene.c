#include "figures/scenes/scene.h"
#include "support/engines.h"
#include "support/planning.h"

#include <criterion/criterion.h>

/* A boom of radius 0.5 along x, as long as the one coordinate says. */
static size_t place_solids(const kb_robot *robot, const double *state, kb_solid *solids)
{
    (void)robot;
    solids[0] = (kb_solid){.capsule = {{{0, 0, 1}, {state[0], 0, 1}}, 0.5}};
    return 1;
}

static size_t place_tips(const kb_robot *robot, const double *state, kb_vector *tips)
{
    (void)robot;
    tips[0] = (kb_vector){state[0], 0, 1};
    return 1;
}

static void assert_spans(const kb_strokes *strokes, kb_range x, kb_range y)
{
    kb_range across = kb_range_empty(), up = kb_range_empty();
    for (size_t i = 0; i < strokes->count; i++) {
        kb_range_include(&across, strokes->points[i].x);
        kb_range_include(&up, strokes->points[i].y);
    }
    cr_assert_float_eq(across.min, x.min, 1e-9);
    cr_assert_float_eq(across.max, x.max, 1e-9);
    cr_assert_float_eq(up.min, y.min, 1e-9);
    cr_assert_float_eq(up.max, y.max, 1e-9);
}

Test(scene, any_robot_with_an_appearance_is_drawn_by_its_solids_and_tips)
{
    const kb_model model = {.world_dimensions = 3,
                            .appearance = &(kb_appearance){place_solids, place_tips}};
    const kb_robot robot = {&model, .states.size = 1, .shape = {1, {{.radius = 4}}}};
    const kb_goal goal = {.state = {3}, .metric.weights = {1}};
    const kb_problem problem = {
        .robot = &robot, .goals = &goal, .goal_count = 1, .mobility.path_size = 1};
    kb_scene scene;
    kb_scene_init(&scene, &problem);
    kb_scene_outline(&scene, (double[]){2});
    kb_scene_trace(&scene, KB_LAYER_PLAN, (double[]){1});
    kb_scene_trace(&scene, KB_LAYER_PLAN, (double[]){2});

    cr_assert_eq(scene.count, 3);
    cr_assert_str_eq(scene.views[1].title, "from the side");
    const kb_strokes *layers = scene.views[1].layers;
    assert_spans(&layers[KB_LAYER_ROBOT], (kb_range){-0.5, 2.5}, (kb_range){0.5, 1.5});
    assert_spans(&layers[KB_LAYER_PLAN], (kb_range){1, 2}, (kb_range){1, 1});
    assert_spans(&layers[KB_LAYER_GOAL], (kb_range){2.8, 3.2}, (kb_range){0.8, 1.2});
    kb_scene_free(&scene);
}

Test(scene, a_flat_mjcf_robot_is_drawn_from_the_side_with_its_floor_and_its_goal)
{
    require_engine("mujoco");
    const kb_problem *problem = &test_problem(KB_TEST_SOURCE "/examples/mjcf/crane.yaml")->problem;
    kb_scene scene;
    kb_scene_init(&scene, problem);
    kb_scene_trace(&scene, KB_LAYER_PLAN, problem->start);
    kb_scene_trace(&scene, KB_LAYER_PLAN, (double[KB_MAX_COORDINATES]){0, -KB_PI / 2});
    cr_assert(scene.count == 1 && scene.stage.has_floor && scene.stage.min[2] == 0);
    cr_assert_str_eq(scene.views[0].title, "from the side");
    const kb_strokes *layers = scene.views[0].layers;
    assert_spans(&layers[KB_LAYER_PLAN], (kb_range){-1.5, 1.4}, (kb_range){0.6, 2});
    assert_spans(&layers[KB_LAYER_GOAL], (kb_range){1.25, 1.55}, (kb_range){0.45, 0.75});
    kb_scene_free(&scene);
}

Test(scene, a_robot_with_no_position_and_no_rates_is_drawn_by_its_own_coordinates)
{
    for (size_t size = 1; size <= 3; size++) {
        kb_robot robot = {&(kb_model){.world_dimensions = 2}, .states.size = size};
        for (size_t i = 0; i < size; i++)
            robot.states.coordinates[i] = (kb_coordinate){.name = "q", .unit = "rad"};
        const kb_problem problem = {
            .robot = &robot, .states = robot.states, .mobility.path_size = size};
        kb_scene scene;
        kb_scene_init(&scene, &problem);
        unsigned drawn = 0;
        for (size_t i = 0; i < scene.count; i++)
            drawn |= 1U << scene.projections[i].axes[0] | 1U << scene.projections[i].axes[1];
        cr_expect_eq(drawn, (1U << size) - 1);
        kb_scene_free(&scene);
    }
}
