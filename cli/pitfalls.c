#include "cli/pitfalls.h"

#include "bench/runner/cores.h"
#include "cli/terminal.h"
#include "core/search/via.h"
#include "core/system/isolate.h"
#include "physics/checker/diagnosis.h"
#include "results/statistics/statistics.h"

#include <inttypes.h>

/* A sweep would repeat one warning for pages. */
enum { MAX_WARNINGS = 10, MAX_GOALS = 10 };

/* For an engine of the first order, the whole error is twice this. */
static const double coarse_share = 0.03;

typedef struct review {
    const kb_suite *suite;
    const kb_schedule *schedule;
    size_t warnings;
} review;

#define WARN(review, ...) ((review)->warnings++ < MAX_WARNINGS ? kb_warn(__VA_ARGS__) : (void)0)

void kb_warn_of_problem_files(const kb_resolved_problem *problem)
{
    for (size_t i = 0; i < problem->warning_count; i++)
        kb_warn("%s", problem->warnings[i]);
}

void kb_warn_of_suite_files(const kb_suite *suite)
{
    const char *given[MAX_WARNINGS];
    size_t count = 0;
    for (size_t i = 0; i < suite->experiment_count; i++) {
        const kb_resolved_problem *problem = suite->experiments[i].problem;
        for (size_t k = 0; k < problem->warning_count; k++) {
            size_t same = 0;
            while (same < count && strcmp(given[same], problem->warnings[k]) != 0)
                same++;
            if (same < count)
                continue;
            if (count == MAX_WARNINGS) {
                kb_warn("there are more such warnings; --only shows those of one problem");
                return;
            }
            given[count++] = problem->warnings[k];
            kb_warn("%s", problem->warnings[k]);
        }
    }
}

static kb_status review_goals(review *r, const kb_resolved_problem *resolved, kb_error *error)
{
    const kb_problem *problem = &resolved->problem;
    for (size_t i = 0; i < kb_target_count(problem); i++) {
        const bool is_goal = i < problem->goal_count;
        if (is_goal && i >= MAX_GOALS)
            continue;
        bool blocked;
        KB_TRY(kb_diagnose_goal(problem, resolved->engine, i, &blocked, error));
        if (blocked)
            WARN(r, "%s: %s %zu seems to have no room for the robot, which at its centre %s",
                 problem->name, is_goal ? "goal" : "via region",
                 i + 1 - (is_goal ? 0 : problem->goal_count), error->message);
    }
    return KB_OK;
}

static kb_status review_step(review *r, const kb_resolved_problem *resolved, kb_error *error)
{
    const kb_problem *problem = &resolved->problem;
    double share;
    KB_TRY(kb_diagnose_step(problem, resolved->engine, &share, error));
    if (isinf(share))
        WARN(r, "%s: at a time_step of %g s, %s blows up on most edges; shorten it", problem->name,
             problem->time_step, resolved->engine->name);
    /* Skidding wheels turn any change into several percent, and their steps are split anyway. */
    else if (share > coarse_share && !problem->mobility.follows_ground)
        WARN(r,
             "%s: a time_step of %g s is too coarse for this robot on %s: halving it moves the "
             "end of an edge by %.0f%% of its length",
             problem->name, problem->time_step, resolved->engine->name, 100 * share);
    return KB_OK;
}

static bool has_runs(const review *r, size_t experiment)
{
    return !r->schedule || kb_schedule_count(r->schedule, experiment) > 0;
}

static double radius_of(const review *r, size_t index)
{
    const kb_experiment *experiment = &r->suite->experiments[index];
    const int at = kb_pruning_parameter(experiment->algorithm);
    return at >= 0 && has_runs(r, index) ? experiment->parameters[at] : 0;
}

static kb_status review_radii(review *r, size_t first, size_t end, kb_error *error)
{
    const kb_experiment *experiments = r->suite->experiments;
    const kb_resolved_problem *resolved = experiments[first].problem;
    double widest = 0, reach;
    for (size_t i = first; i < end; i++)
        widest = fmax(widest, radius_of(r, i));
    if (widest == 0)
        return KB_OK;
    KB_TRY(kb_diagnose_reach(&resolved->problem, resolved->engine, widest, &reach, error));
    for (size_t i = first; i < end; i++) {
        const kb_experiment *e = &experiments[i];
        if (radius_of(r, i) > reach)
            WARN(r,
                 "%s on %s: no edge from the start seems to leave the %s of %g, so the tree "
                 "cannot grow; the furthest ended %.2g away",
                 e->planner, resolved->problem.name,
                 e->algorithm->parameters[kb_pruning_parameter(e->algorithm)].name, radius_of(r, i),
                 reach);
    }
    return KB_OK;
}

