#include "problems/controls_file.h"

#include "physics/checker/checker.h"
#include "problems/files/csv.h"
#include "problems/files/scalars.h"

#include <string.h>

/* The table's fields are the duration, then the controls. */
enum { DURATION = 0, MAX_FIELDS = KB_MAX_COORDINATES + 1 };

typedef struct line {
    const char *text; /* runs on to the end of the file */
    size_t number;
} line;

typedef struct table {
    const char *path;
    const kb_problem *problem;
    const char *names[MAX_FIELDS + 1]; /* ends with NULL */
    size_t field_count;

    line header;
    char separator;
    size_t width, cell_of[MAX_FIELDS];
    bool unknown[KB_MAX_CSV_CELLS]; /* has a heading that names no field */
    kb_csv_marks marks;

    kb_csv_row row;
    kb_error *error;
} table;

static line next_line(line at)
{
    const char *end = strchrnul(at.text, '\n');
    return (line){end + (*end != '\0'), at.number + 1};
}

/* Puts the place before a message about bad input: that of a cell, if the row has that one. */
static kb_status blame(const table *in, line at, size_t cell, kb_status status)
{
    if (status == KB_BAD_INPUT)
        kb_error_prefix(in->error, "%s:%zu:%zu: ", in->path, at.number,
                        cell < in->row.count ? in->row.columns[cell] : 1);
    return status;
}

#define refuse(in, at, cell, ...)                                                                  \
    (kb_error_set((in)->error, __VA_ARGS__), blame((in), (at), (cell), KB_BAD_INPUT), KB_BAD_INPUT)

static kb_status split(table *in, line at)
{
    return blame(in, at, SIZE_MAX, kb_csv_split(&in->row, at.text, in->separator, in->error));
}

/* Leaves "Steer_rate" of "Steer rate (rad/s)", and gives the unit; "" if there is none. */
static const char *cut_unit(char *heading)
{
    char *end = heading + strcspn(heading, "([");
    char *unit = end + (*end != '\0');
    unit[strcspn(unit, ")]")] = '\0';
    while (end > heading && end[-1] == ' ')
        end--;
    *end = '\0';
    for (char *space = heading; (space = strchr(space, ' '));)
        *space = '_';
    return unit;
}

/* "N m", "Nm" and "N·m" are one unit, and so are "m/s^2" and "m/s2". */
static bool is_unit(const char *written, const char *own)
{
    if (strcmp(own, "s") == 0 && (strcmp(written, "sec") == 0 || strcmp(written, "seconds") == 0))
        return true;
    for (const char *const joiners = " *.^·";; written++, own++) {
        written += strspn(written, joiners);
        own += strspn(own, joiners);
        if (*written != *own || !*own)
            return *written == *own;
    }
}

static size_t count_known_names(table *in)
{
    size_t known = 0;
    for (size_t i = 0; i < in->row.count; i++) {
        cut_unit(in->row.cells[i]);
        known += kb_find_name(in->row.cells[i], kb_name_in_array, in->names) >= 0;
    }
    return known;
}

static bool looks_like_a_number(const char *cell)
{
    return strpbrk(cell, "0123456789") && cell[strspn(cell, "0123456789+-.,eE")] == '\0';
}

static bool holds_only_numbers(const kb_csv_row *row)
{
    for (size_t i = 0; i < row->count; i++) {
        if (*row->cells[i] && !looks_like_a_number(row->cells[i]))
            return false;
    }
    return row->count > 1;
}

/* The header is the first line, and the separator the first, that give the most known names. NumPy
 * writes its header as a comment, so one that holds the names and nothing else comes second best.
 */
static kb_status find_header(table *in, const char *text)
{
    size_t best = 0;
    for (line at = {text, 1}; *at.text; at = next_line(at)) {
        const char *start = at.text + strspn(at.text, " ");
        const bool comment = *start == '#';
        bool data = false;
        for (const char *separator = ",;\t| "; *separator; separator++) {
            const line tried = {comment ? start + 1 : at.text, at.number};
            const kb_status status = kb_csv_split(&in->row, tried.text, *separator, in->error);
            if (status == KB_NO_MEMORY)
                return status;
            data |= status == KB_OK && !comment && holds_only_numbers(&in->row);
            const size_t known = status == KB_OK ? count_known_names(in) : 0;
            const bool exact = known == in->field_count && known == in->row.count;
            const bool prose = *separator == ' ' && 2 * known < in->row.count;
            const size_t score = comment ? exact * (2 * known - 1) : !prose * (2 * known);
            if (score > best) {
                best = score;
                in->header = tried;
                in->separator = *separator;
            }
        }
        /* Numbers above a header are never passed over as a title. */
        if (data)
            break;
    }
    return KB_OK;
}

static kb_status refuse_headless(const table *in)
{
    kb_error_set(in->error, "%s:1:1: expected a header above the numbers, with the columns ",
                 in->path);
    for (size_t i = 0; i < in->field_count; i++) {
        const kb_error so_far = *in->error;
        kb_error_set(in->error, "%s%s%s", so_far.message, i > 0 ? "," : "", in->names[i]);
    }
    return KB_BAD_INPUT;
}

/* Fails with the nearest known name. */
static kb_status refuse_column(table *in, size_t cell)
{
    size_t field;
    KB_TRY(split(in, in->header));
    cut_unit(in->row.cells[cell]);
    return blame(in, in->header, cell,
                 kb_parse_name(in->row.cells[cell], "column", in->problem->robot->model->name,
                               kb_name_in_array, in->names, &field, in->error));
}

