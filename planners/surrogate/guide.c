#include "planners/surrogate/guide.h"

#include "core/search/free_motion.h"

/* How far a shape reaches from `origin` along a unit vector. */
static double reach_along(const kb_shape *shape, const kb_pose *poses, const double *origin,
                          double x, double y, double z)
{
    double reach = 0;
    for (size_t i = 0; i < shape->part_count; i++) {
        const kb_pose *p = &poses[i];
        const kb_part *part = &shape->parts[i];
        const double centre =
            x * (p->x - origin[0]) + y * (p->y - origin[1]) + z * (p->z - origin[2]);
        reach =
            fmax(reach, centre + part->radius + part->half_length * fabs(x * p->cos + y * p->sin) +
                            part->half_width * fabs(y * p->cos - x * p->sin));
    }
    return reach;
}

/* As the robot stands at the start. */
static double half_width_of(const kb_simulator *simulator, size_t dimensions)
{
    enum { DIRECTIONS = 32 };
    const kb_free_motion *motion = kb_free_motion_of(simulator);
    if (!motion || dimensions == 0)
        return 0;
    const kb_shape *shape = motion->surroundings(simulator).shape;
    const double *start = simulator->problem->start;
    kb_pose poses[KB_MAX_PARTS];
    motion->place(simulator, start, poses);
    double least = dimensions == 3 ? fmin(reach_along(shape, poses, start, 0, 0, 1),
                                          reach_along(shape, poses, start, 0, 0, -1))
                                   : INFINITY;
    for (int i = 0; i < DIRECTIONS; i++) {
        const double angle = 2 * KB_PI * i / DIRECTIONS;
        least = fmin(least, reach_along(shape, poses, start, kb_cos(angle), kb_sin(angle), 0));
    }
    return least;
}

kb_status kb_guide_init(kb_guide *guide, const kb_simulator *simulator, size_t roadmap_samples,
                        uint64_t seed, kb_error *error)
{
    const kb_problem *problem = simulator->problem;
    const size_t workspace = kb_workspace_dimensions(problem);
    guide->unit = problem->edge_length > 0 ? problem->edge_length : 1;
    guide->dimensions = workspace > 0 ? workspace : kb_own_size(problem);
    for (size_t i = 0; i < guide->dimensions; i++)
        guide->scales[i] = (workspace > 0 ? 1 : problem->metric.weights[i]) / guide->unit;

    guide->half_width = half_width_of(simulator, workspace);
    guide->widened = *problem;
    guide->widened.mobility.inner_radius =
        fmax(problem->mobility.inner_radius, 0.95 * guide->half_width);
    return kb_heuristic_init(&guide->heuristic, &guide->widened, roadmap_samples, seed, error);
}

kb_status kb_guide_way_left(kb_guide *guide, const double *state, double *way, kb_error *error)
{
    kb_heuristic *heuristic = &guide->heuristic;
    *way = kb_problem_goal_distance(heuristic->problem, state);
    if (!heuristic->has_roadmap)
        return KB_OK;
    kb_roadmap *roadmap = &heuristic->roadmap;
    double length;
    KB_TRY(kb_roadmap_length(roadmap, state, kb_via_passed(heuristic->problem, state), &length,
                             error));
    length -= heuristic->min_terminal_cost / roadmap->cost_per_metre;
    *way = length < INFINITY ? kb_max(length, *way) : roadmap->longest + *way;
    return KB_OK;
}

size_t kb_guide_cell(const kb_guide *guide, const double *state)
{
    uint64_t hash = kb_via_passed(guide->heuristic.problem, state);
    for (size_t i = 0; i < guide->dimensions; i++) {
        const double cell = kb_min(kb_max(guide->scales[i] * state[i] + 0x1p31, 0), 0x1p32);
        hash = (hash ^ hash >> 29) * 0xbf58476d1ce4e5b9 + (uint64_t)(int64_t)cell;
    }
    return (size_t)((hash * 0x9e3779b97f4a7c15) >> 32) % KB_GUIDE_CELLS;
}
