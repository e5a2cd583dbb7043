/* A reproduction as one HTML page, with no script and no other file. */
#ifndef KB_BENCH_REPRODUCTION_PAGE_H
#define KB_BENCH_REPRODUCTION_PAGE_H

#include "bench/reproduction/estimate.h"

/* Appends the page. `source` says where its numbers come from. `caveats` has one column and no row
 * of names, and is read last, so the evidence's log may add to it. */
kb_status kb_reproduction_page(kb_evidence *evidence, const kb_reproduction *paper,
                               const char *source, const kb_table *caveats, kb_text *page,
                               kb_error *error);

#endif