static kb_status refuse_missing(table *in, size_t field)
{
    for (size_t cell = 0; cell < in->width; cell++) {
        if (in->unknown[cell])
            return refuse_column(in, cell);
    }
    return refuse(in, in->header, 0, "the column \"%s\" is missing", in->names[field]);
}

static kb_status read_header(table *in)
{
    KB_TRY(split(in, in->header));
    in->width = in->row.count;
    bool found[MAX_FIELDS] = {false};
    /* Cells with no heading at the left are a margin, or the row numbers of pandas and R. */
    size_t cell = 0;
    while (cell < in->width && !*in->row.cells[cell])
        cell++;

    for (; cell < in->width; cell++) {
        const char *unit = cut_unit(in->row.cells[cell]);
        const int field = kb_find_name(in->row.cells[cell], kb_name_in_array, in->names);
        in->unknown[cell] = field < 0;
        if (field < 0)
            continue;
        const char *name = in->names[field];
        const char *own =
            field == DURATION ? "s" : in->problem->controls.coordinates[field - 1].unit;
        if (found[field])
            return refuse(in, in->header, cell, "the column \"%s\" is there twice", name);
        if (*unit && !is_unit(unit, own))
            return refuse(in, in->header, cell, "\"%s\" must be in %s, not %.80s", name, own, unit);
        found[field] = true;
        in->cell_of[field] = cell;
    }
    for (size_t field = 0; field < in->field_count; field++) {
        if (!found[field])
            return refuse_missing(in, field);
    }
    return KB_OK;
}

/* An unknown column of words is remarks. One of numbers was meant to count, as another robot's
 * control or as the half of a number that a decimal comma cut off. */
static kb_status erase_remarks(table *in)
{
    for (size_t cell = 0; cell < in->row.count; cell++) {
        if (!in->unknown[cell])
            continue;
        if (looks_like_a_number(in->row.cells[cell]))
            return refuse_column(in, cell);
        *in->row.cells[cell] = '\0';
    }
    return KB_OK;
}

static kb_status survey_rows(table *in, size_t *count)
{
    for (line at = next_line(in->header); *at.text; at = next_line(at)) {
        KB_TRY(split(in, at));
        KB_TRY(erase_remarks(in));
        kb_csv_note_marks(&in->marks, &in->row);
        *count += in->row.count > 0;
        if (*count > KB_MAX_CONTROL_ROWS)
            return refuse(in, at, 0, "the table is past the limit of %d rows", KB_MAX_CONTROL_ROWS);
    }
    return KB_OK;
}

static kb_status read_field(table *in, line at, size_t field, double *value)
{
    const size_t cell = in->cell_of[field];
    if (cell >= in->row.count || !*in->row.cells[cell])
        return refuse(in, at, cell, "this row has no value for \"%s\"", in->names[field]);
    char *text = in->row.cells[cell];
    kb_status status = kb_csv_settle_mark(text, in->marks, in->separator, in->error);
    if (status == KB_OK)
        status = (field == DURATION ? kb_parse_duration : kb_parse_number)(text, value, in->error);
    if (status != KB_OK)
        kb_error_prefix(in->error, "%s: ", in->names[field]);
    return blame(in, at, cell, status);
}

static kb_status read_rows(table *in, kb_plan *plan)
{
    size_t edge = 0;
    double seconds = 0;
    for (line at = next_line(in->header); edge < plan->edge_count; at = next_line(at)) {
        KB_TRY(split(in, at));
        if (in->row.count == 0)
            continue;
        if (in->row.count > in->width)
            return refuse(in, at, in->width, "this row has %zu values and the header %zu%s",
                          in->row.count, in->width,
                          in->separator == ',' ? "; decimal commas need semicolons between values"
                                               : "");
        KB_TRY(read_field(in, at, DURATION, &plan->durations[edge]));
        for (size_t field = 1; field < in->field_count; field++)
            KB_TRY(read_field(in, at, field, &kb_plan_control(plan, edge)[field - 1]));
        seconds += plan->durations[edge++];
        if (seconds / in->problem->time_step > KB_MAX_PLAN_STEPS)
            return refuse(in, at, in->cell_of[DURATION],
                          "the motion is longer than the limit of %d steps", KB_MAX_PLAN_STEPS);
    }
    return KB_OK;
}

static kb_status read_table(table *in, const char *text, kb_plan *plan)
{
    size_t rows = 0;
    KB_TRY(find_header(in, text));
    if (!in->header.text)
        return refuse_headless(in);
    KB_TRY(read_header(in));
    KB_TRY(survey_rows(in, &rows));
    KB_TRY(
        kb_plan_reset(plan, rows, in->problem->controls.size, in->problem->states.size, in->error));
    return read_rows(in, plan);
}

kb_status kb_controls_parse(const kb_file *file, const kb_problem *problem, kb_plan *plan,
                            kb_error *error)
{
    table in = {.path = file->path,
                .problem = problem,
                .names = {"duration"},
                .field_count = problem->controls.size + 1,
                .error = error};
    for (size_t i = 0; i < problem->controls.size; i++)
        in.names[i + 1] = problem->controls.coordinates[i].name;

    kb_text text = {0};
    kb_status status =
        kb_decode_text(file->path, kb_text_string(&file->bytes), file->bytes.size, &text, error);
    if (status == KB_OK)
        status = read_table(&in, kb_text_string(&text), plan);
    kb_text_free(&in.row.storage);
    kb_text_free(&text);
    return status;
}
