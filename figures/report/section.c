#include "figures/report/section.h"

#include "core/base/json.h"
#include "figures/families.h"
#include "figures/report/player.h"
#include "results/tables/comparison_table.h"
#include "results/tables/rounding.h"
#include "results/tables/summary_table.h"

/* The more groups there are, the less detail each gets, so that the page stays a few megabytes. */
enum { ALL_STEPS = 40000, MIN_STEPS = 16, MAX_STEPS = 200 };
enum { ALL_FRAMES = 40000, MIN_FRAMES = 150, MAX_FRAMES = 500, MAX_PLANS = 300 };
enum { ALL_TRIANGLES = 900000, MIN_TRIANGLES = 6000, MAX_TRIANGLES = 300000 };
enum { ALL_BRANCHES = 40000, MIN_BRANCHES = 150, MAX_BRANCHES = 1500 };
enum { ALL_TREE_MS = 5000, MIN_TREE_MS = 15, MAX_TREE_MS = 500 }; /* of runs that are repeated */

static size_t share_of(const kb_report_source *report, size_t all, size_t min_count,
                       size_t max_count)
{
    const size_t share = all / report->groups->count;
    return share < min_count ? min_count : share > max_count ? max_count : share;
}

/* Of steps that are near in the logarithm of time, the last stays: no plan shows early. */
static void write_steps(const kb_curve *curve, size_t max_count, kb_text *data)
{
    const kb_curve_step *steps = curve->steps;
    double earliest = INFINITY;
    for (size_t i = 0; i < curve->count; i++)
        earliest = steps[i].at > 0 ? fmin(earliest, steps[i].at) : earliest;
    kb_json_raw(data, "steps", "[");
    for (size_t i = 0; i < curve->count; i++) {
        if (curve->count > max_count && i + 1 < curve->count && steps[i].at > 0) {
            const double width = log(steps[curve->count - 1].at / earliest) / (double)max_count;
            if (floor(log(steps[i].at) / width) == floor(log(steps[i + 1].at) / width))
                continue;
        }
        kb_json_raw(data, NULL, "[");
        kb_json_rounded(data, NULL, steps[i].at);
        kb_json_rounded(data, NULL, steps[i].estimate.value);
        kb_json_rounded(data, NULL, steps[i].estimate.low);
        kb_json_rounded(data, NULL, steps[i].estimate.high);
        kb_json_close(data, "]");
    }
    kb_json_close(data, "]");
}

static kb_status write_curve(const kb_report_source *report, const kb_group *group,
                             kb_curve_kind kind, kb_text *data, kb_error *error)
{
    const kb_curve_options options = {kind, .effort = KB_EFFORT_SECONDS};
    const kb_curve_source source = {group->members->series, 1};
    kb_curve curve = {0};
    const kb_status status = group->is_family
                                 ? kb_family_curve(report->store, group, options, &curve, error)
                                 : kb_curve_load(report->store, &source, 1, options, &curve, error);
    kb_json_raw(data, kind == KB_CURVE_SUCCESS ? "successCurve" : "costCurve", "{");
    kb_json_rounded(data, "end", curve.end);
    write_steps(&curve, share_of(report, ALL_STEPS, MIN_STEPS, MAX_STEPS), data);
    kb_json_close(data, "}");
    kb_curve_free(&curve);
    return status;
}

/* The value to sort by, and its text as `summary` rounds it. */
static void write_figure(kb_text *data, const char *key, double value, kb_digits rounded)
{
    kb_json_raw(data, key, "{");
    kb_json_rounded(data, "value", value);
    kb_json_text(data, "text", isfinite(value) ? rounded.text : isnan(value) ? "–" : "∞");
    kb_json_close(data, "}");
}

static void write_cost(kb_text *data, const char *key, double cost)
{
    write_figure(data, key, cost, kb_rounded(cost, KB_COST_DIGITS));
}

static void write_summary(const kb_summary *summary, kb_text *data)
{
    const double pace = summary->iterations_per_second, megabytes = summary->peak_bytes / 1e6;
    kb_json_count(data, "runs", summary->runs);
    kb_json_count(data, "solved", summary->solved);
    kb_json_count(data, "failed", kb_summary_failures(summary));
    kb_json_count(data, "unchecked", summary->unchecked);
    kb_json_count(data, "finePlans", summary->fine_plans);
    kb_json_count(data, "fineFailed", summary->fine_failed);
    kb_json_rounded(data, "successLow", kb_percent(summary->success.low));
    kb_json_rounded(data, "successHigh", kb_percent(summary->success.high));
    write_figure(data, "first", summary->first, kb_amount_of(summary->unit, summary->first));
    kb_json_text(data, "unit", kb_effort_name(summary->unit));
    kb_json_rounded(data, "outside", kb_percent(summary->outside_share));
    write_cost(data, "cost", summary->cost.value);
    write_cost(data, "costLow", summary->cost.low);
    write_cost(data, "costHigh", summary->cost.high);
    write_figure(data, "pace", pace, kb_in_units(pace, (const char *[]){"", "k", "M", NULL}));
    write_figure(data, "memory", megabytes,
                 kb_in_units(megabytes, (const char *[]){" MB", " GB", NULL}));
}

