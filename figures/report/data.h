/* Writing the JSON that the report's scripts read. Each function appends one value, after a comma
 * if one is due, under `key` in an object or with a NULL key in a list. */
#ifndef KB_FIGURES_REPORT_DATA_H
#define KB_FIGURES_REPORT_DATA_H

#include "results/tables/table.h"

/* `bracket` is '{' or '[', and then '}' or ']'. */
void kb_data_open(kb_text *data, const char *key, char bracket);
void kb_data_close(kb_text *data, char bracket);

/* Null for NULL. */
void kb_data_text(kb_text *data, const char *key, const char *text);

/* The same, and frees the words. */
void kb_data_words(kb_text *data, const char *key, kb_text *words);

/* To five digits, or to a thousandth for a coordinate, which may be far from 0. NaN is null, and an
 * infinity reads back as one. */
void kb_data_number(kb_text *data, const char *key, double number);
void kb_data_coordinate(kb_text *data, const char *key, double number);
void kb_data_count(kb_text *data, const char *key, uint64_t count);

/* A list of rows, of which the first has the columns' names. Numbers become text, with every digit.
 */
void kb_data_table(kb_text *data, const char *key, const kb_table *table);

#endif
