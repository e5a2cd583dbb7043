#include "results/store/merge.h"
#include "cli/command.h"
#include "cli/terminal.h"
#include "problems/files/files.h"
#include "results/tables/merge_conflicts.h"
#include "results/tables/query.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* The output is left out if it is among the inputs, as it is the second time for `*.db`. Each of
 * the others is tried now, so that a wrong one is refused before any file is made. */
static kb_status choose_inputs(const kb_call *call, const char *output, const char **paths,
                               size_t *count, kb_text *inputs, kb_error *error)
{
    for (size_t i = 0; i < call->arguments.count; i++) {
        const char *path = kb_call_argument(call, i);
        kb_store *store = NULL;
        KB_TRY(kb_store_open(path, KB_STORE_READ, &store, error));
        kb_status status = KB_OK;
        if (!kb_same_file(path, output)) {
            paths[(*count)++] = path;
            status = kb_merge_inputs_add(inputs, store, error);
        }
        kb_store_close(store);
        KB_TRY(status);
    }
    return KB_OK;
}

static kb_status warn_of_conflicts(kb_store *store, const kb_text *inputs, kb_error *error)
{
    kb_table conflicts = {0};
    const kb_status status = kb_merge_conflicts(store, inputs, &conflicts, error);
    for (size_t row = 0; status == KB_OK && row < kb_table_height(&conflicts); row++)
        kb_warn("%s", kb_table_text(&conflicts, row, 0));
    kb_table_free(&conflicts);
    return status;
}

static kb_status merge(kb_call *call, kb_error *error)
{
    const char *output = kb_call_option(call, "output");
    const char **paths = calloc(call->arguments.count, sizeof *paths);
    size_t count = 0;
    kb_store *store = NULL;
    kb_merge_count runs = {0};
    kb_text inputs = {0};
    kb_status status =
        paths ? choose_inputs(call, output, paths, &count, &inputs, error) : kb_fail_memory(error);
    if (status == KB_OK)
        status = kb_store_open(output, KB_STORE_WRITE, &store, error);
    if (status == KB_OK)
        status = kb_merge_inputs_add(&inputs, store, error);
    if (status == KB_OK)
        status = kb_store_merge(store, paths, count, &runs, error);
    if (status == KB_OK)
        printf("%s: added %" PRIu64 " runs; %" PRIu64 " were there already\n", output, runs.added,
               runs.known);
    if (status == KB_OK)
        status = warn_of_conflicts(store, &inputs, error);
    kb_store_close(store);
    kb_text_free(&inputs);
    free(paths);
    return status;
}

KB_COMMAND(merge) = {
    .name = "merge",
    .summary = "join databases, such as those of a suite's shards",
    .description = "Adds what the output lacks, all at once or not at all, and only reads the "
                   "others. Merging a database again adds nothing.",
    .arguments = {{"DB", "the databases to read", .repeats = true}},
    .options = {{"output", 'o', "DB", "the database to add to; it is made if need be",
                 .required = true}},
    .example = "kinobench merge -o tonight.db tonight-*-of-8.db",
    .run = merge,
};
