#include "bench/export/suite.h"

#include "bench/export/problem.h"
#include "bench/suites/suite.h"
#include "core/base/json.h"
#include "problems/files/output_file.h"
#include "problems/keys/python.h"
#include "results/tables/query.h"

#include <inttypes.h>
#include <unistd.h>

/* Columns of export_suites.sql. */
enum {
    SUITE,
    RUNS,
    SEED,
    PROBLEM,
    PROBLEM_ID,
    BUDGET,
    PLANNER,
    ALGORITHM,
    PARAMETERS,
    HASH,
    FITS,
    LAUNCH
};

typedef struct exporter {
    kb_store *store;
    const char *folder;
    kb_table rows;
    size_t first, end; /* the rows of one suite */
    const kb_log *log;
    kb_error *error;
} exporter;

static const char *text_at(const exporter *e, size_t row, size_t column)
{
    return kb_table_text(&e->rows, row, column);
}

static int64_t integer_at(const exporter *e, size_t row, size_t column)
{
    return kb_table_cell(&e->rows, row, column)->integer;
}

/* The first row from `first` on that differs in the column, or `end`. */
static size_t end_of_group(const exporter *e, size_t first, size_t end, size_t column)
{
    size_t row = first;
    while (row < end && strcmp(text_at(e, row, column), text_at(e, first, column)) == 0)
        row++;
    return row;
}

void kb_export_problem_entry(kb_text *out, const char *problem, const char *budget)
{
    kb_text_printf(out, "  - {");
    kb_json_members(out, problem);
    if (budget)
        kb_text_printf(out, ",\n     \"budget\": %s", budget);
    kb_text_printf(out, ",\n     \"planners\": [");
}

void kb_export_planner(kb_text *out, const char *algorithm, const char *label,
                       const char *parameters)
{
    kb_json_new_line(out, 7);
    kb_json_raw(out, NULL, "{");
    kb_json_string(out, "use", algorithm);
    kb_json_string(out, "name", label);
    kb_json_members(out, parameters);
    kb_json_close(out, "}");
}

static void write_planners(const exporter *e, size_t first, size_t end, kb_text *out)
{
    for (size_t row = first; row < end; row++) {
        if (integer_at(e, row, FITS))
            kb_export_planner(out, text_at(e, row, ALGORITHM), text_at(e, row, PLANNER),
                              text_at(e, row, PARAMETERS));
    }
}

/* Returns whether any of the rows is left. */
static bool warn_of_misfits(const exporter *e, size_t first, size_t end)
{
    bool any = false;
    for (size_t row = first; row < end; row++) {
        if (integer_at(e, row, FITS))
            any = true;
        else
            kb_log_warning(
                e->log,
                "\"%s\" on \"%s\" is left out: it ran before that problem, its budget or the "
                "suite's replays or trials changed",
                text_at(e, row, PLANNER), text_at(e, row, PROBLEM));
    }
    return any;
}

/* Without them, running the file would make new experiments, or take the database's figures away.
 */
static kb_status write_other_keys(const exporter *e, kb_text *out)
{
    kb_table keys;
    const kb_status status = kb_query_named(
        e->store, "export_keys.sql", KB_VALUES(kb_value_integer(integer_at(e, e->first, LAUNCH))),
        &keys, e->error);
    for (size_t row = 1; status == KB_OK && row < kb_table_height(&keys); row++)
        kb_text_printf(out, "%s: %s\n", kb_table_text(&keys, row, 0), kb_table_text(&keys, row, 1));
    kb_table_free(&keys);
    return status;
}

/* Each problem has planners of its own, since a default may be derived from the problem. */
static kb_status write_problem(const exporter *e, size_t first, size_t end, bool own_budget,
                               kb_text *out)
{
    kb_text json = {0};
    const kb_status status = kb_export_problem(e->store, integer_at(e, first, PROBLEM_ID),
                                               e->folder, e->log, &json, e->error);
    if (status == KB_OK) {
        kb_export_problem_entry(out, kb_text_string(&json),
                                own_budget ? text_at(e, first, BUDGET) : NULL);
        write_planners(e, first, end, out);
        kb_text_printf(out, "]}\n");
    }
    out->failed |= json.failed;
    kb_text_free(&json);
    return status;
}

