/* A paper's claims and tables, filled in from a database. */
#ifndef KB_BENCH_REPRODUCTION_TABLES_H
#define KB_BENCH_REPRODUCTION_TABLES_H

#include "bench/reproduction/estimate.h"

/* A row a case, with the verdict last. For programs, each number has a column of its own. Free this
 * table and the next even on failure. */
kb_status kb_claims_table(kb_evidence *evidence, const kb_reproduction *paper, bool for_programs,
                          kb_table *table, kb_error *error);

kb_status kb_spec_table(kb_evidence *evidence, const kb_table_spec *spec, kb_table *table,
                        kb_error *error);

/* Leaves a claim's words in the row of its first case alone. */
void kb_blank_repeated_claims(kb_table *table);

#endif
