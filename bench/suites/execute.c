/* A suite's key `execute`: sets of trials, each for some or all of its problems. */
#include "bench/suites/reader.h"
#include "core/base/json.h"
#include "core/system/isolate.h"
#include "problems/yaml/overrides.h"
#include "solve/execution/trials.h"

#include <string.h>

static bool applies(const kb_suite_trials *trials, const char *problem)
{
    for (size_t i = 0; i < kb_yaml_item_count(trials->problems); i++) {
        if (kb_glob_selects_problem(kb_yaml_item(trials->problems, i)->text, problem))
            return true;
    }
    return !trials->problems;
}

static kb_status check_globs(kb_suite_reader *in, const kb_yaml *globs)
{
    for (size_t i = 0; i < kb_yaml_item_count(globs); i++) {
        const kb_yaml *item = kb_yaml_item(globs, i);
        const char *glob = NULL;
        KB_TRY(kb_yaml_text(item, &glob, in->error));
        bool matches = false;
        for (size_t k = 0; k < in->problems.count && !matches; k++)
            matches = kb_glob_selects_problem(glob, in->problems.items[k].label);
        if (!matches)
            return kb_yaml_fail(item, in->error,
                                "\"%.200s\" matches none of the suite's problems, such as \"%s\"",
                                glob, in->problems.items[0].label);
    }
    return KB_OK;
}

/* The set is read twice: as written, for the places of errors, and from its JSON, to keep. */
static kb_status read_set(kb_suite_reader *in, const kb_variant *variant, kb_suite_trials *out)
{
    kb_document *memory = &in->suite->memory;
    const kb_yaml *map = variant->map, *kept = NULL;
    out->problems = kb_yaml_get(map, "problems");
    KB_TRY(check_globs(in, out->problems));
    KB_TRY(kb_yaml_remove(&in->scratch, &map, "problems", in->error));
    KB_TRY(kb_yaml_remove(&in->scratch, &map, "name", in->error));
    KB_TRY(kb_read_trial_set(&in->scratch, map, &out->written, in->error));

    const char *name = kb_feedback_names[out->written.controller.kind], *json = out->written.json;
    KB_TRY(kb_yaml_label(kb_yaml_get(variant->map, "name"), &name, in->error));
    out->kept = kb_document_allocate(memory, 1, sizeof *out->kept);
    if (!out->kept)
        return kb_fail_memory(in->error);
    out->kept->label = kb_document_printf(memory, "%s%s", name, variant->suffix);
    if (!out->kept->label)
        return kb_fail_memory(in->error);
    if (strlen(out->kept->label) > KB_MAX_TRIALS_LABEL)
        return kb_yaml_fail(variant->map, in->error,
                            "the label \"%.200s\" is past the limit of %d bytes", out->kept->label,
                            KB_MAX_TRIALS_LABEL);
    KB_TRY(kb_document_parse(memory, "execute", json, strlen(json), &kept, in->error));
    return kb_read_trial_set(memory, kept, &out->kept->set, in->error);
}

kb_status kb_suite_read_execute(kb_suite_reader *in, const kb_yaml *value)
{
    in->variants.count = 0;
    for (size_t i = 0; i < kb_yaml_item_count(value); i++) {
        const kb_yaml *item = kb_yaml_item(value, i), *map = item;
        if (item->kind == KB_YAML_SCALAR) {
            map = NULL;
            KB_TRY(kb_yaml_set(&in->scratch, &map, "controller", item, in->error));
        }
        KB_TRY(kb_expand_sweeps(&in->scratch, map, &in->variants, in->error));
    }
    in->trials = kb_document_allocate(&in->scratch, in->variants.count + 1, sizeof *in->trials);
    if (!in->trials)
        return kb_fail_memory(in->error);
    for (; in->trials_count < in->variants.count; in->trials_count++)
        KB_TRY(read_set(in, &in->variants.items[in->trials_count], &in->trials[in->trials_count]));
    return KB_OK;
}

