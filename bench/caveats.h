/* What a reader must know before trusting a database's figures. */
#ifndef KB_BENCH_CAVEATS_H
#define KB_BENCH_CAVEATS_H

#include "results/store.h"
#include "results/table.h"

/* Warns, and adds the same words as a cell of `kept` unless that is NULL. */
void kb_caveat(kb_table *kept, const char *format, ...) KB_PRINTF(2, 3);

/* Warns if the runs that the labels show mix builds or CPUs, were short of CPU, or were cut short.
 */
kb_status kb_warn_of_caveats(kb_store *store, kb_table *kept, kb_error *error);

#endif
