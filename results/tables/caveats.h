/* What a reader must know before trusting a database's figures. */
#ifndef KB_RESULTS_TABLES_CAVEATS_H
#define KB_RESULTS_TABLES_CAVEATS_H

#include "core/base/log.h"
#include "results/statistics/filter.h"

/* Of the series that the filter keeps: warns if they are unfinished, of each that is not to be
 * compared with those beside it, if their runs mix builds or CPUs, were short of CPU, or were cut
 * short, if a budget did not bind a planner, and if some planners batch their edges and others
 * cannot. */
kb_status kb_warn_of_caveats(kb_store *store, const kb_series_list *list, const kb_filter *filter,
                             const kb_log *log, kb_error *error);

/* Of the runs that their suites last asked for, as `status` counts them. */
typedef struct kb_completion {
    double done, planned;
} kb_completion;

/* `ids` is a JSON list of experiments. */
kb_status kb_find_completion(kb_store *store, const char *ids, kb_completion *completion,
                             kb_error *error);

#endif
