/* What `summary` and `compare` print of a suite's `execute:`: after their own table in a format for
 * people, and in its place with the option. */
#ifndef KB_CLI_ROBUSTNESS_H
#define KB_CLI_ROBUSTNESS_H

#include "cli/selection.h"
#include "results/statistics/comparison.h"

#define KB_EXECUTE_OPTION                                                                          \
    {                                                                                              \
        "execute", .help = "show only how the plans fared in the trials of the suite's execute"    \
    }

/* The summary, or the tests of `pairs` unless that is NULL. */
kb_status kb_print_robustness(kb_store *store, const kb_selection *selection,
                              const kb_comparison_list *pairs, kb_table_format format, bool alone,
                              kb_error *error);

#endif
