/* Summaries, written out. */
#ifndef KB_RESULTS_TABLES_SUMMARY_TABLE_H
#define KB_RESULTS_TABLES_SUMMARY_TABLE_H

#include "results/statistics/summary.h"
#include "results/tables/table.h"
#include "results/tables/titles.h"

/* Appends the groups' summaries. CSV and JSON get a row a group and a number a cell. The terminal
 * and Markdown get rounded figures with their units. LaTeX gets a paper's table, with a column a
 * planner and the best figures in bold, under `titles`. */
kb_status kb_summaries_write(const kb_group_list *list, const kb_table_titles *titles,
                             kb_table_format format, kb_text *out, kb_error *error);

/* That LaTeX, from a summary for each group. */
void kb_summaries_latex(const kb_group_list *list, const kb_summary *summaries,
                        const kb_table_titles *titles, kb_text *out);

/* How many runs failed, in any way. */
size_t kb_summary_failures(const kb_summary *summary);

#endif
