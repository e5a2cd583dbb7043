/* Pairs a suite's problems with its planners, into experiments. */
#include "bench/suites/reader.h"
#include "core/system/isolate.h"
#include "problems/families/family.h"
#include "problems/keys/examination.h"
#include "results/statistics/filter.h"

#include <inttypes.h>
#include <stdio.h>

enum { MANY_PROBLEMS = 200 };

bool kb_glob_selects_problem(const char *glob, const char *problem)
{
    char family[2 * KB_MAX_LABEL];
    const char *instance = kb_instance_suffix(problem);
    snprintf(family, sizeof family, "%.*s", instance ? (int)(instance - problem) : 0, problem);
    return (instance && kb_label_matches(glob, family)) || kb_label_matches(glob, problem);
}

bool kb_glob_selects(const char *glob, const char *problem, const char *planner)
{
    char pair[4 * KB_MAX_LABEL];
    snprintf(pair, sizeof pair, "%s/%s", problem, planner);
    return kb_glob_selects_problem(glob, problem) || kb_label_matches(glob, planner) ||
           kb_label_matches(glob, pair);
}

static bool is_selected(const kb_suite_reader *in, const kb_entry *problem, const kb_entry *planner)
{
    for (size_t i = 0; i < in->flags.only_count; i++) {
        if (kb_glob_selects(in->flags.only[i], problem->label, planner->label))
            return true;
    }
    return in->flags.only_count == 0;
}

static kb_status refuse_idle_glob(const kb_suite_reader *in, const char *glob)
{
    for (size_t i = 0; i < in->problems.count; i++) {
        const kb_entries *planners = in->problems.items[i].planners;
        for (size_t j = 0; j < planners->count; j++) {
            if (kb_glob_selects(glob, in->problems.items[i].label, planners->items[j].label))
                return KB_OK;
        }
    }
    return kb_fail(in->error, KB_BAD_INPUT,
                   "--only \"%.200s\" matches no problem, planner or pair such as \"%s/%s\"", glob,
                   in->problems.items[0].label, in->problems.items[0].planners->items[0].label);
}

/* For a failure of the machine or of an engine, which the error says. */
static kb_status leave_out(kb_suite_reader *in, kb_entry *problem, kb_status status)
{
    kb_suite *suite = in->suite;
    kb_error_prefix(in->error,
                    "%s: its engine crashed or lacked memory in setting it up: ", problem->label);
    if (!in->flags.skips_failures)
        return status;
    kb_problem_free(problem->resolved);
    problem->resolved = NULL;
    const char *message = kb_document_printf(&suite->memory, "%s", in->error->message);
    suite->failures[suite->failure_count++] = message;
    return message ? KB_OK : kb_fail_memory(in->error);
}

/* For bad input, which the error says. */
static kb_status pass_over(kb_suite_reader *in, kb_entry *problem)
{
    if (!problem->optional)
        return KB_BAD_INPUT;
    kb_log_warning(in->flags.log, "passed over %s: %s", problem->label, in->error->message);
    in->passed_over++;
    kb_problem_free(problem->resolved);
    problem->resolved = NULL;
    return KB_OK;
}

/* A problem that --only leaves out is never resolved, so its engine may be absent. */
static kb_status resolve(kb_suite_reader *in, kb_entry *problem)
{
    bool selected = false;
    for (size_t i = 0; i < problem->planners->count && !selected; i++)
        selected = is_selected(in, problem, &problem->planners->items[i]);
    if (!selected)
        return KB_OK;
    kb_files *files = &in->suite->files;
    files->engines_apart = true;
    files->engine_failed = false;
    files->lender = in->suite->memory.in_huge_pages ? &in->suite->memory : NULL;
    const kb_status status = kb_problem_resolve(problem->map, files, &problem->resolved, in->error);
    files->engines_apart = false;
    files->lender = NULL;
    if (status == KB_NO_MEMORY || files->engine_failed)
        return leave_out(in, problem, status);
    return status == KB_BAD_INPUT ? pass_over(in, problem) : status;
}

static kb_status examine(const void *entries, size_t index, void *found, kb_error *error)
{
    const kb_entry *problem = (const kb_entry *)entries + index;
    return problem->resolved
               ? kb_examine(problem->resolved, problem->map, (kb_examination *)found + index, error)
               : KB_OK;
}

/* The problems share one process until it dies, since a fork for each would cost more than most
 * examinations do. */
