#include "cli/plugin_option.h"

#include "cli/pitfalls.h"
#include "problems/keys/plugins.h"

kb_status kb_call_plugins(const kb_call *call, kb_files *files, kb_error *error)
{
    const kb_strings *names = kb_call_values(call, "plugin");
    return kb_load_plugins_named(files, names->items, names->count, error);
}

kb_status kb_call_problem(const kb_call *call, kb_resolved_problem **resolved, kb_error *error)
{
    kb_files files = {0};
    *resolved = NULL;
    kb_status status = kb_call_plugins(call, &files, error);
    if (status == KB_OK)
        status = kb_problem_load_from(&files, kb_call_argument(call, 0),
                                      kb_call_option(call, "engine"), resolved, error);
    if (status == KB_OK)
        kb_warn_of_problem_files(*resolved);
    kb_files_free(&files);
    return status;
}
