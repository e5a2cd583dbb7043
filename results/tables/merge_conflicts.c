#include "results/tables/merge_conflicts.h"

#include "results/store/sql.h"

enum { MAX_CONFLICTS = 10 };

typedef struct review {
    kb_store *store;
    kb_table *conflicts;
} review;

static kb_status append_item(void *list, sqlite3_stmt *row, kb_error *error)
{
    kb_text *text = list;
    kb_text_printf(text, "%s%s", text->size > 0 ? ", " : "", kb_sql_text(row, 0));
    return text->failed ? kb_fail_memory(error) : KB_OK;
}

kb_status kb_merge_inputs_add(kb_text *inputs, kb_store *store, kb_error *error)
{
    return kb_sql_each(store, "merge_input.sql", KB_VALUES(kb_value_text(store->path)), append_item,
                       inputs, error);
}

/* A row has the sentence's beginning and end, and the two documents whose differences go between.
 */
static kb_status add_conflict(void *context, sqlite3_stmt *row, kb_error *error)
{
    const review *r = context;
    const size_t count = kb_table_height(r->conflicts);
    if (count == MAX_CONFLICTS)
        kb_table_printf(r->conflicts,
                        "more differs; `run --dry-run` lists the runs that a suite lacks");
    if (count >= MAX_CONFLICTS)
        return KB_OK;
    kb_text differences = {0};
    const kb_status status = kb_sql_each(r->store, "json_differences.sql",
                                         KB_VALUES(kb_sql_column(row, 2), kb_sql_column(row, 3)),
                                         append_item, &differences, error);
    kb_table_printf(r->conflicts, "%s: %s; %s", kb_sql_text(row, 0),
                    differences.size > 0 ? differences.data
                                         : "a file that it reads, a plugin or the release differs",
                    kb_sql_text(row, 1));
    kb_text_free(&differences);
    return status;
}

kb_status kb_merge_conflicts(kb_store *merged, const kb_text *inputs, kb_table *conflicts,
                             kb_error *error)
{
    *conflicts = (kb_table){.column_count = 1};
    review r = {merged, conflicts};
    const kb_value list[] = {kb_value_text(kb_text_string(inputs)),
                             kb_value_integer(MAX_CONFLICTS + 1)};
    KB_TRY(kb_sql_each(merged, "merge_other_suites.sql", list, 2, add_conflict, &r, error));
    KB_TRY(kb_sql_each(merged, "merge_hidden.sql", list, 2, add_conflict, &r, error));
    return conflicts->failed ? kb_fail_memory(error) : KB_OK;
}
