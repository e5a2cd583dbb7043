/* The checker's tree and the planners' grid, each against a visit to every obstacle. */
#include "core/geometry/clearance.h"
#include "core/geometry/cost_map.h"
#include "physics/checker/separation.h"
#include "support/planning.h"

#include <criterion/criterion.h>

enum { MAX_OBSTACLES = 3000 };

/* In a box 100 m wide. Every seventh repeats an earlier one, so that there are ties. */
static kb_world scene(kb_random *random, size_t dimensions, size_t count, double longest,
                      double widest)
{
    static kb_obstacle obstacles[MAX_OBSTACLES];
    const double depth = dimensions == 3 ? 10 : 0;
    for (size_t i = 0; i < count; i++) {
        kb_obstacle *o = &obstacles[i];
        *o = (kb_obstacle){.kind = i % 5 < 3 ? KB_BOX : i % 5 == 3 ? KB_SPHERE : KB_CYLINDER};
        for (size_t axis = 0; axis < dimensions; axis++)
            o->center[axis] = kb_random_between(random, -1, 1) * (axis < 2 ? 55 : depth);
        if (o->kind == KB_BOX) {
            o->size[0] = kb_random_between(random, 0.01, longest);
            o->size[1] = kb_random_between(random, 0.001, widest);
            o->yaw = i % 4 ? kb_random_between(random, -4, 4) : (double)(i % 3) * KB_PI / 2;
        } else {
            o->radius = kb_random_between(random, 0.001, widest);
        }
        o->size[2] = o->kind == KB_SPHERE ? 0 : depth * kb_random_unit(random);
        if (i % 7 == 6)
            *o = obstacles[kb_random_below(random, i)];
    }
    return (kb_world){dimensions,
                      {-50, -50, -depth},
                      {50, 50, depth},
                      .obstacles = obstacles,
                      .obstacle_count = count};
}

static kb_pose random_pose(kb_random *random, const kb_world *world)
{
    double at[3];
    for (size_t axis = 0; axis < 3; axis++)
        at[axis] = 1.05 * kb_random_between(random, world->min[axis], world->max[axis]);
    const double heading = kb_random_between(random, -KB_PI, KB_PI);
    return (kb_pose){at[0], at[1], at[2], cos(heading), sin(heading)};
}

Test(broad_phases, the_checkers_tree_finds_the_very_obstacle_that_brute_force_does)
{
    static const size_t counts[] = {0, 1, 9, 100, 2000};
    size_t contacts = 0, free = 0;
    for (uint64_t seed = 0; seed < 20; seed++) {
        kb_random random = kb_random_seeded(seed, 0);
        kb_world world = scene(&random, 2 + seed % 2, counts[seed % 5], seed < 10 ? 2 : 80, 1);
        world.open = seed % 3 == 0;
        const kb_part box = {.half_length = 1, .half_width = 0.3}, ball = {.radius = 0.4};
        const kb_shape shape = {1 + seed / 2 % 2, {world.dimensions == 2 ? box : ball, ball}};
        kb_obstacle_tree tree;
        kb_error error;
        assert_ok(kb_obstacle_tree_init(&tree, &world, &error), error);
        for (int i = 0; i < 200; i++) {
            const kb_pose poses[2] = {random_pose(&random, &world), random_pose(&random, &world)};
            const kb_separation truth = kb_separation_of(&world, &shape, poses);
            const kb_separation found = kb_separation_in(&tree, &shape, poses);
            if (found.distance != truth.distance || found.obstacle != truth.obstacle)
                cr_assert_fail("scene %d: %g, not %g", (int)seed, found.distance, truth.distance);
            contacts += truth.obstacle && truth.distance <= 0;
            free += truth.obstacle && truth.distance > 0;
        }
        kb_obstacle_tree_free(&tree);
    }
    cr_assert(contacts > 200 && free > 200);
}

