/* A table of values, and the formats that it is written in. */
#ifndef KB_RESULTS_TABLES_TABLE_H
#define KB_RESULTS_TABLES_TABLE_H

#include "core/base/text.h"
#include "results/store/value.h"

typedef enum kb_table_format {
    KB_FORMAT_TABLE, /* aligned, for a terminal */
    KB_FORMAT_CSV,
    KB_FORMAT_JSON, /* a list of objects */
    KB_FORMAT_MARKDOWN,
    KB_FORMAT_LATEX, /* a tabular, for the package booktabs */
    KB_FORMAT_JSON5, /* as JSON, but infinities stay, and a real number never looks whole */
} kb_table_format;

kb_status kb_table_format_find(const char *name, kb_table_format *format, kb_error *error);

/* Whether programs read the format. Those formats keep every digit; the others keep six. */
bool kb_table_format_is_data(kb_table_format format);

/* Start from {.column_count = N}, and add the columns' names and then the cells, row by row. Once
 * memory runs out, `failed` stays set, and writing the table reports it. */
typedef struct kb_table {
    size_t column_count;
    uint32_t figures; /* bit N: column N has text that is to be aligned as numbers are */
    bool folds;       /* too wide for a terminal, its first column of text becomes headings */
    kb_value *cells;  /* row 0 has the names; text is the table's own, and ends in a NUL */
    size_t cell_count, capacity;
    bool failed;
} kb_table;

/* Copies the value; a blob becomes hexadecimal text. */
void kb_table_add(kb_table *table, kb_value value);
void kb_table_printf(kb_table *table, const char *format, ...) KB_PRINTF(2, 3);

/* Adds columns of these names, before any row. NULL ends them. */
void kb_table_name_columns(kb_table *table, const char *const *names);

void kb_table_free(kb_table *table);

/* With the row of names. */
static inline size_t kb_table_height(const kb_table *table)
{
    return table->cell_count / table->column_count;
}

static inline kb_value *kb_table_cell(const kb_table *table, size_t row, size_t column)
{
    return &table->cells[row * table->column_count + column];
}

/* Appends the table. Text stays text in every format; bytes that are not UTF-8 become U+FFFD. */
kb_status kb_table_write(const kb_table *table, kb_table_format format, kb_text *out,
                         kb_error *error);

/* Appends one row, from 1, as a JSON object and a newline. */
kb_status kb_table_write_object(const kb_table *table, size_t row, kb_text *out, kb_error *error);

#endif
