#include "results/store/columns.h"

// clang-format off
#define TYPE_OF(member)                                                                            \
    _Generic((member), bool: KB_COLUMN_BOOL, unsigned: KB_COLUMN_ENUM, int64_t: KB_COLUMN_INTEGER, \
             uint64_t: KB_COLUMN_COUNT, double: KB_COLUMN_REAL, const char *: KB_COLUMN_TEXT)
// clang-format on

/* A column has the name of its member. */
#define MEMBER(row, member)                                                                        \
#member, offsetof(row, member), sizeof(((row *)0)->member), TYPE_OF(((row *)0)->member)

static const char *status_name(unsigned status)
{
    return kb_run_status_name((kb_run_status)status);
}

static const char *choice_name(unsigned choice)
{
    return kb_cycle_choice_name((kb_cycle_choice)choice);
}

/* Slurm's tasks write the columns of a format in the order below, so a released order stays. */

static const kb_column run_columns[] = {
    {MEMBER(kb_run_row, experiment_id), .format = 0},
    {MEMBER(kb_run_row, launch_id), .format = 0},
    {MEMBER(kb_run_row, first_seconds), .format = 0},
    {MEMBER(kb_run_row, first_cost), .format = 0},
    {MEMBER(kb_run_row, cost), .format = 0, .compared = 3},
    {MEMBER(kb_run_record, message), .format = 1, .sql = "nullif(?, '')"},
    {MEMBER(kb_run_record, trial), .format = 1},
    {MEMBER(kb_run_record, seed), .format = 1},
    {MEMBER(kb_run_record, status), .format = 1, .compared = 1, .enum_name = status_name},
    {MEMBER(kb_run_record, checked), .format = 1},
    {MEMBER(kb_run_record, repeatable), .format = 1},
    {MEMBER(kb_run_record, started), .format = 1,
     .sql = "strftime('%Y-%m-%dT%H:%M:%fZ', nullif(?, 0), 'unixepoch')"},
    {MEMBER(kb_run_record, goal_distance), .format = 1, .compared = 6},
    {MEMBER(kb_run_record, seconds), .format = 1},
    {MEMBER(kb_run_record, cpu_seconds), .format = 1},
    {MEMBER(kb_run_record, check_seconds), .format = 1},
    {MEMBER(kb_run_record, iterations), .format = 1, .compared = 2},
    {MEMBER(kb_run_record, steps), .format = 1, .compared = 4},
    {MEMBER(kb_run_record, nodes), .format = 1, .compared = 5},
    {MEMBER(kb_run_record, peak_bytes), .format = 1},
    {MEMBER(kb_run_record, shared_core), .format = 3},
    {0},
};

static const kb_column improvement_columns[] = {
    {MEMBER(kb_improvement, seconds), .format = 1},
    {MEMBER(kb_improvement, iterations), .format = 1, .compared = 1},
    {MEMBER(kb_improvement, steps), .format = 1, .compared = 1},
    {MEMBER(kb_improvement, cost), .format = 1, .compared = 1},
    {0},
};

static const kb_column progress_columns[] = {
    {MEMBER(kb_progress_sample, seconds), .format = 1},
    {MEMBER(kb_progress_sample, iterations), .format = 1, .compared = 1},
    {MEMBER(kb_progress_sample, steps), .format = 1, .compared = 1},
    {MEMBER(kb_progress_sample, nodes), .format = 1, .compared = 1},
    {MEMBER(kb_progress_sample, mean_node_cost), .format = 1, .compared = 1},
    {0},
};

