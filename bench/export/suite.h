/* Gives a database's suites back as files, with every default frozen. */
#ifndef KB_BENCH_EXPORT_SUITE_H
#define KB_BENCH_EXPORT_SUITE_H

#include "core/base/log.h"
#include "results/store/store.h"

/* Writes FOLDER/NAME.yaml for each suite, and logs those paths. A different file of that name is
 * never replaced. Warns of any experiment that running the file would not add to. */
kb_status kb_export_suites(kb_store *store, const char *folder, const kb_log *log, kb_error *error);

/* Appends an entry of `problems`, and opens its list of planners. "]}" ends both. `problem` is a
 * JSON object, as is `budget`, or NULL for the suite's. */
void kb_export_problem_entry(kb_text *out, const char *problem, const char *budget);

/* Appends a planner to that list. `parameters` is a JSON object. */
void kb_export_planner(kb_text *out, const char *algorithm, const char *label,
                       const char *parameters);

#endif
