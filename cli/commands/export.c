#include "results/exchange/export.h"
#include "bench/export/suite.h"
#include "cli/selection.h"
#include "cli/terminal.h"
#include "problems/files/output_file.h"

typedef struct log_folder {
    const char *folder;
    size_t count;
} log_folder;

static kb_status save_log(void *context, const char *name, const kb_text *log, kb_error *error)
{
    log_folder *logs = context;
    if (logs->count++ == 0)
        KB_TRY(kb_output_folder(logs->folder, error));
    kb_text path = {0};
    kb_text_printf(&path, "%s/%s.log", logs->folder, name);
    const kb_status status = path.failed ? kb_fail_memory(error)
                                         : kb_output_write(path.data, log->data, log->size, error);
    if (status == KB_OK)
        puts(path.data);
    kb_text_free(&path);
    return status;
}

/* Writes a log for each problem into the folder, which it makes, and prints their paths. */
static kb_status export_ompl(kb_store *store, const char *folder, kb_error *error)
{
    kb_selection all = {0};
    log_folder logs = {.folder = folder};
    kb_status status = kb_selection_load(NULL, store, &all, error);
    if (status == KB_OK)
        status = kb_ompl_export(store, &all.groups, save_log, &logs, error);
    if (status == KB_OK && logs.count == 0)
        status = kb_fail(error, KB_BAD_INPUT, "the database has no runs to export");
    kb_selection_free(&all);
    return status;
}

static kb_status export(kb_call *call, kb_error *error)
{
    const char *suite = kb_call_option(call, "suite"), *ompl = kb_call_option(call, "ompl");
    if (!suite && !ompl)
        return kb_fail(error, KB_BAD_INPUT, "export needs --suite DIR or --ompl DIR");
    kb_store *store = NULL;
    KB_TRY(kb_store_open(kb_call_argument(call, 0), KB_STORE_READ, &store, error));
    kb_status status = suite ? kb_export_suites(store, suite, &kb_terminal_log, error) : KB_OK;
    if (status == KB_OK && ompl)
        status = export_ompl(store, ompl, error);
    kb_store_close(store);
    return status;
}

KB_COMMAND(export) = {
    .name = "export",
    .summary = "write a database's suite as files, or its runs as OMPL's logs",
    .description =
        "--suite writes the suite with every default frozen, and the files that its problems "
        "name. Running it adds seeds to the same experiments. --ompl writes a benchmark log for "
        "each problem, for ompl_benchmark_statistics and Planner Arena.",
    .arguments = {{"DB", .help = "a database of results"}},
    .options = {{"suite", 0, "DIR", .help = "the folder for the suite"},
                {"ompl", 0, "DIR", .help = "the folder for the logs"}},
    .example = "kinobench export tonight.db --suite frozen\n"
               "kinobench run frozen/tonight.yaml -o tonight.db --runs 100\n"
               "kinobench export tonight.db --ompl logs",
    .run = export,
};
