#include "bench/reproduction/reproduction.h"

#include "problems/yaml/named_file.h"
#include "problems/yaml/overrides.h"
#include "results/statistics/quantity.h"
#include "results/tables/query.h"

typedef struct paper_reader {
    kb_reproduction *paper;
    const kb_yaml *map;
    const kb_suite_flags *flags;
    kb_suite_labels all_labels;
    const kb_suite_labels *labels; /* NULL if a part is missing, so that any label will do */
    kb_store *empty;               /* on which to try SQL */
    kb_error *error;
} paper_reader;

#define ALLOCATE(in, items, count)                                                                 \
    (((items) = kb_document_allocate(&(in)->paper->memory, (count) + 1, sizeof *(items)))          \
         ? KB_OK                                                                                   \
         : kb_fail_memory((in)->error))

#define ESTIMAND_KEYS                                                                              \
    "problem", "planner", "quantity", "statistic", "over", "minus", "paper", "above", "below"

static kb_status read_words(paper_reader *in, const kb_yaml *value, kb_words *words)
{
    *words = (kb_words){.count = kb_yaml_item_count(value)};
    KB_TRY(ALLOCATE(in, words->items, words->count));
    for (size_t i = 0; i < words->count; i++)
        KB_TRY(kb_yaml_label(kb_yaml_item(value, i), &words->items[i], in->error));
    return KB_OK;
}

static kb_status read_part_flags(paper_reader *in, const kb_yaml *map, kb_suite_flags *flags)
{
    kb_error *error = in->error;
    const kb_yaml *runs = kb_yaml_get(map, "runs"), *time = kb_yaml_get(map, "time"),
                  *iterations = kb_yaml_get(map, "iterations");
    uint64_t count = 0;
    double seconds = 0;
    kb_words only;
    KB_TRY(kb_yaml_count(runs, &count, error));
    KB_TRY(kb_yaml_count(iterations, &count, error));
    KB_TRY(kb_yaml_duration(time, &seconds, error));
    KB_TRY(read_words(in, kb_yaml_get(map, "only"), &only));
    *flags = *in->flags;
    flags->runs = flags->runs || !runs ? flags->runs : runs->text;
    flags->time = time ? time->text : NULL;
    flags->iterations = iterations ? iterations->text : NULL;
    flags->only = (char *const *)only.items;
    flags->only_count = only.count;
    return KB_OK;
}

const kb_experiment *kb_reproduction_find(const kb_reproduction *paper, const char *problem,
                                          const char *planner)
{
    for (size_t i = 0; i < paper->part_count; i++) {
        const kb_suite *suite = &paper->parts[i].suite;
        for (size_t j = 0; j < suite->experiment_count; j++) {
            const kb_experiment *e = &suite->experiments[j];
            if (strcmp(e->problem->problem.name, problem) == 0 && strcmp(e->planner, planner) == 0)
                return e;
        }
    }
    return NULL;
}

/* A database shows one experiment for a pair of labels, so a later part would hide an earlier. */
static kb_status keep_part(paper_reader *in, const kb_yaml *map)
{
    const kb_suite *suite = &in->paper->parts[in->paper->part_count].suite;
    const kb_experiment *clash = NULL;
    for (size_t i = 0; i < suite->experiment_count && !clash; i++) {
        const kb_experiment *e = &suite->experiments[i];
        const kb_experiment *earlier =
            kb_reproduction_find(in->paper, e->problem->problem.name, e->planner);
        clash = earlier && strcmp(earlier->hash, e->hash) != 0 ? e : NULL;
    }
    in->paper->part_count++;
    return clash ? kb_yaml_fail(map, in->error,
                                "an earlier part has %s/%s with other settings; give one of them "
                                "another name",
                                clash->problem->problem.name, clash->planner)
                 : KB_OK;
}

