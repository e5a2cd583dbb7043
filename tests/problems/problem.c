#include "problems/problem.h"

#include "core/base/array.h"
#include "support/engines.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <math.h>

static kb_resolved_problem *loaded[1024];
static size_t loaded_count;
static kb_error error;

static void leave(void)
{
    while (loaded_count > 0)
        kb_problem_free(loaded[--loaded_count]);
    sandbox_leave();
}

TestSuite(problem_file, .init = sandbox_enter, .fini = leave);

static const kb_resolved_problem *resolved(const char *text)
{
    cr_assert_eq(kb_problem_parse(text, NULL, &loaded[loaded_count], &error), KB_OK, "%s\n%s",
                 error.message, text);
    return loaded[loaded_count++];
}

/* Field by field, so that it does not rest on the JSON that it is to test. */
static void assert_reads_back(const kb_resolved_problem *first)
{
    const kb_resolved_problem *second = resolved(first->json);
    const kb_problem *a = &first->problem, *b = &second->problem;
    cr_assert_str_eq(first->json, second->json);
    cr_assert_str_eq(a->name, b->name);
    cr_assert(first->hash == second->hash && first->engine == second->engine);
    cr_assert(a->cost == b->cost && a->time_step == b->time_step && a->min_steps == b->min_steps &&
              a->max_steps == b->max_steps && a->edge_length == b->edge_length);
    cr_assert_arr_eq(first->robot.parameters, second->robot.parameters,
                     sizeof first->robot.parameters);
    cr_assert_arr_eq(a->start, b->start, sizeof a->start);
    cr_assert_arr_eq(&a->metric, &b->metric, sizeof a->metric);
    cr_assert_eq(a->goal_count, b->goal_count);
    cr_assert_arr_eq(a->goals, b->goals, a->goal_count * sizeof *a->goals);
    cr_assert_arr_eq(first->world.min, second->world.min, sizeof first->world.min);
    cr_assert_arr_eq(first->world.max, second->world.max, sizeof first->world.max);
    cr_assert_eq(first->world.obstacle_count, second->world.obstacle_count);
    for (size_t i = 0; i < first->world.obstacle_count; i++)
        cr_assert_arr_eq(&first->world.obstacles[i], &second->world.obstacles[i],
                         sizeof(kb_obstacle));
}

Test(problem_file, every_built_in_is_named_after_its_file_and_reads_back)
{
    cr_assert_not_null(kb_builtin_problems[0].name);
    for (const kb_embedded *file = kb_builtin_problems; file->name; file++) {
        if (!can_read_builtin(file->text))
            continue;
        const kb_resolved_problem *problem = resolved(file->text);
        cr_assert_str_eq(
            formatted("%s.yaml", problem->family ? problem->family : problem->problem.name),
            file->name);
        assert_reads_back(problem);
    }
}

Test(problem_file, wrapped_angles_and_normalised_attitudes_read_back_to_the_bit)
{
    for (int i = -15; i <= 15; i++) {
        assert_reads_back(resolved(formatted(
            "{robot: car, name: 'a \"é\\', start: {yaw: %dpi}, goal: {state: {theta: %d.3}, "
            "radius: 1},"
            " world: {obstacles: [{type: box, center: [9, 1/3], size: [1, 2], yaw: %dpi}]}}",
            i, i, i)));
        assert_reads_back(resolved(
            formatted("{robot: quadrotor, start: {qw: 0.5, qx: -0.5, qy: 0.5, qz: %g}, metric: "
                      "{weights: {qw: 2}},"
                      " goals: [{state: {yaw: %d}, radius: 1}, {state: {z: 1/7}, radius: 0.1, "
                      "terminal_cost: 2}],"
                      " world: {obstacles: [{type: cylinder, center: [3, 3], radius: 1}]}}",
                      0.5 + i * 1e-3, i)));
    }
}

