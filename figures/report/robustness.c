#include "figures/report/robustness.h"

#include "core/base/json.h"
#include "results/tables/robustness_table.h"

#include <stdlib.h>

static void write_item(const kb_robustness *item, const kb_table_titles *titles, kb_text *data)
{
    const kb_estimate arrived = item->estimates[KB_ARRIVED];
    kb_json_raw(data, NULL, "{");
    kb_json_text(data, "problem", kb_title_of(&titles->problems, item->group->name));
    kb_json_text(data, "planner", item->group->planner);
    kb_json_text(data, "curve", item->label.curve);
    kb_json_text(data, "key", item->label.key);
    kb_json_text(data, "unit", item->label.is_percentage ? " (%)" : "");
    kb_json_rounded(data, "size", item->label.size);
    kb_json_rounded(data, "arrived", arrived.value);
    kb_json_rounded(data, "low", arrived.low);
    kb_json_rounded(data, "high", arrived.high);
    kb_json_close(data, "}");
}

static void write_all(const kb_robustness_list *list, const kb_robustness_comparisons *found,
                      const kb_table_titles *titles, kb_text *data)
{
    kb_text verdict = {0};
    kb_describe_robustness(found, titles, &verdict);
    kb_json_raw(data, "robustness", "{");
    kb_json_take_text(data, "verdict", &verdict);
    for (int for_programs = 0; for_programs < 2; for_programs++) {
        kb_table summary = {0}, tests = {0};
        kb_robustness_table(list, titles, for_programs, &summary);
        kb_robustness_comparison_table(found, titles, for_programs, &tests);
        kb_report_table(data, for_programs ? "summaryData" : "summary", &summary);
        kb_report_table(data, for_programs ? "testsData" : "tests", &tests);
        kb_table_free(&tests);
        kb_table_free(&summary);
    }
    kb_json_raw(data, "points", "[");
    for (size_t i = 0; i < list->count; i++) {
        if (!isnan(list->items[i].label.size))
            write_item(&list->items[i], titles, data);
    }
    kb_json_close(data, "]");
    kb_json_close(data, "}");
}

kb_status kb_report_robustness(const kb_report_source *report, const kb_comparison_list *pairs,
                               kb_text *data, kb_error *error)
{
    const kb_table_titles titles = {report->options->planner_titles,
                                    report->options->problem_titles};
    kb_robustness_list list;
    kb_robustness_comparisons found = {0};
    kb_status status = kb_robustness_load(report->store, report->groups, &list, error);
    if (status == KB_OK)
        status = kb_compare_robustness(&list, pairs, &found, error);
    if (status == KB_OK && list.count > 0)
        write_all(&list, &found, &titles, data);
    free(found.items);
    kb_robustness_free(&list);
    return status;
}
