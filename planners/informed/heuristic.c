#include "planners/informed/heuristic.h"

#include "core/geometry/facets/facets.h"

#include "planners/informed/lower_bound.h"

enum { ROADMAP_STREAM = 16 };

/* Where a metre or a second may cost nothing, it counts this much: nothing beside a real cost, but
 * enough to tell which of two states is nearer. */
#define TIE_BREAK_COST 1e-9

double kb_default_roadmap_samples(const kb_problem *problem)
{
    const size_t dimensions = kb_workspace_dimensions(problem);
    if (dimensions == 0)
        return 0;
    const bool rough = problem->world->terrain;
    double features = (double)problem->world->obstacle_count + (rough ? 40 : 0);
    for (size_t i = 0; i < problem->world->obstacle_count; i++) {
        const kb_facets *facets = problem->world->obstacles[i].facets;
        if (facets) /* as many boxes as would have so many facets */
            features += fmin(
                floor((double)facets->mesh.triangle_count / (facets->dimensions == 3 ? 12 : 4)),
                40);
    }
    return fmin((200 + 30 * features) * (dimensions == 3 ? 4 : 1), 50000);
}

/* A lower bound on the cost of a metre of path. */
static double min_cost_per_metre(const kb_problem *problem)
{
    if ((problem->cost == KB_COST_TIME || problem->cost == KB_COST_RISK) &&
        problem->mobility.top_speed > 0)
        return 1 / problem->mobility.top_speed;
    return kb_problem_measures_path(problem) ? 1 : 0;
}

static void bound_regions(kb_heuristic *heuristic)
{
    const kb_problem *problem = heuristic->problem;
    for (size_t i = problem->via_count; i-- > 0;) {
        const kb_goal *from = &problem->via[i];
        const kb_targets next = kb_targets_after(problem, i + 1);
        const bool last = i + 1 == problem->via_count;
        double cost = INFINITY, seconds = INFINITY;
        for (const kb_goal *to = next.first; to < next.end; to++) {
            kb_problem relaxed;
            const kb_goal wider = kb_bound_between(problem, from, to, &relaxed);
            cost = kb_min(kb_cost_lower_bound(&relaxed, from->state, &wider) + to->terminal_cost,
                          cost);
            seconds = kb_min(kb_time_lower_bound(&relaxed, from->state, &wider), seconds);
        }
        heuristic->cost_beyond[i] = cost + (last ? 0 : heuristic->cost_beyond[i + 1]);
        heuristic->seconds_beyond[i] = seconds + (last ? 0 : heuristic->seconds_beyond[i + 1]);
    }
}

kb_status kb_heuristic_init(kb_heuristic *heuristic, const kb_problem *problem, size_t samples,
                            uint64_t seed, kb_error *error)
{
    *heuristic = (kb_heuristic){.problem = problem,
                                .min_length = INFINITY,
                                .cost_per_metre = min_cost_per_metre(problem),
                                .min_terminal_cost = kb_problem_min_terminal_cost(problem)};
    bound_regions(heuristic);
    if (samples == 0 || kb_workspace_dimensions(problem) == 0)
        return KB_OK;

    heuristic->has_roadmap = true;
    KB_TRY(kb_workspace_init(&heuristic->workspace, problem, error));
    KB_TRY(
        kb_roadmap_init(&heuristic->roadmap, &heuristic->workspace, samples,
                        heuristic->cost_per_metre > 0 ? heuristic->cost_per_metre : TIE_BREAK_COST,
                        kb_random_seeded(seed, ROADMAP_STREAM), error));

    /* A robot on the ground might jump what closes a plane. */
    heuristic->has_wavefront = heuristic->cost_per_metre > 0 &&
                               problem->world->obstacle_count > 0 &&
                               !problem->mobility.follows_ground;
    return heuristic->has_wavefront
               ? kb_wavefront_init(&heuristic->wavefront, &heuristic->workspace, error)
               : KB_OK;
}

void kb_heuristic_free(kb_heuristic *heuristic)
{
    kb_wavefront_free(&heuristic->wavefront);
    kb_roadmap_free(&heuristic->roadmap);
    kb_workspace_free(&heuristic->workspace);
}

bool kb_heuristic_ready(const kb_heuristic *heuristic)
{
    return !heuristic->has_roadmap || heuristic->roadmap.ready;
}

kb_status kb_heuristic_build(kb_heuristic *heuristic, kb_error *error)
{
    if (heuristic->has_wavefront && !heuristic->wavefront.ready) {
        kb_wavefront_build(&heuristic->wavefront);
        return KB_OK;
    }
    return kb_roadmap_build(&heuristic->roadmap, error);
}

double kb_heuristic_bound(const kb_heuristic *heuristic, const double *state)
{
    const kb_problem *problem = heuristic->problem;
    double bound = INFINITY;
    for (const kb_goal *goal = problem->goals; goal < problem->goals + problem->goal_count; goal++)
        bound = kb_min(kb_cost_lower_bound(problem, state, goal) + goal->terminal_cost, bound);
    const size_t passed = kb_via_passed(problem, state);
    if (passed < problem->via_count)
        bound = kb_max(kb_cost_lower_bound(problem, state, &problem->via[passed]) +
                           heuristic->cost_beyond[passed],
                       bound);
    if (!heuristic->has_wavefront)
        return bound;
    const double length = kb_wavefront_length(&heuristic->wavefront, state);
    return kb_max(heuristic->cost_per_metre * length + heuristic->min_terminal_cost, bound);
}

static double tie_break_by_time(const kb_heuristic *heuristic, const double *state)
{
    const kb_problem *problem = heuristic->problem;
    const size_t passed = kb_via_passed(problem, state);
    if (passed < problem->via_count)
        return TIE_BREAK_COST * (kb_time_lower_bound(problem, state, &problem->via[passed]) +
                                 heuristic->seconds_beyond[passed]) +
               heuristic->min_terminal_cost;
    double bound = INFINITY;
    for (const kb_goal *goal = problem->goals; goal < problem->goals + problem->goal_count; goal++)
        bound =
            kb_min(TIE_BREAK_COST * kb_time_lower_bound(problem, state, goal) + goal->terminal_cost,
                   bound);
    return bound;
}

kb_status kb_heuristic_estimate(kb_heuristic *heuristic, const double *state, double bound,
                                double *estimate, kb_error *error)
{
    const kb_problem *problem = heuristic->problem;
    *estimate = problem->cost == KB_COST_EFFORT ? tie_break_by_time(heuristic, state) : bound;
    if (!heuristic->has_roadmap)
        return KB_OK;

    kb_roadmap *roadmap = &heuristic->roadmap;
    double length;
    KB_TRY(kb_roadmap_length(roadmap, state, kb_via_passed(problem, state), &length, error));
    heuristic->min_length = kb_min(length, heuristic->min_length);
    /* Off the roadmap, a state ranks after all that are on it, and is led by the fallback. */
    *estimate = length < INFINITY ? kb_max(roadmap->cost_per_metre * length, *estimate)
                                  : roadmap->cost_per_metre * roadmap->longest + *estimate;
    return KB_OK;
}

double kb_heuristic_nearest(const kb_heuristic *heuristic)
{
    if (!heuristic->has_roadmap)
        return NAN;
    const double terminal = heuristic->min_terminal_cost / heuristic->roadmap.cost_per_metre;
    return kb_max(heuristic->min_length - terminal, 0);
}
