/* The time of a cycle in the 100 m forests of ugv-unseen-forest: inflating what was sensed, the
 * search to ε = 1, and the selector with any repair. In CPU time. */
#include "core/base/array.h"
#include "core/base/sort.h"
#include "core/system/clock.h"
#include "planners/planners.h"
#include "problems/plugins/plugins.h"
#include "problems/problem.h"
#include "results/statistics/statistics.h"
#include "solve/episodes/mission.h"

#include <stdio.h>
#include <stdlib.h>

enum { FORESTS = 10 };

static const double goal_seconds = 0.05, paper_seconds = 0.46;

typedef struct times {
    double *seconds;
    size_t count, capacity;
} times;

static kb_status time_cycles(kb_mission *mission, times *t, kb_error *error)
{
    while (mission->trail.ending == KB_UNDER_WAY) {
        if (!KB_RESERVE(t->seconds, t->capacity, t->count + 1))
            return kb_fail_memory(error);
        KB_TRY(kb_mission_sense(mission, error));
        const double began = kb_clock(CLOCK_THREAD_CPUTIME_ID);
        KB_TRY(kb_mission_plan(mission, error));
        t->seconds[t->count++] = kb_clock(CLOCK_THREAD_CPUTIME_ID) - began;
        KB_TRY(kb_mission_follow(mission, error));
    }
    return KB_OK;
}

static kb_status time_episode(const char *planner, const char *sensor, int forest, times *t,
                              kb_error *error)
{
    char text[200];
    snprintf(text, sizeof text,
             "{use: ugv-unseen-forest, instance: %d, episode: {cycle_iterations: 1e9, %s}}", forest,
             sensor);
    kb_resolved_problem *resolved;
    KB_TRY(kb_problem_parse(text, NULL, &resolved, error));
    double parameters[KB_MAX_PARAMETERS];
    const kb_job job = {&resolved->problem, resolved->engine,
                        kb_algorithm_at((size_t)kb_find_name(planner, kb_planner_name_at, NULL)),
                        parameters, .seed = 1};
    kb_parameters_default(job.algorithm->parameters, job.problem, parameters);

    kb_mission *mission;
    kb_status status = kb_mission_create(&job, (kb_pulse){0}, &mission, error);
    if (status == KB_OK)
        status = time_cycles(mission, t, error);
    kb_mission_destroy(mission);
    kb_problem_free(resolved);
    return status;
}

static kb_status report(const char *planner, const char *sees, const char *sensor, int forests,
                        kb_error *error)
{
    times t = {0};
    kb_status status = KB_OK;
    for (int forest = 1; forest <= forests && status == KB_OK; forest++)
        status = time_episode(planner, sensor, forest, &t, error);
    if (status == KB_OK) {
        kb_sort(t.seconds, t.count);
        const double median = kb_quantile(t.seconds, t.count, 0.5);
        printf("%-8s %-10s %6zu %9.2f %8.2f %8.2f %13.1f %14.0f\n", planner, sees, t.count,
               1e3 * median, 1e3 * kb_quantile(t.seconds, t.count, 0.95),
               1e3 * kb_quantile(t.seconds, t.count, 1), goal_seconds / median,
               paper_seconds / median);
    }
    free(t.seconds);
    return status;
}

int main(void)
{
    kb_error error;
    printf("%-8s %-10s %6s %9s %8s %8s %13s %14s\n", "planner", "sees", "cycles", "median ms",
           "95% ms", "most ms", "goal / median", "paper / median");
    if (report("keasl", "20 m", "sensor_range: 20", FORESTS, &error) == KB_OK &&
        report("tseasl", "20 m", "sensor_range: 20", FORESTS, &error) == KB_OK &&
        report("tseasl", "everything", "sensor_range: 150, occlusion: false, noise: 0", 3,
               &error) == KB_OK)
        return EXIT_SUCCESS;
    fprintf(stderr, "%s\n", error.message);
    return EXIT_FAILURE;
}
