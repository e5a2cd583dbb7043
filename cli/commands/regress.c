#include "cli/verdicts.h"

static kb_status compare_databases(kb_call *call, kb_selection *old, kb_selection *new,
                                   kb_comparison_list *list, kb_error *error)
{
    kb_table_format format;
    KB_TRY(kb_call_format(call, &format, error));
    KB_TRY(kb_call_comparisons(call, list, error));
    KB_TRY(kb_selection_open(call, 0, old, error));
    KB_TRY(kb_selection_open(call, 1, new, error));
    KB_TRY(kb_compare_databases(&old->groups, &new->groups, list, error));
    if (list->lead & KB_A_BETTER)
        call->answer = KB_EXIT_NEGATIVE;
    return kb_print_comparisons(list, (kb_sides){"old", "new", true, new->titles}, format, error);
}

static kb_status regress(kb_call *call, kb_error *error)
{
    kb_selection old = {0}, new = {0};
    kb_comparison_list list = {0};
    const kb_status status = compare_databases(call, &old, &new, &list, error);
    kb_comparisons_free(&list);
    kb_selection_free(&new);
    kb_selection_free(&old);
    return status;
}

KB_COMMAND(regress) = {
    .name = "regress",
    .summary = "test whether any planner got worse between two databases",
    .description = "Compares each planner with itself, problem by problem, by the tests of "
                   "compare. Exits with 1 if it solves significantly fewer runs or has "
                   "significantly higher costs anywhere in NEW, and with 2 if the databases have "
                   "nothing in common.",
    .arguments = {{"OLD", .help = "the database to hold to"},
                  {"NEW", .help = "the database to judge"}},
    .options = {KB_SELECTION_OPTIONS, KB_PLANNER_OPTION, KB_ALPHA_OPTION, KB_FORCE_OPTION,
                KB_FORMAT_OPTION},
    .example = "kinobench regress baseline.db tonight.db\n"
               "kinobench regress baseline.db tonight.db --planner sst --alpha 0.01",
    .run = regress,
};
