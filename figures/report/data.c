#include "figures/report/data.h"

#include "results/tables/escape.h"

#include <inttypes.h>

static void begin(kb_text *data, const char *key)
{
    if (data->size > 0 && !strchr("{[", data->data[data->size - 1]))
        kb_text_append(data, ",", 1);
    if (key)
        kb_text_printf(data, "\"%s\":", key);
}

void kb_data_open(kb_text *data, const char *key, char bracket)
{
    begin(data, key);
    kb_text_append(data, &bracket, 1);
}

void kb_data_close(kb_text *data, char bracket)
{
    kb_text_append(data, &bracket, 1);
}

void kb_data_text(kb_text *data, const char *key, const char *text)
{
    begin(data, key);
    if (text)
        kb_escape_json(data, text, strlen(text));
    else
        kb_text_printf(data, "null");
}

void kb_data_words(kb_text *data, const char *key, kb_text *words)
{
    kb_data_text(data, key, kb_text_string(words));
    data->failed |= words->failed;
    kb_text_free(words);
}

static void put_number(kb_text *data, const char *key, double number, int digits)
{
    begin(data, key);
    if (isfinite(number))
        kb_text_printf(data, "%.*g", digits, number);
    else
        kb_text_printf(data, "%s", isnan(number) ? "null" : number > 0 ? "1e999" : "-1e999");
}

void kb_data_number(kb_text *data, const char *key, double number)
{
    put_number(data, key, number, 5);
}

void kb_data_coordinate(kb_text *data, const char *key, double number)
{
    put_number(data, key, round(number * 1000) / 1000, 15);
}

void kb_data_count(kb_text *data, const char *key, uint64_t count)
{
    begin(data, key);
    kb_text_printf(data, "%" PRIu64, count);
}

static void put_cell(kb_text *data, const kb_value *cell)
{
    if (cell->type == KB_VALUE_INTEGER) {
        begin(data, NULL);
        kb_text_printf(data, "\"%" PRId64 "\"", cell->integer);
    } else if (cell->type == KB_VALUE_REAL) {
        kb_data_text(data, NULL, kb_exact(cell->real).text);
    } else {
        kb_data_text(data, NULL, cell->type == KB_VALUE_TEXT ? cell->bytes : NULL);
    }
}

void kb_data_table(kb_text *data, const char *key, const kb_table *table)
{
    kb_data_open(data, key, '[');
    for (size_t row = 0; row < kb_table_height(table); row++) {
        kb_data_open(data, NULL, '[');
        for (size_t column = 0; column < table->column_count; column++)
            put_cell(data, kb_table_cell(table, row, column));
        kb_data_close(data, ']');
    }
    kb_data_close(data, ']');
    data->failed |= table->failed;
}
