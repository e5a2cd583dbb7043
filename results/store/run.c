/* Adding runs, and asking which are there. */
#include "results/store/sql.h"

const char *kb_run_status_name(kb_run_status status)
{
    static const char *const names[KB_RUN_STATUS_COUNT] = {
        [KB_RUN_SOLVED] = "solved",   [KB_RUN_UNSOLVED] = "unsolved",
        [KB_RUN_INVALID] = "invalid", [KB_RUN_CRASHED] = "crashed",
        [KB_RUN_HUNG] = "hung",       [KB_RUN_OUT_OF_MEMORY] = "out_of_memory",
    };
    return names[status];
}

kb_status kb_sql_run_status(sqlite3_stmt *row, kb_run_status *status, kb_error *error)
{
    const char *name = (const char *)sqlite3_column_text(row, 1);
    for (int i = 0; name && i < KB_RUN_STATUS_COUNT; i++) {
        *status = (kb_run_status)i;
        if (strcmp(name, kb_run_status_name(*status)) == 0)
            return KB_OK;
    }
    return kb_fail(error, KB_BAD_INPUT, "run %lld has the unknown status \"%s\"",
                   sqlite3_column_int64(row, 0), name ? name : "");
}

static kb_status find_experiment(const kb_store *store, size_t index, kb_value *id, kb_error *error)
{
    if (index >= store->experiment_count)
        return kb_fail(error, KB_FAILED, "%s: experiment %zu was not launched", store->path, index);
    *id = kb_value_integer(store->experiment_ids[index]);
    return KB_OK;
}

static kb_status read_trial(void *context, sqlite3_stmt *row, kb_error *error)
{
    kb_trial *trial = context;
    trial->stored = true;
    trial->id = sqlite3_column_int64(row, 0);
    trial->starved = sqlite3_column_int(row, 2) != 0;
    trial->mark = sqlite3_column_int64(row, 3);
    trial->corrections = (unsigned)sqlite3_column_int(row, 4);
    return kb_sql_run_status(row, &trial->status, error);
}

kb_status kb_store_find_runs(kb_store *store, size_t experiment, kb_trial *trials, size_t count,
                             kb_error *error)
{
    kb_value id;
    KB_TRY(find_experiment(store, experiment, &id, error));
    KB_TRY(kb_sql_execute(store, "BEGIN", error));
    kb_status status = KB_OK;
    for (size_t i = 0; i < count && status == KB_OK; i++) {
        trials[i].stored = false;
        status = kb_sql_each(
            store, "find_run.sql",
            KB_VALUES(id, kb_value_integer(trials[i].trial), kb_value_count(trials[i].seed)),
            read_trial, &trials[i], error);
    }
    return kb_sql_finish(store, status, error);
}

static kb_status add_row(kb_store *store, const kb_run_record *run, int64_t *id, kb_error *error)
{
    kb_improvement first = {.seconds = NAN, .cost = NAN}, last = first;
    if (run->improvement_count > 0 && run->status != KB_RUN_INVALID) {
        first = run->improvements[0];
        last = run->improvements[run->improvement_count - 1];
    }
    kb_value experiment;
    KB_TRY(find_experiment(store, run->experiment, &experiment, error));
    return kb_sql_run(store, "add_run.sql",
                      KB_VALUES(experiment, kb_value_integer(store->launch_id),
                                kb_value_integer(run->trial), kb_value_count(run->seed),
                                kb_value_text(kb_run_status_name(run->status)),
                                kb_value_integer(run->checked), kb_value_integer(run->repeatable),
                                kb_value_real(first.seconds), kb_value_real(first.cost),
                                kb_value_real(last.cost), kb_value_real(run->goal_distance),
                                kb_value_real(run->seconds), kb_value_real(run->cpu_seconds),
                                kb_value_real(run->check_seconds), kb_value_count(run->iterations),
                                kb_value_count(run->steps), kb_value_count(run->nodes),
                                kb_value_count(run->peak_bytes), kb_value_text(run->message),
                                kb_value_real(run->started), kb_value_integer(run->shared_core)),
                      id, error);
}

static kb_status add_improvements(kb_store *store, kb_value id, const kb_run_record *run,
                                  kb_error *error)
{
    for (size_t i = 0; i < run->improvement_count; i++) {
        const kb_improvement *found = &run->improvements[i];
        KB_TRY(kb_sql_run(store, "add_improvement.sql",
                          KB_VALUES(id, kb_value_count(i + 1), kb_value_real(found->seconds),
                                    kb_value_count(found->iterations), kb_value_count(found->steps),
                                    kb_value_real(found->cost)),
                          NULL, error));
    }
    return KB_OK;
}

