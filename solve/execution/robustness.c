#include "solve/execution/robustness.h"

#include "solve/execution/trials.h"

void kb_write_execution(kb_text *text, const kb_problem_trials *execution)
{
    for (size_t i = 0; execution && i < execution->count; i++)
        kb_text_printf(text, "%s%s", execution->sets[i]->label, execution->sets[i]->set.json);
}

static kb_status run_set(const kb_problem_trials *execution, const kb_trial_set *set,
                         const kb_plan *plan, kb_tally *tally, kb_trial_totals *totals,
                         kb_error *error)
{
    kb_trials *trials = NULL;
    kb_status status =
        kb_trials_create(execution->resolved, execution->files, plan, set, &trials, error);
    for (uint64_t i = 0; status == KB_OK && i < set->trials; i++) {
        kb_trial_outcome outcome;
        kb_tally_beat(tally);
        status = kb_trials_run(trials, i, &outcome, error);
        if (status == KB_OK)
            kb_trial_totals_add(totals, &outcome);
    }
    kb_trials_free(trials);
    return status;
}

kb_status kb_measure_robustness(const kb_problem_trials *execution, const kb_plan *plan,
                                uint64_t seed, kb_tally *tally, kb_error *error)
{
    const double began = kb_now();
    for (size_t i = 0; i < execution->count; i++) {
        const char *label = execution->sets[i]->label;
        kb_trial_set set = execution->sets[i]->set;
        set.seed += seed - 1;
        kb_trial_totals totals = {0};
        const kb_status status = run_set(execution, &set, plan, tally, &totals, error);
        if (status != KB_OK) {
            kb_error_prefix(error, "the trials \"%s\": ", label);
            return status;
        }
        kb_tally_record(tally, (double)totals.succeeded / (double)totals.trials,
                        "execute_%s_arrived", label);
        kb_tally_record(tally, totals.mean_tracking_error, "execute_%s_tracking_error", label);
        if (isfinite(totals.least_clearance))
            kb_tally_record(tally, totals.least_clearance, "execute_%s_clearance", label);
    }
    tally->check_seconds += kb_now() - began;
    return KB_OK;
}
