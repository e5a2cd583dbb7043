#include "results/tables/query_functions.h"

#include "core/base/array.h"
#include "core/base/sort.h"
#include "results/statistics/statistics.h"
#include "results/store/sql.h"

#include <stdlib.h>

typedef struct gathered {
    double *values;
    size_t count, capacity;
    double share;
} gathered;

static bool is_number(sqlite3_value *value)
{
    const int type = sqlite3_value_numeric_type(value);
    return type == SQLITE_INTEGER || type == SQLITE_FLOAT;
}

static bool is_null(sqlite3_value *value)
{
    return sqlite3_value_type(value) == SQLITE_NULL;
}

static void gather(sqlite3_context *call, int count, sqlite3_value **arguments)
{
    gathered *group = sqlite3_aggregate_context(call, sizeof *group);
    const double share = count == 1                ? 0.5
                         : is_number(arguments[1]) ? sqlite3_value_double(arguments[1])
                                                   : -1;
    if (!group || !KB_RESERVE(group->values, group->capacity, group->count + 1)) {
        sqlite3_result_error_nomem(call);
    } else if (share < 0 || share > 1 || (group->count > 0 && share != group->share)) {
        sqlite3_result_error(call, "quantile takes one share from 0 to 1, such as 0.9", -1);
    } else if (!is_null(arguments[0]) && !is_number(arguments[0])) {
        sqlite3_result_error(call, "median and quantile take numbers, not text", -1);
    } else {
        group->share = share;
        group->values[group->count++] =
            is_null(arguments[0]) ? INFINITY : sqlite3_value_double(arguments[0]);
    }
}

static void give_quantile(sqlite3_context *call)
{
    gathered *group = sqlite3_aggregate_context(call, 0);
    if (!group)
        return;
    if (group->count > 0) {
        kb_sort(group->values, group->count);
        sqlite3_result_double(call, kb_quantile(group->values, group->count, group->share));
    }
    free(group->values);
}

static kb_status find_cost(kb_store *store, sqlite3_value *run, sqlite3_value *seconds,
                           double *cost, kb_error *error)
{
    if (sqlite3_value_numeric_type(run) != SQLITE_INTEGER || !is_number(seconds))
        return kb_fail(error, KB_BAD_INPUT, "cost_at takes a run's id and a number of seconds");
    KB_TRY(kb_sql_each(store, "cost_at.sql",
                       KB_VALUES(kb_value_integer(sqlite3_value_int64(run)),
                                 kb_value_number(sqlite3_value_double(seconds)),
                                 kb_value_text("time")),
                       kb_sql_keep_real, cost, error));
    if (isnan(*cost))
        return kb_fail(error, KB_BAD_INPUT, "cost_at: no run has the id %lld",
                       sqlite3_value_int64(run));
    return KB_OK;
}

static void cost_at(sqlite3_context *call, int count, sqlite3_value **arguments)
{
    (void)count;
    if (is_null(arguments[0]) || is_null(arguments[1]))
        return;
    kb_error error;
    double cost = NAN;
    if (find_cost(sqlite3_user_data(call), arguments[0], arguments[1], &cost, &error) == KB_OK)
        sqlite3_result_double(call, cost);
    else
        sqlite3_result_error(call, error.message, -1);
}

static void trial_seed(sqlite3_context *call, int count, sqlite3_value **arguments)
{
    (void)count;
    if (!is_null(arguments[0]) && !is_null(arguments[1]))
        sqlite3_result_int64(call,
                             (int64_t)kb_trial_seed((uint64_t)sqlite3_value_int64(arguments[0]),
                                                    (uint64_t)sqlite3_value_int64(arguments[1])));
}

kb_status kb_add_query_functions(kb_store *store, kb_error *error)
{
    sqlite3 *db = store->db;
    if (sqlite3_create_function(db, "median", 1, SQLITE_UTF8, NULL, NULL, gather, give_quantile) ||
        sqlite3_create_function(db, "quantile", 2, SQLITE_UTF8, NULL, NULL, gather,
                                give_quantile) ||
        sqlite3_create_function(db, "cost_at", 2, SQLITE_UTF8, store, cost_at, NULL, NULL) ||
        sqlite3_create_function(db, "trial_seed", 2, SQLITE_UTF8, NULL, trial_seed, NULL, NULL))
        return kb_sql_fail(store, error);
    return KB_OK;
}
