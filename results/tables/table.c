#include "results/tables/table.h"

#include "core/base/array.h"
#include "core/base/json.h"
#include "results/tables/escape.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* How a format writes cells and rows. */
typedef struct dialect {
    const char *name;
    kb_escaper *escape;
    const char *null, *infinity, *minus_infinity;
    const char *row_start, *separator, *row_end;
} dialect;

static const dialect dialects[] = {
    [KB_FORMAT_TABLE] = {"table", kb_escape_terminal, "-", "inf", "-inf", "", "  ", ""},
    [KB_FORMAT_CSV] = {"csv", kb_escape_csv, "", "inf", "-inf", "", ",", ""},
    [KB_FORMAT_JSON] = {.name = "json"}, /* write_json does the rest */
    [KB_FORMAT_MARKDOWN] = {"markdown", kb_escape_markdown, "-", "inf", "-inf", "| ", " | ", " |"},
    [KB_FORMAT_LATEX] = {"latex", kb_escape_latex, "--", "$\\infty$", "$-\\infty$", "", " & ",
                         " \\\\"},
    [KB_FORMAT_JSON5] = {.name = "json5"},
};

kb_status kb_table_format_find(const char *name, kb_table_format *format, kb_error *error)
{
    for (size_t i = 0; i < KB_COUNT(dialects); i++) {
        if (strcmp(name, dialects[i].name) == 0) {
            *format = (kb_table_format)i;
            return KB_OK;
        }
    }
    return kb_fail(error, KB_BAD_INPUT,
                   "unknown format \"%s\"; use table, csv, json, json5, markdown or latex", name);
}

bool kb_table_format_is_data(kb_table_format format)
{
    return format == KB_FORMAT_CSV || format == KB_FORMAT_JSON || format == KB_FORMAT_JSON5;
}

/* Replaces the bytes that a cell borrows by text of its own. */
static bool own_text(kb_value *cell)
{
    const bool blob = cell->type == KB_VALUE_BLOB;
    const size_t size = blob ? 2 * cell->size : cell->size;
    char *text = calloc(size + 1, 1);
    if (!text)
        return false;
    if (!blob)
        memcpy(text, cell->bytes, size);
    for (size_t i = 0; blob && i < cell->size; i++)
        snprintf(text + 2 * i, 3, "%02x", (unsigned char)cell->bytes[i]);
    cell->type = KB_VALUE_TEXT;
    cell->bytes = text;
    cell->size = size;
    return true;
}

void kb_table_add(kb_table *table, kb_value value)
{
    if (table->failed || !KB_RESERVE(table->cells, table->capacity, table->cell_count + 1)) {
        table->failed = true;
        return;
    }
    kb_value *cell = &table->cells[table->cell_count];
    *cell = value;
    if ((value.type == KB_VALUE_TEXT || value.type == KB_VALUE_BLOB) && !own_text(cell))
        table->failed = true;
    else
        table->cell_count++;
}

void kb_table_printf(kb_table *table, const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int size = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (size < 0) {
        table->failed = true;
        return;
    }
    kb_table_add(table, kb_value_text(text));
    free(text);
}

void kb_table_name_columns(kb_table *table, const char *const *names)
{
    for (; *names; names++, table->column_count++)
        kb_table_add(table, kb_value_text(*names));
}

void kb_table_free(kb_table *table)
{
    for (size_t i = 0; i < table->cell_count; i++) {
        if (table->cells[i].type == KB_VALUE_TEXT)
            free((char *)table->cells[i].bytes);
    }
    free(table->cells);
    *table = (kb_table){0};
}

static void put(kb_text *out, const char *text)
{
    kb_text_append(out, text, strlen(text));
}

static void repeat(kb_text *out, char byte, size_t count)
{
    for (size_t i = 0; i < count; i++)
        kb_text_append(out, &byte, 1);
}

static void write_cell(kb_text *out, const kb_value *cell, kb_table_format format)
{
    const dialect *style = &dialects[format];
    if (cell->type == KB_VALUE_NULL)
        put(out, style->null);
    else if (cell->type == KB_VALUE_INTEGER)
        kb_text_printf(out, "%" PRId64, cell->integer);
    else if (cell->type != KB_VALUE_REAL)
        style->escape(out, cell->bytes, cell->size);
    else if (isinf(cell->real))
        put(out, cell->real > 0 ? style->infinity : style->minus_infinity);
    else if (kb_table_format_is_data(format))
        put(out, kb_exact(cell->real).text);
    else
        kb_text_printf(out, "%.6g", cell->real);
}

