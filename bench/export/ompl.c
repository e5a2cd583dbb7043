#include "bench/export/ompl.h"

#include "cli/selection.h"
#include "problems/files/output_file.h"
#include "results/exchange/export.h"

#include <stdio.h>

typedef struct shelf {
    const char *folder;
    size_t count;
} shelf;

static kb_status save_log(void *context, const char *name, const kb_text *log, kb_error *error)
{
    shelf *logs = context;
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

kb_status kb_export_ompl(kb_store *store, const char *folder, kb_error *error)
{
    kb_selection all = {0};
    shelf logs = {.folder = folder};
    kb_status status = kb_selection_load(NULL, store, &all, error);
    if (status == KB_OK)
        status = kb_ompl_export(store, &all.groups, save_log, &logs, error);
    if (status == KB_OK && logs.count == 0)
        status = kb_fail(error, KB_BAD_INPUT, "the database has no runs to export");
    kb_selection_free(&all);
    return status;
}
