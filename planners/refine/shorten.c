/* Random shortcuts: two points of the path, anywhere along it, are joined if the line is free. */
#include "core/search/cheaper.h"
#include "core/search/refiner.h"
#include "planners/geometric/path.h"

#include <stdlib.h>

enum { MAX_POINTS = 1000000, STREAM = 0x5407 };

typedef struct shortener {
    kb_simulator *simulator;
    uint64_t seed;
    bool improved;
    kb_plan plan;
} shortener;

/* Cuts edges so that no angle has a shorter way round. Leaves no path for a plan that makes no
 * sense, which is for the checker to refuse. */
static kb_status trace(const kb_problem *problem, const kb_plan *plan, kb_path *path,
                       kb_error *error)
{
    double at[KB_MAX_COORDINATES];
    memcpy(at, problem->start, sizeof at);
    KB_TRY(kb_path_push(path, at, error));
    for (size_t i = 0; i < plan->edge_count; i++) {
        const double *speeds = kb_plan_control(plan, i), seconds = plan->durations[i];
        const double pieces =
            ceil(sqrt(kb_inner_product(speeds, speeds, path->size)) * seconds / 3);
        if (!(seconds >= 0 && (double)path->count + pieces <= MAX_POINTS) ||
            kb_space_violation(&problem->controls, speeds) >= 0) {
            path->count = 0;
            return KB_OK;
        }
        for (size_t k = 0; k < (size_t)pieces; k++) {
            kb_line_point(problem, at, speeds, seconds / pieces, at);
            KB_TRY(kb_path_push(path, at, error));
        }
    }
    return KB_OK;
}

static double length_of(const kb_problem *problem, const kb_path *path)
{
    double change[KB_MAX_COORDINATES], length = 0;
    for (size_t i = 1; i < path->count; i++)
        length += kb_line_between(problem, kb_path_at(path, i - 1), kb_path_at(path, i), change);
    return length;
}

/* The point at that distance along the path, and the index of the last state before it. */
static size_t locate(const kb_problem *problem, const kb_path *path, double distance, double *point)
{
    for (size_t i = 0;; i++) {
        double change[KB_MAX_COORDINATES];
        const double *from = kb_path_at(path, i);
        const double length = kb_line_between(problem, from, kb_path_at(path, i + 1), change);
        if (distance < length || i + 2 == path->count) {
            kb_line_point(problem, from, change, distance < length ? distance / length : 1, point);
            return i;
        }
        distance -= length;
    }
}

static kb_status take_shortcuts(kb_simulator *simulator, size_t attempts, uint64_t seed,
                                kb_path *path, kb_error *error)
{
    const kb_problem *problem = simulator->problem;
    const size_t bytes = path->size * sizeof *path->states;
    kb_random random = kb_random_seeded(seed, STREAM);
    double length = length_of(problem, path);
    for (size_t attempt = 0; attempt < attempts && path->count > 2; attempt++) {
        /* A little past both ends, so that some shortcuts begin or end exactly there. */
        const double a = kb_max(length * kb_random_between(&random, -0.1, 1.1), 0);
        const double b = kb_max(length * kb_random_between(&random, -0.1, 1.1), 0);
        double from[KB_MAX_COORDINATES], to[KB_MAX_COORDINATES], change[KB_MAX_COORDINATES];
        const size_t first = locate(problem, path, kb_min(a, b), from);
        const size_t last = locate(problem, path, kb_max(a, b), to);
        const double saved = kb_min(kb_max(a, b), length) - kb_min(a, b) -
                             kb_line_between(problem, from, to, change);
        if (first == last || saved < 1e-6 * length ||
            !kb_lines_of(simulator)->test_line(simulator, from, to))
            continue;

        const size_t rest = path->count - (last + 1);
        KB_TRY(kb_path_push(path, to, error)); /* for the room */
        memmove(kb_path_at(path, first + 3), kb_path_at(path, last + 1), rest * bytes);
        memcpy(kb_path_at(path, first + 1), from, bytes);
        memcpy(kb_path_at(path, first + 2), to, bytes);
        path->count = first + 3 + rest;
        length -= saved;
    }
    return KB_OK;
}

/* A planner need not state its plan's cost. */
static double running_cost(const kb_problem *problem, const kb_plan *plan)
{
    if (kb_problem_measures_path(problem))
        return kb_plan_length(plan);
    double cost = 0;
    for (size_t i = 0; i < plan->edge_count; i++)
        cost += kb_problem_cost(problem, kb_plan_control(plan, i), plan->durations[i], 0);
    return cost;
}

static kb_status shorten(shortener *s, const kb_plan *plan, kb_path *path, kb_error *error)
{
    kb_simulator *simulator = s->simulator;
    const kb_paths *paths = kb_paths_of(simulator);
    KB_TRY(trace(simulator->problem, plan, path, error));
    if (path->count < 3)
        return KB_OK;
    KB_TRY(take_shortcuts(simulator, paths->shortening(simulator), s->seed, path, error));
    KB_TRY(paths->plan_through(simulator, path->states, path->count, &s->plan, error));
    s->improved = kb_is_cheaper(running_cost(simulator->problem, &s->plan),
                                running_cost(simulator->problem, plan), KB_BY_ANY_AMOUNT);
    return KB_OK;
}

static bool is_asked_for(const kb_simulator *simulator)
{
    const kb_paths *paths = kb_paths_of(simulator);
    return paths && paths->shortening(simulator) > 0;
}

static kb_status create(const kb_planner_setup *setup, void **refiner, kb_error *error)
{
    shortener *s = *refiner = malloc(sizeof *s);
    if (!s)
        return kb_fail_memory(error);
    *s = (shortener){setup->simulator, .seed = setup->seed};
    return KB_OK;
}

/* A plan is shortened at once, by the seed alone. One that has alternates is left as it is. */
static kb_status restart(void *refiner, const kb_plan *plans, size_t count, kb_error *error)
{
    shortener *s = refiner;
    kb_path path = {.size = s->simulator->state_size};
    s->improved = false;
    if (count != 1 || plans->control_size != path.size)
        return KB_OK;
    const kb_status status = shorten(s, plans, &path, error);
    free(path.states);
    return status;
}

static void report(const void *refiner, kb_report *report)
{
    const shortener *s = refiner;
    report->plans = &s->plan;
    report->plan_count = s->improved;
}

static void destroy(void *refiner)
{
    kb_plan_free(&((shortener *)refiner)->plan);
    free(refiner);
}

const kb_refiner kb_shortcuts = {
    .name = "shortcuts",
    .is_asked_for = is_asked_for,
    .create = create,
    .restart = restart,
    .report = report,
    .destroy = destroy,
};