static kb_status read_part(paper_reader *in, const kb_yaml *map)
{
    static const char *const known[] = {"suite",      "only",     "runs",     "time",
                                        "iterations", "run_time", "optional", NULL};
    kb_error *error = in->error;
    kb_paper_part *part = &in->paper->parts[in->paper->part_count];
    const kb_yaml *suite = NULL;
    kb_suite_flags flags;
    bool optional = false;
    *part = (kb_paper_part){0};
    KB_TRY(kb_yaml_keys(map, "a part", known, error));
    KB_TRY(kb_yaml_require(map, "suite", "a part", &suite, error));
    KB_TRY(kb_yaml_duration(kb_yaml_get(map, "run_time"), &part->run_seconds, error));
    KB_TRY(kb_yaml_switch(kb_yaml_get(map, "optional"), &optional, error));
    KB_TRY(read_part_flags(in, map, &flags));
    kb_files files = {.sealed = in->paper->files.sealed};
    flags.files = &files;

    const kb_status status = kb_suite_read(suite, &flags, &part->suite, error);
    if (status == KB_OK)
        return keep_part(in, map);
    kb_suite_free(&part->suite);
    if (status == KB_NO_MEMORY || !optional)
        return strncmp(error->message, "--", 2) == 0 ? kb_yaml_blame(map, status, error) : status;
    kb_log_warning(in->flags->log, "an optional part is left out: %s", error->message);
    in->labels = NULL;
    return KB_OK;
}

static const char *key_at(const void *map, size_t index)
{
    return index < ((const kb_yaml *)map)->count ? ((const kb_yaml *)map)->keys[index]->text : NULL;
}

static kb_status read_scale(paper_reader *in, const char *name)
{
    const kb_yaml *scales = NULL;
    size_t index = 0;
    KB_TRY(kb_yaml_require(in->map, "scales", "a paper", &scales, in->error));
    KB_TRY(kb_yaml_expect(scales, KB_YAML_MAP, in->error));
    if (scales->count == 0)
        return kb_yaml_fail(scales, in->error, "a paper needs a scale");
    if (name)
        KB_TRY(kb_parse_name(name, "scale", in->paper->name, key_at, scales, &index, in->error));
    in->paper->is_default_scale = index == 0;
    const kb_yaml *parts = scales->items[index];
    KB_TRY(kb_yaml_label(scales->keys[index], &in->paper->scale, in->error));
    KB_TRY(ALLOCATE(in, in->paper->parts, kb_yaml_item_count(parts)));
    for (size_t i = 0; i < kb_yaml_item_count(parts); i++)
        KB_TRY(read_part(in, kb_yaml_item(parts, i)));
    return in->paper->part_count > 0
               ? KB_OK
               : kb_yaml_fail(parts, in->error, "this scale has no part that can be run");
}

static kb_status list_labels(paper_reader *in)
{
    const kb_reproduction *paper = in->paper;
    kb_words *problems = &in->all_labels.problems, *planners = &in->all_labels.planners;
    size_t count = 0;
    for (size_t i = 0; i < paper->part_count; i++)
        count += paper->parts[i].suite.experiment_count;
    KB_TRY(ALLOCATE(in, problems->items, count));
    KB_TRY(ALLOCATE(in, planners->items, count));
    for (size_t i = 0; i < paper->part_count; i++) {
        const kb_suite *suite = &paper->parts[i].suite;
        if (suite->failure_count > 0)
            in->labels = NULL;
        for (size_t j = 0; j < suite->experiment_count; j++) {
            problems->items[problems->count++] = suite->experiments[j].problem->problem.name;
            planners->items[planners->count++] = suite->experiments[j].planner;
        }
    }
    return KB_OK;
}

/* A slip in SQL is caught before the runs, not after. */
static kb_status try_sql(paper_reader *in, const kb_yaml *sql, bool is_quantity)
{
    kb_table table;
    KB_TRY(kb_yaml_expect(sql, KB_YAML_SCALAR, in->error));
    if (!in->empty)
        KB_TRY(kb_store_open(NULL, KB_STORE_WRITE, &in->empty, in->error));
    kb_status status = kb_query(in->empty, sql->text, &table, in->error);
    if (status == KB_OK && is_quantity && table.column_count != 2)
        status = kb_fail(in->error, KB_BAD_INPUT,
                         "a quantity's query gives two columns: a run's id, and a value");
    kb_table_free(&table);
    return kb_yaml_blame(sql, status, in->error);
}

static kb_status read_quantities(paper_reader *in, const kb_yaml *map)
{
    if (map)
        KB_TRY(kb_yaml_expect(map, KB_YAML_MAP, in->error));
    for (size_t i = 0; map && i < map->count; i++)
        KB_TRY(try_sql(in, map->items[i], true));
    return KB_OK;
}

