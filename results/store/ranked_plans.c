#include "results/store/ranked_plans.h"

#include "results/store/sql.h"

typedef struct plan_visit {
    kb_plan_visitor *visit;
    void *context;
} plan_visit;

static kb_status visit_row(void *context, sqlite3_stmt *row, kb_error *error)
{
    const plan_visit *each = context;
    const char *json = (const char *)sqlite3_column_text(row, 0);
    return each->visit(each->context, json ? json : "", error);
}

kb_status kb_ranked_plans_each(kb_store *store, int64_t run_id, kb_plan_visitor *visit,
                               void *context, kb_error *error)
{
    plan_visit each = {visit, context};
    return kb_sql_each(store, "run_plans.sql", KB_VALUES(kb_value_integer(run_id)), visit_row,
                       &each, error);
}
