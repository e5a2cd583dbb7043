#include "bench/cluster/spool.h"

#include "bench/cluster/message.h"
#include "core/base/array.h"
#include "results/store/columns.h"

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

static void lay_out_row(kb_message *message, const kb_run_table *table, unsigned format, char *row)
{
    for (const kb_column *column = table->columns; column->name; column++) {
        if (column->format != format)
            continue;
        if (column->type == KB_COLUMN_TEXT)
            kb_message_text(message, (const char **)(row + column->offset));
        else
            kb_message_bytes(message, row + column->offset, column->size);
        if (column->type == KB_COLUMN_ENUM && table != kb_run_tables)
            KB_MESSAGE(message, (uint32_t){0}); /* a list's numbers take 8 bytes each */
    }
}

static void lay_out_list(kb_message *message, const kb_run_table *table, unsigned format,
                         kb_run_record *run)
{
    size_t count;
    char *rows = (char *)kb_run_list(run, table, &count);
    if (format == table->format) {
        const char *before = rows;
        rows = kb_message_list(message, rows, &count, table->row_size, false);
        for (size_t i = 0; rows != before && i < count; i++) /* they are being loaded */
            kb_columns_clear(table, rows + i * table->row_size);
        memcpy((char *)run + table->rows_offset, &rows, sizeof rows);
        memcpy((char *)run + table->count_offset, &count, sizeof count);
    }
    for (size_t i = 0; i < count; i++)
        lay_out_row(message, table, format, rows + i * table->row_size);
}

/* What each format of the database added follows that of the one before. So the file of an older
 * program only ends sooner, and the columns that it lacks stay NULL. */
static void lay_out_result(kb_message *message, void *contents)
{
    kb_build *build = &((kb_node_result *)contents)->build;
    kb_run_record *run = &((kb_node_result *)contents)->run;
    const char **const texts[] = {&build->version, &build->commit, &build->compiler,
                                  &build->engines, &build->cpu,    &build->host,
                                  &build->isa};
    for (size_t i = 0; i < KB_COUNT(texts); i++)
        kb_message_text(message, texts[i]);
    for (unsigned format = 1; format <= kb_store_format(); format++) {
        if (format > 1 && !kb_message_has_tail(message))
            break;
        lay_out_row(message, kb_run_tables, format, (char *)run);
        for (size_t i = 1; i < KB_RUN_TABLE_COUNT; i++)
            lay_out_list(message, &kb_run_tables[i], format, run);
    }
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
    kb_columns_clear(kb_run_tables, &result->run);
    return kb_message_load(path, lay_out_result, result, memory, error);
}
