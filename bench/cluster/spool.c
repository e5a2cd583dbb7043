#include "bench/cluster/spool.h"

#include "bench/cluster/message.h"
#include "core/base/array.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

kb_file_path kb_file_path_printf(const char *format, ...)
{
    kb_file_path path;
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

static void lay_out_order(kb_message *message, void *contents)
{
    kb_order *order = contents;
    kb_message_text(message, &order->job_name);
    KB_MESSAGE(message, order->snapshot);
    KB_MESSAGE(message, order->tries);
    KB_MESSAGE(message, order->workers);
    KB_MESSAGE(message, order->runs_a_task);
    KB_MESSAGE_LIST(message, order->runs, order->run_count, true);
}

kb_status kb_order_save(const char *array, const kb_order *order, kb_error *error)
{
    kb_order copy = *order;
    return kb_message_save(kb_file_path_printf("%s/order", array).text, lay_out_order, &copy,
                           error);
}

kb_status kb_order_load(const char *array, kb_order *order, kb_document *memory, kb_error *error)
{
    *order = (kb_order){0};
    return kb_message_load(kb_file_path_printf("%s/order", array).text, lay_out_order, order,
                           memory, error);
}

static void lay_out_lists(kb_message *message, kb_run_record *run)
{
    KB_MESSAGE_LIST(message, run->improvements, run->improvement_count, true);
    KB_MESSAGE_LIST(message, run->progress, run->progress_count, true);
    kb_measurement *figures = kb_message_list(message, run->measurements, &run->measurement_count,
                                              sizeof *figures, false);
    run->measurements = figures;
    for (size_t i = 0; i < run->measurement_count; i++) {
        kb_message_text(message, &figures[i].name);
        KB_MESSAGE(message, figures[i].value);
    }
    const char **plans =
        kb_message_list(message, run->plans, &run->plan_count, sizeof *plans, false);
    run->plans = plans;
    for (size_t i = 0; i < run->plan_count; i++)
        kb_message_text(message, &plans[i]);
    if (kb_message_has_tail(message, run->cycle_count > 0 || run->shared_core))
        KB_MESSAGE_LIST(message, run->cycles, run->cycle_count, true);
    if (kb_message_has_tail(message, run->shared_core))
        KB_MESSAGE(message, run->shared_core);
}

static void lay_out_result(kb_message *message, void *contents)
{
    kb_build *build = &((kb_node_result *)contents)->build;
    kb_run_record *run = &((kb_node_result *)contents)->run;
    const char **const texts[] = {&build->version, &build->commit, &build->compiler,
                                  &build->engines, &build->cpu,    &build->host,
                                  &build->isa,     &run->message};
    for (size_t i = 0; i < KB_COUNT(texts); i++)
        kb_message_text(message, texts[i]);
    KB_MESSAGE(message, run->trial);
    KB_MESSAGE(message, run->seed);
    KB_MESSAGE(message, run->status);
    KB_MESSAGE(message, run->checked);
    KB_MESSAGE(message, run->repeatable);
    KB_MESSAGE(message, run->started);
    KB_MESSAGE(message, run->goal_distance);
    KB_MESSAGE(message, run->seconds);
    KB_MESSAGE(message, run->cpu_seconds);
    KB_MESSAGE(message, run->check_seconds);
    KB_MESSAGE(message, run->iterations);
    KB_MESSAGE(message, run->steps);
    KB_MESSAGE(message, run->nodes);
    KB_MESSAGE(message, run->peak_bytes);
    lay_out_lists(message, run);
}

kb_status kb_node_result_save(const char *path, const kb_node_result *result, kb_error *error)
{
    kb_node_result copy = *result;
    return kb_message_save(path, lay_out_result, &copy, error);
}

kb_status kb_node_result_load(const char *path, kb_node_result *result, kb_document *memory,
                              kb_error *error)
{
    *result = (kb_node_result){0};
    return kb_message_load(path, lay_out_result, result, memory, error);
}
