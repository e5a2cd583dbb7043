#include "bench/cluster/spool.h"

#include "bench/cluster/parcel.h"
#include "core/base/array.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

kb_path kb_path_printf(const char *format, ...)
{
    kb_path path;
    va_list arguments;
    va_start(arguments, format);
    if (vsnprintf(path.text, sizeof path.text, format, arguments) >= (int)sizeof path.text)
        path.text[0] = '\0';
    va_end(arguments);
    return path;
}

kb_status kb_make_folder(const char *path, kb_error *error)
{
    if (mkdir(path, 0777) == 0 || errno == EEXIST)
        return KB_OK;
    return kb_fail(error, KB_FAILED, "cannot make %s: %s", path, strerror(errno));
}

static void lay_out_order(kb_parcel *parcel, void *contents)
{
    kb_order *order = contents;
    kb_parcel_text(parcel, &order->job_name);
    KB_PARCEL(parcel, order->snapshot);
    KB_PARCEL(parcel, order->tries);
    KB_PARCEL(parcel, order->workers);
    KB_PARCEL(parcel, order->runs_a_task);
    KB_PARCEL_LIST(parcel, order->runs, order->run_count, true);
}

kb_status kb_order_save(const char *array, const kb_order *order, kb_error *error)
{
    kb_order copy = *order;
    return kb_parcel_save(kb_path_printf("%s/order", array).text, lay_out_order, &copy, error);
}

kb_status kb_order_load(const char *array, kb_order *order, kb_document *memory, kb_error *error)
{
    *order = (kb_order){0};
    return kb_parcel_load(kb_path_printf("%s/order", array).text, lay_out_order, order, memory,
                          error);
}

static void lay_out_lists(kb_parcel *parcel, kb_run_record *run)
{
    KB_PARCEL_LIST(parcel, run->improvements, run->improvement_count, true);
    KB_PARCEL_LIST(parcel, run->progress, run->progress_count, true);
    kb_measurement *figures =
        kb_parcel_list(parcel, run->measurements, &run->measurement_count, sizeof *figures, false);
    run->measurements = figures;
    for (size_t i = 0; i < run->measurement_count; i++) {
        kb_parcel_text(parcel, &figures[i].name);
        KB_PARCEL(parcel, figures[i].value);
    }
    const char **plans = kb_parcel_list(parcel, run->plans, &run->plan_count, sizeof *plans, false);
    run->plans = plans;
    for (size_t i = 0; i < run->plan_count; i++)
        kb_parcel_text(parcel, &plans[i]);
    if (kb_parcel_has_tail(parcel, run->cycle_count > 0 || run->shared_core))
        KB_PARCEL_LIST(parcel, run->cycles, run->cycle_count, true);
    if (kb_parcel_has_tail(parcel, run->shared_core))
        KB_PARCEL(parcel, run->shared_core);
}

static void lay_out_result(kb_parcel *parcel, void *contents)
{
    kb_build *build = &((kb_node_result *)contents)->build;
    kb_run_record *run = &((kb_node_result *)contents)->run;
    const char **const texts[] = {&build->version, &build->commit, &build->compiler,
                                  &build->engines, &build->cpu,    &build->host,
                                  &build->isa,     &run->message};
    for (size_t i = 0; i < KB_COUNT(texts); i++)
        kb_parcel_text(parcel, texts[i]);
    KB_PARCEL(parcel, run->trial);
    KB_PARCEL(parcel, run->seed);
    KB_PARCEL(parcel, run->status);
    KB_PARCEL(parcel, run->checked);
    KB_PARCEL(parcel, run->repeatable);
    KB_PARCEL(parcel, run->started);
    KB_PARCEL(parcel, run->goal_distance);
    KB_PARCEL(parcel, run->seconds);
    KB_PARCEL(parcel, run->cpu_seconds);
    KB_PARCEL(parcel, run->check_seconds);
    KB_PARCEL(parcel, run->iterations);
    KB_PARCEL(parcel, run->steps);
    KB_PARCEL(parcel, run->nodes);
    KB_PARCEL(parcel, run->peak_bytes);
    lay_out_lists(parcel, run);
}

kb_status kb_node_result_save(const char *path, const kb_node_result *result, kb_error *error)
{
    kb_node_result copy = *result;
    return kb_parcel_save(path, lay_out_result, &copy, error);
}

kb_status kb_node_result_load(const char *path, kb_node_result *result, kb_document *memory,
                              kb_error *error)
{
    *result = (kb_node_result){0};
    return kb_parcel_load(path, lay_out_result, result, memory, error);
}
