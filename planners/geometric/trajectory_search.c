#include "planners/geometric/trajectory_search.h"

#include <stdlib.h>

kb_status kb_trajectory_search_init(kb_trajectory_search *w, const kb_planner_setup *setup,
                                    kb_status (*update)(void *planner, kb_error *error),
                                    kb_error *error)
{
    w->settings = KB_SETTINGS(kb_trajectory_settings, setup);
    w->body = kb_body_spheres_of(setup->simulator);
    w->update = update;
    w->count = w->search.nodes = w->settings.waypoints + 2;
    KB_TRY(w->body->prepare(setup->simulator, &w->sphere_count, error));
    w->states = calloc(w->count * w->search.size, sizeof *w->states);
    w->spheres = calloc(w->count * w->sphere_count + 1, sizeof *w->spheres);
    return w->states && w->spheres ? KB_OK : kb_fail_memory(error);
}

void kb_trajectory_search_free(kb_trajectory_search *w)
{
    kb_plan_free(&w->search.plan);
    free(w->states);
    free(w->spheres);
}

static void measure_one(kb_trajectory_search *w, const double *states, size_t at, bool with_slopes)
{
    w->body->measure(w->search.simulator, states + at * w->search.size, w->settings.clearance,
                     with_slopes, w->spheres + at * w->sphere_count);
}

void kb_trajectory_measure(kb_trajectory_search *w, const double *states, bool with_slopes)
{
    for (size_t at = 1; at + 1 < w->count; at++)
        measure_one(w, states, at, with_slopes);
}

/* Thomas's algorithm. This matrix's pivots are (t + 1) / t. */
void kb_trajectory_smooth(size_t count, size_t size, double *values)
{
    memset(values, 0, size * sizeof *values);
    memset(values + (count - 1) * size, 0, size * sizeof *values);
    for (size_t t = 1; t + 1 < count; t++) {
        const double share = (double)t / (double)(t + 1);
        for (size_t i = t * size; i < (t + 1) * size; i++)
            values[i] = (values[i] + values[i - size]) * share;
    }
    for (size_t t = count - 2; t > 0; t--) {
        const double share = (double)t / (double)(t + 1);
        for (size_t i = t * size; i < (t + 1) * size; i++)
            values[i] += values[i + size] * share;
    }
}

/* The first attempt is the straight line. Each later one is bowed some way to a random state. */
static void begin_attempt(kb_trajectory_search *w, const double *goal)
{
    kb_path_search *search = &w->search;
    const double *start = search->simulator->start;
    double change[KB_MAX_COORDINATES] = {0}, via[KB_MAX_COORDINATES];
    kb_line_between(search->problem, start, goal, change);
    kb_space_sample(&search->problem->states, &search->random, via);
    const double reach = w->attempts++ > 0 ? kb_random_unit(&search->random) : 0;
    for (size_t t = 0; t < w->count; t++) {
        const double share = (double)t / (double)(w->count - 1);
        const double bow = reach * 4 * share * (1 - share);
        for (size_t i = 0; i < search->size; i++) {
            const double aside = via[i] - (start[i] + change[i] / 2);
            w->states[t * search->size + i] =
                kb_trajectory_clamp(w, i, start[i] + share * change[i] + bow * aside);
        }
    }
    measure_one(w, w->states, 0, false);
    measure_one(w, w->states, w->count - 1, false);
    w->updates = 0;
    w->is_under_way = true;
}

/* The line that was blocked last time is the likeliest to be so now. */
static bool is_free(kb_trajectory_search *w)
{
    const kb_path_search *search = &w->search;
    for (size_t tested = 0; tested + 1 < w->count; tested++) {
        const double *from = w->states + w->blocked * search->size;
        if (!search->lines->test_line(search->simulator, from, from + search->size))
            return false;
        w->blocked = (w->blocked + 1) % (w->count - 1);
    }
    return true;
}

static kb_status iterate(void *planner, kb_error *error)
{
    kb_trajectory_search *w = planner;
    if (w->is_under_way) {
        KB_TRY(w->update(planner, error));
        w->is_under_way = ++w->updates != w->settings.patience;
    } else {
        double goal[KB_MAX_COORDINATES];
        if (!kb_path_search_draw_goal(&w->search, goal))
            return KB_OK;
        begin_attempt(w, goal);
    }
    if (!is_free(w))
        return KB_OK;
    kb_path path = {w->search.size, w->count, .states = w->states};
    kb_path_reverse(&path);
    return kb_path_search_finish(&w->search, &path, error);
}

/* An update is long, so it is a round. */
kb_status kb_trajectory_search_advance(void *planner, uint64_t max_iterations, kb_error *error)
{
    return kb_path_search_advance(planner, max_iterations > 0, iterate, error);
}

void kb_trajectory_search_report(const void *planner, kb_report *report)
{
    const kb_trajectory_search *w = planner;
    kb_path_search_report(planner, report);
    kb_report_measure(report, "attempts", (double)w->attempts);
}
