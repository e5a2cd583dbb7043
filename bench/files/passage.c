/* A depth-first search of a lattice through the start, which tries the step towards the end first.
 * Two points are joined when the free balls around them overlap, so no wall is too thin for it. */
#include "bench/files/passage.h"

#include "physics/separation.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

enum { MOST_POINTS = 1 << 21, MOST_NEIGHBOURS = 6, NEAR_POINTS = 12, MOST_NEAR = 256 };

typedef struct lattice {
    const kb_world *world;
    double radius, spacing, origin[3];
    const double *end;
    size_t sides[3];
    bool *reached;
    uint32_t *stack;
    size_t depth;

    /* The obstacles within NEAR_POINTS spacings of `anchor`, seen from above, if it is set. */
    bool anchored;
    double anchor[2];
    kb_world near;
    kb_obstacle near_obstacles[MOST_NEAR];
} lattice;

double kb_room_at(const kb_world *world, double radius, const double centre[3])
{
    const kb_shape ball = {1, {{.radius = radius}}};
    const kb_pose pose = {.x = centre[0], .y = centre[1], .z = centre[2], .cos = 1};
    kb_separation nearest = kb_separation_of(world, &ball, &pose);
    if (!world->terrain || nearest.distance <= 0)
        return nearest.distance;
    if (world->dimensions == 2)
        return kb_terrain_hole_distance(world->terrain, pose.x, pose.y, radius + nearest.distance) -
               radius;
    kb_separation_add_terrain(world->terrain, &ball, &pose, &nearest);
    return nearest.distance;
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
    grid->spacing = fmax(grid->radius / 2, (world->max[0] - world->min[0]) / MOST_POINTS);
    while (volume_in(world, grid->spacing) > MOST_POINTS)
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

static void cast_anchor(lattice *grid, const double *point)
{
    const kb_world *world = grid->world;
    grid->near = *world;
    grid->near.obstacles = grid->near_obstacles;
    grid->near.obstacle_count = 0;
    grid->anchor[0] = point[0];
    grid->anchor[1] = point[1];
    grid->anchored = true;
    for (size_t i = 0; i < world->obstacle_count && grid->anchored; i++) {
        const kb_obstacle *o = &world->obstacles[i];
        const double span = NEAR_POINTS * grid->spacing + o->radius + (o->size[0] + o->size[1]) / 2;
        if (fabs(o->center[0] - point[0]) > span || fabs(o->center[1] - point[1]) > span)
            continue;
        grid->anchored = grid->near.obstacle_count < MOST_NEAR;
        if (grid->anchored)
            grid->near_obstacles[grid->near.obstacle_count++] = *o;
    }
}

/* As kb_room_at. The search lingers in one place, so in a forest the trees near the last point
 * usually settle it. */
static double room_at(lattice *grid, const double *point)
{
    if (grid->anchored) {
        const double moved =
            fmax(fabs(point[0] - grid->anchor[0]), fabs(point[1] - grid->anchor[1]));
        const double room = kb_room_at(&grid->near, grid->radius, point);
        if (room + grid->radius + moved < NEAR_POINTS * grid->spacing)
            return room;
    }
    if (grid->world->obstacle_count > MOST_NEAR)
        cast_anchor(grid, point);
    return kb_room_at(grid->world, grid->radius, point);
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
    return room_at(grid, point);
}

/* The one nearest to the end goes on top. */
static void push_neighbours(lattice *grid, size_t index, double freedom)
{
    double distances[MOST_NEIGHBOURS];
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
    const bool allocated = grid.reached && grid.stack;
    if (allocated)
        *found = search(&grid, start);
    free(grid.reached);
    free(grid.stack);
    return allocated ? KB_OK : kb_fail_memory(error);
}
