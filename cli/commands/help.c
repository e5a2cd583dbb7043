#include "cli/command.h"
#include "cli/usage.h"

static kb_status help(kb_call *call, kb_error *error)
{
    const char *name = kb_call_argument(call, 0);
    if (!name) {
        kb_print_overview(stdout);
        return KB_OK;
    }
    const kb_command *command = NULL;
    KB_TRY(kb_command_find(name, &command, error));
    kb_print_help(stdout, command);
    return KB_OK;
}

KB_COMMAND(help) = {
    .name = "help",
    .summary = "explain a command, with an example",
    .description = "Lists the commands, or explains one, with an example.",
    .arguments = {{"COMMAND", "the command to explain", .optional = true}},
    .example = "kinobench help check",
    .run = help,
};