Test(problem_file, a_start_by_name_is_level_and_at_rest_and_may_give_yaw)
{
    const kb_problem *problem =
        &resolved("{robot: quadrotor, start: {z: 1, yaw: 60deg}, goal: {state: {x: 3}, radius: 1}}")
             ->problem;
    const double expected[13] = {0, 0, 1, sqrt(0.75), 0, 0, 0.5};
    for (size_t i = 0; i < KB_COUNT(expected); i++)
        cr_assert_float_eq(problem->start[i], expected[i], 1e-15);

    problem =
        &resolved("{Robot: CAR, start: {Yaw: 270deg}, goal: {state: {x: 3}, radius: 1}}")->problem;
    cr_assert_float_eq(problem->start[2], -M_PI_2, 1e-15);
}

Test(problem_file, a_goal_binds_only_the_coordinates_that_it_names)
{
    const kb_problem *problem =
        &resolved("{robot: car, start: {}, goal: {state: {x: 3, theta: pi}, radius: 0.5}}")
             ->problem;
    cr_assert_eq(kb_problem_goal_at(problem, (double[]){3.3, 4, -M_PI + 0.3, 1, 0.5}), 0);
    cr_assert_eq(kb_problem_goal_at(problem, (double[]){3.4, 0, -M_PI + 0.4, 0, 0}), -1);
}

Test(problem_file, the_default_world_has_five_metres_to_spare)
{
    const kb_resolved_problem *car =
        resolved("{robot: car, parameters: {shape: disc, radius: 1},"
                 " start: {x: 1, y: 2}, goal: {state: {x: 30}, radius: 1}}");
    cr_assert_arr_eq(car->world.min, ((double[]){-5, -4}), 2 * sizeof(double));
    cr_assert_arr_eq(car->world.max, ((double[]){36, 8}), 2 * sizeof(double));
    cr_assert_eq(car->problem.states.coordinates[0].max, 36);
    cr_assert_null(resolved("pendulum-swingup")->problem.world);
    cr_assert_geq(resolved("{use: double-integrator-origin, world: {}}")->world.max[0], 15);
}

Test(problem_file, a_cylinder_with_no_height_spans_the_world)
{
    const kb_obstacle *pole =
        resolved("{use: quadrotor-window, world: {min: [0, 0, -1], max: [9, 9, 4],"
                 " obstacles: [{type: cylinder, center: [3, 3], radius: 1}]}}")
            ->world.obstacles;
    cr_assert(pole->center[2] == 1.5 && pole->size[2] == 5);
}

Test(problem_file, overrides_change_only_what_they_name)
{
    const kb_resolved_problem *car =
        resolved("{use: car-walls, parameters: {radius: 0.2}, start: {x: 3, yaw: 1},"
                 " goal: {radius: 0.25}, hints: null}");
    cr_assert(kb_part_is_round(&car->robot.shape.parts[0]) &&
              car->robot.shape.parts[0].radius == 0.2);
    cr_assert_arr_eq(car->problem.start, ((double[]){3, 2, 1, 0, 0}), 5 * sizeof(double));
    cr_assert(car->problem.goals->radius == 0.25 && car->problem.goals->state[0] == 18);
    cr_assert(car->world.obstacle_count == 3 && !car->hints);
    cr_assert_eq(resolved("{use: car-walls, goals: [{state: {v: 1}, radius: 1}]}")
                     ->problem.goals->metric.weights[0],
                 0);
}

Test(problem_file, a_file_is_found_beside_the_one_that_names_it)
{
    shell("mkdir -p 'mes études/base'");
    write_file("mes études/base/a.yaml", "use: car-walls\ncost: effort");
    write_file("mes études/b.yaml", "use: base/a.yaml");
    const kb_resolved_problem *problem = resolved("mes études/b.yaml");
    cr_assert_eq(problem->problem.cost, KB_COST_EFFORT);
    cr_assert_str_eq(problem->problem.name, "b");

    write_file("loop.yaml", "use: loop.yaml");
    cr_assert_eq(kb_problem_load("loop.yaml", NULL, &loaded[loaded_count], &error), KB_BAD_INPUT);
    assert_contains(error.message, "loop.yaml:1:6: problems use each other in a circle");
}

Test(problem_file, an_unreachable_goal_is_not_an_error)
{
    cr_assert_eq(
        resolved("{use: car-walls, goal: {state: {x: 5, y: 500}}}")->problem.goals->state[1], 500);
}

