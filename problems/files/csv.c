#include "problems/files/csv.h"

#include <string.h>

static char *past_blanks(char *at, char separator)
{
    return at + strspn(at, separator == '\t' ? " " : " \t");
}

static void trim_end(char *cell, char *end)
{
    while (end > cell && (end[-1] == ' ' || end[-1] == '\t'))
        end--;
    *end = '\0';
}

/* Word processors and web pages pad with no-break spaces. */
static void replace_no_break_spaces(char *text)
{
    while ((text = strstr(text, "\xc2\xa0")))
        memset(text, ' ', 2);
}

/* Moves what the quotes hold to where they opened. Gives its end, or NULL if they never close. */
static char *unquote(char **at)
{
    const char quote = **at;
    char *to = *at, *from = *at + 1;
    for (; *from && (*from != quote || from[1] == quote); from++) {
        from += *from == quote;
        *to++ = *from;
    }
    *at = from + 1;
    return *from ? to : NULL;
}

/* The length of a spreadsheet's error, such as #DIV/0! or #N/A, that fills the cell; or 0. Taken
 * for a comment, it would drop its row. */
static size_t error_value_size(const char *cell, char separator)
{
    if (cell[0] != '#' || separator == ' ' || (cell[1] >= '0' && cell[1] <= '9'))
        return 0;
    const size_t size = strspn(cell, "#/!?¡¿0ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    return size > 2 && cell[size] == separator ? size : 0;
}

kb_status kb_csv_split(kb_csv_row *row, const char *line, char separator, kb_error *error)
{
    row->count = row->storage.size = 0;
    kb_text_append(&row->storage, line, strcspn(line, "\n"));
    if (row->storage.failed)
        return kb_fail_memory(error);
    replace_no_break_spaces(row->storage.data);

    const char stops[] = {'#', separator, separator == ' ' ? '\t' : '\0', '\0'};
    char *at = row->storage.data;
    for (size_t index = 0;; index++, at++) {
        char *cell = at = past_blanks(at, separator), *end;
        if (*at == '"' || *at == '\'') {
            end = unquote(&at);
            if (!end)
                return kb_fail(error, KB_BAD_INPUT, "a quote is not closed on its line");
            at = separator == ' ' ? at : past_blanks(at, separator);
            if (!strchr(stops, *at))
                return kb_fail(error, KB_BAD_INPUT, "text follows a closing quote");
        } else {
            at += error_value_size(cell, separator);
            end = at += strcspn(at, stops);
        }
        const bool last = *at == '\0' || *at == '#';
        trim_end(cell, end);

        if (index < KB_MAX_CSV_CELLS) {
            row->cells[index] = cell + strspn(cell, " \t");
            row->columns[index] = (size_t)(cell - row->storage.data) + 1;
            row->count = *cell ? index + 1 : row->count;
        } else if (*cell) {
            return kb_fail(error, KB_BAD_INPUT, "the row is past the limit of %d cells",
                           KB_MAX_CSV_CELLS);
        }
        if (last)
            return KB_OK;
    }
}

/* Whether its mark could be one between thousands. */
static bool could_be_grouped(const char *cell)
{
    const char *const digits = "0123456789";
    cell += *cell == '+' || *cell == '-';
    const size_t whole = strspn(cell, digits);
    if (whole < 1 || whole > 3 || *cell == '0' || (cell[whole] != ',' && cell[whole] != '.'))
        return false;
    const char *rest = cell + whole + 1;
    return strspn(rest, digits) == 3 && rest[3] == '\0';
}

void kb_csv_note_marks(kb_csv_marks *marks, const kb_csv_row *row)
{
    for (size_t i = 0; i < row->count; i++) {
        if (could_be_grouped(row->cells[i]))
            continue;
        marks->point |= strchr(row->cells[i], '.') != NULL;
        marks->comma |= strchr(row->cells[i], ',') != NULL;
    }
}

kb_status kb_csv_settle_mark(char *cell, kb_csv_marks marks, char separator, kb_error *error)
{
    char *comma = strchr(cell, ',');
    if (comma && (strchr(cell, '.') || strchr(comma + 1, ',')))
        return kb_fail(error, KB_BAD_INPUT, "write \"%.80s\" with no mark between thousands", cell);

    const bool is_decimal =
        comma ? !marks.point && (marks.comma || separator == ';') : !marks.comma;
    if (could_be_grouped(cell) && !is_decimal)
        return kb_fail(error, KB_BAD_INPUT,
                       "the mark in \"%s\" could be a decimal one or stand between thousands; use "
                       "decimal points throughout, and no other mark",
                       cell);
    if (comma)
        *comma = '.';
    return KB_OK;
}
