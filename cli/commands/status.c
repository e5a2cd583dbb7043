#include "cli/tables.h"
#include "results/store/lock.h"
#include "results/tables/query.h"
#include "results/tables/query_functions.h"
#include "results/tables/rounding.h"

#include <stdio.h>

/* Columns of status.sql. */
enum { RUNS = 2, DONE, FAILED = 6, CORE_SECONDS_LEFT = 8 };

/* NaN if a cell is unknown. */
static double sum_of(const kb_table *table, size_t column)
{
    double sum = 0;
    for (size_t row = 1; row < kb_table_height(table); row++)
        sum += kb_table_number(table, row, column);
    return sum;
}

static void print_totals(FILE *stream, const char *path, const kb_table *table,
                         const kb_table *pace)
{
    const double runs = sum_of(table, RUNS), done = sum_of(table, DONE);
    const double left = sum_of(table, CORE_SECONDS_LEFT), speed = kb_table_number(pace, 1, 1);
    fprintf(stream, "%s: %.0f of %.0f runs done", kb_table_text(pace, 1, 0), done, runs);
    if (sum_of(table, FAILED) > 0)
        fprintf(stream, ", %.0f failed", sum_of(table, FAILED));
    if (done < runs && left > 0)
        fprintf(stream, ", about %s left%s", kb_span_of(speed > 0 ? left / speed : left).text,
                speed > 0 ? "" : " on one core");

    kb_holder holder;
    if (kb_lock_is_held(path, &holder))
        fprintf(stream, "\nrunning: %s\n", holder.text);
    else if (done < runs)
        fputs("\nstopped: no process is writing to it; the same command does the rest\n", stream);
    else
        fputs("\ncomplete\n", stream);
}

static kb_status show_status(kb_call *call, kb_error *error)
{
    const char *path = kb_call_argument(call, 0);
    kb_table_format format;
    kb_store *store = NULL;
    kb_table table = {0}, pace = {0};
    KB_TRY(kb_call_format(call, &format, error));
    KB_TRY(kb_store_open(path, KB_STORE_READ, &store, error));

    kb_status status = kb_add_query_functions(store, error);
    if (status == KB_OK)
        status = kb_query_named(store, "status.sql", NULL, 0, &table, error);
    if (status == KB_OK)
        status = kb_query_named(store, "pace.sql", NULL, 0, &pace, error);
    kb_store_close(store);
    if (status == KB_OK)
        status = kb_print_table(&table, format, error);
    if (status == KB_OK && kb_table_height(&table) > 1)
        print_totals(format == KB_FORMAT_TABLE ? stdout : stderr, path, &table, &pace);
    kb_table_free(&pace);
    kb_table_free(&table);
    return status;
}

KB_COMMAND(status) = {
    .name = "status",
    .summary = "show how far a suite has come, and the time left",
    .description = "Shows the suite that was launched last, and whether it is still running. In "
                   "any format but table, the totals go to standard error.",
    .arguments = {{"DB", .help = "a database of results"}},
    .options = {KB_FORMAT_OPTION},
    .example = "kinobench status tonight.db",
    .run = show_status,
};
