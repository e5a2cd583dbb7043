#include "bench/files/suite.h"

#include "bench/files/catalogue.h"
#include "bench/files/family.h"
#include "bench/files/json.h"
#include "bench/files/overrides.h"
#include "bench/files/parameters.h"
#include "bench/files/presentation.h"
#include "bench/files/replay_key.h"
#include "bench/files/variants.h"
#include "planners/planners.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_RUNS = 10, DEFAULT_SEED = 1, DEFAULT_SECONDS = 10 };

/* A problem or a planner, before the two are paired. */
typedef struct entry {
    const char *label;
    const kb_yaml *place;
    const kb_yaml *map;            /* the flattened problem, or the planner's parameters */
    const kb_algorithm *algorithm; /* of a planner */
    kb_ranges ranges;              /* of a planner */
    bool paired;

    /* Of a problem: */
    const kb_yaml *written;   /* its entry in the suite */
    struct entries *planners; /* that entry's own, or else the suite's */
    kb_budget budget;
    bool own_budget;
} entry;

typedef struct entries {
    entry *items;
    size_t count;
} entries;

typedef struct reader {
    kb_suite *suite;
    kb_suite_flags flags;
    bool single;         /* a family stands for its first instance alone */
    kb_document scratch; /* the trees, which the suite does not keep */
    kb_variants variants;
    entries problems, planners;
    kb_error *error;
} reader;

/* A flag's text as a value, so that it is read and refused like the key that it replaces. */
static kb_status apply_flag(reader *in, const kb_yaml **map, const char *key, const char *text)
{
    if (!text)
        return KB_OK;
    const kb_yaml place = {.file = kb_document_printf(&in->scratch, "--%s", key)};
    if (!place.file)
        return kb_fail_memory(in->error);
    return kb_yaml_set_text(&in->scratch, map, key, text, &place, in->error);
}

/* Any of time, iterations and steps replaces all three. */
static kb_status override_budget(const kb_yaml *given, kb_budget *budget, kb_error *error)
{
    if (kb_yaml_get(given, "time") || kb_yaml_get(given, "iterations") ||
        kb_yaml_get(given, "steps"))
        *budget = (kb_budget){.bytes = budget->bytes, .stop_first = budget->stop_first};
    return kb_read_budget(given, budget, error);
}

/* The flags over the map's budget, over what `budget` holds already. */
static kb_status read_budget(reader *in, const kb_yaml *map, kb_budget *budget)
{
    const kb_yaml *flags = NULL;
    KB_TRY(override_budget(kb_yaml_get(map, "budget"), budget, in->error));
    KB_TRY(apply_flag(in, &flags, "time", in->flags.time));
    KB_TRY(apply_flag(in, &flags, "iterations", in->flags.iterations));
    KB_TRY(override_budget(flags, budget, in->error));
    if (budget->seconds == 0 && budget->iterations == 0 && budget->steps == 0)
        budget->seconds = DEFAULT_SECONDS;
    return KB_OK;
}

static kb_status read_trials(reader *in, const kb_yaml *map)
{
    kb_suite *suite = in->suite;
    suite->runs = DEFAULT_RUNS;
    suite->seed = DEFAULT_SEED;
    KB_TRY(apply_flag(in, &map, "runs", in->flags.runs));
    KB_TRY(apply_flag(in, &map, "seed", in->flags.seed));
    const kb_yaml *runs = kb_yaml_get(map, "runs");
    KB_TRY(kb_yaml_count(runs, &suite->runs, in->error));
    if (runs && (suite->runs == 0 || suite->runs > KB_MAX_RUNS))
        return kb_yaml_fail(runs, in->error, "runs must be from 1 to %d", KB_MAX_RUNS);
    return kb_yaml_count(kb_yaml_get(map, "seed"), &suite->seed, in->error);
}

/* The "name" in the entry's map, or else `name`; then the suffix of its sweeps. */
static kb_status read_label(reader *in, const kb_variant *variant, const char *name, entry *out)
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

