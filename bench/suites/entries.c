/* A suite's problems and planners, each with its label. */
#include "bench/suites/reader.h"
#include "core/base/sort.h"
#include "kinobench/planner.h"
#include "planners/planners.h"
#include "problems/families/family.h"
#include "problems/keys/parts.h"
#include "problems/keys/plugins.h"
#include "problems/keys/python.h"
#include "problems/plugins/wrapped.h"
#include "problems/yaml/overrides.h"
#include "problems/yaml/parameters.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The "name" in the entry's map, or else `name`; then the suffix of its sweeps. */
static kb_status read_label(kb_suite_reader *in, const kb_variant *variant, const char *name,
                            kb_entry *out)
{
    KB_TRY(kb_yaml_label(kb_yaml_get(out->map, "name"), &name, in->error));
    out->place = variant->map;
    out->label = kb_document_printf(&in->suite->memory, "%s%s", name, variant->suffix);
    if (!out->label)
        return kb_fail_memory(in->error);
    if (strlen(out->label) > KB_MAX_LABEL)
        return kb_yaml_fail(out->place, in->error,
                            "the label \"%.80s...\" is past the limit of %d bytes", out->label,
                            KB_MAX_LABEL);
    return KB_OK;
}

static kb_status read_problem(kb_suite_reader *in, const kb_variant *variant, kb_entry *out)
{
    kb_error *error = in->error;
    const kb_yaml *map = variant->map;
    out->written = variant->entry;
    out->optional = variant->optional;
    out->own_budget = kb_yaml_get(map, "budget") != NULL;
    out->budget = in->suite->budget;
    KB_TRY(kb_suite_read_budget(in, map, &out->budget));
    KB_TRY(kb_yaml_remove(&in->scratch, &map, "budget", error));
    KB_TRY(kb_problem_flatten(&in->scratch, &in->suite->files, map, &out->map, error));
    const kb_yaml *robot = kb_yaml_get(out->map, "robot");
    const kb_plugins *plugins = in->suite->files.plugins;
    const int model = robot ? kb_find_name(robot->text, kb_robot_name_at, plugins) : -1;
    KB_TRY(read_label(in, variant, model < 0 ? "problem" : kb_robot_name_at(plugins, (size_t)model),
                      out));
    return kb_yaml_set_text(&in->scratch, &out->map, "name", out->label, variant->map, error);
}

static kb_status read_algorithm(kb_suite_reader *in, kb_entry *out)
{
    const kb_yaml *use = NULL;
    if (kb_entry_is_program(out->map)) {
        out->algorithm = &kb_command_planner;
        return kb_program_take(&in->scratch, &out->map, &in->suite->memory, &out->program,
                               in->error);
    }
    KB_TRY(kb_yaml_require(out->map, "use", "a planner", &use, in->error));
    return kb_read_planner_name(&in->suite->files, use, &out->algorithm, in->error);
}

/* Leaves the key as a map with no ranges in it, for the experiments to read. */
static kb_status read_refiner(kb_suite_reader *in, kb_entry *out)
{
    kb_refine_key *key = &out->refine;
    KB_TRY(kb_take_refine_key(&in->scratch, out->algorithm, &out->map, key, in->error));
    if (!key->refiner)
        return KB_OK;
    KB_TRY(kb_take_ranges(&in->scratch, &key->parameters, key->refiner->parameters,
                          KB_MAX_PARAMETERS, in->flags.takes_ranges, &in->suite->memory,
                          &out->ranges, in->error));
    const kb_yaml *map = key->parameters;
    KB_TRY(kb_yaml_set(&in->scratch, &map, "use", key->name, in->error));
    return kb_yaml_set(&in->scratch, &out->map, "refine", map, in->error);
}

/* Puts KEY=VALUE first in a suffix, unless a sweep has put the key there. NULL if memory ran out.
 */
static const char *mention(kb_suite_reader *in, const char *suffix, const char *key,
                           const char *value)
{
    const char *swept = kb_document_printf(&in->scratch, "%s=", key);
    if (!suffix || !swept || strstr(suffix, swept))
        return swept ? suffix : NULL;
    return kb_document_printf(&in->scratch, "[%s%s%s%s", swept, value, *suffix ? "," : "]",
                              *suffix ? suffix + 1 : "");
}

