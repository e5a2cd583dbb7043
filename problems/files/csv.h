/* Tables of numbers, as spreadsheets, scripts and people save them. */
#ifndef KB_PROBLEMS_FILES_CSV_H
#define KB_PROBLEMS_FILES_CSV_H

#include "core/base/text.h"

enum { KB_MAX_CSV_CELLS = 256 }; /* in a row, not counting empty ones at its end */

/* One line, cut into cells. Start from {0}, and free `storage`. */
typedef struct kb_csv_row {
    size_t count; /* without empty cells at the end: 0 for a blank row or a comment */
    char *cells[KB_MAX_CSV_CELLS];    /* trimmed and unquoted; the caller may edit them */
    size_t columns[KB_MAX_CSV_CELLS]; /* where each began in the line, from 1 */
    kb_text storage;
} kb_csv_row;

/* Cuts up the line that starts at `line`, as far as its line feed or an unquoted #. A space as the
 * separator means any run of blanks. The message has no place. */
kb_status kb_csv_split(kb_csv_row *row, const char *line, char separator, kb_error *error);

/* Which decimal marks a table is seen to use. Start from {0}. */
typedef struct kb_csv_marks {
    bool point, comma;
} kb_csv_marks;

void kb_csv_note_marks(kb_csv_marks *marks, const kb_csv_row *row);

/* Turns a decimal comma into a point. 1,250 or 1.250 is bad input where the table's marks leave
 * open that it means over a thousand. The message has no place. */
kb_status kb_csv_settle_mark(char *cell, kb_csv_marks marks, char separator, kb_error *error);

#endif