Test(broad_phases, the_checkers_tree_lists_all_in_range_in_order_and_few_others)
{
    kb_random random = kb_random_seeded(1, 0);
    const kb_world world = scene(&random, 3, 2000, 5, 1);
    kb_world alone = world;
    alone.obstacle_count = 1;
    alone.open = true;
    kb_obstacle_tree tree;
    kb_error error;
    assert_ok(kb_obstacle_tree_init(&tree, &world, &error), error);
    size_t listed = 0, in_range = 0;
    for (int i = 0; i < 50; i++) {
        const kb_pose at = random_pose(&random, &world);
        const size_t count = kb_obstacle_tree_list(&tree, (double[]){at.x, at.y, at.z}, 6);
        for (size_t k = 0, next = 0; k < world.obstacle_count; k++) {
            alone.obstacles = &world.obstacles[k];
            const bool near = kb_separation_of(&alone, &(kb_shape){1, {{0}}}, &at).distance <= 6;
            const bool found = next < count && tree.found[next] == k;
            if (near && !found)
                cr_assert_fail("obstacle %zu is missing", k);
            next += found;
            in_range += near;
        }
        listed += count;
    }
    cr_assert(in_range > 200 && listed < 2 * in_range, "%zu of %zu", in_range, listed);
    kb_obstacle_tree_free(&tree);
}

/* What a cell lists is defined by its middle, however the lists are kept. */
static double clearance_by_definition(const kb_broad_phase *grid, const kb_part *part,
                                      const kb_pose *pose)
{
    const double centre[3] = {pose->x, pose->y, pose->z};
    const size_t dimensions = grid->world->dimensions;
    double at[3], least = grid->horizon;
    for (size_t axis = 0; axis < 3; axis++)
        at[axis] = grid->world->min[axis] +
                   ((double)kb_broad_phase_cell(grid, axis, centre[axis]) + 0.5) / grid->per_side;
    const kb_pose middle = {.x = at[0], .y = at[1], .z = at[2]};
    for (size_t i = 0; i < grid->world->obstacle_count; i++) {
        const double *solid = grid->solids[i];
        if (kb_point_to_solids(&middle, &solid, dimensions) <= grid->range)
            least = fmin(least, dimensions == 3 ? kb_point_to_solids(pose, &solid, 3) - part->radius
                                                : kb_rectangle_to_solids(part, pose, &solid));
    }
    return least;
}

Test(broad_phases, the_planners_grid_stays_small_among_long_walls_and_answers_the_same)
{
    unsigned shifted = 0;
    for (uint64_t seed = 0; seed < 6; seed++) {
        kb_random random = kb_random_seeded(seed, 1);
        const size_t dimensions = 2 + seed % 2, count = seed < 2 ? 200 : MAX_OBSTACLES;
        const kb_world world = scene(&random, dimensions, count, 300, seed < 4 ? 0.01 : 30);
        const kb_part part = dimensions == 2 ? (kb_part){0.05, 0.02, 0} : (kb_part){0, 0, 0.05};
        kb_broad_phase grid;
        kb_error error;
        assert_ok(kb_broad_phase_build(&grid, &world, kb_part_reach(&part), 0.05, &error), error);
        const size_t entries = grid.starts[grid.blocks[0] * grid.blocks[1] * grid.blocks[2]];
        cr_expect_lt(entries, 1100000 + 300 * count);
        shifted += grid.shift > 0;
        for (int i = 0; i < 400; i++) {
            const kb_pose pose = random_pose(&random, &world);
            if (kb_part_to_obstacles(&grid, &part, &pose, dimensions, 1) !=
                clearance_by_definition(&grid, &part, &pose))
                cr_assert_fail("scene %d, pose %d", (int)seed, i);
        }
        kb_broad_phase_free(&grid);
    }
    cr_assert_geq(shifted, 3);
}

Test(broad_phases, a_cost_map_has_the_cells_that_slanted_walls_touch)
{
    kb_random random = kb_random_seeded(2, 0);
    kb_world world = scene(&random, 2, 20, 120, 2);
    world.open = true;
    kb_cost_map map;
    kb_error error;
    assert_ok(
        kb_cost_map_create(&map, &world, (kb_footprint){.cell_size = 1, .max_slope = 1}, &error),
        error);
    kb_cost_map_survey(&map, &world);
    const kb_shape cell = {1, {{.half_length = 0.5, .half_width = 0.5}}};
    size_t occupied = 0;
    for (size_t i = 0; i < map.rows * map.columns; i++) {
        const kb_pose at = {.x = kb_cost_map_middle(&map, 0, i % map.columns),
                            .y = kb_cost_map_middle(&map, 1, i / map.columns),
                            .cos = 1};
        const double distance = kb_separation_of(&world, &cell, &at).distance;
        if (fabs(distance) > 1e-5 && (distance < 0) != (map.ground[i] == 0))
            cr_assert_fail("cell %zu is %g from a wall", i, distance);
        occupied += distance < 0;
    }
    cr_assert_gt(occupied, 500);
    kb_cost_map_free(&map);
}
