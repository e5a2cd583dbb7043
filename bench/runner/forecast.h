/* What a campaign is about to do, and what that can take. */
#ifndef KB_BENCH_RUNNER_FORECAST_H
#define KB_BENCH_RUNNER_FORECAST_H

#include "bench/runner/agenda.h"
#include "bench/runner/campaign.h"

#include <stdio.h>

/* One line. `path` is the database's. Here and below, `campaign` is NULL if a cluster is to do the
 * runs. */
void kb_announce(FILE *stream, const char *path, const kb_agenda *agenda,
                 const kb_campaign *campaign);

/* On standard output: which runs are new and why, and their time, memory and disk. `store` is NULL
 * if there is no database yet. */
kb_status kb_print_forecast(const char *path, const kb_agenda *agenda, const kb_campaign *campaign,
                            kb_store *store, kb_error *error);

#endif