static kb_status read_filter(paper_reader *in, const kb_yaml *map, bool of_planners,
                             kb_words *words)
{
    const kb_yaml *value = NULL;
    KB_TRY(
        kb_yaml_require(map, of_planners ? "planner" : "problem", "a number", &value, in->error));
    if (kb_yaml_item_count(value) == 0)
        return kb_yaml_fail(value, in->error, "the list is empty");
    for (size_t i = 0; i < kb_yaml_item_count(value); i++)
        KB_TRY(kb_presentation_check_label(in->map, in->labels, kb_yaml_item(value, i), of_planners,
                                           in->error));
    return read_words(in, value, words);
}

static kb_status read_population(paper_reader *in, const kb_yaml *map, kb_population *population)
{
    const char *name = NULL;
    KB_TRY(read_filter(in, map, false, &population->filter.problems));
    KB_TRY(read_filter(in, map, true, &population->filter.planners));
    KB_TRY(kb_yaml_require(map, "quantity", "a number", &population->quantity, in->error));
    KB_TRY(kb_yaml_label(population->quantity, &name, in->error));
    population->sql = kb_yaml_get(kb_yaml_get(in->map, "quantities"), name);
    return KB_OK;
}

/* `other` is a planner, or a map of what differs from `map`. */
static kb_status read_against(paper_reader *in, const kb_yaml *map, const kb_yaml *other,
                              kb_population *population)
{
    static const char *const known[] = {"problem", "planner", "quantity", NULL};
    kb_document *memory = &in->paper->memory;
    if (other->kind == KB_YAML_MAP) {
        KB_TRY(kb_yaml_keys(other, "what a number is compared with", known, in->error));
        KB_TRY(kb_yaml_merge(memory, map, other, &map, in->error));
    } else {
        KB_TRY(kb_yaml_set(memory, &map, "planner", other, in->error));
    }
    return read_population(in, map, population);
}

static kb_status read_estimand(paper_reader *in, const kb_yaml *map, kb_estimand *out)
{
    static const char *const statistics[] = {"median", "mean", "share", NULL};
    kb_error *error = in->error;
    const kb_yaml *over = kb_yaml_get(map, "over"), *minus = kb_yaml_get(map, "minus");
    size_t statistic = KB_MEDIAN;
    *out = (kb_estimand){"", .paper = NAN, .above = NAN, .below = NAN};
    KB_TRY(kb_yaml_label(kb_yaml_get(map, "label"), &out->label, error));
    KB_TRY(read_population(in, map, &out->of));
    KB_TRY(kb_yaml_name(kb_yaml_get(map, "statistic"), "statistic", NULL, kb_name_in_array,
                        statistics, &statistic, error));
    const bool is_share = !out->of.sql && kb_quantity_is_share(out->of.quantity->text);
    out->statistic = is_share ? KB_SHARE : (kb_statistic)statistic;
    if (over && minus)
        return kb_yaml_fail(minus, error, "give \"over\" or \"minus\", not both");
    if (over && out->statistic == KB_SHARE)
        return kb_yaml_fail(over, error, "shares are compared by their difference: use \"minus\"");
    if (over || minus) {
        out->contrast = over ? KB_RATIO : KB_DIFFERENCE;
        KB_TRY(read_against(in, map, over ? over : minus, &out->against));
    }
    KB_TRY(kb_yaml_number(kb_yaml_get(map, "paper"), &out->paper, error));
    KB_TRY(kb_yaml_number(kb_yaml_get(map, "above"), &out->above, error));
    KB_TRY(kb_yaml_number(kb_yaml_get(map, "below"), &out->below, error));
    if (out->above >= out->below)
        return kb_yaml_fail(kb_yaml_get(map, "above"), error, "no number is above %g and below %g",
                            out->above, out->below);
    return KB_OK;
}

