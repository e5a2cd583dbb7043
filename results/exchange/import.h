/* Adding the runs of an OMPL log to a database. */
#ifndef KB_RESULTS_EXCHANGE_IMPORT_H
#define KB_RESULTS_EXCHANGE_IMPORT_H

#include "results/exchange/runs.h"
#include "results/store/store.h"

typedef struct kb_import_report {
    kb_text problem; /* the label that the runs went under */
    size_t added, known;
} kb_import_report;

/* Adds the runs that the database lacks, of a log that has passed kb_ompl_check. No label's runs
 * are displaced or pooled with others': a label that is taken gets a number, as in "RRT (2)". Logs
 * given the same `problem` are taken to be of one; if it is NULL, the log names its own. Free the
 * report's text even on failure. */
kb_status kb_ompl_import(kb_store *store, const kb_ompl_log *log, const char *problem,
                         kb_import_report *report, kb_error *error);

#endif
