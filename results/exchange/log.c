#include "results/exchange/log.h"

#include "core/base/array.h"
#include "core/base/hash.h"
#include "core/base/json.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct reader {
    kb_ompl_log *log;
    char *rest;
    char *line; /* the next to be taken, trimmed; NULL at the end */
    size_t number;
    bool has_decimal_commas;
    size_t doubtful_line; /* the first with a comma that may also mark thousands */
    kb_error *error;
} reader;

#define fail(in, ...)                                                                              \
    (kb_error_set((in)->error, __VA_ARGS__),                                                       \
     kb_error_prefix((in)->error, "%s:%zu: ", (in)->log->path, (in)->number), KB_BAD_INPUT)

static char *trim(char *text)
{
    text += strspn(text, " \t");
    for (char *end = text + strlen(text); end > text && isspace((unsigned char)end[-1]);)
        *--end = '\0';
    return text;
}

static void advance(reader *in)
{
    in->line = in->rest && *in->rest ? trim(strsep(&in->rest, "\n")) : NULL;
    in->number += in->line || in->number == 0 ? 1 : 0;
}

/* Whether there is a line that is not blank. */
static bool skip_blanks(reader *in)
{
    while (in->line && !*in->line)
        advance(in);
    return in->line != NULL;
}

static kb_status expected(reader *in, const char *what)
{
    if (!in->line)
        return fail(in, "the log is cut short: expected %s next", what);
    return fail(in, "expected %s, not \"%.60s\"%s", what, in->line,
                in->rest && *in->rest ? "" : "; the log is cut short");
}

static char *after(char *line, const char *prefix)
{
    return line && strncmp(line, prefix, strlen(prefix)) == 0 ? trim(line + strlen(prefix)) : NULL;
}

static kb_status take_phrase(reader *in, const char *prefix, const char *what, const char **value)
{
    skip_blanks(in);
    if (!(*value = after(in->line, prefix)))
        return expected(in, what);
    advance(in);
    return KB_OK;
}

/* The first word, if the rest of the line is `words`, give or take a plural. */
static const char *take_word_before(reader *in, const char *words)
{
    char *first = skip_blanks(in) ? in->line : NULL;
    char *space = first ? strpbrk(first, " \t") : NULL;
    const char *tail = space ? after(trim(space), words) : NULL;
    if (!tail || (*tail && strcmp(tail, "s") != 0))
        return NULL;
    *space = '\0';
    return first;
}

static bool parse_number(const char *text, double *value)
{
    char *end = NULL;
    *value = strtod(text, &end);
    return end > text && !*end;
}

static const char digits[] = "0123456789";

/* OMPL writes some numbers in the locale of the program that runs it. */
static bool parse_real(reader *in, const char *text, double *value)
{
    const char *comma = strchr(text, ',');
    char pointed[400];
    if (!comma || snprintf(pointed, sizeof pointed, "%s", text) >= (int)sizeof pointed)
        return parse_number(text, value);
    pointed[comma - text] = '.';
    const char *whole = text + (*text == '-');
    if (*whole == '0' || comma - whole > 3 || strlen(comma + 1) != 3)
        in->has_decimal_commas = true;
    else if (in->doubtful_line == 0)
        in->doubtful_line = in->number;
    return parse_number(pointed, value);
}

/* A line such as "10 seconds per run". `what` is NULL if it may be left out. */
static kb_status take_number(reader *in, const char *words, const char *what, double *value)
{
    const char *word = take_word_before(in, words);
    if (!word)
        return what ? expected(in, what) : KB_OK;
    if (!parse_real(in, word, value))
        return fail(in, "\"%.60s\" is not a number", word);
    advance(in);
    return KB_OK;
}

static kb_status take_count(reader *in, const char *words, const char *what, size_t *count)
{
    *count = 0;
    const char *word = take_word_before(in, words);
    if (!word)
        return what ? expected(in, what) : KB_OK;
    if (word[strspn(word, digits)] || strlen(word) > 9)
        return fail(in, "\"%.60s\" is not a count", word);
    *count = strtoul(word, NULL, 10);
    advance(in);
    return KB_OK;
}

static const char *decode_label(char *text)
{
    char *to = text;
    for (const char *from = text; *from; from++) {
        const bool coded =
            *from == '%' && isxdigit((unsigned char)from[1]) && isxdigit((unsigned char)from[2]);
        *to++ = (char)(coded ? strtol((char[]){from[1], from[2], '\0'}, NULL, 16) : *from);
        from += coded ? 2 : 0;
    }
    *to = '\0';
    return text;
}