static kb_status write_suite(const exporter *e, kb_text *out)
{
    const bool one_budget = end_of_group(e, e->first, e->end, BUDGET) == e->end;
    kb_text_printf(out, "# Every default is frozen. Raise `runs` to add seeds to the same "
                        "experiments.\nname: ");
    kb_json_string(out, NULL, text_at(e, e->first, SUITE));
    kb_text_printf(out, "\nruns: %" PRId64 "\nseed: %" PRId64 "\n", integer_at(e, e->first, RUNS),
                   integer_at(e, e->first, SEED));
    if (one_budget)
        kb_text_printf(out, "budget: %s\n", text_at(e, e->first, BUDGET));
    KB_TRY(write_other_keys(e, out));
    kb_text_printf(out, "problems:\n");
    for (size_t first = e->first, end; first < e->end; first = end) {
        end = end_of_group(e, first, e->end, PROBLEM);
        if (warn_of_misfits(e, first, end))
            KB_TRY(write_problem(e, first, end, !one_budget, out));
    }
    return out->failed ? kb_fail_memory(e->error) : KB_OK;
}

/* The suite's own file may well be there, under the same name. */
static kb_status refuse_other_file(const char *path, const kb_text *text, kb_error *error)
{
    if (access(path, F_OK) != 0)
        return KB_OK;
    kb_files files = {0};
    const kb_file *file = NULL;
    kb_status status = kb_files_read(&files, path, &file, error);
    if (status == KB_OK && strcmp(kb_text_string(&file->bytes), kb_text_string(text)) != 0)
        status =
            kb_fail(error, KB_BAD_INPUT,
                    "%s is there already, and differs; remove it, or choose another folder", path);
    kb_files_free(&files);
    return status;
}

// NOLINTNEXTLINE(misc-no-recursion): a document's depth is limited
static bool names_plugins(const kb_yaml *value)
{
    bool found = value->kind == KB_YAML_SCALAR
                     ? kb_names_python(value->text)
                     : value->kind == KB_YAML_MAP && kb_yaml_get(value, "plugins");
    for (size_t i = 0; !found && i < value->count; i++)
        found = names_plugins(value->items[i]);
    return found;
}

/* What is not YAML fails to load before any plugin does. */
static bool may_load_plugins(const kb_text *suite)
{
    kb_document memory = {0};
    const kb_yaml *root = NULL;
    kb_error ignored;
    const kb_status status =
        kb_document_parse(&memory, "suite", suite->data, suite->size, &root, &ignored);
    const bool may = status == KB_OK ? names_plugins(root) : status != KB_BAD_INPUT;
    kb_document_free(&memory);
    return may;
}

/* The file stands even if this build cannot run it, as when it lacks an engine. One with plugins
 * or Python is not read back, which would run the database's code. */
static void read_back(const exporter *e, const char *path)
{
    kb_suite suite;
    kb_error error;
    const bool loaded = kb_suite_load(path, NULL, &suite, &error) == KB_OK;
    if (!loaded)
        kb_log_warning(e->log, "this build cannot run the suite: %s", error.message);
    for (size_t row = e->first, i = 0; loaded && row < e->end && i < suite.experiment_count;
         row++) {
        if (integer_at(e, row, FITS) &&
            strcmp(suite.experiments[i++].hash, text_at(e, row, HASH)) != 0)
            kb_log_warning(
                e->log, "to this build, \"%s\" on \"%s\" is a new experiment, and no longer %s",
                text_at(e, row, PLANNER), text_at(e, row, PROBLEM), text_at(e, row, HASH));
    }
    kb_suite_free(&suite);
}

static kb_status export_suite(const exporter *e)
{
    kb_text path = {0}, text = {0};
    kb_text_printf(&path, "%s/%s.yaml", e->folder, text_at(e, e->first, SUITE));
    for (size_t i = strlen(e->folder) + 1; i < path.size; i++) {
        if (path.data[i] == '/')
            path.data[i] = '_';
    }
    kb_status status = path.failed ? kb_fail_memory(e->error) : write_suite(e, &text);
    if (status == KB_OK)
        status = refuse_other_file(path.data, &text, e->error);
    if (status == KB_OK)
        status = kb_output_write(path.data, text.data, text.size, e->error);
    if (status == KB_OK) {
        if (!may_load_plugins(&text))
            read_back(e, path.data);
        kb_log_line(e->log, KB_LOG_OUTPUT, "%s", path.data);
    }
    kb_text_free(&text);
    kb_text_free(&path);
    return status;
}

kb_status kb_export_suites(kb_store *store, const char *folder, const kb_log *log, kb_error *error)
{
    exporter e = {store, folder, .end = 1, .log = log, .error = error};
    kb_status status = kb_query_named(store, "export_suites.sql", NULL, 0, &e.rows, error);
    if (status == KB_OK && kb_table_height(&e.rows) == 1)
        status = kb_fail(error, KB_BAD_INPUT, "the database holds no suite that kinobench ran");
    if (status == KB_OK)
        status = kb_output_folder(folder, error);
    while (status == KB_OK && e.end < kb_table_height(&e.rows)) {
        e.first = e.end;
        e.end = end_of_group(&e, e.first, kb_table_height(&e.rows), SUITE);
        status = export_suite(&e);
    }
    kb_table_free(&e.rows);
    return status;
}
