#include "results/tables/query.h"
#include "cli/tables.h"

static kb_status query(kb_call *call, kb_error *error)
{
    kb_table_format format;
    kb_store *store = NULL;
    KB_TRY(kb_call_format(call, &format, error));
    KB_TRY(kb_store_open(kb_call_argument(call, 0), KB_STORE_READ, &store, error));

    kb_table table;
    kb_status status = kb_query(store, kb_call_argument(call, 1), &table, error);
    kb_store_close(store);
    if (status == KB_OK)
        status = kb_print_table(&table, format, error);
    kb_table_free(&table);
    return status;
}

KB_COMMAND(query) = {
    .name = "query",
    .summary = "ask a database a question in SQL",
    .description =
        "Runs one read-only SQL statement. The main views are runs, improvements, "
        "progress, measurements, plans and cycles; latest_runs leaves out the runs of settings "
        "that have been edited since. The functions median(x), quantile(x, share) and "
        "cost_at(run_id, seconds) count an unsolved run as infinite.",
    .arguments = {{"DB", .help = "a database of results"},
                  {"SQL", .help = "one statement, in SQLite's dialect"}},
    .options = {KB_FORMAT_OPTION},
    .example = "kinobench query quick.db 'SELECT problem, planner, median(cost) FROM latest_runs "
               "GROUP BY 1, 2'\n"
               "kinobench query quick.db 'SELECT * FROM runs' --format csv > runs.csv",
    .run = query,
};
