#include "cli/robustness.h"

#include "results/tables/escape.h"
#include "results/tables/robustness_table.h"

#include <stdlib.h>

static kb_status print_verdict(const kb_robustness_comparisons *found,
                               const kb_table_titles *titles, kb_table_format format,
                               kb_error *error)
{
    kb_text words = {0}, line = {0};
    kb_describe_robustness(found, titles, &words);
    kb_escape_terminal(&line, kb_text_string(&words), words.size);
    const bool failed = words.failed || line.failed;
    if (!failed && format == KB_FORMAT_TABLE)
        printf("\n%s\n", kb_text_string(&line));
    else if (!failed)
        fprintf(stderr, "%s\n", kb_text_string(&line));
    kb_text_free(&line);
    kb_text_free(&words);
    return failed ? kb_fail_memory(error) : KB_OK;
}

static kb_status print(const kb_robustness_list *list, const kb_robustness_comparisons *found,
                       const kb_table_titles *titles, kb_table_format format, kb_error *error)
{
    kb_table table = {0};
    if (found)
        kb_robustness_comparison_table(found, titles, kb_table_format_is_data(format), &table);
    else
        kb_robustness_table(list, titles, kb_table_format_is_data(format), &table);
    const kb_status status = kb_print_table(&table, format, error);
    kb_table_free(&table);
    return status == KB_OK && found ? print_verdict(found, titles, format, error) : status;
}

kb_status kb_print_robustness(kb_store *store, const kb_selection *selection,
                              const kb_comparison_list *pairs, kb_table_format format, bool alone,
                              kb_error *error)
{
    if (!alone && format != KB_FORMAT_TABLE && format != KB_FORMAT_MARKDOWN)
        return KB_OK;
    kb_robustness_list list;
    kb_robustness_comparisons found = {0};
    kb_status status = kb_robustness_load(store, &selection->groups, &list, error);
    if (status == KB_OK && pairs)
        status = kb_compare_robustness(&list, pairs, &found, error);
    const bool any = (pairs ? found.count : list.count) > 0;
    if (status == KB_OK && !any && alone)
        status = kb_fail(error, KB_BAD_INPUT,
                         "there are no trials to show; a suite's key \"execute\" makes them, of "
                         "the final plans and not of those at --at");
    if (status == KB_OK && any) {
        fputs(alone ? "" : "\n", stdout);
        status = print(&list, pairs ? &found : NULL, &selection->titles, format, error);
    }
    free(found.items);
    kb_robustness_free(&list);
    return status;
}
