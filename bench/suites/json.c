/* Writes a suite as it was resolved, which reads back to the same experiments. */
#include "core/base/json.h"
#include "bench/suites/reader.h"
#include "figures/presentation.h"
#include "problems/keys/parts.h"
#include "problems/keys/plugins.h"
#include "problems/yaml/parameters.h"
#include "solve/replays.h"

/* Only the parameters that the suite gives, since the others depend on the problem. */
static kb_status write_given(const kb_yaml *map, const kb_parameter *declared, kb_text *json,
                             kb_error *error)
{
    for (; declared->name; declared++) {
        const kb_yaml *given = kb_yaml_get(map, declared->name);
        double value = 0;
        KB_TRY(kb_read_parameter(given, declared, &value, error));
        if (given)
            kb_write_parameter(json, declared, value);
    }
    return KB_OK;
}

static kb_status write_planner(const kb_entry *planner, kb_text *json, kb_error *error)
{
    const kb_refiner *refiner = planner->refine.refiner;
    kb_json_raw(json, NULL, "{");
    kb_json_string(json, "use", planner->algorithm->name);
    kb_json_string(json, "name", planner->label);
    if (planner->program)
        kb_program_write(json, planner->program);
    KB_TRY(write_given(planner->map, planner->algorithm->parameters, json, error));
    kb_write_part_keys(json, planner->algorithm);
    if (refiner) {
        kb_json_raw(json, "refine", "{");
        kb_json_string(json, "use", refiner->name);
        KB_TRY(write_given(planner->refine.parameters, refiner->parameters, json, error));
        kb_json_close(json, "}");
    }
    kb_json_close(json, "}");
    return KB_OK;
}

/* Nothing if none of them is paired. */
static kb_status write_planners(const kb_entries *planners, kb_text *json, kb_error *error)
{
    size_t written = 0;
    for (size_t i = 0; i < planners->count; i++) {
        if (!planners->items[i].paired)
            continue;
        if (written++ == 0)
            kb_json_raw(json, "planners", "[");
        KB_TRY(write_planner(&planners->items[i], json, error));
    }
    if (written > 0)
        kb_json_close(json, "]");
    return KB_OK;
}

/* The problem's own keys, and then those of its entry. */
static kb_status write_problem(const kb_suite_reader *in, const kb_entry *problem,
                               const char *definition, kb_text *json)
{
    kb_json_raw(json, NULL, "{");
    kb_json_members(json, definition);
    if (problem->own_budget)
        kb_write_budget(json, "budget", &problem->budget);
    if (problem->planners != &in->planners)
        KB_TRY(write_planners(problem->planners, json, in->error));
    kb_json_close(json, "}");
    return KB_OK;
}

static kb_status list_labels(kb_suite_reader *in, const kb_entries *list, kb_words *labels,
                             kb_words *left_out)
{
    labels->items = kb_document_allocate(&in->scratch, list->count, sizeof *labels->items);
    if (!labels->items || !left_out->items)
        return kb_fail_memory(in->error);
    for (size_t i = 0; i < list->count; i++) {
        labels->items[labels->count++] = list->items[i].label;
        if (!list->items[i].paired)
            left_out->items[left_out->count++] = list->items[i].label;
    }
    return KB_OK;
}

/* The suite's planners, then each list of a problem's own. With no `items`, only counts them. */
static void gather_planners(const kb_suite_reader *in, kb_entries *all)
{
    const kb_entries *last = NULL;
    all->count = 0;
    for (size_t i = 0; i <= in->problems.count; i++) {
        const kb_entries *list = i == 0 ? &in->planners : in->problems.items[i - 1].planners;
        if (list == last || (i > 0 && list == &in->planners))
            continue;
        for (size_t j = 0; all->items && j < list->count; j++)
            all->items[all->count + j] = list->items[j];
        all->count += list->count;
        last = list;
    }
}

static kb_status write_presentation(kb_suite_reader *in, const kb_yaml *map, kb_text *json)
{
    kb_entries planners = {0};
    gather_planners(in, &planners);
    planners.items = kb_document_allocate(&in->scratch, planners.count, sizeof *planners.items);
    if (!planners.items)
        return kb_fail_memory(in->error);
    gather_planners(in, &planners);

    kb_suite_labels labels = {0};
    labels.left_out.items = kb_document_allocate(&in->scratch, in->problems.count + planners.count,
                                                 sizeof *labels.left_out.items);
    KB_TRY(list_labels(in, &in->problems, &labels.problems, &labels.left_out));
    KB_TRY(list_labels(in, &planners, &labels.planners, &labels.left_out));
    return kb_presentation_write(map, &labels, &in->scratch, json, in->error);
}

static kb_status write_suite(kb_suite_reader *in, const kb_yaml *map, kb_text *json)
{
    const kb_suite *suite = in->suite;
    kb_json_raw(json, NULL, "{");
    kb_json_string(json, "name", suite->name);
    kb_json_count(json, "runs", suite->runs);
    kb_json_count(json, "seed", suite->seed);
    kb_write_budget(json, "budget", &suite->budget);
    kb_json_members(json, suite->after_planning);
    kb_write_plugins(json, suite->files.plugins);
    kb_json_raw(json, "problems", "[");
    for (size_t i = 0, resolved = 0; i < in->problems.count; i++) {
        const kb_entry *problem = &in->problems.items[i];
        if (problem->paired)
            KB_TRY(write_problem(in, problem, suite->problems[resolved++]->json, json));
    }
    kb_json_close(json, "]");
    KB_TRY(write_planners(&in->planners, json, in->error));
    KB_TRY(write_presentation(in, map, json));
    kb_json_close(json, "}");
    return KB_OK;
}

kb_status kb_suite_write_json(kb_suite_reader *in, const kb_yaml *map)
{
    kb_text keys = {0};
    kb_json_raw(&keys, NULL, "{");
    kb_write_replays(&keys, in->suite->replays);
    kb_suite_write_execute(in, &keys);
    kb_json_close(&keys, "}");
    KB_TRY(kb_document_keep(&in->suite->memory, &keys, &in->suite->after_planning, in->error));

    kb_text json = {0};
    const kb_status status = write_suite(in, map, &json);
    if (status == KB_OK)
        return kb_document_keep(&in->suite->memory, &json, &in->suite->json, in->error);
    kb_text_free(&json);
    return status;
}