static kb_status add_progress(kb_store *store, kb_value id, const kb_run_record *run,
                              kb_error *error)
{
    const size_t count = run->progress_count;
    const size_t kept = count < KB_MAX_PROGRESS_SAMPLES ? count : KB_MAX_PROGRESS_SAMPLES;
    for (size_t i = 0; i < kept; i++) {
        const kb_progress_sample *sample = &run->progress[i > 0 ? i * (count - 1) / (kept - 1) : 0];
        KB_TRY(kb_sql_run(store, "add_progress.sql",
                          KB_VALUES(id, kb_value_count(i + 1), kb_value_real(sample->seconds),
                                    kb_value_count(sample->iterations),
                                    kb_value_count(sample->steps), kb_value_count(sample->nodes),
                                    kb_value_real(sample->mean_node_cost)),
                          NULL, error));
    }
    return KB_OK;
}

static kb_status add_cycles(kb_store *store, kb_value id, const kb_run_record *run, kb_error *error)
{
    for (size_t i = 0; i < run->cycle_count; i++) {
        const kb_cycle *c = &run->cycles[i];
        KB_TRY(kb_sql_run(
            store, "add_cycle.sql",
            KB_VALUES(id, kb_value_count(i + 1), kb_value_real(c->time), kb_value_real(c->x),
                      kb_value_real(c->y), kb_value_real(c->theta), kb_value_count(c->sensed_cells),
                      kb_value_text(kb_cycle_choice_name(c->choice)), kb_value_real(c->new_cost),
                      kb_value_real(c->old_cost), kb_value_real(c->repaired_cost),
                      kb_value_real(c->cost), kb_value_real(c->alpha), kb_value_real(c->stray),
                      kb_value_real(c->mhd), kb_value_count(c->iterations),
                      kb_value_count(c->nodes), kb_value_real(c->seconds),
                      kb_value_real(c->search_seconds), kb_value_real(c->repair_seconds)),
            NULL, error));
    }
    return KB_OK;
}

static kb_status add_whole_run(kb_store *store, const kb_run_record *run, kb_error *error)
{
    kb_value id = kb_value_integer(0);
    KB_TRY(add_row(store, run, &id.integer, error));
    KB_TRY(add_improvements(store, id, run, error));
    KB_TRY(add_progress(store, id, run, error));
    KB_TRY(add_cycles(store, id, run, error));
    for (size_t i = 0; i < run->measurement_count; i++) {
        const kb_measurement *figure = &run->measurements[i];
        KB_TRY(kb_sql_run(store, "add_measurement.sql",
                          KB_VALUES(id, kb_value_text(figure->name), kb_value_real(figure->value)),
                          NULL, error));
    }
    for (size_t i = 0; i < run->plan_count; i++)
        KB_TRY(kb_sql_run(store, "add_plan.sql",
                          KB_VALUES(id, kb_value_count(i + 1), kb_value_text(run->plans[i])), NULL,
                          error));
    return KB_OK;
}

kb_status kb_store_add_run(kb_store *store, const kb_run_record *run, kb_error *error)
{
    KB_TRY(kb_sql_execute(store, "BEGIN IMMEDIATE", error));
    return kb_sql_finish(store, add_whole_run(store, run, error), error);
}

static kb_status replace_run(kb_store *store, const kb_run_record *run, kb_error *error)
{
    kb_value experiment;
    KB_TRY(find_experiment(store, run->experiment, &experiment, error));
    KB_TRY(
        kb_sql_run(store, "supersede_run.sql",
                   KB_VALUES(experiment, kb_value_integer(run->trial), kb_value_count(run->seed)),
                   NULL, error));
    return add_whole_run(store, run, error);
}

kb_status kb_store_replace_run(kb_store *store, const kb_run_record *run, kb_error *error)
{
    KB_TRY(kb_sql_execute(store, "BEGIN IMMEDIATE", error));
    return kb_sql_finish(store, replace_run(store, run, error), error);
}

kb_status kb_store_mark_runs(kb_store *store, const int64_t *ids, size_t count, int64_t mark,
                             kb_error *error)
{
    KB_TRY(kb_sql_execute(store, "BEGIN IMMEDIATE", error));
    kb_status status = kb_sql_run(store, "unmark_runs.sql",
                                  KB_VALUES(kb_value_integer(store->launch_id)), NULL, error);
    for (size_t i = 0; i < count && status == KB_OK; i++)
        status =
            kb_sql_run(store, "mark_run.sql",
                       KB_VALUES(kb_value_integer(ids[i]), kb_value_integer(mark)), NULL, error);
    return kb_sql_finish(store, status, error);
}
