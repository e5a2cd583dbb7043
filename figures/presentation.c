#include "figures/presentation.h"

#include "core/base/json.h"
#include "figures/figure_keys.h"
#include "figures/kinds.h"
#include "problems/families/family.h"
#include "problems/yaml/overrides.h"
#include "results/tables/query.h"

#include <stdlib.h>

typedef struct presentation_reader {
    kb_document *document;
    kb_presentation *out;
    const kb_suite_labels *labels; /* NULL if any label will do */
    const kb_yaml *elsewhere;
    kb_error *error;
} presentation_reader;

/* Makes room in the document for `more` items after the `count` of the array at that address. */
static kb_status extend(presentation_reader *in, void *items_address, size_t count, size_t more,
                        size_t size)
{
    void *old = NULL, *items = kb_document_allocate(in->document, count + more + 1, size);
    if (!items)
        return kb_fail_memory(in->error);
    memcpy(&old, items_address, sizeof old);
    if (count > 0)
        memcpy(items, old, count * size);
    memcpy(items_address, &items, sizeof items);
    return KB_OK;
}

static bool is_elsewhere(const presentation_reader *in, const char *pattern)
{
    for (size_t i = 0; i < kb_yaml_item_count(in->elsewhere); i++) {
        if (kb_label_matches(pattern, kb_yaml_item(in->elsewhere, i)->text))
            return true;
    }
    return false;
}

/* Whether the label is an instance of a family of that name. */
static bool is_instance_of(const char *label, const char *name)
{
    const size_t size = strlen(name);
    return strncmp(label, name, size) == 0 && kb_instance_suffix(label) == label + size;
}

/* A slip in a label is caught before the night's runs, not after. */
static kb_status check_label(presentation_reader *in, const kb_yaml *value, bool of_planner,
                             bool may_be_glob)
{
    const char *text = NULL;
    KB_TRY(kb_yaml_label(value, &text, in->error));
    if (!text || !in->labels || is_elsewhere(in, text))
        return KB_OK;
    const kb_words *known = of_planner ? &in->labels->planners : &in->labels->problems;
    kb_suggestion nearest = {.word = text};
    for (size_t i = 0; i < known->count; i++) {
        if (is_instance_of(known->items[i], text) ||
            (may_be_glob ? kb_label_matches(text, known->items[i])
                         : strcmp(text, known->items[i]) == 0))
            return KB_OK;
        kb_suggestion_offer(&nearest, known->items[i]);
    }
    return kb_yaml_fail(value, in->error, "the suite has no %s \"%s\"; %s \"%s\"%s",
                        of_planner ? "planner" : "problem", text,
                        nearest.best ? "did you mean" : "if the database will, list it under",
                        nearest.best ? nearest.best : "elsewhere", nearest.best ? "?" : "");
}

static kb_status read_titles(presentation_reader *in, const kb_yaml *map, bool of_planners,
                             kb_titles *titles)
{
    if (!map)
        return KB_OK;
    KB_TRY(kb_yaml_expect(map, KB_YAML_MAP, in->error));
    KB_TRY(extend(in, &titles->items, titles->count, map->count, sizeof *titles->items));
    for (size_t i = 0; i < map->count; i++) {
        kb_title *title = &titles->items[titles->count++];
        title->label = map->keys[i]->text;
        KB_TRY(check_label(in, map->keys[i], of_planners, false));
        KB_TRY(kb_yaml_label(map->items[i], &title->title, in->error));
    }
    return KB_OK;
}

static kb_status read_figure(presentation_reader *in, const kb_yaml *map, kb_figure_spec *figure)
{
    kb_error *error = in->error;
    const kb_yaml *kind = NULL, *name = kb_yaml_get(map, "name"), *options = map;
    size_t index = 0;
    KB_TRY(kb_yaml_expect(map, KB_YAML_MAP, error));
    KB_TRY(kb_yaml_require(map, "kind", "a figure", &kind, error));
    KB_TRY(kb_yaml_name(kind, "kind of figure", NULL, kb_figure_kind_name_at, NULL, &index, error));
    *figure = (kb_figure_spec){kb_figure_kind_at(index)->name, .kind = kb_figure_kind_at(index)};
    KB_TRY(kb_yaml_label(name, &figure->name, error));
    if (strchr(figure->name, '/') || figure->name[0] == '.' || strlen(figure->name) > 200)
        return kb_yaml_fail(name, error,
                            "a figure's name is that of its file: at most 200 bytes, with no "
                            "slash, and no dot in front");

    for (int of_planner = 0; of_planner <= 1; of_planner++) {
        const kb_yaml *filter = kb_yaml_get(map, of_planner ? "planner" : "problem");
        for (size_t i = 0; i < kb_yaml_item_count(filter); i++)
            KB_TRY(check_label(in, kb_yaml_item(filter, i), of_planner, true));
    }
    KB_TRY(kb_yaml_remove(in->document, &options, "kind", error));
    KB_TRY(kb_yaml_remove(in->document, &options, "name", error));
    return kb_read_figure_options(options, figure->kind, in->document, &figure->options, error);
}