Test(problem_file, bad_input_is_refused_with_line_and_cause)
{
    const char *cases[][3] = {
        {"car-walls", "time_stpe: 1", "did you mean \"time_step\"?"},
        {"car-walls", "robot: carr", "did you mean \"car\"?"},
        {"car-walls", "engine: steam", "unknown engine \"steam\""},
        {"car-walls", "cost: money", "time, distance, effort"},
        {"car-walls", "name: \"a\\nb\"", "one line"},
        {"car-walls", "start: [1, 2]", "expected 5 numbers (x, y, theta, v, phi), but found 2"},
        {"car-walls", "start: [2, 2, .nan, 0, 0]", "finite number"},
        {"car-walls", "start: {x: 5}", "the start"},
        {"car-walls", "start: {x: -4}", "the start"},
        {"car-walls", "start: {v: 9}", "the start"},
        {"car-walls", "start: {x: }", "found nothing"},
        {"car-walls", "start: {theta: 1, yaw: 1}", "either yaw or theta"},
        {"car-walls", "goal: {radius: -1}", "must be above 0"},
        {"car-walls", "goal: [18, 2, 0, 0, 0]", "a goal is written"},
        {"car-walls", "goals: []", "from 1 to"},
        {"car-walls", "goals: {state: {}, radius: 1}", "must name a coordinate"},
        {"car-walls", "goals: {state: {x: 1}}", "needs \"radius\""},
        {"car-walls", "time_step: 0", "from 1e-6"},
        {"car-walls", "time_step: {sweep: [1, 2]}", "only a suite"},
        {"car-walls", "edge_steps: [9, 3]", "the shortest first"},
        {"car-walls", "parameters: {wheelbas: 1}", "for car; did you mean \"wheelbase\"?"},
        {"car-walls", "parameters: {wheelbase: 0}", "above 0"},
        {"car-walls", "parameters: {shape: blob}", "box"},
        {"car-walls", "parameters: {min_speed: 5}", "not be above max_speed"},
        {"car-walls", "world: ", "write null"},
        {"car-walls", "world: {max: [20, -1]}", "above its min"},
        {"car-walls", "world: {min: [0, 0, 0]}", "expected 2 numbers"},
        {"car-walls", "world: {obstacles: [{type: box, center: [9, 9], size: [1, 0]}]}", "above 0"},
        {"car-walls", "world: {obstacles: [{type: sphere, centre: [9, 9]}]}", "\"center\"?"},
        {"car-walls", "metric: {weights: {x: -1}}", "0 or more"},
        {"car-walls", "metric: manhatan", "did you mean \"manhattan\""},
        {"car-walls", "metric: end-effector", "is for the acrobot, not the car"},
        {"car-walls", "metric: {name: travel-time, weights: {x: 2}}", "takes no weights"},
        {"car-walls", "metric: {weights: [0, 0, 0, 0, 0]}", "a weight above 0"},
        {"car-walls", "hints: {prunning_radius: 1}", "did you mean \"pruning_radius\"?"},
        {"car-walls", "hints: {goal_bias: 2}", "from 0 to 1"},
        {"pendulum-swingup", "start: {yaw: 1}", "unknown coordinate \"yaw\""},
        {"quadrotor-window", "start: {qw: 1}", "all of qw, qx, qy and qz"},
        {"quadrotor-window", "start: {qw: 1, qx: 1, qy: 0, qz: 0}", "unit quaternion"},
        {"quadrotor-window", "metric: {weights: {qx: 3}}", "one weight"},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const char *text = formatted("use: %s\n%s", cases[i][0], cases[i][1]);
        cr_assert_eq(kb_problem_parse(text, NULL, loaded, &error), KB_BAD_INPUT, "%s", text);
        cr_expect(strstr(error.message, "problem:2:") && strstr(error.message, cases[i][2]),
                  "%s\n%s", text, error.message);
    }
    cr_assert_eq(kb_problem_parse("robot: car\nstart: {}", NULL, loaded, &error), KB_BAD_INPUT);
    assert_contains(error.message, "problem:1:1: a problem needs \"goal\"");
}
