/* A database's runs as files for OMPL's tools. */
#ifndef KB_BENCH_EXPORT_OMPL_H
#define KB_BENCH_EXPORT_OMPL_H

#include "results/store/store.h"

/* Writes a log for each problem into the folder, which it makes, and prints their paths. */
kb_status kb_export_ompl(kb_store *store, const char *folder, kb_error *error);

#endif
