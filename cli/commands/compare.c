#include "cli/robustness.h"
#include "cli/verdicts.h"

static kb_status require_planner(const kb_call *call, const kb_series_list *list, const char *label,
                                 kb_error *error)
{
    kb_suggestion nearest = {.word = label};
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->items[i].planner, label) == 0)
            return KB_OK;
        kb_suggestion_offer(&nearest, list->items[i].planner);
    }
    if (nearest.best)
        return kb_fail(error, KB_BAD_INPUT, "%s: has no planner \"%s\"; did you mean \"%s\"?",
                       kb_call_argument(call, 0), label, nearest.best);
    return kb_fail(error, KB_BAD_INPUT, "%s: has no planner \"%s\"; its summary lists them",
                   kb_call_argument(call, 0), label);
}

static kb_status compare_in(const kb_call *call, kb_store **store, kb_selection *selection,
                            kb_comparison_list *list, kb_error *error)
{
    kb_sides sides = {.a = kb_call_argument(call, 1), .b = kb_call_argument(call, 2)};
    if (strcmp(sides.a, sides.b) == 0)
        return kb_fail(error, KB_BAD_INPUT, "A and B are both \"%s\"; name two planners", sides.a);
    kb_table_format format;
    KB_TRY(kb_call_format(call, &format, error));
    KB_TRY(kb_call_comparisons(call, list, error));
    KB_TRY(kb_store_open(kb_call_argument(call, 0), KB_STORE_READ, store, error));
    KB_TRY(kb_selection_load(call, *store, selection, error));
    KB_TRY(require_planner(call, &selection->series, sides.a, error));
    KB_TRY(require_planner(call, &selection->series, sides.b, error));
    KB_TRY(kb_compare_planners(&selection->groups, sides.a, sides.b, list, error));
    KB_TRY(kb_compare_units(*store, list, error));
    sides.titles = selection->titles;
    const bool trials_alone = kb_call_flag(call, "execute");
    if (!trials_alone)
        KB_TRY(kb_print_comparisons(list, sides, format, error));
    return kb_print_robustness(*store, selection, list, format, trials_alone, error);
}

static kb_status compare(kb_call *call, kb_error *error)
{
    kb_store *store = NULL;
    kb_selection selection = {0};
    kb_comparison_list list = {0};
    const kb_status status = compare_in(call, &store, &selection, &list, error);
    kb_comparisons_free(&list);
    kb_selection_free(&selection);
    kb_store_close(store);
    return status;
}

KB_COMMAND(compare) = {
    .name = "compare",
    .summary = "test which of two planners is better",
    .description = "On each problem, tests success (Fisher) and cost (Mann-Whitney, with unsolved "
                   "runs as infinite), and says who is better or that the runs cannot tell. Each "
                   "p has Holm's correction for all the tests. P(A<B) is the chance that a run of "
                   "A costs less than one of B. Families are tested by signed ranks, paired by "
                   "instance. Says so where the verdict by time differs from that by steps.",
    .arguments = {{"DB", .help = "a database of results"},
                  {"A", .help = "a planner's label"},
                  {"B", .help = "another planner's label"}},
    .options = {KB_SELECTION_OPTIONS, KB_ALPHA_OPTION, KB_FORCE_OPTION, KB_EXECUTE_OPTION,
                KB_FORMAT_OPTION},
    .example = "kinobench compare quick.db sst rrt\n"
               "kinobench compare quick.db sst rrt --at 100ms --problem 'car-*'\n"
               "kinobench compare quick.db sst rrt --at steps=1e6",
    .run = compare,
};