static kb_status read_problem(reader *in, const kb_variant *variant, entry *out)
{
    kb_error *error = in->error;
    const kb_yaml *map = variant->map;
    out->written = variant->entry;
    out->own_budget = kb_yaml_get(map, "budget") != NULL;
    out->budget = in->suite->budget;
    KB_TRY(read_budget(in, map, &out->budget));
    KB_TRY(kb_yaml_remove(&in->scratch, &map, "budget", error));
    KB_TRY(kb_problem_flatten(&in->scratch, &in->suite->files, map, &out->map, error));
    const kb_yaml *robot = kb_yaml_get(out->map, "robot");
    const int model = robot ? kb_find_name(robot->text, kb_robot_name_at, NULL) : -1;
    KB_TRY(read_label(in, variant, model < 0 ? "problem" : kb_model_at((size_t)model)->name, out));
    return kb_yaml_set_text(&in->scratch, &out->map, "name", out->label, variant->map, error);
}

static kb_status read_planner(reader *in, const kb_variant *variant, entry *out)
{
    const kb_yaml *use = NULL;
    size_t index = 0;
    KB_TRY(kb_yaml_require(variant->map, "use", "a planner", &use, in->error));
    KB_TRY(kb_yaml_name(use, "planner", NULL, kb_planner_name_at, NULL, &index, in->error));
    out->algorithm = kb_algorithm_at(index);
    out->map = variant->map;
    KB_TRY(read_label(in, variant, out->algorithm->name, out));
    KB_TRY(kb_yaml_remove(&in->scratch, &out->map, "use", in->error));
    KB_TRY(kb_yaml_remove(&in->scratch, &out->map, "name", in->error));
    return kb_take_ranges(&in->scratch, &out->map, out->algorithm->parameters,
                          in->flags.takes_ranges, &in->suite->memory, &out->ranges, in->error);
}

static kb_status read_instance(reader *in, uint64_t number, entry *out)
{
    out->label = kb_document_printf(&in->suite->memory, "%s#%" PRIu64, out->label, number);
    if (!out->label)
        return kb_fail_memory(in->error);
    return kb_yaml_set_text(&in->scratch, &out->map, "instance", kb_instance_suffix(out->label) + 1,
                            out->place, in->error);
}