static kb_status resolve_all(kb_suite_reader *in)
{
    kb_entry *problems = in->problems.items;
    const size_t count = in->problems.count;
    kb_examination *found = kb_document_allocate(&in->scratch, count, sizeof *found);
    if (!found)
        return kb_fail_memory(in->error);
    for (size_t i = 0; i < count; i++)
        KB_TRY(resolve(in, &problems[i]));

    const kb_isolated calls = {examine, problems, found, count * sizeof *found};
    for (size_t next = 0; next < count; next++) {
        const kb_status status = kb_isolate(&calls, &next, count, in->error);
        if (status != KB_OK && !problems[next].resolved)
            return status;
        if (status == KB_BAD_INPUT)
            KB_TRY(pass_over(in, &problems[next]));
        else if (status != KB_OK)
            KB_TRY(leave_out(in, &problems[next], status));
    }
    for (size_t i = 0; i < count; i++) {
        if (problems[i].resolved)
            kb_examination_apply(&found[i], problems[i].resolved);
    }
    return KB_OK;
}

static kb_status add_experiment(kb_suite_reader *in, kb_entry *problem, kb_entry *planner,
                                size_t place)
{
    kb_suite *suite = in->suite;
    problem->paired = planner->paired = true;
    kb_experiment *experiment = &suite->experiments[suite->experiment_count++];
    *experiment = (kb_experiment){.problem = problem->resolved,
                                  .planner = planner->label,
                                  .algorithm = planner->algorithm,
                                  .program = planner->program,
                                  .ranges = planner->ranges,
                                  .budget = problem->budget,
                                  .replays = suite->replays,
                                  .execution = problem->execution,
                                  .place = place};
    return kb_experiment_settle(experiment, planner->map, &suite->memory, in->error);
}

static kb_status add_experiments(kb_suite_reader *in)
{
    KB_TRY(kb_suite_assign_trials(in));
    for (size_t i = 0, place = 0; i < in->problems.count; i++) {
        kb_entry *problem = &in->problems.items[i];
        for (size_t j = 0; j < problem->planners->count; j++) {
            if (!is_selected(in, problem, &problem->planners->items[j]))
                continue;
            if (problem->resolved)
                KB_TRY(add_experiment(in, problem, &problem->planners->items[j], place));
            place++;
        }
    }
    if (in->suite->experiment_count == 0 && in->suite->failure_count == 0) {
        kb_error_prefix(in->error, "every problem was passed over; the last: ");
        return KB_BAD_INPUT;
    }
    if (in->suite->experiment_count == 0)
        return kb_fail(in->error, KB_FAILED, "%s%s", in->suite->failures[0],
                       in->suite->failure_count > 1 ? "; the other problems failed too" : "");
    return KB_OK;
}

kb_status kb_suite_pair(kb_suite_reader *in, const kb_yaml *map)
{
    kb_suite *suite = in->suite;
    size_t pairs = 0;
    for (size_t i = 0; i < in->problems.count; i++)
        pairs += in->problems.items[i].planners->count;
    if (pairs > KB_MAX_EXPERIMENTS || pairs * suite->runs > KB_MAX_RUNS)
        return kb_yaml_fail(map, in->error,
                            "%zu pairs of a problem and a planner, and %" PRIu64
                            " runs of each, are past the limit of %d pairs or %d runs in all",
                            pairs, suite->runs, KB_MAX_EXPERIMENTS, KB_MAX_RUNS);
    for (size_t i = 0; i < in->flags.only_count; i++)
        KB_TRY(refuse_idle_glob(in, in->flags.only[i]));

    /* Every run is a fork of a process that holds all the problems. */
    suite->memory.in_huge_pages = in->problems.count >= MANY_PROBLEMS;
    suite->experiments = kb_document_allocate(&suite->memory, pairs, sizeof *suite->experiments);
    suite->problems =
        kb_document_allocate(&suite->memory, in->problems.count, sizeof *suite->problems);
    suite->failures =
        kb_document_allocate(&suite->memory, in->problems.count, sizeof *suite->failures);
    if (!suite->experiments || !suite->problems || !suite->failures)
        return kb_fail_memory(in->error);

    const kb_status status = resolve_all(in);
    for (size_t i = 0; i < in->problems.count; i++) {
        if (in->problems.items[i].resolved)
            suite->problems[suite->problem_count++] = in->problems.items[i].resolved;
    }
    if (status == KB_OK && in->passed_over > 1)
        kb_log_warning(in->flags.log, "passed over %zu of %zu problems, which count in no result",
                       in->passed_over, in->passed_over + suite->problem_count);
    return status == KB_OK ? add_experiments(in) : status;
}