/* Lines of "key = value", as a JSON object. */
static kb_status take_settings(reader *in, size_t count, kb_text *json, const char **label)
{
    kb_json_raw(json, NULL, "{");
    for (size_t i = 0; i < count; i++, advance(in)) {
        if (!skip_blanks(in) || !strchr(in->line, '='))
            return expected(in, "\"KEY = VALUE\"");
        char *value = in->line;
        const char *key = trim(strsep(&value, "="));
        value = trim(value);
        if (strcmp(key, KB_OMPL_LABEL_KEY) == 0) {
            *label = decode_label(value);
            continue;
        }
        kb_json_key(json, key);
        double number = 0;
        if (parse_number(value, &number) && isfinite(number))
            kb_json_number(json, NULL, number);
        else
            kb_json_text(json, NULL, value);
    }
    kb_json_close(json, "}");
    return json->failed ? kb_fail_memory(in->error) : KB_OK;
}

static bool names_moveits_task(char *line)
{
    return after(line, "group_name:") || after(line, "robot_model_name:") ||
           after(line, "scene_name:") || after(line, "name:") || after(line, "position");
}

/* The rest of the set-up text has timings and addresses, which differ between logs of one
 * problem. */
static void note_setup(kb_ompl_log *log, char *line, bool *in_query)
{
    const bool of_moveit = log->version && strstr(log->version, "MoveIt");
    *in_query = after(line, "Start states:") || (*in_query && *line);
    const char *address = strstr(line, "memory address");
    if (*in_query || after(line, "definition =") || (of_moveit && names_moveits_task(line)))
        log->query_hash =
            kb_hash_bytes(log->query_hash, line, address ? (size_t)(address - line) : strlen(line));

    char *value = NULL;
    if ((value = after(line, KB_OMPL_LABEL_KEY " =")))
        log->label = decode_label(value);
    else if ((value = after(line, "kinobench_cost =")))
        log->cost_name = decode_label(value);
    else if ((value = after(line, "kinobench_cost_unit =")))
        log->cost_unit = decode_label(value);
    else if ((value = after(line, "Model name:")))
        log->cpu = value;
}

static kb_status take_blocks(reader *in)
{
    if (!skip_blanks(in) || !after(in->line, "<<<|"))
        return expected(in, "\"<<<|\"");
    for (; skip_blanks(in) && after(in->line, "<<<|"); advance(in)) {
        bool in_query = false;
        for (advance(in); in->line && !after(in->line, "|>>>"); advance(in))
            note_setup(in->log, in->line, &in_query);
        if (!in->line)
            return expected(in, "\"|>>>\"");
    }
    return KB_OK;
}

static kb_status take_origin(reader *in)
{
    kb_ompl_log *log = in->log;
    if (skip_blanks(in) && !after(in->line, "Experiment") && strstr(in->line, " version")) {
        log->version = in->line;
        advance(in);
    }
    size_t count = 0;
    KB_TRY(take_phrase(in, "Experiment", "the \"Experiment NAME\" of an OMPL log", &log->label));
    KB_TRY(take_count(in, "experiment properties", NULL, &count));
    KB_TRY(take_settings(in, count, &log->properties, &log->label));
    KB_TRY(take_phrase(in, "Running on", "\"Running on HOST\"", &log->host));
    KB_TRY(take_phrase(in, "Starting at", "\"Starting at DATE\"", &log->date));
    return take_blocks(in);
}

static kb_status take_limits(reader *in)
{
    kb_ompl_log *log = in->log;
    if (!(log->seed = take_word_before(in, "is the random seed")))
        return expected(in, "\"SEED is the random seed\"");
    advance(in);
    double unused = 0;
    size_t enums = 0;
    KB_TRY(take_number(in, "seconds per run", "\"T seconds per run\"", &log->seconds));
    KB_TRY(take_number(in, "MB per run", "\"M MB per run\"", &log->megabytes));
    KB_TRY(take_number(in, "runs per planner", NULL, &unused));
    KB_TRY(take_number(in, "seconds spent to collect the data",
                       "\"T seconds spent to collect the data\"", &unused));
    KB_TRY(take_count(in, "enum type", NULL, &enums));
    for (size_t i = 0; i < enums; i++, advance(in)) {
        if (!skip_blanks(in) || !strchr(in->line, '|'))
            return expected(in, "\"NAME|LABEL|LABEL...\"");
    }
    return KB_OK;
}

