#include "cli/verdicts.h"

#include "cli/terminal.h"
#include "problems/corrections.h"
#include "problems/files/scalars.h"
#include "results/tables/escape.h"

kb_status kb_call_comparisons(const kb_call *call, kb_comparison_list *list, kb_error *error)
{
    *list = (kb_comparison_list){.alpha = KB_SIGNIFICANCE, .force = kb_call_flag(call, "force")};
    const char *alpha = kb_call_option(call, "alpha");
    if (alpha && (kb_parse_number(alpha, &list->alpha, error) != KB_OK || list->alpha <= 0 ||
                  list->alpha >= 1))
        return kb_fail(error, KB_BAD_INPUT, "--alpha is \"%s\"; it takes a number between 0 and 1",
                       alpha);
    return KB_OK;
}

/* Returns whether any is of problems or budgets that differ. */
static bool warn_of_omissions(const kb_comparison_list *list, kb_sides sides)
{
    bool mismatched = false;
    for (size_t i = 0; i < list->count; i++) {
        kb_text text = {0};
        kb_describe_omission(&list->items[i], sides, &text);
        if (text.size > 0)
            kb_warn("%s", text.data);
        kb_text_free(&text);
        mismatched |= list->items[i].mismatch != KB_MATCHED;
    }
    return mismatched;
}

/* Once a problem. */
static void warn_of_corrections(const kb_comparison_list *list, kb_sides sides)
{
    const char *told = "";
    for (size_t i = 0; i < list->count; i++) {
        const kb_comparison *item = &list->items[i];
        if (item->correction == 0 || strcmp(item->a->name, told) == 0)
            continue;
        told = item->a->name;
        kb_correction_set set = item->correction <= kb_correction_count()
                                    ? (kb_correction_set)1 << (item->correction - 1)
                                    : 0;
        const kb_correction *known = kb_correction_take(&set);
        kb_warn("on %s, the correction %s came between %s and %s: %s", told,
                known ? known->name : kb_integer_digits(item->correction).text, sides.a, sides.b,
                known ? known->summary : "a newer kinobench describes it");
    }
}

/* For a format that has no room for it. */
static void tell_verdict(const kb_comparison_list *list, kb_sides sides)
{
    kb_text words = {0}, line = {0};
    kb_describe_comparisons(list, sides, &words);
    kb_escape_terminal(&line, kb_text_string(&words), words.size);
    fprintf(stderr, "%s\n", kb_text_string(&line));
    kb_text_free(&line);
    kb_text_free(&words);
}

kb_status kb_print_comparisons(const kb_comparison_list *list, kb_sides sides,
                               kb_table_format format, kb_error *error)
{
    const bool mismatched = warn_of_omissions(list, sides);
    warn_of_corrections(list, sides);
    if (list->tested == 0)
        return kb_fail(
            error, KB_BAD_INPUT, "%s and %s have no runs in common to compare%s", sides.a, sides.b,
            mismatched ? "; use --at with a moment that both budgets reach, or --force" : "");
    kb_text text = {0};
    const kb_status status = kb_comparisons_write(list, sides, format, &text, error);
    if (status == KB_OK)
        fwrite(text.data, 1, text.size, stdout);
    if (status == KB_OK && kb_table_format_is_data(format))
        tell_verdict(list, sides);
    kb_text_free(&text);
    return status;
}
