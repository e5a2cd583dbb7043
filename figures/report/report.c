#include "figures/report/report.h"

#include "core/base/array.h"
#include "core/base/embedded.h"
#include "core/base/json.h"
#include "figures/report/robustness.h"
#include "figures/report/section.h"
#include "results/tables/caveats.h"
#include "results/tables/escape.h"
#include "results/tables/query.h"
#include "results/tables/rounding.h"

#include <stdlib.h>

extern const kb_embedded kb_report_files[];

/* What the groups' runs show. The sections point into the summaries and the comparisons. */
typedef struct findings {
    kb_summary *summaries;
    kb_comparison_list comparisons;
    kb_ranking ranking;
    kb_section *sections;
    size_t section_count;
} findings;

static kb_status find(kb_store *store, const kb_group_list *groups, findings *found,
                      kb_error *error)
{
    found->summaries = calloc(groups->count + 1, sizeof *found->summaries);
    found->sections = calloc(groups->count + 1, sizeof *found->sections);
    if (!found->summaries || !found->sections)
        return kb_fail_memory(error);
    for (size_t i = 0; i < groups->count; i++)
        KB_TRY(kb_summarize(&groups->items[i], &found->summaries[i], error));
    kb_comparison_list comparisons = {.alpha = KB_SIGNIFICANCE};
    const kb_status status = kb_compare_with_leaders(groups, found->summaries, &comparisons, error);
    found->comparisons = comparisons;
    KB_TRY(status);
    KB_TRY(kb_compare_units(store, &found->comparisons, error));
    KB_TRY(kb_rank_planners(groups, found->summaries, &found->ranking, error));

    for (size_t first = 0, count = 0; first < groups->count; first += count) {
        count = kb_groups_of_section(groups, first);
        const size_t compared = first - found->section_count;
        found->sections[found->section_count++] =
            (kb_section){&groups->items[first], &found->summaries[first], count,
                         count > 1 ? &found->comparisons.items[compared] : NULL};
    }
    return KB_OK;
}

/* Empty for one problem, whose summary says as much. */
static void write_ranking(const findings *found, kb_text *data)
{
    kb_json_raw(data, "ranking", "[");
    for (size_t i = 0; i < found->ranking.count && found->ranking.problems > 1; i++) {
        const kb_ranked *item = &found->ranking.items[i];
        kb_json_raw(data, NULL, "{");
        kb_json_text(data, "planner", item->planner);
        kb_json_rounded(data, "meanRank", item->mean_rank);
        kb_json_count(data, "problems", item->problems);
        kb_json_count(data, "leads", item->leads);
        kb_json_count(data, "wins",
                      kb_count_wins(found->sections, found->section_count, item->planner));
        kb_json_rounded(data, "success", kb_percent(item->success));
        kb_json_rounded(data, "relativeCost", item->relative_cost);
        kb_json_close(data, "}");
    }
    kb_json_close(data, "]");
}

static kb_status write_findings(const kb_report_source *report, const findings *found,
                                kb_text *data, kb_error *error)
{
    const kb_comparison_list *list = &found->comparisons;
    kb_text verdict = {0};
    kb_describe_sections(found->sections, found->section_count, &found->ranking,
                         &report->options->planner_titles, &verdict);
    kb_json_take_text(data, "verdict", &verdict);
    kb_json_rounded(data, "alpha", list->alpha);
    kb_json_count(data, "tests", list->tests);
    write_ranking(found, data);
    kb_json_raw(data, "sections", "[");
    for (size_t i = 0; i < found->section_count; i++)
        KB_TRY(kb_section_write(report, &found->sections[i], data, error));
    kb_json_close(data, "]");
    return kb_report_robustness(report, list, data, error);
}

void kb_report_table(kb_text *data, const char *key, const kb_table *table)
{
    kb_json_raw(data, key, "[");
    for (size_t row = 0; row < kb_table_height(table); row++) {
        kb_json_raw(data, NULL, "[");
        for (size_t column = 0; column < table->column_count; column++) {
            const kb_value *cell = kb_table_cell(table, row, column);
            if (cell->type == KB_VALUE_INTEGER)
                kb_json_text(data, NULL, kb_integer_digits(cell->integer).text);
            else if (cell->type == KB_VALUE_REAL)
                kb_json_text(data, NULL, kb_exact(cell->real).text);
            else if (row > 0 && cell->type == KB_VALUE_TEXT && cell->bytes[0] == '{' &&
                     strcmp(kb_table_text(table, 0, column), "budget") == 0)
                kb_json_text(data, NULL, kb_budget_in_words(cell->bytes).text);
            else
                kb_json_text(data, NULL, cell->type == KB_VALUE_TEXT ? cell->bytes : NULL);
        }
        kb_json_close(data, "]");
    }
    kb_json_close(data, "]");
    data->failed |= table->failed;
}

