#include "bench/tuning/tuned_suite.h"

#include "bench/export/problem.h"
#include "bench/export/suite.h"
#include "core/base/json.h"
#include "problems/keys/plugins.h"
#include "problems/xacro/xacro.h"

#include <errno.h>
#include <jansson.h>
#include <limits.h>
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

/* The tuned suite may be written to any folder. */
static kb_status make_absolute(const char *file, char path[PATH_MAX], kb_error *error)
{
    return realpath(file, path) ? KB_OK
                                : kb_fail(error, KB_FAILED, "%s: %s", file, strerror(errno));
}

static kb_status write_plugins(const kb_plugins *plugins, kb_text *out, kb_error *error)
{
    if (!kb_plugin_at(plugins, 0))
        return KB_OK;
    kb_text_printf(out, "plugins: [");
    for (size_t i = 0; kb_plugin_at(plugins, i); i++) {
        char path[PATH_MAX];
        KB_TRY(make_absolute(kb_plugin_at(plugins, i)->path, path, error));
        kb_json_raw(out, NULL, "{");
        kb_json_string(out, "file", path);
        kb_json_close(out, "}");
    }
    kb_text_printf(out, "]\n");
    return KB_OK;
}

static kb_status write_problem(kb_store *store, const kb_resolved_problem *resolved,
                               const char *budget, kb_text *out, kb_error *error)
{
    kb_text json = {0};
    kb_document memory = {0};
    kb_status status = KB_OK;
    kb_text_printf(&json, "%s", resolved->json);
    for (size_t i = 0; status == KB_OK && i < resolved->file_count; i++) {
        char path[PATH_MAX];
        const char *source = kb_source_of(&memory, resolved->files[i]);
        status = source ? make_absolute(source, path, error) : kb_fail_memory(error);
        if (status == KB_OK)
            status = kb_rename_problem_file(store, &json, source, path, error);
    }
    kb_export_problem_entry(out, kb_text_string(&json), budget);
    out->failed |= json.failed;
    kb_document_free(&memory);
    kb_text_free(&json);
    return status;
}

kb_status kb_write_tuned_suite(kb_store *store, const kb_suite *suite, kb_text *out,
                               kb_error *error)
{
    kb_text_printf(out, "# Written by `kinobench tune`, and ready to run.\n");
    if (!write_other_keys(suite, out))
        return kb_fail_memory(error);
    kb_write_slurm_settings(out, &suite->slurm);
    KB_TRY(write_plugins(suite->files.plugins, out, error));
    kb_text_printf(out, "problems:\n");

    const kb_experiment *end = suite->experiments + suite->experiment_count;
    for (const kb_experiment *e = suite->experiments; e < end; e++) {
        const char *budget = kb_budgets_equal(&e->budget, &suite->budget) ? NULL : e->budget_json;
        if (e == suite->experiments || e[-1].problem != e->problem)
            KB_TRY(write_problem(store, e->problem, budget, out, error));
        kb_export_planner(out, e->algorithm->name, e->planner, e->planner_parameters);
        if (e + 1 == end || e[1].problem != e->problem)
            kb_text_printf(out, "]}\n");
    }
    return out->failed ? kb_fail_memory(error) : KB_OK;
}