/* One in Python goes by its class, without its file and its hash. */
static const char *short_name(kb_suite_reader *in, const kb_algorithm *algorithm)
{
    const char *name = algorithm->name;
    if (!kb_names_python(name))
        return name;
    return kb_document_printf(&in->scratch, "%.*s%s", (int)(kb_inner_planner_name(name) - name),
                              name, ((const kb_planner_def *)algorithm->context)->name);
}

/* A planner that has no name of its own is labelled as if its optimiser and parts were swept. */
static kb_status label_planner(kb_suite_reader *in, kb_variant variant, kb_entry *out)
{
    const bool named = kb_yaml_get(out->map, "name") != NULL;
    const kb_replacement *const *parts = out->algorithm->replacements;
    if (!named && out->refine.refiner && !strstr(variant.suffix, "refine.use="))
        variant.suffix = mention(in, variant.suffix, "refine", out->refine.refiner->name);
    for (size_t kind = KB_PART_KINDS; !named && parts && kind-- > 0;) {
        if (parts[kind])
            variant.suffix = mention(in, variant.suffix, kb_part_key(kind), parts[kind]->def.name);
    }
    const char *name = out->program ? out->program->label : short_name(in, out->algorithm);
    if (!variant.suffix || !name)
        return kb_fail_memory(in->error);
    return read_label(in, &variant, name, out);
}

static kb_status read_planner(kb_suite_reader *in, const kb_variant *variant, kb_entry *out)
{
    out->map = variant->map;
    KB_TRY(read_algorithm(in, out));
    KB_TRY(kb_take_part_keys(&in->scratch, &in->suite->files, &out->map, &in->suite->memory,
                             &out->algorithm, in->error));
    KB_TRY(kb_take_ranges(&in->scratch, &out->map, out->algorithm->parameters, 0,
                          in->flags.takes_ranges, &in->suite->memory, &out->ranges, in->error));
    KB_TRY(read_refiner(in, out));
    KB_TRY(label_planner(in, *variant, out));
    if (in->batch && !kb_yaml_get(variant->map, "batch") &&
        kb_parameters_find(out->algorithm->parameters, "batch") >= 0)
        KB_TRY(kb_yaml_set(&in->scratch, &out->map, "batch", in->batch, in->error));
    KB_TRY(kb_yaml_remove(&in->scratch, &out->map, "use", in->error));
    return kb_yaml_remove(&in->scratch, &out->map, "name", in->error);
}

static kb_status read_instance(kb_suite_reader *in, uint64_t number, kb_entry *out)
{
    out->label = kb_document_printf(&in->suite->memory, "%s#%" PRIu64, out->label, number);
    if (!out->label)
        return kb_fail_memory(in->error);
    return kb_yaml_set_text(&in->scratch, &out->map, "instance", kb_instance_suffix(out->label) + 1,
                            out->place, in->error);
}

/* Puts each family's instances in its place. */
static kb_status expand_families(kb_suite_reader *in, kb_entries *list)
{
    kb_entries all = {kb_document_allocate(&in->scratch, KB_MAX_VARIANTS, sizeof *all.items), 0};
    if (!all.items)
        return kb_fail_memory(in->error);
    for (const kb_entry *problem = list->items; problem < list->items + list->count; problem++) {
        uint64_t first = 0, count = 0;
        KB_TRY(kb_family_range(problem->map, &first, &count, in->error));
        for (uint64_t i = 0; i < (in->single ? 1 : count); i++) {
            if (all.count == KB_MAX_VARIANTS)
                return kb_yaml_fail(problem->place, in->error,
                                    "this takes the suite past the limit of %d problems",
                                    KB_MAX_VARIANTS);
            all.items[all.count++] = *problem;
            if (first > 0)
                KB_TRY(read_instance(in, first + i, &all.items[all.count - 1]));
        }
    }
    *list = all;
    return KB_OK;
}

static int by_label(const void *first, const void *second)
{
    const kb_entry *a = *(const kb_entry *const *)first, *b = *(const kb_entry *const *)second;
    const int order = strcmp(a->label, b->label);
    return order != 0 ? order : KB_ORDER(a, b);
}

