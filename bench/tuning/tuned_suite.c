#include "bench/tuning/tuned_suite.h"

#include "bench/export/problem.h"
#include "bench/export/suite.h"
#include "core/base/json.h"
#include "problems/keys/plugins.h"

#include <errno.h>
#include <jansson.h>
#include <stdlib.h>

/* Whatever else the suite says: its name, trials, budget, figures and so on. */
static bool write_other_keys(const kb_suite *suite, kb_text *out)
{
    json_t *root = json_loads(suite->json, 0, NULL), *value;
    const char *key;
    bool whole = root != NULL;
    json_object_del(root, "problems");
    json_object_del(root, "planners");
    json_object_del(root, "plugins");
    json_object_foreach(root, key, value)
    {
        char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
        kb_text_printf(out, "%s: %s\n", key, text ? text : "");
        whole = whole && text;
        free(text);
    }
    json_decref(root);
    return whole;
}

static void write_slurm(const kb_slurm_settings *slurm, kb_text *out)
{
    kb_text json = {0};
    kb_write_slurm_settings(&json, slurm);
    if (json.size > 0)
        kb_text_printf(out, "slurm: %s\n", json.data);
    out->failed |= json.failed;
    kb_text_free(&json);
}

/* The tuned suite may be written to any folder. */
static kb_status make_absolute(kb_text *json, const char *file, kb_error *error)
{
    char *path = realpath(file, NULL);
    const kb_status status = path ? kb_rename_problem_file(json, file, path, error)
                                  : kb_fail(error, KB_FAILED, "%s: %s", file, strerror(errno));
    free(path);
    return status;
}

static kb_status write_plugins(const kb_plugins *plugins, kb_text *out, kb_error *error)
{
    kb_text json = {0};
    kb_status status = KB_OK;
    kb_write_plugins(&json, plugins);
    for (size_t i = 0; status == KB_OK && kb_plugin_at(plugins, i); i++)
        status = make_absolute(&json, kb_plugin_at(plugins, i)->path, error);
    const char *list = strchr(kb_text_string(&json), '[');
    if (list)
        kb_text_printf(out, "plugins: %s\n", list);
    out->failed |= json.failed;
    kb_text_free(&json);
    return status;
}

static kb_status write_problem(const kb_resolved_problem *resolved, kb_text *out, kb_error *error)
{
    kb_text json = {0};
    kb_status status = KB_OK;
    kb_text_printf(&json, "%s", resolved->json);
    for (size_t i = 0; status == KB_OK && i < resolved->file_count; i++)
        status = make_absolute(&json, resolved->files[i], error);
    kb_text_printf(out, "  - %.*s", (int)json.size - 1, kb_text_string(&json));
    out->failed |= json.failed;
    kb_text_free(&json);
    return status;
}

kb_status kb_write_tuned_suite(const kb_suite *suite, kb_text *out, kb_error *error)
{
    kb_text_printf(out, "# Written by `kinobench tune`, and ready to run.\n");
    if (!write_other_keys(suite, out))
        return kb_fail_memory(error);
    write_slurm(&suite->slurm, out);
    KB_TRY(write_plugins(suite->files.plugins, out, error));
    kb_text_printf(out, "problems:\n");

    const kb_experiment *end = suite->experiments + suite->experiment_count;
    for (const kb_experiment *e = suite->experiments; e < end; e++) {
        const bool first = e == suite->experiments || e[-1].problem != e->problem;
        if (first) {
            KB_TRY(write_problem(e->problem, out, error));
            if (!kb_budgets_equal(&e->budget, &suite->budget))
                kb_text_printf(out, ",\n     \"budget\": %s", e->budget_json);
        }
        kb_export_planner(out, first, e->algorithm->name, e->planner, e->planner_parameters);
        if (e + 1 == end || e[1].problem != e->problem)
            kb_text_printf(out, "]}\n");
    }
    return out->failed ? kb_fail_memory(error) : KB_OK;
}