/* A case, a row or a column, over what it inherits. */
static kb_status inherit(paper_reader *in, const kb_yaml **map, const kb_yaml *own,
                         const char *owner)
{
    static const char *const known[] = {"label", ESTIMAND_KEYS, NULL};
    const kb_yaml *label = NULL;
    KB_TRY(kb_yaml_keys(own, owner, known, in->error));
    KB_TRY(kb_yaml_require(own, "label", owner, &label, in->error));
    return kb_yaml_merge(&in->paper->memory, *map, own, map, in->error);
}

static kb_status read_claim(paper_reader *in, const kb_yaml *map, kb_claim *claim)
{
    static const char *const known[] = {"claim", "note", "cases", "label", ESTIMAND_KEYS, NULL};
    const kb_yaml *text = NULL, *cases = kb_yaml_get(map, "cases");
    KB_TRY(kb_yaml_keys(map, "a claim", known, in->error));
    KB_TRY(kb_yaml_require(map, "claim", "a claim", &text, in->error));
    KB_TRY(kb_yaml_label(text, &claim->text, in->error));
    KB_TRY(kb_yaml_text(kb_yaml_get(map, "note"), &claim->note, in->error));
    const bool has_cases = kb_yaml_item_count(cases) > 0;
    claim->case_count = has_cases ? kb_yaml_item_count(cases) : 1;
    KB_TRY(ALLOCATE(in, claim->cases, claim->case_count));
    for (size_t i = 0; i < claim->case_count; i++) {
        const kb_yaml *merged = map;
        if (has_cases)
            KB_TRY(inherit(in, &merged, kb_yaml_item(cases, i), "a case"));
        KB_TRY(read_estimand(in, merged, &claim->cases[i]));
    }
    return KB_OK;
}

static kb_status read_cell(paper_reader *in, const kb_yaml *map, size_t row, size_t column,
                           kb_table_spec *table)
{
    const kb_yaml *own = kb_yaml_item(kb_yaml_get(map, "columns"), column);
    KB_TRY(inherit(in, &map, kb_yaml_item(kb_yaml_get(map, "rows"), row), "a row"));
    KB_TRY(kb_yaml_label(kb_yaml_get(map, "label"), &table->rows.items[row], in->error));
    KB_TRY(inherit(in, &map, own, "a column"));
    const kb_yaml *values = kb_yaml_get(map, "paper");
    if (values && values->kind == KB_YAML_LIST) {
        if (values->count != table->columns.count)
            return kb_yaml_fail(values, in->error, "expected a value a column: %zu, not %zu",
                                table->columns.count, values->count);
        KB_TRY(kb_yaml_set(&in->paper->memory, &map, "paper", values->items[column], in->error));
    }
    kb_estimand *cell = &table->cells[row * table->columns.count + column];
    KB_TRY(read_estimand(in, map, cell));
    table->columns.items[column] = cell->label;
    return KB_OK;
}

static kb_status read_table(paper_reader *in, const kb_yaml *map, kb_table_spec *table)
{
    static const char *const known[] = {"title", "sql", "rows", "columns", ESTIMAND_KEYS, NULL};
    static const char *const of_query[] = {"title", "sql", NULL};
    const kb_yaml *title = NULL, *rows = NULL, *columns = NULL;
    table->sql = kb_yaml_get(map, "sql");
    KB_TRY(kb_yaml_keys(map, "a table", table->sql ? of_query : known, in->error));
    KB_TRY(kb_yaml_require(map, "title", "a table", &title, in->error));
    KB_TRY(kb_yaml_label(title, &table->title, in->error));
    if (table->sql)
        return try_sql(in, table->sql, false);

    KB_TRY(kb_yaml_require(map, "rows", "a table", &rows, in->error));
    KB_TRY(kb_yaml_require(map, "columns", "a table", &columns, in->error));
    const size_t height = table->rows.count = kb_yaml_item_count(rows);
    const size_t width = table->columns.count = kb_yaml_item_count(columns);
    if (height == 0 || width == 0)
        return kb_yaml_fail(height == 0 ? rows : columns, in->error, "the list is empty");
    KB_TRY(ALLOCATE(in, table->rows.items, height));
    KB_TRY(ALLOCATE(in, table->columns.items, width));
    KB_TRY(ALLOCATE(in, table->cells, height * width));
    for (size_t i = 0; i < height * width; i++)
        KB_TRY(read_cell(in, map, i / width, i % width, table));
    return KB_OK;
}