static kb_status take_column(reader *in, kb_ompl_table *table)
{
    static const char *const reals[] = {"REAL", "DOUBLE", "FLOAT"};
    static const char *const integers[] = {"INTEGER", "INT", "BIGINT", "BOOLEAN", "ENUM"};
    char *type = skip_blanks(in) ? strrchr(in->line, ' ') : NULL;
    if (!type || !isupper((unsigned char)type[1]))
        return expected(in, "a property's \"NAME TYPE\"");
    *type++ = '\0';
    struct kb_ompl_column column = {.name = trim(in->line)};
    for (char *space = in->line; (space = strchr(space, ' '));)
        *space = '_';
    for (size_t i = 0; i < KB_COUNT(reals); i++)
        column.is_real |= strcmp(type, reals[i]) == 0;
    for (size_t i = 0; i < KB_COUNT(integers); i++)
        column.is_number |= column.is_real || strcmp(type, integers[i]) == 0;
    for (size_t i = 0; i < table->width; i++) {
        if (strcmp(table->columns[i].name, column.name) == 0)
            return fail(in, "the property \"%.60s\" is there twice", column.name);
    }
    if (!KB_RESERVE(table->columns, table->column_capacity, table->width + 1))
        return kb_fail_memory(in->error);
    table->columns[table->width++] = column;
    advance(in);
    return KB_OK;
}

/* The properties, and the count of runs that follows them. */
static kb_status take_head(reader *in, size_t width, kb_ompl_table *table, size_t *runs)
{
    for (size_t i = 0; i < width; i++)
        KB_TRY(take_column(in, table));
    return take_count(in, "run", "\"N runs\"", runs);
}

static kb_status parse_cell(reader *in, const char *text, struct kb_ompl_column column,
                            double *cell)
{
    *cell = NAN;
    if (strcasecmp(text, "true") == 0 || strcasecmp(text, "false") == 0)
        *cell = strcasecmp(text, "true") == 0;
    else if (*text && column.is_number &&
             !(column.is_real ? parse_real(in, text, cell) : parse_number(text, cell)))
        return fail(in, "%s is \"%.60s\", which is not a number", column.name, text);
    if (fabs(*cell) > 1.79e308) /* the largest double, rounded, which stands for infinity */
        *cell = copysign(INFINITY, *cell);
    return KB_OK;
}

/* In a sample of progress, a comma may both end a value and come before a fraction. If there are
 * too many, this makes a point of each that follows a real value's whole part. */
static void restore_points(char *text, const kb_ompl_table *table)
{
    size_t commas = 0;
    for (const char *at = text; (at = strchr(at, ',')); at++)
        commas++;
    for (size_t i = 0; commas > table->width && i < table->width && text; i++) {
        text += strspn(text, " -");
        char *end = text + strspn(text, digits);
        if (table->columns[i].is_real && end > text && *end == ',')
            *end = '.';
        char *comma = strchr(end, ',');
        text = comma ? comma + 1 : NULL;
    }
}

/* Every value has the mark after it, so one that is cut short cannot pass. */
static kb_status add_row(reader *in, char *text, const char *mark, kb_ompl_table *table)
{
    size_t count = 0;
    for (const char *at = text; (at = strchr(at, *mark)); at++)
        count++;
    if (count != table->width || *(count > 0 ? strrchr(text, *mark) + 1 : text))
        return fail(in, "expected %zu values, each with \"%s\" after it, and found %zu%s",
                    table->width, mark, count,
                    in->rest && *in->rest ? "" : "; the log is cut short");
    if (!KB_RESERVE(table->cells, table->cell_capacity, (table->height + 1) * table->width))
        return kb_fail_memory(in->error);
    for (size_t i = 0; i < count; i++)
        KB_TRY(parse_cell(in, trim(strsep(&text, mark)), table->columns[i],
                          &table->cells[table->height * table->width + i]));
    table->height++;
    return KB_OK;
}

