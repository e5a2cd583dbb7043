#include "figures/scenes/scene.h"
#include "support/engines.h"
#include "support/planning.h"
#include "support/sample_results.h"

#include <criterion/criterion.h>

/* A capsule of radius 0.5 and length 2 along x, whose far end is where the one coordinate says. */
static void list_visuals(const kb_robot *robot, kb_visual_visitor *visit, void *context)
{
    (void)robot;
    const kb_visual boom = kb_visual_of_capsule(&(kb_capsule){{{-2, 0, 0}, {0, 0, 0}}, 0.5});
    visit(context, &boom);
}

static void place_bodies(const kb_robot *robot, const double *state, const double *joints,
                         kb_transform *frames)
{
    (void)robot, (void)joints;
    frames[0] = (kb_transform){{state[0], 0, 1}, {.w = 1}};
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

Test(scene, any_robot_with_an_appearance_is_drawn_by_its_visuals_and_tips_and_at_its_goal)
{
    const kb_model model = {
        .world_dimensions = 3,
        .appearance = &(kb_appearance){list_visuals, NULL, place_bodies, .place_tips = place_tips}};
    const kb_robot robot = {&model, .states.size = 1, .shape = {1, {{.radius = 4}}}};
    const kb_goal goal = {.state = {3}, .metric = {.size = 1, .weights = {1}}};
    const kb_problem problem = {.robot = &robot,
                                .states.size = 1,
                                .goals = &goal,
                                .goal_count = 1,
                                .mobility.path_size = 1};
    kb_visual_model visuals;
    kb_scene scene;
    kb_transform pose;
    assert_succeeds(kb_visual_model_create(&visuals, &problem, 10000, NULL, &error));
    kb_scene_init(&scene, &problem);
    const kb_view *side = &scene.views[1];
    cr_assert_eq(scene.count, 3);
    cr_assert_str_eq(side->title, "from the side");

    kb_scene_set_robot(&scene, &visuals, problem.start);
    assert_spans(&side->corners, (kb_range){0.5, 3.5}, (kb_range){0.5, 1.5});
    kb_visual_model_place(&visuals, (double[]){2}, NULL, &pose);
    kb_scene_show_robot(&scene, &pose, KB_PLAN_TINT);
    assert_spans(&side->corners, (kb_range){-0.5, 3.5}, (kb_range){0.5, 1.5});
    kb_scene_clear_robots(&scene);
    cr_assert_eq(side->patch_count, 1);

    kb_scene_trace(&scene, KB_LAYER_PLAN, (double[]){1});
    kb_scene_trace(&scene, KB_LAYER_PLAN, (double[]){2});
    assert_spans(&side->layers[KB_LAYER_PLAN], (kb_range){1, 2}, (kb_range){1, 1});
    assert_spans(&side->layers[KB_LAYER_GOAL], (kb_range){2.84, 3.16}, (kb_range){0.84, 1.16});
    kb_scene_free(&scene);
    kb_visual_model_free(&visuals);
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
