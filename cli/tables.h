/* Printing tables of results. */
#ifndef KB_CLI_TABLES_H
#define KB_CLI_TABLES_H

#include "cli/command.h"
#include "results/statistics/series.h"
#include "results/tables/table.h"

/* For a command that prints a table: the option, and reading it. */
#define KB_FORMAT_OPTION                                                                           \
    {                                                                                              \
        "format", 0, "FORMAT", .help = "table (the default), csv, json, json5, markdown or latex"  \
    }
kb_status kb_call_format(const kb_call *call, kb_table_format *format, kb_error *error);

/* To standard output. */
kb_status kb_print_table(const kb_table *table, kb_table_format format, kb_error *error);

/* The summary of what the call's KB_SELECTION_OPTIONS choose, or of everything if `call` is NULL.
 * The store may be open for writing. Caveats go to standard error. */
kb_status kb_print_summary(const kb_call *call, kb_store *store, kb_table_format format,
                           kb_error *error);

#endif