static void write_csv(kb_text *out, const kb_table *table)
{
    for (size_t row = 0; row < kb_table_height(table); row++) {
        const size_t start = out->size;
        for (size_t column = 0; column < table->column_count; column++) {
            put(out, column > 0 ? "," : "");
            write_cell(out, kb_table_cell(table, row, column), KB_FORMAT_CSV);
        }
        put(out, out->size == start ? "\"\"\n" : "\n"); /* readers skip an empty line */
    }
}

static void write_json5_real(kb_text *json, double real)
{
    if (isinf(real)) {
        kb_json_raw(json, NULL, real > 0 ? "Infinity" : "-Infinity");
        return;
    }
    kb_json_number(json, NULL, real);
    if (!strpbrk(kb_exact(real).text, ".e"))
        kb_text_append(json, ".0", 2);
}

static void write_object(kb_text *json, const kb_table *table, size_t row, kb_table_format format)
{
    kb_json_raw(json, NULL, "{");
    for (size_t column = 0; column < table->column_count; column++) {
        const kb_value *cell = kb_table_cell(table, row, column);
        kb_json_key(json, kb_table_cell(table, 0, column)->bytes);
        if (cell->type == KB_VALUE_TEXT)
            kb_json_sized_text(json, NULL, cell->bytes, cell->size);
        else if (cell->type == KB_VALUE_INTEGER)
            kb_json_raw(json, NULL, kb_integer_digits(cell->integer).text);
        else if (format == KB_FORMAT_JSON5 && cell->type == KB_VALUE_REAL && !isnan(cell->real))
            write_json5_real(json, cell->real);
        else
            kb_json_finite(json, NULL, cell->type == KB_VALUE_REAL ? cell->real : NAN);
    }
    kb_json_close(json, "}");
}

static void write_json(kb_text *out, const kb_table *table, kb_table_format format)
{
    kb_text json = {0};
    kb_json_raw(&json, NULL, "[");
    for (size_t row = 1; row < kb_table_height(table); row++) {
        if (row > 1)
            kb_json_new_line(&json, 1);
        write_object(&json, table, row, format);
    }
    kb_json_close(&json, "]");
    kb_json_spaced(out, &json);
}

typedef struct column_layout {
    size_t width;
    bool to_the_right;
} column_layout;

/* The formats for people, whose columns line up. */
typedef struct aligner {
    const kb_table *table;
    kb_table_format format;
    column_layout *columns;
    size_t first; /* 1 if column 0 is shown as headings */
    kb_text cell; /* the last one rendered */
    kb_text *out;
} aligner;

/* Returns its width. */
static size_t render_cell(aligner *aligned, size_t row, size_t column)
{
    aligned->cell.size = 0;
    write_cell(&aligned->cell, kb_table_cell(aligned->table, row, column), aligned->format);
    return kb_text_width(kb_text_string(&aligned->cell), aligned->cell.size);
}

static column_layout measure_column(aligner *aligned, size_t column)
{
    const kb_table *table = aligned->table;
    column_layout layout = {.width = aligned->format == KB_FORMAT_MARKDOWN ? 3 : 1};
    bool has_text = false;
    for (size_t row = 0; row < kb_table_height(table); row++) {
        const size_t width = render_cell(aligned, row, column);
        layout.width = width > layout.width ? width : layout.width;
        has_text |= row > 0 && kb_table_cell(table, row, column)->type == KB_VALUE_TEXT;
    }
    layout.to_the_right = !has_text || (column < 32 && (table->figures >> column & 1));
    return layout;
}

