/* Gives a database's suites back as files, with every default frozen. */
#ifndef KB_BENCH_EXPORT_SUITE_H
#define KB_BENCH_EXPORT_SUITE_H

#include "core/base/log.h"
#include "results/store/store.h"

/* Writes FOLDER/NAME.yaml for each suite, and logs those paths. A different file of that name is
 * never replaced. Warns of any experiment that running the file would not add to. */
kb_status kb_export_suites(kb_store *store, const char *folder, const kb_log *log, kb_error *error);

/* Appends a planner to the list of a problem's own, which the `first` opens and the caller closes.
 * `parameters` is a JSON object. */
void kb_export_planner(kb_text *out, bool first, const char *algorithm, const char *label,
                       const char *parameters);

#endif
