/* The option --plugin, for the commands that read a robot's or a planner's name. */
#ifndef KB_CLI_PLUGIN_OPTION_H
#define KB_CLI_PLUGIN_OPTION_H

#include "bench/suites/suite.h"
#include "cli/command.h"

#define KB_PLUGIN_OPTION                                                                           \
    {                                                                                              \
        "plugin", 0, "FILE", .help = "a shared object that adds robots or planners",               \
                             .repeats = true                                                       \
    }

/* The members of a kb_suite_flags that it sets. */
#define KB_PLUGIN_FLAGS(call)                                                                      \
    .plugins = kb_call_values((call), "plugin")->items,                                            \
    .plugin_count = kb_call_values((call), "plugin")->count

/* Loads the plugins that the option names. Free `files` after a failure too. */
kb_status kb_call_plugins(const kb_call *call, kb_files *files, kb_error *error);

#endif
