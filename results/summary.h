/* A line of figures for each problem and planner. */
#ifndef KB_RESULTS_SUMMARY_H
#define KB_RESULTS_SUMMARY_H

#include "results/series.h"
#include "results/table.h"

/* A data format gets a number a cell; the others get rounded figures with their units and
 * intervals. Free the table even on failure. */
kb_status kb_summary_table(const kb_series_list *list, kb_table_format format, kb_table *table,
                           kb_error *error);

#endif
