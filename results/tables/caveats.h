/* What a reader must know before trusting a database's figures. */
#ifndef KB_RESULTS_TABLES_CAVEATS_H
#define KB_RESULTS_TABLES_CAVEATS_H

#include "results/statistics/filter.h"
#include "results/tables/table.h"

/* Warns, and adds the same words as a cell of `kept` unless that is NULL. */
void kb_caveat(kb_table *kept, const char *format, ...) KB_PRINTF(2, 3);

/* Of the series that the filter keeps: warns of each that is not to be compared with those beside
 * it, if their runs mix builds or CPUs, were short of CPU, or were cut short, if a budget did not
 * bind a planner, and if some planners batch their edges and others cannot. */
kb_status kb_warn_of_caveats(kb_store *store, const kb_series_list *list, const kb_filter *filter,
                             kb_table *kept, kb_error *error);

#endif
