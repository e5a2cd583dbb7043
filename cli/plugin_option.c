#include "cli/plugin_option.h"

#include "problems/keys/plugins.h"

kb_status kb_call_plugins(const kb_call *call, kb_files *files, kb_error *error)
{
    const kb_strings *names = kb_call_values(call, "plugin");
    return kb_load_plugins_named(files, names->items, names->count, error);
}