static kb_status refuse_duplicates(kb_suite_reader *in, const kb_entries *list, const char *key)
{
    const kb_entry **sorted = kb_document_allocate(&in->scratch, list->count, sizeof *sorted);
    if (!sorted)
        return kb_fail_memory(in->error);
    for (size_t i = 0; i < list->count; i++)
        sorted[i] = &list->items[i];
    qsort(sorted, list->count, sizeof *sorted, by_label);
    for (size_t i = 1; i < list->count; i++) {
        if (strcmp(sorted[i - 1]->label, sorted[i]->label) == 0)
            return kb_yaml_fail(sorted[i]->place, in->error,
                                "two %s are labelled \"%s\", here and on line %u; give one a "
                                "\"name\" of its own",
                                key, sorted[i]->label, sorted[i - 1]->place->line);
    }
    return KB_OK;
}

/* A problem's own planners are set aside, so that their sweeps do not count as the problem's. */
static kb_status expand_item(kb_suite_reader *in, const kb_yaml *item, bool problems)
{
    const kb_yaml *rest = item;
    const bool own_planners = problems && kb_yaml_get(item, "planners");
    if (own_planners)
        KB_TRY(kb_yaml_remove(&in->scratch, &rest, "planners", in->error));
    const size_t first = in->variants.count;
    in->variants.log = in->flags.log;
    KB_TRY(
        kb_expand_entry(&in->scratch, &in->suite->files, rest, problems, &in->variants, in->error));
    for (size_t i = first; i < in->variants.count; i++)
        in->variants.items[i].entry = item;
    return KB_OK;
}

static kb_status read_entries(kb_suite_reader *in, const kb_yaml *map, kb_entries *list)
{
    const bool problems = list == &in->problems;
    const char *key = problems ? "problems" : "planners";
    const kb_yaml *value = NULL;
    KB_TRY(kb_yaml_require(map, key, "a suite", &value, in->error));
    in->variants.count = 0;
    for (size_t i = 0; i < kb_yaml_item_count(value); i++)
        KB_TRY(expand_item(in, kb_yaml_item(value, i), problems));
    if (in->variants.count == 0)
        return kb_yaml_fail(value, in->error, "the list of %s is empty", key);

    list->count = in->variants.count;
    list->items = kb_document_allocate(&in->scratch, list->count, sizeof *list->items);
    if (!list->items)
        return kb_fail_memory(in->error);
    for (size_t i = 0; i < list->count; i++)
        KB_TRY(
            (problems ? read_problem : read_planner)(in, &in->variants.items[i], &list->items[i]));
    if (problems)
        KB_TRY(expand_families(in, list));
    return refuse_duplicates(in, list, key);
}

/* The suite needs no list of its own if every problem has one. */
static kb_status read_planners(kb_suite_reader *in, const kb_yaml *map)
{
    bool shared = kb_yaml_get(map, "planners") != NULL;
    for (size_t i = 0, own = 0; i < in->problems.count; i++) {
        kb_entry *problem = &in->problems.items[i];
        if (!kb_yaml_get(problem->written, "planners")) {
            problem->planners = &in->planners;
            shared = true;
        } else if (i > 0 && problem[-1].written == problem->written) {
            problem->planners = problem[-1].planners;
        } else {
            problem->planners = kb_document_allocate(&in->scratch, 1, sizeof *problem->planners);
            if (!problem->planners)
                return kb_fail_memory(in->error);
            KB_TRY(read_entries(in, problem->written, problem->planners));
            own += problem->planners->count;
        }
        if (own > KB_MAX_EXPERIMENTS)
            return kb_yaml_fail(problem->written, in->error,
                                "this takes the suite past the limit of %d pairs",
                                KB_MAX_EXPERIMENTS);
    }
    return shared ? read_entries(in, map, &in->planners) : KB_OK;
}

kb_status kb_suite_read_entries(kb_suite_reader *in, const kb_yaml *map)
{
    double batch = 0; /* it is refused even if no planner takes it */
    in->batch = kb_yaml_get(map, "batch");
    KB_TRY(kb_read_parameter(in->batch, kb_command_planner.parameters, &batch, in->error));
    KB_TRY(read_entries(in, map, &in->problems));
    return read_planners(in, map);
}
