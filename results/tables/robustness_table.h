/* The trials of a suite's `execute:`, in tables and in words. */
#ifndef KB_RESULTS_TABLES_ROBUSTNESS_TABLE_H
#define KB_RESULTS_TABLES_ROBUSTNESS_TABLE_H

#include "results/statistics/robustness.h"
#include "results/tables/table.h"
#include "results/tables/titles.h"

/* Each fills an empty table, with a number a cell if it is `for_programs`. */
void kb_robustness_table(const kb_robustness_list *list, const kb_table_titles *titles,
                         bool for_programs, kb_table *table);
void kb_robustness_comparison_table(const kb_robustness_comparisons *found,
                                    const kb_table_titles *titles, bool for_programs,
                                    kb_table *table);

/* Appends plain text of one line: whose plans arrive significantly more often, and where. */
void kb_describe_robustness(const kb_robustness_comparisons *found, const kb_table_titles *titles,
                            kb_text *out);

#endif
