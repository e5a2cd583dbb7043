#include "bench/runner/work_list.h"

#include "core/base/array.h"
#include "core/base/hash.h"

#include <stdlib.h>
#include <string.h>

enum { TRIALS_A_LOOKUP = 1024 };

static bool glob_selects(const char *glob, const kb_experiment *experiment)
{
    return kb_glob_selects(glob, experiment->problem->problem.name, experiment->planner);
}

static kb_status refuse_idle_glob(const kb_suite *suite, const char *glob, kb_error *error)
{
    for (size_t i = 0; i < suite->experiment_count; i++) {
        if (glob_selects(glob, &suite->experiments[i]))
            return KB_OK;
    }
    return kb_fail(error, KB_BAD_INPUT,
                   "--redo \"%.200s\" matches no problem, planner or pair such as \"%s/%s\"", glob,
                   suite->experiments->problem->problem.name, suite->experiments->planner);
}

kb_status kb_work_list_init(kb_work_list *work_list, const kb_suite *suite, const kb_redo *redo,
                            kb_error *error)
{
    *work_list =
        (kb_work_list){.suite = suite,
                       .redo = redo ? *redo : (kb_redo){0},
                       .standings = calloc(suite->experiment_count, sizeof(kb_trial_counts))};
    if (!work_list->standings)
        return kb_fail_memory(error);
    for (size_t i = 0; i < work_list->redo.glob_count; i++)
        KB_TRY(refuse_idle_glob(suite, work_list->redo.globs[i], error));
    return kb_schedule_init(&work_list->schedule, suite->experiment_count, suite->runs, suite->seed,
                            error);
}

void kb_work_list_free(kb_work_list *work_list)
{
    kb_schedule_free(&work_list->schedule);
    free(work_list->standings);
    free(work_list->again);
}

/* Stands for the request in the database; never 0, which is no mark. */
static int64_t mark_of(const kb_redo *redo)
{
    uint64_t hash = kb_hash_number(redo->failed, redo->starved);
    for (size_t i = 0; i < redo->glob_count; i++)
        hash = kb_hash_text(hash, redo->globs[i]);
    return (int64_t)(hash >> 1 | 1);
}

static bool is_chosen(const kb_redo *redo, const kb_experiment *experiment, const kb_trial *trial)
{
    for (size_t i = 0; i < redo->glob_count; i++) {
        if (glob_selects(redo->globs[i], experiment))
            return true;
    }
    return (redo->failed && kb_run_was_cut_short(trial->status)) ||
           (redo->starved && trial->starved);
}

typedef kb_status trial_visitor(kb_work_list *work_list, size_t experiment, const kb_trial *trial,
                                kb_error *error);

static kb_status notice_mark(kb_work_list *work_list, size_t experiment, const kb_trial *trial,
                             kb_error *error)
{
    (void)experiment, (void)error;
    work_list->continues |= trial->mark == mark_of(&work_list->redo);
    return KB_OK;
}

static kb_status keep_or_redo(kb_work_list *work_list, size_t experiment, const kb_trial *trial,
                              kb_error *error)
{
    const kb_redo *redo = &work_list->redo;
    const kb_experiment *e = &work_list->suite->experiments[experiment];
    const kb_correction_set lacked =
        kb_corrections_since(trial->corrections, e->problem, e->replays);
    if (lacked) {
        work_list->lacked |= lacked;
        work_list->standings[experiment].outdated++;
        return KB_OK;
    }
    if (work_list->continues ? trial->mark != mark_of(redo) : !is_chosen(redo, e, trial)) {
        work_list->standings[experiment].kept++;
        kb_schedule_skip(&work_list->schedule, experiment, (uint64_t)trial->trial);
        return KB_OK;
    }
    if (!KB_RESERVE(work_list->again, work_list->again_capacity, work_list->again_count + 1))
        return kb_fail_memory(error);
    work_list->again[work_list->again_count++] = trial->id;
    work_list->standings[experiment].again++;
    return KB_OK;
}

static kb_status visit_stored(kb_work_list *work_list, kb_store *store, trial_visitor *visit,
                              kb_error *error)
{
    const kb_suite *suite = work_list->suite;
    kb_trial trials[TRIALS_A_LOOKUP];
    for (size_t experiment = 0; experiment < suite->experiment_count; experiment++) {
        for (uint64_t next = 1; next <= suite->runs;) {
            size_t count = 0;
            for (; count < TRIALS_A_LOOKUP && next <= suite->runs; next++)
                trials[count++] =
                    (kb_trial){.trial = (int64_t)next, .seed = kb_trial_seed(suite->seed, next)};
            KB_TRY(kb_store_find_runs(store, experiment, trials, count, error));
            for (size_t i = 0; i < count; i++) {
                if (trials[i].stored)
                    KB_TRY(visit(work_list, experiment, &trials[i], error));
            }
        }
    }
    return KB_OK;
}

kb_status kb_work_list_consult(kb_work_list *work_list, kb_store *store, const kb_launch *launch,
                               kb_error *error)
{
    const kb_redo *redo = &work_list->redo;
    KB_TRY(kb_store_recall(store, launch, error));
    if (redo->failed || redo->starved || redo->glob_count > 0)
        KB_TRY(visit_stored(work_list, store, notice_mark, error));
    return visit_stored(work_list, store, keep_or_redo, error);
}

kb_status kb_work_list_note(const kb_work_list *work_list, kb_store *store, kb_error *error)
{
    return kb_store_mark_runs(store, work_list->again, work_list->again_count,
                              mark_of(&work_list->redo), error);
}
