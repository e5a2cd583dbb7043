#include "bench/tables.h"

#include "bench/caveats.h"
#include "bench/selection.h"
#include "results/summary_table.h"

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

kb_status kb_load_series(kb_store *store, kb_series_list *list, kb_table *kept, kb_error *error)
{
    KB_TRY(kb_series_load(store, list, error));
    for (size_t i = 0; i < list->count; i++) {
        const kb_series *series = &list->items[i];
        if (series->is_outdated)
            kb_caveat(
                kept,
                "\"%s\" ran on \"%s\" before that problem or its budget changed, so it cannot "
                "be compared with the planners that ran since",
                series->planner, series->problem);
    }
    return kb_warn_of_caveats(store, kept, error);
}

kb_status kb_print_chosen_summary(const kb_call *call, kb_store *store, kb_table_format format,
                                  kb_error *error)
{
    kb_selection selection = {0};
    kb_text text = {0};
    kb_status status = kb_selection_load(call, store, &selection, error);
    if (status == KB_OK)
        status = kb_summaries_write(&selection.groups, format, &text, error);
    if (status == KB_OK)
        fwrite(text.data, 1, text.size, stdout);
    kb_text_free(&text);
    kb_selection_free(&selection);
    return status;
}

kb_status kb_print_summary(kb_store *store, kb_table_format format, kb_error *error)
{
    return kb_print_chosen_summary(NULL, store, format, error);
}
