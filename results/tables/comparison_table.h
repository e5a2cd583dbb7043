/* Comparisons, in tables and in words. */
#ifndef KB_RESULTS_TABLES_COMPARISON_TABLE_H
#define KB_RESULTS_TABLES_COMPARISON_TABLE_H

#include "results/statistics/comparison.h"
#include "results/tables/table.h"
#include "results/tables/titles.h"

/* What the sides are called. Two databases are "old" and "new", and their rows name a planner. */
typedef struct kb_sides {
    const char *a, *b;
    bool are_databases;
    kb_table_titles titles; /* for the table */
} kb_sides;

/* Each appends plain text of one line, for the caller to escape. */

/* The list's verdict: who is better and where, or that the runs cannot tell. */
void kb_describe_comparisons(const kb_comparison_list *list, kb_sides sides, kb_text *out);

/* How the verdict by time differs from that by steps. Nothing if they agree. */
void kb_describe_units(const kb_comparison *item, kb_sides sides, kb_text *out);

/* What was left out of a comparison, or forced into it, and why. Nothing if all is well. */
void kb_describe_omission(const kb_comparison *item, kb_sides sides, kb_text *out);

/* Appends a row for each comparison. Where the format has room for it, the verdict follows. */
kb_status kb_comparisons_write(const kb_comparison_list *list, kb_sides sides,
                               kb_table_format format, kb_text *out, kb_error *error);

#endif
