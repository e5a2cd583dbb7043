/* What the commands compare and regress share. */
#ifndef KB_CLI_VERDICTS_H
#define KB_CLI_VERDICTS_H

#include "cli/selection.h"
#include "results/tables/comparison_table.h"

#define KB_ALPHA_OPTION                                                                            \
    {                                                                                              \
        "alpha", 0, "P", .help = "the chance of any false alarm to allow (default 0.05)"           \
    }
#define KB_FORCE_OPTION                                                                            \
    {                                                                                              \
        "force", .help = "also compare runs whose problems or budgets differ, with a warning"      \
    }

/* Starts an empty list from those two options. */
kb_status kb_call_comparisons(const kb_call *call, kb_comparison_list *list, kb_error *error);

/* Prints the table and the verdict, and warns of all that was left out. A list in which nothing
 * could be compared is bad input. */
kb_status kb_print_comparisons(const kb_comparison_list *list, kb_sides sides,
                               kb_table_format format, kb_error *error);

#endif