static kb_status write_line(const kb_report_source *report, const kb_group *group,
                            const kb_summary *summary, kb_text *data, kb_error *error)
{
    const kb_figure figure = {.options = report->options};
    const kb_series *series = group->members->series;
    kb_json_raw(data, NULL, "{");
    kb_json_text(data, "planner", group->planner);
    kb_json_text(data, "title", kb_figure_planner(&figure, series));
    kb_json_count(data, "place", series->planner_place);
    kb_json_count(data, "order", kb_figure_planner_order(&figure, series));
    kb_json_text(data, "budget", kb_group_budget(group).text);
    write_summary(summary, data);
    if (summary->runs > 0) {
        KB_TRY(write_curve(report, group, KB_CURVE_SUCCESS, data, error));
        KB_TRY(write_curve(report, group, KB_CURVE_COST, data, error));
    }
    kb_json_close(data, "}");
    return KB_OK;
}

static void write_comparison(const kb_comparison *item, const kb_titles *planners, kb_text *data)
{
    const kb_sides sides = {kb_title_of(planners, item->a->planner),
                            .b = kb_title_of(planners, item->b->planner)};
    kb_text omission = {0};
    kb_describe_omission(item, sides, &omission);
    kb_json_raw(data, NULL, "{");
    kb_json_text(data, "leader", item->a->planner);
    kb_json_text(data, "rival", item->b->planner);
    kb_json_take_text(data, "omission", &omission);
    if (item->pairs > 0) {
        kb_json_raw(data, "tests", "[");
        for (kb_measure measure = 0; measure < KB_MEASURE_COUNT; measure++) {
            kb_json_raw(data, NULL, "{");
            kb_json_text(data, "measure", kb_measure_name(measure));
            kb_json_rounded(data, "alone", item->findings[measure].test.p);
            kb_json_rounded(data, "p", item->findings[measure].holm_p);
            kb_json_close(data, "}");
        }
        kb_json_close(data, "]");
        kb_json_rounded(data, "needed", item->lead ? NAN : item->needed);
        kb_json_rounded(data, "leaderCheaper", item->a_cheaper);
    }
    kb_json_close(data, "}");
}

static kb_status write_scene(const kb_report_source *report, const kb_section *section,
                             kb_text *data, kb_error *error)
{
    const kb_player_detail detail = {
        share_of(report, ALL_FRAMES, MIN_FRAMES, MAX_FRAMES),
        share_of(report, ALL_TRIANGLES * section->count, MIN_TRIANGLES, MAX_TRIANGLES),
        share_of(report, ALL_BRANCHES, MIN_BRANCHES, MAX_BRANCHES),
        (double)share_of(report, ALL_TREE_MS, MIN_TREE_MS, MAX_TREE_MS) / 1000};
    kb_text scene = {0};
    const kb_status status =
        section->groups - report->groups->items < MAX_PLANS
            ? kb_report_scene(report->store, section->groups, section->count, detail, &scene, error)
            : kb_fail(error, KB_BAD_INPUT,
                      "a report stops at %d plans; --problem makes one of fewer problems",
                      MAX_PLANS);
    kb_json_raw(data, "scene", "{");
    if (status == KB_OK)
        kb_text_append(data, kb_text_string(&scene), scene.size);
    else
        kb_json_text(data, "missing", error->message);
    kb_json_close(data, "}");
    data->failed |= scene.failed;
    kb_text_free(&scene);
    return status == KB_NO_MEMORY ? status : KB_OK;
}

kb_status kb_section_write(const kb_report_source *report, const kb_section *section, kb_text *data,
                           kb_error *error)
{
    const kb_titles *planners = &report->options->planner_titles;
    const kb_group *first = section->groups;
    size_t instances = 0;
    for (size_t i = 0; first->is_family && i < section->count; i++)
        instances = first[i].member_count > instances ? first[i].member_count : instances;
    kb_text verdict = {0};
    kb_describe_section(section, planners, &verdict);

    kb_json_raw(data, NULL, "{");
    kb_json_take_text(data, "verdict", &verdict);
    kb_json_text(data, "name", first->name);
    kb_json_text(data, "title", kb_title_of(&report->options->problem_titles, first->name));
    kb_json_count(data, "instances", instances);
    kb_json_text(data, "engine", first->members->series->engine);
    kb_json_text(data, "costName", first->members->series->cost_name);
    kb_json_raw(data, "lines", "[");
    for (size_t i = 0; i < section->count; i++)
        KB_TRY(write_line(report, &section->groups[i], &section->summaries[i], data, error));
    kb_json_close(data, "]");
    kb_json_raw(data, "comparisons", "[");
    for (size_t i = 0; i + 1 < section->count; i++)
        write_comparison(&section->comparisons[i], planners, data);
    kb_json_close(data, "]");
    KB_TRY(write_scene(report, section, data, error));
    kb_json_close(data, "}");
    return KB_OK;
}
