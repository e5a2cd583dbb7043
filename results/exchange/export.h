/* Writing runs as OMPL's benchmark logs, for ompl_benchmark_statistics and Planner Arena. */
#ifndef KB_RESULTS_EXCHANGE_EXPORT_H
#define KB_RESULTS_EXCHANGE_EXPORT_H

#include "results/statistics/group.h"

/* Takes one log. The name is safe for a file, and no other log of the export has it. */
typedef kb_status kb_log_visitor(void *context, const char *name, const kb_text *log,
                                 kb_error *error);

/* Makes a log for each problem that has runs; one for each version and budget, where its planners
 * differ in those. The groups are not by family. */
kb_status kb_ompl_export(kb_store *store, const kb_group_list *groups, kb_log_visitor *visit,
                         void *context, kb_error *error);

#endif
