/* Pairs a suite's problems with its planners, into experiments. */
#include "bench/files/family.h"
#include "bench/files/suite_reader.h"
#include "results/filter.h"

#include <inttypes.h>
#include <stdio.h>

bool kb_glob_selects(const char *glob, const char *problem, const char *planner)
{
    char pair[4 * KB_MAX_LABEL];
    snprintf(pair, sizeof pair, "%s/%s", problem, planner);
    char family[2 * KB_MAX_LABEL];
    const char *instance = kb_instance_suffix(problem);
    snprintf(family, sizeof family, "%.*s", instance ? (int)(instance - problem) : 0, problem);
    return (instance && kb_label_matches(glob, family)) || kb_label_matches(glob, problem) ||
           kb_label_matches(glob, planner) || kb_label_matches(glob, pair);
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

/* A problem that --only leaves out is never resolved, so its engine may be absent. */
static kb_status add_experiment(kb_suite_reader *in, kb_entry *problem, kb_entry *planner)
{
    kb_suite *suite = in->suite;
    if (!problem->paired)
        KB_TRY(kb_problem_resolve(problem->map, &suite->files,
                                  &suite->problems[suite->problem_count++], in->error));
    problem->paired = planner->paired = true;
    kb_experiment *experiment = &suite->experiments[suite->experiment_count++];
    *experiment = (kb_experiment){.problem = suite->problems[suite->problem_count - 1],
                                  .planner = planner->label,
                                  .algorithm = planner->algorithm,
                                  .program = planner->program,
                                  .ranges = planner->ranges,
                                  .budget = problem->budget,
                                  .replays = suite->replays};
    return kb_experiment_settle(experiment, planner->map, &suite->memory, in->error);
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

    suite->experiments = kb_document_allocate(&suite->memory, pairs, sizeof *suite->experiments);
    suite->problems =
        kb_document_allocate(&suite->memory, in->problems.count, sizeof *suite->problems);
    if (!suite->experiments || !suite->problems)
        return kb_fail_memory(in->error);
    for (size_t i = 0; i < in->problems.count; i++) {
        kb_entry *problem = &in->problems.items[i];
        for (size_t j = 0; j < problem->planners->count; j++) {
            if (is_selected(in, problem, &problem->planners->items[j]))
                KB_TRY(add_experiment(in, problem, &problem->planners->items[j]));
        }
    }
    return KB_OK;
}
