#include "bench/suites/suite.h"

#include "bench/suites/reader.h"
#include "figures/presentation.h"
#include "problems/keys/plugins.h"
#include "problems/yaml/named_file.h"
#include "problems/yaml/overrides.h"
#include "solve/replays.h"

#include <stdlib.h>
#include <string.h>

enum { DEFAULT_RUNS = 10, DEFAULT_SEED = 1, DEFAULT_SECONDS = 10 };

kb_status kb_suite_apply_flag(kb_suite_reader *in, const kb_yaml **map, const char *key,
                              const char *text)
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

kb_status kb_suite_read_budget(kb_suite_reader *in, const kb_yaml *map, kb_budget *budget)
{
    const kb_yaml *flags = NULL;
    KB_TRY(override_budget(kb_yaml_get(map, "budget"), budget, in->error));
    KB_TRY(kb_suite_apply_flag(in, &flags, "time", in->flags.time));
    KB_TRY(kb_suite_apply_flag(in, &flags, "iterations", in->flags.iterations));
    KB_TRY(override_budget(flags, budget, in->error));
    if (budget->seconds == 0 && budget->iterations == 0 && budget->steps == 0)
        budget->seconds = DEFAULT_SECONDS;
    return KB_OK;
}

static kb_status read_trials(kb_suite_reader *in, const kb_yaml *map)
{
    kb_suite *suite = in->suite;
    suite->runs = DEFAULT_RUNS;
    suite->seed = DEFAULT_SEED;
    KB_TRY(kb_suite_apply_flag(in, &map, "runs", in->flags.runs));
    KB_TRY(kb_suite_apply_flag(in, &map, "seed", in->flags.seed));
    const kb_yaml *runs = kb_yaml_get(map, "runs");
    KB_TRY(kb_yaml_count(runs, &suite->runs, in->error));
    if (runs && (suite->runs == 0 || suite->runs > KB_MAX_RUNS))
        return kb_yaml_fail(runs, in->error, "runs must be from 1 to %d", KB_MAX_RUNS);
    return kb_yaml_count(kb_yaml_get(map, "seed"), &suite->seed, in->error);
}

static kb_status read_suite(kb_suite_reader *in, const kb_yaml *map)
{
    static const char *const known[] = {"name",    "problems", "planners", "runs",
                                        "seed",    "budget",   "batch",    "replay",
                                        "execute", "slurm",    "plugins",  KB_PRESENTATION_KEYS,
                                        NULL};
    kb_suite *suite = in->suite;
    const char *name = "suite";
    if (kb_yaml_get(map, "robot") && !kb_yaml_get(map, "problems"))
        return kb_yaml_fail(map, in->error, "this is a problem, not a suite; `solve` takes it");
    KB_TRY(kb_yaml_keys(map, "a suite", known, in->error));
    KB_TRY(kb_yaml_label(kb_yaml_get(map, "name"), &name, in->error));
    suite->name = kb_document_printf(&suite->memory, "%s", name);
    if (!suite->name)
        return kb_fail_memory(in->error);
    KB_TRY(
        kb_load_plugins_named(&suite->files, in->flags.plugins, in->flags.plugin_count, in->error));
    KB_TRY(kb_read_plugins(&suite->files, kb_yaml_get(map, "plugins"), in->error));
    KB_TRY(read_trials(in, map));
    KB_TRY(kb_read_replays(kb_yaml_get(map, "replay"), &suite->replays, in->error));
    KB_TRY(kb_read_slurm_settings(kb_yaml_get(map, "slurm"), &suite->memory, &suite->slurm,
                                  in->error));
    KB_TRY(kb_suite_read_budget(in, map, &suite->budget));
    KB_TRY(kb_suite_read_entries(in, map));
    KB_TRY(kb_suite_read_execute(in, kb_yaml_get(map, "execute")));
    KB_TRY(kb_suite_pair(in, map));
    return kb_suite_write_json(in, map);
}

static kb_suite_reader begin(const kb_suite_flags *flags, kb_suite *suite, kb_error *error)
{
    *suite = (kb_suite){0};
    if (flags && flags->files) {
        suite->files = *flags->files;
        *flags->files = (kb_files){0};
    }
    return (kb_suite_reader){
        .suite = suite, .flags = flags ? *flags : (kb_suite_flags){0}, .error = error};
}

/* Reads `map` if `status`, that of getting it, is good. */
static kb_status finish(kb_suite_reader *in, kb_status status, const kb_yaml *map)
{
    if (status == KB_OK)
        status = read_suite(in, map);
    free(in->variants.items);
    kb_document_free(&in->scratch);
    return status;
}

kb_status kb_suite_read(const kb_yaml *value, const kb_suite_flags *flags, kb_suite *suite,
                        kb_error *error)
{
    kb_suite_reader in = begin(flags, suite, error);
    const kb_yaml *map = value;
    const kb_status status = value->kind == KB_YAML_MAP
                                 ? KB_OK
                                 : kb_read_named(&in.scratch, &suite->files, value, "suite",
                                                 kb_builtin_suites, &map, error);
    return finish(&in, status, map);
}

kb_status kb_suite_load(const char *name, const kb_suite_flags *flags, kb_suite *suite,
                        kb_error *error)
{
    return kb_suite_read(&(kb_yaml){KB_YAML_SCALAR, .text = name}, flags, suite, error);
}

kb_status kb_suite_parse(const char *text, const kb_suite_flags *flags, kb_suite *suite,
                         kb_error *error)
{
    kb_suite_reader in = begin(flags, suite, error);
    const kb_yaml *map = NULL;
    const kb_status status =
        kb_document_parse(&in.scratch, "suite", text, strlen(text), &map, error);
    return finish(&in, status, map);
}

kb_status kb_suite_single(const char *problem, const char *planner, const kb_suite_flags *flags,
                          kb_suite *suite, kb_error *error)
{
    kb_suite_reader in = begin(flags, suite, error);
    const kb_yaml *map = NULL;
    in.single = true;
    const kb_status status = kb_suite_compose_single(&in, problem, planner, &map);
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

size_t kb_suite_threads(const kb_suite *suite)
{
    size_t max_threads = 1;
    for (size_t i = 0; i < suite->experiment_count; i++) {
        const size_t threads = suite->experiments[i].problem->threads;
        max_threads = threads > max_threads ? threads : max_threads;
    }
    return max_threads;
}
