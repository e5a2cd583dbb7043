/* Tilted shapes, polygons and meshes, through the public interface. */
#include "calls.h"

#include "kinobench/planner.h"

#include <stdlib.h>

#define TETRAHEDRON                                                                                \
    "{type: mesh, center: [3, 3, 0], vertices: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], "     \
    "triangles: [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]}"

Test(library_shapes, an_update_gives_what_the_file_would)
{
    const kb_obstacle_def obstacles[] = {
        {sizeof *obstacles, .keep = 1},
        {sizeof *obstacles, "capsule", {3, 1, 1}, .radius = 0.2, .height = 1, .rpy = {1, 0, 0}},
        {sizeof *obstacles, "polygon", .points = (double[]){2, 2, 3, 2, 2, 3}, .point_count = 3},
        {sizeof *obstacles, "mesh", .points = (double[]){4, 0, 0, 4, 2, 0, 4, 0, 2},
         .point_count = 3, .triangles = (uint32_t[]){0, 1, 2}, .triangle_count = 1}};
    kb_scenario *both[2] = {
        loaded("quadrotor-window", "world: {obstacles: [" TETRAHEDRON "]}", NULL),
        loaded(
            "quadrotor-window",
            "world: {obstacles: [" TETRAHEDRON ", {type: capsule, center: [3, 1, 1], radius: "
            "0.2, height: 1, rpy: [1, 0, 0]}, {type: polygon, points: [[2, 2], [3, 2], [2, 3]]},"
            " {type: mesh, vertices: [[4, 0, 0], [4, 2, 0], [4, 0, 2]], triangles: [[0, 1, 2]]}]}",
            NULL)};
    must(kb_scenario_update(
        both[0], DEF(kb_update_def, .obstacles = obstacles, .obstacle_count = 4), &error));
    const kb_obstacle_def bad[] = {obstacles[3], {sizeof *bad, .keep = 2}};
    refused(kb_scenario_update(both[0], DEF(kb_update_def, .obstacles = bad, .obstacle_count = 2),
                               &error),
            "no still obstacle 2");

    const double point[3] = {3.1, 1, 1.5},
                 distances[] = {sqrt(4.26), hypot(0.1, 0.5 * sin(1)) - 0.2, sqrt(1.01),
                                sqrt(0.935)};
    for (size_t i = 0; i < 4; i++) {
        const kb_problem_view *a = kb_scenario_problem(both[0]), *b = kb_scenario_problem(both[1]);
        cr_expect_eq(a->obstacle_distance(a, i, point), b->obstacle_distance(b, i, point));
        cr_expect_float_eq(a->obstacle_distance(a, i, point), distances[i], 1e-9, "%zu: %.9g", i,
                           a->obstacle_distance(a, i, point));
    }
    kb_scenario_free(both[0]);
    kb_scenario_free(both[1]);
}

static kb_status look(const kb_host *host, const double *values, void **planner, kb_error *why)
{
    (void)values, (void)why;
    *planner = NULL;
    host->problem->obstacle(host->problem, 0, (double[3]){0}, (double[3]){0}, &(double){0});
    return KB_OK;
}

static kb_status rest(void *planner, uint64_t most, kb_error *why)
{
    (void)planner, (void)most, (void)why;
    return KB_OK;
}

Test(library_shapes, a_planner_that_takes_a_mesh_for_a_box_is_refused)
{
    static const kb_planner_def def = {"looker", .create = look, .advance = rest, .destroy = free};
    static const void *const defs[] = {&def, NULL};
    const kb_plugin_def list = KB_DEF_LIST(kb_planner_def, defs);
    const kb_solve_def *run = DEF(kb_solve_def, "looker", .iterations = 1, .planners = &list);
    for (int mesh = 0; mesh < 2; mesh++) {
        kb_scenario *scenario =
            loaded("quadrotor-window", mesh ? "world: {obstacles: [" TETRAHEDRON "]}" : NULL, NULL);
        kb_solution *solution = NULL;
        kb_error error = {""};
        cr_expect_eq(kb_scenario_solve(scenario, run, &solution, &error), mesh ? KB_FAILED : KB_OK,
                     "%s", error.message);
        cr_expect(!mesh || strstr(error.message, "cannot understand obstacle 1, a mesh"), "%s",
                  error.message);
        kb_solution_free(solution);
        kb_scenario_free(scenario);
    }
}