/* They are a suite's figures, with captions. */
static kb_status read_figures(paper_reader *in)
{
    kb_reproduction *paper = in->paper;
    const kb_yaml *map = in->map, *given = kb_yaml_get(map, "figures");
    const size_t count = kb_yaml_item_count(given);
    kb_yaml *figures = kb_document_value(&paper->memory, map, KB_YAML_LIST, count);
    if (!figures)
        return kb_fail_memory(in->error);
    KB_TRY(ALLOCATE(in, paper->captions, count));
    for (; figures->count < count; figures->count++) {
        const kb_yaml *figure = kb_yaml_item(given, figures->count), *caption = NULL;
        KB_TRY(kb_yaml_expect(figure, KB_YAML_MAP, in->error));
        KB_TRY(kb_yaml_require(figure, "caption", "a paper's figure", &caption, in->error));
        KB_TRY(kb_yaml_text(caption, &paper->captions[figures->count], in->error));
        KB_TRY(kb_yaml_remove(&paper->memory, &figure, "caption", in->error));
        figures->items[figures->count] = figure;
    }
    KB_TRY(kb_yaml_set(&paper->memory, &map, "figures", figures, in->error));
    return kb_presentation_read(map, in->labels, &paper->memory, &paper->presentation, in->error);
}

static kb_status read_paper(paper_reader *in, const char *scale)
{
    static const char *const known[] = {"name",       "title",  "about",     "scales",
                                        "quantities", "claims", "tables",    "figures",
                                        "legend",     "titles", "elsewhere", NULL};
    kb_reproduction *paper = in->paper;
    const kb_yaml *map = in->map, *claims = NULL, *tables = kb_yaml_get(map, "tables");
    if (kb_yaml_get(map, "problems"))
        return kb_yaml_fail(map, in->error, "this is a suite, not a paper; `run` takes it");
    KB_TRY(kb_yaml_keys(map, "a paper", known, in->error));
    KB_TRY(kb_yaml_label(kb_yaml_get(map, "name"), &paper->name, in->error));
    paper->title = paper->name;
    KB_TRY(kb_yaml_label(kb_yaml_get(map, "title"), &paper->title, in->error));
    KB_TRY(kb_yaml_text(kb_yaml_get(map, "about"), &paper->about, in->error));
    KB_TRY(kb_yaml_require(map, "claims", "a paper", &claims, in->error));
    KB_TRY(read_scale(in, scale));
    KB_TRY(list_labels(in));
    KB_TRY(read_figures(in));
    KB_TRY(read_quantities(in, kb_yaml_get(map, "quantities")));

    KB_TRY(ALLOCATE(in, paper->claims, kb_yaml_item_count(claims)));
    for (size_t i = 0; i < kb_yaml_item_count(claims); i++)
        KB_TRY(read_claim(in, kb_yaml_item(claims, i), &paper->claims[paper->claim_count++]));
    KB_TRY(ALLOCATE(in, paper->tables, kb_yaml_item_count(tables)));
    for (size_t i = 0; i < kb_yaml_item_count(tables); i++)
        KB_TRY(read_table(in, kb_yaml_item(tables, i), &paper->tables[paper->table_count++]));
    return KB_OK;
}

kb_status kb_reproduction_load(const char *name, const char *scale, const kb_suite_flags *flags,
                               kb_reproduction *paper, kb_error *error)
{
    *paper = (kb_reproduction){.about = ""};
    if (flags->files) {
        paper->files = *flags->files;
        *flags->files = (kb_files){0};
    }
    paper_reader in = {paper, .flags = flags, .labels = &in.all_labels, .error = error};
    const kb_yaml named = {KB_YAML_SCALAR, .text = name};
    KB_TRY(kb_read_named(&paper->memory, &paper->files, &named, "paper", kb_builtin_papers, &in.map,
                         error));
    const kb_status status = read_paper(&in, scale);
    kb_store_close(in.empty);
    return status;
}

void kb_reproduction_free(kb_reproduction *paper)
{
    for (size_t i = 0; i < paper->part_count; i++)
        kb_suite_free(&paper->parts[i].suite);
    kb_files_free(&paper->files);
    kb_document_free(&paper->memory);
    *paper = (kb_reproduction){0};
}
