/* An updated scenario against one that was loaded so. */
#include "calls.h"

/* With the parameters that would otherwise be measured at the start. */
static void expect_same_run(kb_scenario *updated, kb_scenario *fresh, const char *planner,
                            const char *parameters, uint64_t iterations)
{
    const kb_solve_def *run = DEF(kb_solve_def, planner, parameters, 3, .iterations = iterations);
    kb_solution *a, *b;
    must(kb_scenario_solve(updated, run, &a, &error));
    must(kb_scenario_solve(fresh, run, &b, &error));
    cr_assert(a->solved && b->solved && a->steps == b->steps);
    cr_expect_str_eq(a->json, b->json);
    kb_solution_free(a);
    kb_solution_free(b);
    kb_scenario_free(updated);
    kb_scenario_free(fresh);
}

Test(update, gives_a_cars_problem_as_its_file_would)
{
    const kb_obstacle_def obstacles[] = {
        {sizeof *obstacles, "box", {8, 8}, .sides = {1, 6}, .yaw = 7},
        {sizeof *obstacles, "sphere", {12, 5}, .radius = 2}};
    const kb_goal_def goals[] = {
        {sizeof *goals, (double[]){15, 3}, 2, 1, .terminal_cost = 2},
        {sizeof *goals, (double[]){NAN, 18, 1}, 3, 0.5, .ignored = (bool[]){true, false, false}}};
    kb_scenario *scenario = loaded("car-walls", NULL, NULL), *copy;
    const kb_problem_view *view = kb_scenario_problem(scenario);
    must(kb_scenario_copy(scenario, &copy, &error));
    must(kb_scenario_update(scenario,
                            DEF(kb_update_def, (double[]){5, 7, 9, 0.5, 0}, 5, .goals = goals,
                                .goal_count = 2, .obstacles = obstacles, .obstacle_count = 2),
                            &error));
    cr_expect(view->start[0] == 5 && view->goal_count == 2 && view->obstacle_count == 2);
    cr_expect_eq(kb_scenario_problem(copy)->obstacle_count, 3);
    expect_same_run(scenario,
                    loaded("car-walls",
                           "{start: [5, 7, 9, 0.5, 0], goals: [{state: {x: 15, y: 3}, radius: 1, "
                           "terminal_cost: 2}, {state: {y: 18, theta: 1}, radius: 0.5}], world: "
                           "{obstacles: [{type: box, center: [8, 8], size: [1, 6], yaw: 7}, "
                           "{type: sphere, center: [12, 5], radius: 2}]}}",
                           NULL),
                    "sst", NULL, 8000);
    expect_same_run(copy, loaded("car-walls", NULL, NULL), "rrt", NULL, 80000);
}

#define VALLEY                                                                                     \
    "{robot: helicopter, start: {x: 200, y: 500, z: 500}, goal: {state: {x: 1500, y: 500, z: "     \
    "100}, radius: 50}, world: {min: [0, 0, 0], max: [2000, 1000, 600]"

Test(update, remakes_the_cost_of_flying_near_obstacles)
{
    const kb_obstacle_def tower = {sizeof tower, "cylinder", {1400, 560}, .radius = 20};
    kb_scenario *scenario = loaded(NULL, VALLEY "}}", NULL);
    must(kb_scenario_update(scenario, DEF(kb_update_def, .obstacles = &tower, .obstacle_count = 1),
                            &error));
    expect_same_run(
        scenario,
        loaded(NULL, VALLEY ", obstacles: [{type: cylinder, center: [1400, 560], radius: 20}]}}",
               NULL),
        "rrt-star", NULL, 100);
}

Test(update, leaves_a_forest_standing)
{
    kb_scenario *scenario = loaded("ugv-forest", NULL, NULL);
    const kb_problem_view *view = kb_scenario_problem(scenario);
    const size_t trees = view->obstacle_count;
    const kb_obstacle_def rock = {sizeof rock, "sphere", {50, 50}, .radius = 1};
    must(kb_scenario_update(scenario, DEF(kb_update_def, .obstacles = &rock, .obstacle_count = 1),
                            &error));
    cr_expect(trees > 100 && view->obstacle_count == trees + 1);
    must(kb_scenario_update(scenario, DEF(kb_update_def, .clear_obstacles = true), &error));
    cr_expect_eq(view->obstacle_count, trees);
    kb_scenario_free(scenario);
}

Test(update, clamps_a_start_only_as_far_as_it_is_asked_to)
{
    kb_scenario *scenario = loaded("car-walls", NULL, NULL);
    const kb_problem_view *view = kb_scenario_problem(scenario);
    const double top = view->states->max[3], start[] = {3, 3, 0, top + 0.005, 0};
    refused(kb_scenario_update(scenario, DEF(kb_update_def, start, 5), &error), "out of bounds");
    refused(kb_scenario_update(scenario, DEF(kb_update_def, start, 5, 0.004), &error), "bounds");
    must(kb_scenario_update(scenario, DEF(kb_update_def, start, 5, 0.01), &error));
    cr_expect(view->start[0] == 3 && view->start[3] == top);
    kb_scenario_free(scenario);
}

