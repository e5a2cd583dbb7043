#include "results/tables/caveats.h"

#include "core/base/json.h"
#include "results/tables/query.h"
#include "results/tables/query_functions.h"

kb_status kb_find_completion(kb_store *store, const char *ids, kb_completion *completion,
                             kb_error *error)
{
    enum { RUNS = 2, DONE };
    kb_table rows;
    *completion = (kb_completion){0};
    KB_TRY(kb_add_query_functions(store, error));
    const kb_status status =
        kb_query_named(store, "status.sql", KB_VALUES(kb_value_text(ids)), &rows, error);
    for (size_t row = 1; status == KB_OK && row < kb_table_height(&rows); row++) {
        completion->planned += kb_table_number(&rows, row, RUNS);
        completion->done += kb_table_number(&rows, row, DONE);
    }
    kb_table_free(&rows);
    return status;
}

static void warn_of_failures(const kb_table *counts, const kb_log *log)
{
    const double runs = kb_table_number(counts, 1, 0), starved = kb_table_number(counts, 1, 1),
                 cut_short = kb_table_number(counts, 1, 2);
    if (kb_table_number(counts, 1, 4) > 1)
        kb_log_warning(log, "these runs are one of %.0f shards of their suite; `merge` joins them",
                       kb_table_number(counts, 1, 4));
    if (starved > 0)
        kb_log_warning(log,
                       "%.0f of %.0f runs were short of CPU, with under 90%% of their wall time; "
                       "`run --retry-starved` repeats them",
                       starved, runs);
    if (kb_table_number(counts, 1, 3) > 0)
        kb_log_warning(
            log,
            "%.0f of %.0f runs had fewer physical cores than workers, so their times do not "
            "compare; `run --retry-starved` repeats them",
            kb_table_number(counts, 1, 3), runs);
    if (cut_short > 0)
        kb_log_warning(
            log,
            "%.0f of %.0f runs crashed, hung or ran out of memory, and count with the plans "
            "that they had; `run --retry-failed` repeats them",
            cut_short, runs);
}

/* Each row of the statement has some planners' labels, and what is to be said of them. */
static kb_status warn_of_planners(kb_store *store, const char *statement, const char *ids,
                                  const kb_log *log, kb_error *error)
{
    kb_table rows;
    const kb_status status =
        kb_query_named(store, statement, KB_VALUES(kb_value_text(ids)), &rows, error);
    for (size_t row = 1; status == KB_OK && row < kb_table_height(&rows); row++)
        kb_log_warning(log, "%.600s %s", kb_table_text(&rows, row, 0),
                       kb_table_text(&rows, row, 1));
    kb_table_free(&rows);
    return status;
}

static kb_status warn_of_runs(kb_store *store, const char *ids, const kb_log *log, kb_error *error)
{
    kb_completion runs;
    KB_TRY(kb_find_completion(store, ids, &runs, error));
    if (runs.done < runs.planned)
        kb_log_warning(log,
                       "these results are unfinished: %.0f of %.0f runs are done, so figures and "
                       "verdicts may change; the same `run` command does the rest",
                       runs.done, runs.planned);
    kb_table mixtures, counts = {0};
    kb_status status =
        kb_query_named(store, "mixtures.sql", KB_VALUES(kb_value_text(ids)), &mixtures, error);
    for (size_t row = 1; status == KB_OK && row < kb_table_height(&mixtures); row++)
        kb_log_warning(log, "these results mix %.0f %s: %s", kb_table_number(&mixtures, row, 1),
                       kb_table_text(&mixtures, row, 0), kb_table_text(&mixtures, row, 2));
    if (status == KB_OK)
        status =
            kb_query_named(store, "mishaps.sql", KB_VALUES(kb_value_text(ids)), &counts, error);
    if (status == KB_OK)
        warn_of_failures(&counts, log);
    kb_table_free(&counts);
    kb_table_free(&mixtures);
    KB_TRY(status);
    KB_TRY(warn_of_planners(store, "unbound.sql", ids, log, error));
    return warn_of_planners(store, "unbatched.sql", ids, log, error);
}

kb_status kb_warn_of_caveats(kb_store *store, const kb_series_list *list, const kb_filter *filter,
                             const kb_log *log, kb_error *error)
{
    kb_text ids = {0};
    kb_json_raw(&ids, NULL, "[");
    for (size_t i = 0; i < list->count; i++) {
        const kb_series *series = &list->items[i];
        if (!kb_filter_keeps(filter, series))
            continue;
        kb_json_count(&ids, NULL, (uint64_t)series->experiment_id);
        if (series->is_outdated)
            kb_log_warning(
                log,
                "\"%s\" ran on \"%s\" before that problem or its budget changed, or before a "
                "correction, so it cannot "
                "be compared with the planners that ran since",
                series->planner, series->problem);
    }
    kb_json_close(&ids, "]");
    const kb_status status =
        ids.failed ? kb_fail_memory(error) : warn_of_runs(store, ids.data, log, error);
    kb_text_free(&ids);
    return status;
}
