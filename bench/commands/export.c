#include "bench/command.h"
#include "bench/export/suite.h"

static kb_status export(kb_call *call, kb_error *error)
{
    kb_store *store = NULL;
    KB_TRY(kb_store_open(kb_call_argument(call, 0), KB_STORE_READ, &store, error));
    const kb_status status = kb_export_suites(store, kb_call_option(call, "suite"), error);
    kb_store_close(store);
    return status;
}

KB_COMMAND(export) = {
    .name = "export",
    .summary = "give a database's suite back as files",
    .description = "Writes the suite with every default frozen, and the files that its problems "
                   "name. Running it adds seeds to the same experiments.",
    .arguments = {{"DB", .help = "a database of results"}},
    .options = {{"suite", 0, "DIR", .help = "the folder for the suite", .required = true}},
    .example = "kinobench export tonight.db --suite frozen\n"
               "kinobench run frozen/tonight.yaml -o tonight.db --runs 100",
    .run = export,
};
