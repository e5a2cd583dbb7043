/* What a reader must know before trusting a database's figures. */
#ifndef KB_BENCH_CAVEATS_H
#define KB_BENCH_CAVEATS_H

#include "results/store.h"

/* Warns if the runs that the labels show mix builds or CPUs, were short of CPU, or were cut short.
 */
kb_status kb_warn_of_caveats(kb_store *store, kb_error *error);

#endif
