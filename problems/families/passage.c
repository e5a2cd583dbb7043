/* A depth-first search of a lattice through the start, which tries the step towards the end first.
 * Two points are joined when the free balls around them overlap, so no wall is too thin for it. */
#include "problems/families/passage.h"

#include "physics/checker/separation.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

enum { MAX_POINTS = 1 << 21, MAX_NEIGHBOURS = 6 };

typedef struct lattice {
    const kb_world *world;
    double radius, spacing, origin[3];
    const double *end;
    size_t sides[3];
    bool *reached;
    uint32_t *stack;
    size_t depth;
    kb_obstacle_tree obstacles;
} lattice;

/* `tree` may be NULL. */
static double room_at(const kb_world *world, kb_obstacle_tree *tree, double radius,
                      const double centre[3])
{
    const kb_shape ball = {1, {{.radius = radius}}};
    const kb_pose pose = {.x = centre[0], .y = centre[1], .z = centre[2], .cos = 1};
    kb_separation nearest =
        tree ? kb_separation_in(tree, &ball, &pose) : kb_separation_of(world, &ball, &pose);
    if (!world->terrain || nearest.distance <= 0)
        return nearest.distance;
    if (world->dimensions == 2)
        return kb_terrain_hole_distance(world->terrain, pose.x, pose.y, radius + nearest.distance) -
               radius;
    kb_separation_add_terrain(world, &ball, &pose, &nearest);
    return nearest.distance;
}

double kb_room_at(const kb_world *world, double radius, const double centre[3])
{
    return room_at(world, NULL, radius, centre);
}

/* It moves on by the room that there is, or by a tenth of the radius. */
bool kb_ever_meets(const kb_world *world, const kb_moving_obstacle *obstacle, double since,
                   double radius, const double centre[3])
{
    kb_obstacle still = obstacle->shape;
    const kb_world alone = {world->dimensions, .open = true, .obstacles = &still,
                            .obstacle_count = 1, .clearance = world->clearance};
    kb_leg leg = kb_leg_at(obstacle, since);
    for (size_t legs = 0; legs <= obstacle->point_count; legs++) {
        const double begin = fmax(leg.begin, since);
        const double length = leg.speed > 0 ? leg.speed * (leg.end - begin) : 0;
        for (double gone = 0; gone <= length;) {
            double seen[3];
            kb_leg_shift(&leg, gone > 0 ? begin + gone / leg.speed : begin, seen);
            for (size_t axis = 0; axis < 3; axis++)
                seen[axis] = axis < world->dimensions ? centre[axis] - seen[axis] : 0;
            const double room = kb_room_at(&alone, radius, seen);
            if (!(room > 0))
                return true;
            gone += fmax(room, fmax(radius / 10, 1e-5 * length));
        }
        if (leg.end == INFINITY)
            break;
        leg = kb_leg_after(obstacle, &leg);
    }
    return false;
}

static double volume_in(const kb_world *world, double spacing)
{
    double points = 1;
    for (size_t axis = 0; axis < world->dimensions; axis++)
        points *= (world->max[axis] - world->min[axis]) / spacing + 2;
    return points;
}

/* Gives the index of `from`. */
static size_t lay_out(lattice *grid, const double *from)
{
    const kb_world *world = grid->world;
    grid->spacing = fmax(grid->radius / 2, (world->max[0] - world->min[0]) / MAX_POINTS);
    while (volume_in(world, grid->spacing) > MAX_POINTS)
        grid->spacing *= 1.25;

    size_t index = 0;
    for (size_t axis = 3; axis-- > 0;) {
        const bool spans = axis < world->dimensions;
        const double below = spans ? floor((from[axis] - world->min[axis]) / grid->spacing) : 0;
        const double above = spans ? floor((world->max[axis] - from[axis]) / grid->spacing) : 0;
        grid->origin[axis] = from[axis] - below * grid->spacing;
        grid->sides[axis] = (size_t)(below + above) + 1;
        index = index * grid->sides[axis] + (size_t)below;
    }
    return index;
}

/* How far the ball can move from that point of the lattice, and how far the end is. */
static double freedom_at(lattice *grid, size_t index, double *to_end)
{
    double point[3], squares = 0;
    for (size_t axis = 0; axis < 3; index /= grid->sides[axis++]) {
        point[axis] = grid->origin[axis] + (double)(index % grid->sides[axis]) * grid->spacing;
        squares += (point[axis] - grid->end[axis]) * (point[axis] - grid->end[axis]);
    }
    *to_end = sqrt(squares);
    return room_at(grid->world, &grid->obstacles, grid->radius, point);
}

/* The one nearest to the end goes on top. */
static void push_neighbours(lattice *grid, size_t index, double freedom)
{
    double distances[MAX_NEIGHBOURS];
    uint32_t *pushed = grid->stack + grid->depth;
    size_t count = 0;
    for (size_t axis = 0, stride = 1; axis < 3; stride *= grid->sides[axis++]) {
        const size_t along = index / stride % grid->sides[axis];
        for (int up = 0; up < 2; up++) {
            const size_t next = up ? index + stride : index - stride;
            if (along == (up ? grid->sides[axis] - 1 : 0) || grid->reached[next])
                continue;
            double to_end;
            if (freedom + freedom_at(grid, next, &to_end) <= grid->spacing)
                continue;
            grid->reached[next] = true;
            size_t place = count++;
            for (; place > 0 && distances[place - 1] < to_end; place--) {
                distances[place] = distances[place - 1];
                pushed[place] = pushed[place - 1];
            }
            distances[place] = to_end;
            pushed[place] = (uint32_t)next;
        }
    }
    grid->depth += count;
}

static bool search(lattice *grid, size_t start)
{
    const double at_end = kb_room_at(grid->world, grid->radius, grid->end);
    grid->reached[start] = true;
    grid->stack[grid->depth++] = (uint32_t)start;
    while (grid->depth > 0) {
        const size_t index = grid->stack[--grid->depth];
        double to_end;
        const double freedom = freedom_at(grid, index, &to_end);
        if (freedom + at_end > to_end)
            return true;
        push_neighbours(grid, index, freedom);
    }
    return false;
}

kb_status kb_find_passage(const kb_world *world, double radius, const double from[3],
                          const double to[3], bool *found, kb_error *error)
{
    *found = false;
    if (kb_room_at(world, radius, from) <= 0 || kb_room_at(world, radius, to) <= 0)
        return KB_OK;
    lattice grid = {.world = world, .radius = radius, .end = to};
    const size_t start = lay_out(&grid, from);
    const size_t count = grid.sides[0] * grid.sides[1] * grid.sides[2];
    grid.reached = calloc(count, sizeof *grid.reached);
    grid.stack = malloc(count * sizeof *grid.stack);
    const kb_status status = grid.reached && grid.stack
                                 ? kb_obstacle_tree_init(&grid.obstacles, world, error)
                                 : kb_fail_memory(error);
    if (status == KB_OK)
        *found = search(&grid, start);
    kb_obstacle_tree_free(&grid.obstacles);
    free(grid.reached);
    free(grid.stack);
    return status;
}