static kb_status add_set(kb_suite_reader *in, kb_suite_trials *trials, kb_entry *problem)
{
    if (!problem->execution)
        problem->execution = kb_document_allocate(&in->suite->memory, 1, sizeof(kb_problem_trials));
    kb_problem_trials *execution = problem->execution;
    if (!execution)
        return kb_fail_memory(in->error);
    for (size_t i = 0; i < execution->count; i++) {
        if (strcmp(execution->sets[i]->label, trials->kept->label) == 0)
            return kb_yaml_fail(trials->written.map, in->error,
                                "two sets of trials on %s are labelled \"%s\"; give one a \"name\" "
                                "of its own",
                                problem->label, trials->kept->label);
    }
    if (execution->count == KB_MAX_TRIAL_SETS)
        return kb_yaml_fail(trials->written.map, in->error,
                            "this takes %s past the limit of %d sets of trials", problem->label,
                            KB_MAX_TRIAL_SETS);
    execution->resolved = problem->resolved;
    execution->files = &in->suite->files;
    execution->sets[execution->count++] = trials->kept;
    trials->used = true;
    return KB_OK;
}

static kb_status try_sets(const void *reader, size_t index, void *unused, kb_error *error)
{
    (void)unused;
    const kb_suite_reader *in = reader;
    const kb_entry *problem = &in->problems.items[index];
    for (size_t i = 0; problem->execution && i < in->trials_count; i++) {
        if (applies(&in->trials[i], problem->label))
            KB_TRY(kb_trials_check(problem->resolved, &in->suite->files, &in->trials[i].written,
                                   error));
    }
    return KB_OK;
}

kb_status kb_suite_assign_trials(kb_suite_reader *in)
{
    if (in->trials_count == 0)
        return KB_OK;
    kb_entry *problems = in->problems.items;
    for (size_t i = 0; i < in->problems.count; i++) {
        for (size_t k = 0; problems[i].resolved && k < in->trials_count; k++) {
            if (applies(&in->trials[k], problems[i].label))
                KB_TRY(add_set(in, &in->trials[k], &problems[i]));
        }
    }
    size_t next = 0;
    char nothing = 0;
    const kb_isolated calls = {try_sets, in, &nothing, sizeof nothing};
    const kb_status status = kb_isolate(&calls, &next, in->problems.count, in->error);
    if (status == KB_OK)
        return KB_OK;
    const kb_error cause = *in->error;
    return kb_fail(in->error, status,
                   "%s (in the trials on %s; their key \"problems\" can leave it out)",
                   cause.message, problems[next].label);
}

static bool selects_a_pair(const kb_suite_reader *in, const char *glob)
{
    for (size_t i = 0; i < in->problems.count; i++) {
        const kb_entry *problem = &in->problems.items[i];
        if (problem->paired && kb_glob_selects_problem(glob, problem->label))
            return true;
    }
    return false;
}

void kb_suite_write_execute(const kb_suite_reader *in, kb_text *json)
{
    size_t written = 0;
    for (const kb_suite_trials *t = in->trials; t < in->trials + in->trials_count; t++) {
        if (!t->used)
            continue;
        if (written++ == 0)
            kb_json_raw(json, "execute", "[");
        kb_json_raw(json, NULL, "{");
        kb_json_string(json, "name", t->kept->label);
        kb_json_members(json, t->kept->set.json);
        if (t->problems) {
            kb_json_raw(json, "problems", "[");
            for (size_t i = 0; i < kb_yaml_item_count(t->problems); i++) {
                if (selects_a_pair(in, kb_yaml_item(t->problems, i)->text))
                    kb_json_string(json, NULL, kb_yaml_item(t->problems, i)->text);
            }
            kb_json_close(json, "]");
        }
        kb_json_close(json, "}");
    }
    if (written > 0)
        kb_json_close(json, "]");
}