/* The experiments from `first` to before `end` share a problem. */
static kb_status review_problem(review *r, size_t first, size_t end, kb_error *error)
{
    const kb_resolved_problem *resolved = r->suite->experiments[first].problem;
    const kb_resolved_problem *before = first ? r->suite->experiments[first - 1].problem : NULL;
    /* One instance stands for its family. */
    if (resolved->family && before && before->family &&
        strcmp(resolved->family, before->family) == 0)
        return KB_OK;
    size_t busy = first;
    while (busy < end && !has_runs(r, busy))
        busy++;
    if (busy == end)
        return KB_OK;
    if (resolved->asked_substeps != resolved->problem.substeps)
        WARN(r, "%s: substeps has no effect on the engine %s; shorten time_step instead",
             resolved->problem.name, resolved->engine->name);
    KB_TRY(review_goals(r, resolved, error));
    KB_TRY(review_step(r, resolved, error));
    return review_radii(r, first, end, error);
}

/* Reviews the problem of an experiment that is its first. */
static kb_status review_from(const void *context, size_t first, void *so_far, kb_error *error)
{
    const kb_suite *suite = context;
    review *r = so_far;
    const kb_resolved_problem *problem = suite->experiments[first].problem;
    if (r->warnings > MAX_WARNINGS ||
        (first > 0 && suite->experiments[first - 1].problem == problem))
        return KB_OK;
    size_t end = first;
    while (end < suite->experiment_count && suite->experiments[end].problem == problem)
        end++;
    return review_problem(r, first, end, error);
}

kb_status kb_warn_of_experiments(const kb_suite *suite, const kb_schedule *schedule,
                                 kb_error *error)
{
    review r = {suite, schedule, 0};
    const kb_isolated calls = {review_from, suite, &r, sizeof r};
    for (size_t next = 0; next < suite->experiment_count; next++) {
        const kb_status status = kb_isolate(&calls, &next, suite->experiment_count, error);
        if (status == KB_BAD_INPUT)
            return status;
        if (status != KB_OK)
            WARN(&r, "%s: its engine crashed or lacked memory in a short trial: %s",
                 suite->experiments[next].problem->problem.name, error->message);
    }
    if (r.warnings > MAX_WARNINGS)
        kb_warn("there are more such warnings; --only shows those of one problem");
    return KB_OK;
}

void kb_warn_of_failures(const kb_suite *suite)
{
    for (size_t i = 0; i < suite->failure_count; i++)
        kb_warn("%s; its runs are left out", suite->failures[i]);
}

void kb_warn_of_threads(const kb_suite *suite, const kb_schedule *schedule)
{
    review r = {suite, schedule, 0};
    const size_t max_threads = kb_suite_threads(suite);
    if (!schedule && max_threads > 1 && max_threads > kb_physical_cores())
        kb_warn("threads is %zu, and the physical cores at hand are %zu", max_threads,
                kb_physical_cores());
    const kb_resolved_problem *last = NULL;
    for (size_t i = 0; i < suite->experiment_count; i++) {
        const kb_experiment *e = &suite->experiments[i];
        const size_t threads = e->problem->threads;
        if (e->problem->asked_threads == 1 || !has_runs(&r, i))
            continue;
        const int at = kb_parameters_find(e->algorithm->parameters, "batch");
        if (threads == 1 && e->problem != last)
            WARN(&r, "%s: threads has no effect on the engine %s", e->problem->problem.name,
                 e->problem->engine->name);
        if (at >= 0 && e->parameters[at] < (double)threads)
            WARN(&r,
                 "%s on %s: a batch of %g leaves some of the %zu threads idle; give it a batch of "
                 "%zu or so",
                 e->planner, e->problem->problem.name, e->parameters[at], threads,
                 threads < KB_MAX_BATCH / 8 ? 8 * threads : KB_MAX_BATCH);
        last = e->problem;
    }
}

/* A family's intervals come from its instances. */
static void warn_of_few_runs(const kb_suite *suite)
{
    size_t needed = 1, alone = 0;
    while (kb_median_rank(needed, KB_CONFIDENCE) == 0)
        needed++;
    for (size_t i = 0; i < suite->experiment_count; i++)
        alone += !suite->experiments[i].problem->family;
    if (suite->runs < needed && alone > 0)
        kb_warn("runs is %" PRIu64 ", and a median has no %.0f%% interval with under %zu",
                suite->runs, 100 * KB_CONFIDENCE, needed);
}

kb_status kb_warn_of_suite_run(const kb_suite_run *suite_run, bool is_local, kb_error *error)
{
    if (suite_run->schedule->remaining == 0)
        return KB_OK;
    const size_t workers = kb_suite_run_workers(suite_run), cores = kb_physical_cores();
    const size_t threads = kb_suite_threads(suite_run->suite);
    if (is_local && threads > 1 && workers * threads > cores)
        kb_warn("-j is %zu with threads of %zu, and the physical cores at hand are %zu: runs will "
                "be short of them, and their times will not compare",
                workers, threads, cores);
    else if (is_local && workers > cores)
        kb_warn("-j is %zu, and the physical cores at hand are %zu: runs will share them, and "
                "their times will not compare",
                workers, cores);
    kb_warn_of_suite_files(suite_run->suite);
    kb_warn_of_threads(suite_run->suite, suite_run->schedule);
    warn_of_few_runs(suite_run->suite);
    return kb_warn_of_experiments(suite_run->suite, suite_run->schedule, error);
}