static void write_aligned_row(aligner *aligned, size_t row)
{
    const dialect *style = &dialects[aligned->format];
    const size_t count = aligned->table->column_count;
    put(aligned->out, style->row_start);
    for (size_t column = aligned->first; column < count; column++) {
        const column_layout layout = aligned->columns[column];
        const size_t padding = layout.width - render_cell(aligned, row, column);
        const bool ends_line = column + 1 == count && !*style->row_end;
        put(aligned->out, column > 0 ? style->separator : "");
        repeat(aligned->out, ' ', layout.to_the_right ? padding : 0);
        kb_text_append(aligned->out, aligned->cell.data, aligned->cell.size);
        repeat(aligned->out, ' ', layout.to_the_right || ends_line ? 0 : padding);
    }
    kb_text_printf(aligned->out, "%s\n", style->row_end);
}

static void write_ruled_head(aligner *aligned)
{
    const dialect *style = &dialects[aligned->format];
    write_aligned_row(aligned, 0);
    put(aligned->out, style->row_start);
    for (size_t column = aligned->first; column < aligned->table->column_count; column++) {
        const column_layout layout = aligned->columns[column];
        put(aligned->out, column > 0 ? style->separator : "");
        repeat(aligned->out, '-', layout.width - 1);
        put(aligned->out, aligned->format == KB_FORMAT_MARKDOWN && layout.to_the_right ? ":" : "-");
    }
    kb_text_printf(aligned->out, "%s\n", style->row_end);
}

static void write_latex_head(aligner *aligned)
{
    put(aligned->out, "\\begin{tabular}{");
    for (size_t column = 0; column < aligned->table->column_count; column++)
        put(aligned->out, aligned->columns[column].to_the_right ? "r" : "l");
    put(aligned->out, "}\n\\toprule\n");
    write_aligned_row(aligned, 0);
    put(aligned->out, "\\midrule\n");
}

/* Remarks in a last column may run over. */
static bool is_too_wide(const aligner *aligned)
{
    enum { TERMINAL_WIDTH = 100 };
    size_t width = 0;
    for (size_t column = 0; column < aligned->table->column_count; column++) {
        if (column + 1 < aligned->table->column_count || aligned->columns[column].to_the_right)
            width += aligned->columns[column].width + (column > 0 ? 2 : 0);
    }
    return width > TERMINAL_WIDTH;
}

static void write_heading(aligner *aligned, size_t row)
{
    const kb_value *heading = kb_table_cell(aligned->table, row, 0);
    if (row > 1 && strcmp(heading->bytes, kb_table_cell(aligned->table, row - 1, 0)->bytes) == 0)
        return;
    write_cell(aligned->out, heading, aligned->format);
    put(aligned->out, "\n");
}

static void write_aligned(kb_text *out, const kb_table *table, kb_table_format format)
{
    aligner aligned = {table, format, calloc(table->column_count, sizeof *aligned.columns),
                       .out = out};
    if (!aligned.columns) {
        out->failed = true;
        return;
    }
    for (size_t column = 0; column < table->column_count; column++)
        aligned.columns[column] = measure_column(&aligned, column);
    aligned.first = table->folds && format == KB_FORMAT_TABLE && is_too_wide(&aligned);

    if (format == KB_FORMAT_LATEX)
        write_latex_head(&aligned);
    else
        write_ruled_head(&aligned);
    for (size_t row = 1; row < kb_table_height(table); row++) {
        if (aligned.first > 0)
            write_heading(&aligned, row);
        write_aligned_row(&aligned, row);
    }
    if (format == KB_FORMAT_LATEX)
        put(out, "\\bottomrule\n\\end{tabular}\n");

    out->failed |= aligned.cell.failed;
    kb_text_free(&aligned.cell);
    free(aligned.columns);
}

kb_status kb_table_write(const kb_table *table, kb_table_format format, kb_text *out,
                         kb_error *error)
{
    if (table->failed)
        return kb_fail_memory(error);
    if (format == KB_FORMAT_CSV)
        write_csv(out, table);
    else if (format == KB_FORMAT_JSON || format == KB_FORMAT_JSON5)
        write_json(out, table, format);
    else
        write_aligned(out, table, format);
    return out->failed ? kb_fail_memory(error) : KB_OK;
}

kb_status kb_table_write_object(const kb_table *table, size_t row, kb_text *out, kb_error *error)
{
    if (table->failed)
        return kb_fail_memory(error);
    kb_text json = {0};
    write_object(&json, table, row, KB_FORMAT_JSON);
    kb_json_spaced(out, &json);
    return out->failed ? kb_fail_memory(error) : KB_OK;
}