static kb_status read_figures(presentation_reader *in, const kb_yaml *list)
{
    kb_presentation *out = in->out;
    const size_t of_newer_suites = out->figure_count;
    KB_TRY(extend(in, &out->figures, out->figure_count, kb_yaml_item_count(list),
                  sizeof *out->figures));
    for (size_t i = 0; i < kb_yaml_item_count(list); i++) {
        kb_figure_spec *figure = &out->figures[out->figure_count];
        KB_TRY(read_figure(in, kb_yaml_item(list, i), figure));
        size_t same = 0;
        while (strcmp(out->figures[same].name, figure->name) != 0)
            same++;
        if (same == out->figure_count)
            out->figure_count++;
        else if (same >= of_newer_suites)
            return kb_yaml_fail(kb_yaml_item(list, i), in->error,
                                "two figures are named \"%s\"; give one a \"name\" of its own",
                                figure->name);
    }
    return KB_OK;
}

static kb_status read_value_labels(presentation_reader *in, const kb_yaml *map,
                                   kb_paper_value *value)
{
    static const char *const known[] = {"source",   "problem", "planner", "over",
                                        "quantity", "value",   "mean",    NULL};
    kb_error *error = in->error;
    const kb_yaml *problem = NULL, *planner = NULL, *over = kb_yaml_get(map, "over");
    KB_TRY(kb_yaml_keys(map, "a paper's value", known, error));
    KB_TRY(kb_yaml_require(map, "problem", "a paper's value", &problem, error));
    KB_TRY(kb_yaml_require(map, "planner", "a paper's value", &planner, error));
    KB_TRY(check_label(in, problem, false, false));
    KB_TRY(check_label(in, planner, true, false));
    KB_TRY(check_label(in, over, true, false));
    *value = (kb_paper_value){"", problem->text, planner->text, .over = over ? over->text : NULL};
    KB_TRY(kb_yaml_label(kb_yaml_get(map, "source"), &value->source, error));
    return kb_yaml_switch(kb_yaml_get(map, "mean"), &value->mean, error);
}

/* One entry may hold a row of a table: a list of quantities, and a list of their values. */
static kb_status read_paper_entry(presentation_reader *in, const kb_yaml *map)
{
    kb_error *error = in->error;
    kb_paper *paper = &in->out->paper;
    const kb_yaml *quantities = NULL, *numbers = kb_yaml_get(map, "value");
    kb_paper_value value;
    KB_TRY(read_value_labels(in, map, &value));
    KB_TRY(kb_yaml_require(map, "quantity", "a paper's value", &quantities, error));
    if (numbers && kb_yaml_item_count(numbers) != kb_yaml_item_count(quantities))
        return kb_yaml_fail(numbers, error, "expected a value a quantity: %zu, not %zu",
                            kb_yaml_item_count(quantities), kb_yaml_item_count(numbers));
    for (size_t i = 0; i < kb_yaml_item_count(quantities); i++) {
        value.value = NAN;
        KB_TRY(kb_yaml_label(kb_yaml_item(quantities, i), &value.quantity, error));
        KB_TRY(kb_yaml_number(numbers ? kb_yaml_item(numbers, i) : NULL, &value.value, error));
        paper->values[paper->count++] = value;
    }
    return KB_OK;
}

static kb_status read_paper(presentation_reader *in, const kb_yaml *list)
{
    kb_paper *paper = &in->out->paper;
    size_t more = 0;
    for (size_t i = 0; i < kb_yaml_item_count(list); i++)
        more += kb_yaml_item_count(kb_yaml_get(kb_yaml_item(list, i), "quantity"));
    KB_TRY(extend(in, &paper->values, paper->count, more, sizeof *paper->values));
    for (size_t i = 0; i < kb_yaml_item_count(list); i++)
        KB_TRY(read_paper_entry(in, kb_yaml_item(list, i)));
    return KB_OK;
}

