#include "cli/robustness.h"

static kb_status summary(kb_call *call, kb_error *error)
{
    kb_table_format format;
    kb_store *store = NULL;
    KB_TRY(kb_call_format(call, &format, error));
    KB_TRY(kb_store_open(kb_call_argument(call, 0), KB_STORE_READ, &store, error));
    const kb_status status = kb_print_summary(call, store, format, error);
    kb_store_close(store);
    return status;
}

KB_COMMAND(summary) = {
    .name = "summary",
    .summary = "show how each planner did on each problem",
    .description = "Shows, for each problem and planner: success, the median time to the first "
                   "plan, the median cost, iterations a second, median peak memory, and the runs "
                   "that failed. Intervals are at 95%. An unsolved run counts as infinite, so a "
                   "median is \"inf\" unless over half of the runs were solved. A family's costs "
                   "are relative to the best on each instance.",
    .arguments = {{"DB", .help = "a database of results"}},
    .options = {KB_SELECTION_OPTIONS, KB_PLANNER_OPTION, KB_EXECUTE_OPTION, KB_FORMAT_OPTION},
    .example = "kinobench summary quick.db\n"
               "kinobench summary quick.db --at 100ms --problem 'car-*'\n"
               "kinobench summary quick.db --format latex > results.tex",
    .run = summary,
};
