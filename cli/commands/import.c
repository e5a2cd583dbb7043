#include "results/exchange/import.h"
#include "cli/command.h"
#include "cli/terminal.h"
#include "problems/files/files.h"
#include "results/tables/escape.h"

#include <stdlib.h>
#include <string.h>

static kb_status read_log(const kb_call *call, const char *path, kb_ompl_log *log, kb_error *error)
{
    kb_files files = {0};
    const kb_file *file = NULL;
    kb_text text = {0};
    kb_status status = kb_files_read(&files, path, &file, error);
    if (status == KB_OK)
        status = kb_decode_text(path, file->bytes.data, file->bytes.size, &text, error);
    if (status == KB_OK)
        status = kb_ompl_log_read(path, kb_text_string(&text), log, error);
    kb_text_free(&text);
    kb_files_free(&files);
    KB_TRY(status);

    log->cost_property = kb_call_option(call, "cost");
    log->maximizes = kb_call_flag(call, "maximize");
    kb_ompl_doubts doubts;
    KB_TRY(kb_ompl_check(log, &doubts, error));
    if (log->maximizes)
        kb_warn("%s: \"%s\" is maximised, so a run's cost is its negative", path,
                kb_ompl_objective(log));
    if (doubts.lacks_direction)
        kb_warn("%s: \"best cost\" is not a length, and no progress shows which way is better; it "
                "is taken to be minimised, unless --maximize is given",
                path);
    if (doubts.mixes_costs)
        kb_warn("%s: some runs have a \"best cost\" that is not a length, and others only a "
                "length, so their costs cannot be compared; --cost chooses one property for all",
                path);
    return KB_OK;
}

static kb_status add_log(kb_store *store, const kb_ompl_log *log, const char *problem,
                         kb_error *error)
{
    kb_import_report report;
    kb_text label = {0};
    kb_status status = kb_ompl_import(store, log, problem, &report, error);
    kb_escape_terminal(&label, kb_text_string(&report.problem), report.problem.size);
    if (status == KB_OK && label.failed)
        status = kb_fail_memory(error);
    if (status == KB_OK)
        printf("%s: added %zu unchecked runs on \"%s\"; %zu were there already\n", log->path,
               report.added, kb_text_string(&label), report.known);
    kb_text_free(&label);
    kb_text_free(&report.problem);
    return status;
}

/* Every log is read before the database is touched. */
static kb_status import_logs(const kb_call *call, kb_ompl_log *logs, kb_error *error)
{
    const char *problem = kb_call_option(call, "problem");
    if (problem && !*problem)
        return kb_fail(error, KB_BAD_INPUT, "--problem needs a label");
    for (size_t i = 0; i < call->arguments.count; i++)
        KB_TRY(read_log(call, kb_call_input(call, i), &logs[i], error));

    kb_store *store = NULL;
    kb_status status = kb_store_open(kb_call_option(call, "output"), KB_STORE_WRITE, &store, error);
    for (size_t i = 0; i < call->arguments.count && status == KB_OK; i++)
        status = add_log(store, &logs[i], problem, error);
    kb_store_close(store);
    return status;
}

static kb_status import(kb_call *call, kb_error *error)
{
    kb_ompl_log *logs = calloc(call->arguments.count, sizeof *logs);
    if (!logs)
        return kb_fail_memory(error);
    const kb_status status = import_logs(call, logs, error);
    for (size_t i = 0; i < call->arguments.count; i++)
        kb_ompl_log_free(&logs[i]);
    free(logs);
    return status;
}

KB_COMMAND(import) = {
    .name = "import",
    .summary = "add the runs of OMPL's or MoveIt's benchmark logs to a database",
    .description = "Adds the runs that the database lacks, marked unchecked and not repeatable. An "
                   "approximate solution is not solved. If any log is malformed, nothing is added.",
    .arguments = {{"LOG", .help = "a benchmark log", .repeats = true}},
    .options = {{"output", 'o', "DB", "the database, which is made if need be", .required = true},
                {"problem", 0, "LABEL",
                 .help = "the problem that all the logs are of, in place of their own names"},
                {"cost", 0, "PROPERTY",
                 .help = "the property that is a run's cost, such as 'solution length'"},
                {"maximize", .help = "more of it is better, though no progress shows that"}},
    .example = "kinobench import -o ompl.db logs/*.log\n"
               "kinobench import -o quick.db --problem car-walls car.log",
    .run = import,
};