static kb_status read_keys(presentation_reader *in, const kb_yaml *suite)
{
    kb_figure_options *defaults = &in->out->defaults;
    const char *label = NULL;
    in->elsewhere = kb_yaml_get(suite, "elsewhere");
    for (size_t i = 0; i < kb_yaml_item_count(in->elsewhere); i++)
        KB_TRY(kb_yaml_label(kb_yaml_item(in->elsewhere, i), &label, in->error));
    KB_TRY(read_titles(in, kb_yaml_get(suite, "legend"), true, &defaults->planner_titles));
    KB_TRY(read_titles(in, kb_yaml_get(suite, "titles"), false, &defaults->problem_titles));
    KB_TRY(read_figures(in, kb_yaml_get(suite, "figures")));
    return read_paper(in, kb_yaml_get(suite, "paper"));
}

static kb_status read_launch(presentation_reader *in, const char *name, const char *json)
{
    const kb_yaml *suite = NULL;
    const char *file = kb_document_printf(in->document, "the stored suite \"%s\"", name);
    if (!file)
        return kb_fail_memory(in->error);
    KB_TRY(kb_document_parse(in->document, file, json, strlen(json), &suite, in->error));
    return read_keys(in, suite);
}

static void share_titles(kb_presentation *presentation)
{
    for (size_t i = 0; i < presentation->figure_count; i++) {
        presentation->figures[i].options.planner_titles = presentation->defaults.planner_titles;
        presentation->figures[i].options.problem_titles = presentation->defaults.problem_titles;
    }
}

kb_status kb_presentation_read(const kb_yaml *map, const kb_suite_labels *labels,
                               kb_document *document, kb_presentation *presentation,
                               kb_error *error)
{
    *presentation = (kb_presentation){0};
    KB_TRY(read_keys(&(presentation_reader){document, presentation, labels, .error = error}, map));
    share_titles(presentation);
    return KB_OK;
}

kb_status kb_presentation_check_label(const kb_yaml *map, const kb_suite_labels *labels,
                                      const kb_yaml *value, bool of_planner, kb_error *error)
{
    presentation_reader in = {
        .labels = labels, .elsewhere = kb_yaml_get(map, "elsewhere"), .error = error};
    return check_label(&in, value, of_planner, true);
}

kb_status kb_presentation_load(kb_store *store, kb_document *document,
                               kb_presentation *presentation, kb_error *error)
{
    *presentation = (kb_presentation){0};
    presentation_reader in = {document, presentation, .error = error};
    kb_table suites;
    kb_status status = kb_query_named(store, "presentations.sql", NULL, 0, &suites, error);
    for (size_t row = 1; status == KB_OK && row < kb_table_height(&suites); row++)
        status = read_launch(&in, kb_table_text(&suites, row, 0), kb_table_text(&suites, row, 1));
    kb_table_free(&suites);
    share_titles(presentation);
    return status;
}

// NOLINTNEXTLINE(misc-no-recursion): a document's depth is limited
static void write_value(kb_text *json, const char *key, const kb_yaml *value)
{
    const bool is_map = value->kind == KB_YAML_MAP;
    const double number = strtod(value->text, NULL);
    if (is_map || value->kind == KB_YAML_LIST) {
        kb_json_raw(json, key, is_map ? "{" : "[");
        for (size_t i = 0; i < value->count; i++)
            write_value(json, is_map ? value->keys[i]->text : NULL, value->items[i]);
        kb_json_close(json, is_map ? "}" : "]");
    } else if (value->kind == KB_YAML_NULL) {
        kb_json_raw(json, key, "null");
    } else if (isfinite(number) && strcmp(kb_exact(number).text, value->text) == 0) {
        kb_json_number(json, key, number);
    } else {
        kb_json_string(json, key, value->text);
    }
}

kb_status kb_presentation_write(const kb_yaml *suite, const kb_suite_labels *labels,
                                kb_document *scratch, kb_text *json, kb_error *error)
{
    kb_presentation checked = {0};
    presentation_reader in = {scratch, &checked, labels, .error = error};
    KB_TRY(read_keys(&in, suite));

    const size_t size_before = json->size;
    for (const char *const *key = (const char *const[]){KB_PRESENTATION_KEYS, NULL}; *key; key++) {
        const kb_yaml *value = kb_yaml_get(suite, *key);
        if (value && strcmp(*key, "elsewhere") != 0)
            write_value(json, *key, value);
    }
    /* The JSON is a suite without what the launch left out, and must still read back. */
    if (json->size == size_before || kb_yaml_item_count(in.elsewhere) + labels->left_out.count == 0)
        return KB_OK;
    kb_json_raw(json, "elsewhere", "[");
    for (size_t i = 0; i < kb_yaml_item_count(in.elsewhere); i++)
        kb_json_string(json, NULL, kb_yaml_item(in.elsewhere, i)->text);
    for (size_t i = 0; i < labels->left_out.count; i++)
        kb_json_string(json, NULL, labels->left_out.items[i]);
    kb_json_close(json, "]");
    return KB_OK;
}
