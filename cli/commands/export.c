#include "bench/export/ompl.h"
#include "bench/export/suite.h"
#include "cli/command.h"

static kb_status export(kb_call *call, kb_error *error)
{
    const char *suite = kb_call_option(call, "suite"), *ompl = kb_call_option(call, "ompl");
    if (!suite && !ompl)
        return kb_fail(error, KB_BAD_INPUT, "export needs --suite DIR or --ompl DIR");
    kb_store *store = NULL;
    KB_TRY(kb_store_open(kb_call_argument(call, 0), KB_STORE_READ, &store, error));
    kb_status status = suite ? kb_export_suites(store, suite, error) : KB_OK;
    if (status == KB_OK && ompl)
        status = kb_export_ompl(store, ompl, error);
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
