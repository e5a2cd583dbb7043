/* What a suite run is about to do, and what that can take. */
#ifndef KB_CLI_FORECAST_H
#define KB_CLI_FORECAST_H

#include "bench/runner/suite_run.h"
#include "bench/runner/work_list.h"

#include <stdio.h>

/* One line. `path` is the database's. Here and below, `suite_run` is NULL if a cluster is to do the
 * runs. */
void kb_announce(FILE *stream, const char *path, const kb_work_list *work_list,
                 const kb_suite_run *suite_run);

/* Of stored runs that a correction outdates. */
void kb_warn_of_outdated_runs(const kb_work_list *work_list);

/* One line on standard output: the tasks and requests for the scheduled runs. */
void kb_print_submission(const kb_suite_run *suite_run);

/* On standard output: which runs are new and why, and their time, memory and disk. `store` is NULL
 * if there is no database yet. */
kb_status kb_print_forecast(const char *path, const kb_work_list *work_list,
                            const kb_suite_run *suite_run, kb_store *store, kb_error *error);

#endif