/* Puts each family's instances in its place. */
static kb_status expand_families(reader *in, entries *list)
{
    entries all = {kb_document_allocate(&in->scratch, KB_MAX_VARIANTS, sizeof *all.items), 0};
    if (!all.items)
        return kb_fail_memory(in->error);
    for (const entry *problem = list->items; problem < list->items + list->count; problem++) {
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
    const entry *a = *(const entry *const *)first, *b = *(const entry *const *)second;
    const int order = strcmp(a->label, b->label);
    return order != 0 ? order : (a > b) - (a < b);
}

static kb_status refuse_duplicates(reader *in, const entries *list, const char *key)
{
    const entry **sorted = kb_document_allocate(&in->scratch, list->count, sizeof *sorted);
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
static kb_status expand_item(reader *in, const kb_yaml *item, bool problems)
{
    const kb_yaml *rest = item;
    const bool own_planners = problems && kb_yaml_get(item, "planners");
    if (own_planners)
        KB_TRY(kb_yaml_remove(&in->scratch, &rest, "planners", in->error));
    const size_t first = in->variants.count;
    KB_TRY(kb_expand_entry(&in->scratch, rest, problems, &in->variants, in->error));
    for (size_t i = first; i < in->variants.count; i++)
        in->variants.items[i].entry = item;
    return KB_OK;
}

static kb_status read_entries(reader *in, const kb_yaml *map, entries *list)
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
static kb_status read_planners(reader *in, const kb_yaml *map)
{
    bool shared = kb_yaml_get(map, "planners") != NULL;
    for (size_t i = 0, own = 0; i < in->problems.count; i++) {
        entry *problem = &in->problems.items[i];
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

bool kb_glob_selects(const char *glob, const char *problem, const char *planner)
{
    char pair[4 * KB_MAX_LABEL];
    snprintf(pair, sizeof pair, "%s/%s", problem, planner);
    char family[2 * KB_MAX_LABEL];
    const char *instance = kb_instance_suffix(problem);
    snprintf(family, sizeof family, "%.*s", instance ? (int)(instance - problem) : 0, problem);
    return (instance && kb_label_matches(glob, family)) || kb_label_matches(glob, problem) ||
           kb_label_matches(glob, planner) || kb_label_matches(glob, pair);
}

static bool is_selected(const reader *in, const entry *problem, const entry *planner)
{
    for (size_t i = 0; i < in->flags.only_count; i++) {
        if (kb_glob_selects(in->flags.only[i], problem->label, planner->label))
            return true;
    }
    return in->flags.only_count == 0;
}

static kb_status refuse_idle_glob(const reader *in, const char *glob)
{
    for (size_t i = 0; i < in->problems.count; i++) {
        const entries *planners = in->problems.items[i].planners;
        for (size_t j = 0; j < planners->count; j++) {
            if (kb_glob_selects(glob, in->problems.items[i].label, planners->items[j].label))
                return KB_OK;
        }
    }
    return kb_fail(in->error, KB_BAD_INPUT,
                   "--only \"%.200s\" matches no problem, planner or pair such as \"%s/%s\"", glob,
                   in->problems.items[0].label, in->problems.items[0].planners->items[0].label);
}

/* A problem that --only leaves out is never resolved, so it may ask for an engine that is absent.
 */
static kb_status add_experiment(reader *in, entry *problem, entry *planner)
{
    kb_suite *suite = in->suite;
    if (!problem->paired)
        KB_TRY(kb_problem_resolve(problem->map, &suite->files,
                                  &suite->problems[suite->problem_count++], in->error));
    problem->paired = planner->paired = true;
    kb_experiment *experiment = &suite->experiments[suite->experiment_count++];
    *experiment = (kb_experiment){.problem = suite->problems[suite->problem_count - 1],
                                  .planner = planner->label,
                                  .algorithm = planner->algorithm,
                                  .ranges = planner->ranges,
                                  .budget = problem->budget,
                                  .replays = suite->replays};
    return kb_experiment_settle(experiment, planner->map, &suite->memory, in->error);
}

static kb_status pair_entries(reader *in, const kb_yaml *map)
{
    kb_suite *suite = in->suite;
    size_t pairs = 0;
    for (size_t i = 0; i < in->problems.count; i++)
        pairs += in->problems.items[i].planners->count;
    if (pairs > KB_MAX_EXPERIMENTS || pairs * suite->runs > KB_MAX_RUNS)
        return kb_yaml_fail(map, in->error,
                            "%zu pairs of a problem and a planner, and %" PRIu64
                            " runs of each, are past the limit of %d pairs or %d runs in all",
                            pairs, suite->runs, KB_MAX_EXPERIMENTS, KB_MAX_RUNS);
    for (size_t i = 0; i < in->flags.only_count; i++)
        KB_TRY(refuse_idle_glob(in, in->flags.only[i]));

    suite->experiments = kb_document_allocate(&suite->memory, pairs, sizeof *suite->experiments);
    suite->problems =
        kb_document_allocate(&suite->memory, in->problems.count, sizeof *suite->problems);
    if (!suite->experiments || !suite->problems)
        return kb_fail_memory(in->error);
    for (size_t i = 0; i < in->problems.count; i++) {
        entry *problem = &in->problems.items[i];
        for (size_t j = 0; j < problem->planners->count; j++) {
            if (is_selected(in, problem, &problem->planners->items[j]))
                KB_TRY(add_experiment(in, problem, &problem->planners->items[j]));
        }
    }
    return KB_OK;
}

/* Only the parameters that the suite gives, since the others depend on the problem. */
static kb_status write_planner(const entry *planner, kb_text *json, kb_error *error)
{
    kb_json_raw(json, NULL, "{");
    kb_json_string(json, "use", planner->algorithm->name);
    kb_json_string(json, "name", planner->label);
    for (const kb_parameter *declared = planner->algorithm->parameters; declared->name;
         declared++) {
        const kb_yaml *given = kb_yaml_get(planner->map, declared->name);
        double value = 0;
        KB_TRY(kb_read_parameter(given, declared, &value, error));
        if (given)
            kb_write_parameter(json, declared, value);
    }
    kb_json_close(json, "}");
    return KB_OK;
}

/* Nothing if none of them is paired. */
static kb_status write_planners(const entries *planners, kb_text *json, kb_error *error)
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

/* The problem's own JSON, opened again for the keys of its entry. */
static kb_status write_problem(const reader *in, const entry *problem, const char *definition,
                               kb_text *json)
{
    kb_json_raw(json, NULL, "");
    kb_text_append(json, definition, strlen(definition) - 1);
    if (problem->own_budget)
        kb_write_budget(json, "budget", &problem->budget);
    if (problem->planners != &in->planners)
        KB_TRY(write_planners(problem->planners, json, in->error));
    kb_json_close(json, "}");
    return KB_OK;
}

static kb_status list_labels(reader *in, const entries *list, kb_words *labels, kb_words *left_out)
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
static void gather_planners(const reader *in, entries *all)
{
    const entries *last = NULL;
    all->count = 0;
    for (size_t i = 0; i <= in->problems.count; i++) {
        const entries *list = i == 0 ? &in->planners : in->problems.items[i - 1].planners;
        if (list == last || (i > 0 && list == &in->planners))
            continue;
        for (size_t j = 0; all->items && j < list->count; j++)
            all->items[all->count + j] = list->items[j];
        all->count += list->count;
        last = list;
    }
}

static kb_status write_presentation(reader *in, const kb_yaml *map, kb_text *json)
{
    entries planners = {0};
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

static kb_status write_suite(reader *in, const kb_yaml *map, kb_text *json)
{
    const kb_suite *suite = in->suite;
    kb_json_raw(json, NULL, "{");
    kb_json_string(json, "name", suite->name);
    kb_json_count(json, "runs", suite->runs);
    kb_json_count(json, "seed", suite->seed);
    kb_write_budget(json, "budget", &suite->budget);
    kb_write_replays(json, suite->replays);
    kb_json_raw(json, "problems", "[");
    for (size_t i = 0, resolved = 0; i < in->problems.count; i++) {
        const entry *problem = &in->problems.items[i];
        if (problem->paired)
            KB_TRY(write_problem(in, problem, suite->problems[resolved++]->json, json));
    }
    kb_json_close(json, "]");
    KB_TRY(write_planners(&in->planners, json, in->error));
    KB_TRY(write_presentation(in, map, json));
    kb_json_close(json, "}");
    return KB_OK;
}

static kb_status read_suite(reader *in, const kb_yaml *map)
{
    static const char *const known[] = {
        "name",   "problems", "planners",           "runs", "seed", "budget",
        "replay", "slurm",    KB_PRESENTATION_KEYS, NULL};
    kb_suite *suite = in->suite;
    const char *name = "suite";
    if (kb_yaml_get(map, "robot") && !kb_yaml_get(map, "problems"))
        return kb_yaml_fail(map, in->error, "this is a problem, not a suite; `solve` takes it");
    KB_TRY(kb_yaml_keys(map, "a suite", known, in->error));
    KB_TRY(kb_yaml_label(kb_yaml_get(map, "name"), &name, in->error));
    suite->name = kb_document_printf(&suite->memory, "%s", name);
    if (!suite->name)
        return kb_fail_memory(in->error);
    KB_TRY(read_trials(in, map));
    KB_TRY(kb_read_replays(kb_yaml_get(map, "replay"), &suite->replays, in->error));
    KB_TRY(kb_read_slurm_settings(kb_yaml_get(map, "slurm"), &suite->memory, &suite->slurm,
                                  in->error));
    KB_TRY(read_budget(in, map, &suite->budget));
    KB_TRY(read_entries(in, map, &in->problems));
    KB_TRY(read_planners(in, map));
    KB_TRY(pair_entries(in, map));

    kb_text json = {0};
    const kb_status status = write_suite(in, map, &json);
    if (status == KB_OK)
        return kb_json_keep(&json, &suite->memory, &suite->json, in->error);
    kb_text_free(&json);
    return status;
}

static reader begin(const kb_suite_flags *flags, kb_suite *suite, kb_error *error)
{
    *suite = (kb_suite){0};
    if (flags && flags->files) {
        suite->files = *flags->files;
        *flags->files = (kb_files){0};
    }
    return (reader){.suite = suite, .flags = flags ? *flags : (kb_suite_flags){0}, .error = error};
}

/* Reads `map` if `status`, that of getting it, is good. */
static kb_status finish(reader *in, kb_status status, const kb_yaml *map)
{
    if (status == KB_OK)
        status = read_suite(in, map);
    free(in->variants.items);
    kb_document_free(&in->scratch);
    return status;
}

kb_status kb_suite_load(const char *name, const kb_suite_flags *flags, kb_suite *suite,
                        kb_error *error)
{
    reader in = begin(flags, suite, error);
    const kb_yaml named = {KB_YAML_SCALAR, .text = name}, *map = NULL;
    const kb_status status =
        kb_read_named(&in.scratch, &suite->files, &named, "suite", kb_builtin_suites, &map, error);
    return finish(&in, status, map);
}

kb_status kb_suite_parse(const char *text, const kb_suite_flags *flags, kb_suite *suite,
                         kb_error *error)
{
    reader in = begin(flags, suite, error);
    const kb_yaml *map = NULL;
    const kb_status status =
        kb_document_parse(&in.scratch, "suite", text, strlen(text), &map, error);
    return finish(&in, status, map);
}

/* A key that neither has goes to whichever has the nearer one, to be refused there. */
static bool is_problem_key(const char *key, const kb_algorithm *algorithm)
{
    if (kb_find_name(key, kb_parameter_name_at, algorithm->parameters) >= 0)
        return false;
    kb_suggestion nearest = {.word = key};
    for (const kb_parameter *declared = algorithm->parameters; declared->name; declared++)
        kb_suggestion_offer(&nearest, declared->name);
    const char *parameter = nearest.best;
    for (size_t i = 0; kb_problem_key_at(NULL, i); i++)
        kb_suggestion_offer(&nearest, kb_problem_key_at(NULL, i));
    return nearest.best != parameter;
}

static kb_status compose_single(reader *in, const char *problem_name, const char *planner_name,
                                const kb_yaml **map)
{
    kb_document *scratch = &in->scratch;
    kb_error *error = in->error;
    const kb_yaml nowhere = {0}, *problem = NULL, *planner = NULL;
    size_t index = 0;
    KB_TRY(kb_parse_name(planner_name, "planner", NULL, kb_planner_name_at, NULL, &index, error));
    KB_TRY(kb_yaml_set_text(scratch, &problem, "use", problem_name, &nowhere, error));
    KB_TRY(kb_yaml_set_text(scratch, &planner, "use", planner_name, &nowhere, error));
    for (size_t i = 0; i < in->flags.setting_count; i++) {
        const kb_yaml *setting = NULL;
        KB_TRY(kb_yaml_setting(scratch, in->flags.settings[i], &setting, error));
        const kb_yaml **target =
            is_problem_key(setting->keys[0]->text, kb_algorithm_at(index)) ? &problem : &planner;
        KB_TRY(kb_yaml_merge(scratch, *target, setting, target, error));
    }
    KB_TRY(apply_flag(in, &problem, "engine", in->flags.engine));
    KB_TRY(kb_yaml_set(scratch, map, "problems", problem, error));
    KB_TRY(kb_yaml_set(scratch, map, "planners", planner, error));
    KB_TRY(kb_yaml_set_text(scratch, map, "name", "solve", &nowhere, error));
    return kb_yaml_set_text(scratch, map, "runs", "1", &nowhere, error);
}

kb_status kb_suite_single(const char *problem, const char *planner, const kb_suite_flags *flags,
                          kb_suite *suite, kb_error *error)
{
    reader in = begin(flags, suite, error);
    const kb_yaml *map = NULL;
    in.single = true;
    const kb_status status = compose_single(&in, problem, planner, &map);
    KB_TRY(finish(&in, status, map));
    if (suite->experiment_count > 1)
        return kb_fail(error, KB_BAD_INPUT,
                       "a sweep or a glob makes several runs, and needs a suite");
    return KB_OK;
}

void kb_suite_free(kb_suite *suite)
{
    for (size_t i = 0; i < suite->problem_count; i++)
        kb_problem_free(suite->problems[i]);
    kb_files_free(&suite->files);
    kb_document_free(&suite->memory);
    *suite = (kb_suite){0};
}
