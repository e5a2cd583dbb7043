#include "planners/informed/workspace.h"

#include "core/geometry/clearance.h"

enum { MAX_PIECES = 64 }; /* of a segment over the ground */

size_t kb_workspace_dimensions(const kb_problem *problem)
{
    if (!problem->world || problem->position_size < 2)
        return 0;
    return problem->mobility.follows_ground ? 2 : problem->position_size;
}

static double ground_under(const kb_workspace *workspace, const double *point)
{
    return workspace->terrain ? kb_terrain_height(workspace->terrain, point[0], point[1]) : 0;
}

kb_status kb_workspace_init(kb_workspace *workspace, const kb_problem *problem, kb_error *error)
{
    const kb_world *world = problem->world;
    const double side = fmax(world->max[0] - world->min[0], world->max[1] - world->min[1]);
    *workspace = (kb_workspace){
        .problem = problem,
        .dimensions = kb_workspace_dimensions(problem),
        .radius = fmax(problem->mobility.inner_radius, 1e-4 * side),
        .terrain = world->dimensions == 3 ? world->terrain : NULL,
        .height_weight = problem->cost == KB_COST_HEIGHT ? problem->height_weight : 0,
    };
    if (problem->mobility.follows_ground)
        workspace->ride_height = problem->start[2] - ground_under(workspace, problem->start);
    return kb_broad_phase_build(&workspace->grid, world, 0, 4 * workspace->radius, error);
}

void kb_workspace_free(kb_workspace *workspace)
{
    kb_broad_phase_free(&workspace->grid);
}

/* NaN over a hole in the terrain. */
static double height_of(const kb_workspace *workspace, const double *point)
{
    if (workspace->dimensions == 3)
        return point[2];
    return ground_under(workspace, point) + workspace->ride_height;
}

static double terrain_clearance(const kb_workspace *workspace, const double *point)
{
    const double to_hole =
        kb_terrain_hole_distance(workspace->terrain, point[0], point[1], 4 * workspace->radius);
    if (workspace->dimensions == 2 || to_hole == 0)
        return to_hole;
    return kb_min(point[2] - ground_under(workspace, point), to_hole);
}

double kb_workspace_clearance(const kb_workspace *workspace, const double *point)
{
    const kb_pose pose = {.x = point[0], .y = point[1], .z = height_of(workspace, point), .cos = 1};
    const double to_obstacle = kb_part_to_obstacles(&workspace->grid, &(kb_part){0}, &pose,
                                                    workspace->problem->world->dimensions, 1);
    return workspace->terrain ? kb_min(to_obstacle, terrain_clearance(workspace, point))
                              : to_obstacle;
}

static void point_between(const kb_workspace *workspace, const double *from, const double *to,
                          double share, double *point)
{
    for (size_t i = 0; i < workspace->dimensions; i++)
        point[i] = from[i] + share * (to[i] - from[i]);
}

/* Steps as far as each clearance allows. A step is at least a quarter of the radius, and never
 * passes through an obstacle, however thin. */
bool kb_workspace_sees(const kb_workspace *workspace, const double *from, double clearance,
                       const double *to)
{
    const double length = kb_euclidean_distance(from, to, workspace->dimensions);
    const double radius = workspace->radius;
    double done = clearance - 0.7 * radius;
    while (done < length) {
        double point[3] = {0};
        point_between(workspace, from, to, done / length, point);
        clearance = kb_workspace_clearance(workspace, point);
        if (!(clearance >= 0.95 * radius))
            return false;
        done += clearance - 0.7 * radius;
    }
    return true;
}

static double length_over_terrain(const kb_workspace *workspace, const double *from,
                                  const double *to)
{
    const double level = kb_euclidean_distance(from, to, 2);
    const size_t pieces = 1 + (size_t)kb_min(level / workspace->terrain->spacing[0], MAX_PIECES);
    const double run = level / (double)pieces;
    double length = 0, height = ground_under(workspace, from);
    for (size_t i = 1; i <= pieces; i++) {
        double point[3] = {0};
        point_between(workspace, from, to, (double)i / (double)pieces, point);
        const double next = ground_under(workspace, point);
        const double rise = isnan(next - height) ? 0 : fabs(next - height);
        length += sqrt(run * run + rise * rise) + workspace->height_weight * rise;
        height = next;
    }
    return length;
}

double kb_workspace_length(const kb_workspace *workspace, const double *from, const double *to)
{
    if (workspace->dimensions == 3)
        return kb_euclidean_distance(from, to, 3) +
               workspace->height_weight * fabs(to[2] - from[2]);
    return workspace->terrain ? length_over_terrain(workspace, from, to)
                              : kb_euclidean_distance(from, to, 2);
}