static const kb_column cycle_columns[] = {
    {MEMBER(kb_cycle, time), .format = 2, .compared = 1},
    {MEMBER(kb_cycle, x), .format = 2, .compared = 1},
    {MEMBER(kb_cycle, y), .format = 2, .compared = 1},
    {MEMBER(kb_cycle, theta), .format = 2, .compared = 1},
    {MEMBER(kb_cycle, sensed_cells), .format = 2, .compared = 1},
    {MEMBER(kb_cycle, choice), .format = 2, .compared = 1, .enum_name = choice_name},
    {MEMBER(kb_cycle, new_cost), .format = 2, .compared = 1},
    {MEMBER(kb_cycle, old_cost), .format = 2, .compared = 1},
    {MEMBER(kb_cycle, repaired_cost), .format = 2, .compared = 1},
    {MEMBER(kb_cycle, cost), .format = 2, .compared = 1},
    {MEMBER(kb_cycle, alpha), .format = 2, .compared = 1},
    {MEMBER(kb_cycle, stray), .format = 2, .compared = 1},
    {MEMBER(kb_cycle, mhd), .format = 2, .compared = 1},
    {MEMBER(kb_cycle, iterations), .format = 2, .compared = 1},
    {MEMBER(kb_cycle, nodes), .format = 2, .compared = 1},
    {MEMBER(kb_cycle, seconds), .format = 2},
    {MEMBER(kb_cycle, search_seconds), .format = 2},
    {MEMBER(kb_cycle, repair_seconds), .format = 2},
    {0},
};

static const kb_column measurement_columns[] = {
    {MEMBER(kb_measurement, name), .format = 1},
    {MEMBER(kb_measurement, value), .format = 1},
    {0},
};

static const kb_column plan_columns[] = {
    {"json", 0, sizeof(const char *), KB_COLUMN_TEXT, .format = 1, .compared = 1},
    {0},
};

#define LIST(rows, count)                                                                          \
    sizeof *((kb_run_record *)0)->rows, offsetof(kb_run_record, rows),                             \
        offsetof(kb_run_record, count)

const kb_run_table kb_run_tables[] = {
    {"stored_runs", run_columns, 1, .row_size = sizeof(kb_run_row)},
    {"stored_improvements", improvement_columns, 1, LIST(improvements, improvement_count),
     .number = "number"},
    {"stored_progress", progress_columns, 1, LIST(progress, progress_count), .number = "number",
     .max_rows = KB_MAX_PROGRESS_SAMPLES},
    {"stored_cycles", cycle_columns, 2, LIST(cycles, cycle_count), .number = "cycle"},
    {"stored_measurements", measurement_columns, 1, LIST(measurements, measurement_count),
     .number = NULL},
    {"stored_plans", plan_columns, 1, LIST(plans, plan_count), .number = "rank"},
};

kb_value kb_column_value(const kb_column *column, const void *row)
{
    const void *member = (const char *)row + column->offset;
    switch (column->type) {
    case KB_COLUMN_BOOL:
        return kb_value_integer(*(const bool *)member);
    case KB_COLUMN_ENUM:
        return kb_value_text(column->enum_name(*(const unsigned *)member));
    case KB_COLUMN_INTEGER:
        return kb_value_integer(*(const int64_t *)member);
    case KB_COLUMN_COUNT:
        return kb_value_count(*(const uint64_t *)member);
    case KB_COLUMN_REAL:
        return kb_value_real(*(const double *)member);
    case KB_COLUMN_TEXT:
        return kb_value_text(*(const char *const *)member);
    }
    return kb_value_null();
}

void kb_columns_clear(const kb_run_table *table, void *row)
{
    for (const kb_column *column = table->columns; column->name; column++) {
        void *member = (char *)row + column->offset;
        if (column->format == 0)
            continue;
        if (column->type == KB_COLUMN_REAL)
            *(double *)member = NAN;
        else if (column->type == KB_COLUMN_COUNT)
            *(uint64_t *)member = KB_UNKNOWN_COUNT;
        else
            memset(member, 0, column->size);
    }
}

const char *kb_run_list(const kb_run_record *run, const kb_run_table *table, size_t *count)
{
    const char *rows;
    memcpy(&rows, (const char *)run + table->rows_offset, sizeof rows);
    memcpy(count, (const char *)run + table->count_offset, sizeof *count);
    return rows;
}
