#include "cli/tables.h"

#include "cli/robustness.h"
#include "results/tables/summary_table.h"

#include <stdio.h>

kb_status kb_call_format(const kb_call *call, kb_table_format *format, kb_error *error)
{
    const char *name = kb_call_option(call, "format");
    return kb_table_format_find(name ? name : "table", format, error);
}

kb_status kb_print_table(const kb_table *table, kb_table_format format, kb_error *error)
{
    kb_text text = {0};
    const kb_status status = kb_table_write(table, format, &text, error);
    if (status == KB_OK)
        fwrite(text.data, 1, text.size, stdout);
    kb_text_free(&text);
    return status;
}

kb_status kb_print_summary(const kb_call *call, kb_store *store, kb_table_format format,
                           kb_error *error)
{
    kb_selection selection = {0};
    kb_text text = {0};
    kb_status status = kb_selection_load(call, store, &selection, error);
    const bool trials_alone = call && kb_call_flag(call, "execute");
    if (status == KB_OK && !trials_alone)
        status = kb_summaries_write(&selection.groups, &selection.titles, format, &text, error);
    if (status == KB_OK) {
        fputs(kb_text_string(&text), stdout);
        status = kb_print_robustness(store, &selection, NULL, format, trials_alone, error);
    }
    kb_text_free(&text);
    kb_selection_free(&selection);
    return status;
}