Test(update, that_is_refused_changes_nothing)
{
    const double free_start[] = {3, 3, 0, 0, 0};
    const kb_goal_def *goal = DEF(kb_goal_def, free_start, 2, 1);
    const kb_obstacle_def *on_start = DEF(kb_obstacle_def, "sphere", {2, 2}, 0.5);
    const kb_obstacle_def unsized[] = {*on_start, {0}};
    const struct {
        const kb_update_def *def;
        const char *words;
    } cases[] = {
        {NULL, "kb_update_def"},
        {DEF(kb_update_def, free_start, 4), "`start_size` is 4"},
        {DEF(kb_update_def, NULL, 5), "`start` is NULL"},
        {DEF(kb_update_def, (double[]){3, 3, NAN, 0, 0}, 5), "start[2] is nan"},
        {DEF(kb_update_def, (double[]){5, 7, 0, 0, 0}, 5, .goals = goal, 1), "in collision"},
        {DEF(kb_update_def, free_start, 5, NAN), "`clamp`"},
        {DEF(kb_update_def, free_start, 5, .goals = goal), "goal_count"},
        {DEF(kb_update_def, .goals = DEF(kb_goal_def, free_start, 6, 1), 1), "goals[0]: "},
        {DEF(kb_update_def, .goals = DEF(kb_goal_def, free_start, 2), 1), "radius"},
        {DEF(kb_update_def, .goals = DEF(kb_goal_def, free_start, 0, 1), 1), "name a coordinate"},
        {DEF(kb_update_def, .goals = goal, 1, on_start, 1), "obstacle 1"},
        {DEF(kb_update_def, .obstacle_count = 1), "NULL"},
        {DEF(kb_update_def, .obstacles = unsized, 2), "obstacles[1]: "},
        {DEF(kb_update_def, .obstacles = DEF(kb_obstacle_def, "spere"), 1), "sphere"},
        {DEF(kb_update_def, .obstacles = DEF(kb_obstacle_def, NULL), 1), "type"},
        {DEF(kb_update_def, .obstacles = DEF(kb_obstacle_def, "box", {9, 9}, 1), 1), "above 0"},
        {DEF(kb_update_def, .obstacles = DEF(kb_obstacle_def, "sphere", {NAN}, 1), 1), "center"}};
    kb_scenario *scenario = loaded("car-walls", NULL, NULL);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        refused(kb_scenario_update(scenario, cases[i].def, &error), cases[i].words);
    expect_same_run(scenario, loaded("car-walls", NULL, NULL), "rrt", NULL, 80000);

    scenario = loaded("pendulum-swingup", NULL, NULL);
    refused(kb_scenario_update(scenario, DEF(kb_update_def, .obstacles = on_start, 1), &error),
            "no world");
    kb_scenario_free(scenario);
    scenario = loaded("ugv-unseen-forest", NULL, NULL);
    refused(kb_scenario_update(scenario, DEF(kb_update_def, .goals = goal, 1), &error), "episode");
    kb_scenario_free(scenario);
    scenario = loaded("ugv-unseen-forest", "episode: null", NULL);
    must(kb_scenario_update(scenario, DEF(kb_update_def, .goals = goal, 1), &error));
    kb_scenario_free(scenario);
}

Test(update, gives_obstacles_that_move_as_a_file_would_and_moves_the_time_on)
{
    const double path[] = {0, 10, 9, 0, 4, 2, 9, 0}, backwards[] = {1, 3, 9, 0, 0, 2, 9, 0};
    const kb_obstacle_def obstacles[] = {
        {sizeof *obstacles, "sphere", .radius = 1, .path = path, .path_count = 2, .repeat = true},
        {sizeof *obstacles, "sphere", {12, 12}, .radius = 1},
        {sizeof *obstacles, "sphere", .radius = 1, .path = backwards, .path_count = 2}};
    kb_scenario *scenario = loaded("car-crossing", NULL, NULL),
                *still = loaded("car-walls", NULL, NULL);
    refused(kb_scenario_update(
                still, DEF(kb_update_def, .obstacles = obstacles, .obstacle_count = 1), &error),
            "have no time");
    refused(kb_scenario_update(
                scenario, DEF(kb_update_def, .obstacles = obstacles, .obstacle_count = 3), &error),
            "obstacles[2]: point 2 of its path: the times of a path must increase");
    must(kb_scenario_update(
        scenario, DEF(kb_update_def, .obstacles = obstacles, .obstacle_count = 2), &error));

    /* The first is at (6, 9) at 2 s and every 4 s after. */
    const double states[] = {6, 9, 0, 0, 0, 0, 6, 9, 0, 0, 0, 6, 12, 12, 0, 0, 0, 0};
    kb_validity *found;
    must(kb_scenario_test_states(scenario,
                                 DEF(kb_states_def, .count = 3, .states = states, .state_size = 6),
                                 &found, &error));
    cr_expect(found->valid[0] && !found->valid[1] && !found->valid[2]);
    cr_expect_float_eq(found->clearances[0], 4 - 0.7 - 1, 1e-9);
    cr_expect(strstr(found->reasons[1], "obstacle 1 (a moving sphere)"));
    cr_expect(strstr(found->reasons[2], "obstacle 2 (a sphere)"));
    kb_validity_free(found);

    refused(kb_scenario_update(scenario, DEF(kb_update_def, states, 5, .elapsed = 2), &error),
            "moving sphere");
    must(kb_scenario_update(scenario, DEF(kb_update_def, states, 5, .elapsed = 4), &error));
    cr_expect_eq(kb_scenario_problem(scenario)->start[5], 4);
    kb_scenario_free(scenario);
    kb_scenario_free(still);
}
