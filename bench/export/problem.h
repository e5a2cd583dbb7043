/* A stored problem, taken out of the database with the files that it names. */
#ifndef KB_BENCH_EXPORT_PROBLEM_H
#define KB_BENCH_EXPORT_PROBLEM_H

#include "core/base/log.h"
#include "results/store/store.h"

/* Writes the files under FOLDER/files, and sets `json`, which starts empty, to the problem as a
 * suite in `folder` names them. Free it even on failure. */
kb_status kb_export_problem(kb_store *store, int64_t problem_id, const char *folder,
                            const kb_log *log, kb_text *json, kb_error *error);

/* Makes a resolved problem name a file by another path. Any store will do. */
kb_status kb_rename_problem_file(kb_store *store, kb_text *json, const char *old_path,
                                 const char *new_path, kb_error *error);

#endif