/* Each statement takes the experiments on show, as a JSON list. */
static kb_status write_records(const kb_report_source *report, kb_text *data, kb_error *error)
{
    static const char *const tables[][2] = {{"failures", "report_failures.sql"},
                                            {"suites", "report_suites.sql"},
                                            {"builds", "report_builds.sql"},
                                            {"experiments", "report_experiments.sql"}};
    kb_text ids = {0};
    kb_json_raw(&ids, NULL, "[");
    for (size_t i = 0; i < report->series->count; i++)
        kb_json_count(&ids, NULL, (uint64_t)report->series->items[i].experiment_id);
    kb_json_close(&ids, "]");
    kb_completion runs = {0};
    kb_status status = ids.failed ? kb_fail_memory(error)
                                  : kb_find_completion(report->store, ids.data, &runs, error);
    kb_json_number(data, "done", runs.done);
    kb_json_number(data, "planned", runs.planned);
    for (size_t i = 0; i < KB_COUNT(tables) && status == KB_OK; i++) {
        kb_table table = {0};
        status = kb_query_named(report->store, tables[i][1], KB_VALUES(kb_value_text(ids.data)),
                                &table, error);
        if (status == KB_OK)
            kb_report_table(data, tables[i][0], &table);
        kb_table_free(&table);
    }
    kb_text_free(&ids);
    return status;
}

static kb_status write_paper(const kb_report_source *report, kb_text *data, kb_error *error)
{
    kb_table table = {0};
    const kb_status status = kb_paper_table(report->store, report->series, report->paper,
                                            report->options, KB_FORMAT_LATEX, &table, error);
    if (status == KB_OK)
        kb_report_table(data, "paper", &table);
    else
        kb_json_text(data, "paperMissing", error->message);
    kb_table_free(&table);
    return status == KB_BAD_INPUT ? KB_OK : status;
}

/* For the tables that the page saves: each character that LaTeX needs in another form. */
static void write_latex_escapes(kb_text *data)
{
    kb_text escaped = {0};
    kb_json_raw(data, "latex", "{");
    for (unsigned code = 1; code < 0x2300; code++) { /* to the end of the mathematical operators */
        const size_t size = code < 0x80 ? 1 : code < 0x800 ? 2 : 3;
        char character[4] = {
            (char)(size == 1 ? code : (size == 2 ? 0xc0 : 0xe0) | code >> 6 * (size - 1))};
        for (size_t i = 1; i < size; i++)
            character[i] = (char)(0x80 | (code >> 6 * (size - 1 - i) & 0x3f));
        escaped.size = 0;
        kb_escape_latex(&escaped, character, size);
        if (strcmp(kb_text_string(&escaped), character) != 0) {
            kb_json_key(data, character);
            kb_json_text(data, NULL, kb_text_string(&escaped));
        }
    }
    kb_json_close(data, "}");
    data->failed |= escaped.failed;
    kb_text_free(&escaped);
}

static kb_status write_data(const kb_report_source *report, kb_text *data, kb_error *error)
{
    findings found = {0};
    kb_json_raw(data, NULL, "{");
    kb_json_text(data, "database", report->database);
    kb_json_text(data, "version", report->version);
    kb_report_table(data, "caveats", report->caveats);
    write_latex_escapes(data);
    kb_status status = find(report->store, report->groups, &found, error);
    if (status == KB_OK)
        status = write_findings(report, &found, data, error);
    if (status == KB_OK)
        status = write_paper(report, data, error);
    if (status == KB_OK)
        status = write_records(report, data, error);
    kb_json_close(data, "}");
    kb_comparisons_free(&found.comparisons);
    free(found.ranking.items);
    free(found.sections);
    free(found.summaries);
    return status;
}

/* JSON has "<" only in strings, where an escape keeps "</script>" and "<!--" from the HTML parser.
 */
static void embed_data(const char *json, kb_text *page)
{
    for (const char *at; (at = strchr(json, '<')); json = at + 1) {
        kb_text_append(page, json, (size_t)(at - json));
        kb_text_printf(page, "\\u003c");
    }
    kb_text_append(page, json, strlen(json));
}

void kb_fill_page(const char *outline, const char *json, kb_text *page)
{
    const char *rest = kb_embedded_find(kb_report_files, outline)->text;
    for (const char *mark; (mark = strstr(rest, "{{"));) {
        char name[32] = "";
        const size_t length = strcspn(mark + 2, "}");
        memcpy(name, mark + 2, length < sizeof name ? length : 0);
        kb_text_append(page, rest, (size_t)(mark - rest));
        const kb_embedded *file = kb_embedded_find(kb_report_files, name);
        if (file)
            kb_text_append(page, file->text, file->size);
        else
            embed_data(json, page);
        rest = mark + length + 4;
    }
    kb_text_append(page, rest, strlen(rest));
}

kb_status kb_report_write(const kb_report_source *report, kb_text *page, kb_error *error)
{
    kb_text data = {0};
    kb_status status = write_data(report, &data, error);
    if (status == KB_OK)
        kb_fill_page("page.html", kb_text_string(&data), page);
    if (status == KB_OK && (data.failed || page->failed))
        status = kb_fail_memory(error);
    kb_text_free(&data);
    return status;
}