static kb_status take_runs(reader *in, kb_ompl_planner *planner)
{
    size_t width = 0, count = 0;
    KB_TRY(take_count(in, "properties for each run", "\"N properties for each run\"", &width));
    KB_TRY(take_head(in, width, &planner->runs, &count));
    for (size_t i = 0; i < count; i++, advance(in)) {
        if (!skip_blanks(in))
            return expected(in, "a run's values");
        if (!KB_RESERVE(planner->places, planner->place_capacity, i + 1))
            return kb_fail_memory(in->error);
        planner->places[i] = (kb_ompl_place){.line = in->number};
        KB_TRY(add_row(in, in->line, ";", &planner->runs));
    }
    return KB_OK;
}

/* A blank line is a run that ended before its first sample. */
static kb_status take_progress(reader *in, kb_ompl_planner *planner)
{
    size_t width = 0, count = 0;
    KB_TRY(take_count(in, "progress properties for each run", NULL, &width));
    if (width == 0)
        return KB_OK;
    KB_TRY(take_head(in, width, &planner->progress, &count));
    if (count != planner->runs.height)
        return fail(in, "here begins the progress of %zu runs, but the planner has %zu", count,
                    planner->runs.height);
    for (kb_ompl_place *run = planner->places; count-- > 0; run++, advance(in)) {
        if (!in->line)
            return expected(in, "a run's progress");
        run->first_sample = planner->progress.height;
        for (char *rest = in->line; rest && *rest; run->sample_count++) {
            char *sample = trim(strsep(&rest, ";"));
            restore_points(sample, &planner->progress);
            KB_TRY(add_row(in, sample, ",", &planner->progress));
        }
    }
    return KB_OK;
}

static kb_status take_planner(reader *in)
{
    kb_ompl_log *log = in->log;
    if (!KB_RESERVE(log->planners, log->planner_capacity, log->planner_count + 1))
        return kb_fail_memory(in->error);
    kb_ompl_planner *planner = &log->planners[log->planner_count++];
    *planner = (kb_ompl_planner){0};

    size_t count = 0;
    KB_TRY(take_phrase(in, "", "a planner's name", &planner->name));
    planner->label = planner->name;
    KB_TRY(take_count(in, "common properties", "\"N common properties\"", &count));
    KB_TRY(take_settings(in, count, &planner->settings, &planner->label));
    KB_TRY(take_runs(in, planner));
    KB_TRY(take_progress(in, planner));
    if (!skip_blanks(in) || strcmp(in->line, ".") != 0)
        return expected(in, "the \".\" that ends a planner");
    advance(in);
    return KB_OK;
}

kb_status kb_ompl_log_read(const char *path, const char *text, kb_ompl_log *log, kb_error *error)
{
    *log = (kb_ompl_log){.path = path, .text = strdup(text)};
    if (!log->text)
        return kb_fail_memory(error);
    reader in = {log, log->text, .error = error};
    advance(&in);

    size_t planners = 0;
    KB_TRY(take_origin(&in));
    KB_TRY(take_limits(&in));
    KB_TRY(take_count(&in, "planner", "\"N planners\"", &planners));
    for (size_t i = 0; i < planners; i++)
        KB_TRY(take_planner(&in));
    if (skip_blanks(&in))
        return fail(&in, "the log goes on after its last planner; give each log its own file");
    in.number = in.doubtful_line;
    if (in.doubtful_line > 0 && !in.has_decimal_commas)
        return fail(&in, "a comma before three digits may mark thousands or a fraction; write the "
                         "number with a point, or with no comma");
    return KB_OK;
}

static void free_table(kb_ompl_table *table)
{
    free(table->columns);
    free(table->cells);
}

void kb_ompl_log_free(kb_ompl_log *log)
{
    for (size_t i = 0; i < log->planner_count; i++) {
        kb_text_free(&log->planners[i].settings);
        free_table(&log->planners[i].runs);
        free_table(&log->planners[i].progress);
        free(log->planners[i].places);
    }
    free(log->planners);
    kb_text_free(&log->properties);
    free(log->text);
    *log = (kb_ompl_log){0};
}

static bool is_named(const char *column, const char *name)
{
    for (; *column && *column == (*name == ' ' ? '_' : *name); name++)
        column++;
    return !*column && !*name;
}

double kb_ompl_value(const kb_ompl_table *table, size_t row, const char *name)
{
    for (size_t i = 0; i < table->width; i++) {
        if (is_named(table->columns[i].name, name))
            return table->cells[row * table->width + i];
    }
    return NAN;
}
