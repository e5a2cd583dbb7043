#include "cli/command.h"

#include "command_table.h"
#include "core/base/array.h"
#include "core/base/text.h"

#include <popt.h>
#include <stdlib.h>
#include <string.h>

#define DECLARE(name) extern KB_COMMAND(name);
KB_EACH_COMMAND(DECLARE)

#define ADDRESS(name) &kb_command_##name,
static const kb_command *const commands[] = {KB_EACH_COMMAND(ADDRESS)};

const kb_command *kb_command_at(size_t index)
{
    return index < KB_COUNT(commands) ? commands[index] : NULL;
}

kb_status kb_command_find(const char *name, const kb_command **command, kb_error *error)
{
    kb_suggestion suggestion = {.word = name};
    for (size_t i = 0; i < KB_COUNT(commands); i++) {
        *command = commands[i];
        if (strcmp(commands[i]->name, name) == 0)
            return KB_OK;
        kb_suggestion_offer(&suggestion, commands[i]->name);
    }
    if (suggestion.best)
        return kb_fail(error, KB_BAD_INPUT, "unknown command \"%s\"; did you mean \"%s\"?", name,
                       suggestion.best);
    return kb_fail(error, KB_BAD_INPUT, "unknown command \"%s\"; \"kinobench --help\" lists them",
                   name);
}

size_t kb_command_argument_count(const kb_command *command)
{
    size_t count = 0;
    while (count < KB_MAX_ARGUMENTS && command->arguments[count].name)
        count++;
    return count;
}

size_t kb_command_option_count(const kb_command *command)
{
    size_t count = 0;
    while (count < KB_MAX_OPTIONS && command->options[count].name)
        count++;
    return count;
}

/* Takes over `string`, which is NULL if its allocation failed. */
static kb_status add_string(kb_strings *strings, char *string, kb_error *error)
{
    if (!string || !KB_RESERVE(strings->items, strings->capacity, strings->count + 1)) {
        free(string);
        return kb_fail_memory(error);
    }
    strings->items[strings->count++] = string;
    return KB_OK;
}

static void free_strings(kb_strings *strings)
{
    for (size_t i = 0; i < strings->count; i++)
        free(strings->items[i]);
    free(strings->items);
}

/* popt answers with 0 for an argument, with these for an option, and with -1 at the end. */
enum { HELP_CODE = 1, FIRST_OPTION_CODE };

static void describe_to_popt(const kb_command *command, struct poptOption *table)
{
    table[0] = (struct poptOption){.longName = "help", .shortName = 'h', .val = HELP_CODE};
    for (size_t i = 0; i < kb_command_option_count(command); i++) {
        const kb_option *option = &command->options[i];
        table[i + 1] =
            (struct poptOption){.longName = option->name,
                                .shortName = option->letter,
                                .argInfo = option->value ? POPT_ARG_STRING : POPT_ARG_NONE,
                                .val = FIRST_OPTION_CODE + (int)i};
    }
}

static kb_status refuse_option(const kb_command *command, const char *word, int code,
                               kb_error *error)
{
    char typed[128];
    snprintf(typed, sizeof typed, "%.*s", (int)strcspn(word, "="), word);
    if (code == POPT_ERROR_NOARG)
        return kb_fail(error, KB_BAD_INPUT, "%s needs a value", typed);
    if (code == POPT_ERROR_UNWANTEDARG)
        return kb_fail(error, KB_BAD_INPUT, "%s takes no value", typed);
    if (code != POPT_ERROR_BADOPT)
        return kb_fail(error, KB_BAD_INPUT, "%s: %s", typed, poptStrerror(code));

    kb_suggestion suggestion = {.word = typed + strspn(typed, "-")};
    kb_suggestion_offer(&suggestion, "help");
    for (size_t i = 0; i < kb_command_option_count(command); i++)
        kb_suggestion_offer(&suggestion, command->options[i].name);
    if (suggestion.best)
        return kb_fail(error, KB_BAD_INPUT, "unknown option %s for %s; did you mean --%s?", typed,
                       command->name, suggestion.best);
    return kb_fail(error, KB_BAD_INPUT, "unknown option %s for %s", typed, command->name);
}

static kb_status read_words(kb_call *call, poptContext popt, kb_error *error)
{
    for (int code; (code = poptGetNextOpt(popt)) != -1;) {
        if (code < 0)
            return refuse_option(call->command, poptBadOption(popt, 0), code, error);
        if (code == HELP_CODE) {
            call->wants_help = true;
            return KB_OK;
        }
        if (code == 0) {
            KB_TRY(add_string(&call->arguments, poptGetOptArg(popt), error));
            continue;
        }
        const int index = code - FIRST_OPTION_CODE;
        char *value = call->command->options[index].value ? poptGetOptArg(popt) : strdup("");
        KB_TRY(add_string(&call->options[index], value, error));
    }
    return KB_OK;
}

static kb_status check_complete(const kb_call *call, kb_error *error)
{
    const kb_command *command = call->command;
    const size_t declared = kb_command_argument_count(command), given = call->arguments.count;
    if (given < declared && !command->arguments[given].optional)
        return kb_fail(error, KB_BAD_INPUT, "%s needs %s: %s", command->name,
                       command->arguments[given].name, command->arguments[given].help);
    if (given > declared && (declared == 0 || !command->arguments[declared - 1].repeats))
        return kb_fail(error, KB_BAD_INPUT, "unexpected argument \"%s\"",
                       call->arguments.items[declared]);

    for (size_t i = 0; i < kb_command_option_count(command); i++) {
        const kb_option *option = &command->options[i];
        if (option->required && call->options[i].count == 0)
            return kb_fail(error, KB_BAD_INPUT, "%s needs --%s: %s", command->name, option->name,
                           option->help);
    }
    return KB_OK;
}

kb_status kb_call_parse(kb_call *call, const kb_command *command, int count, const char **words,
                        kb_error *error)
{
    *call = (kb_call){.command = command};
    struct poptOption table[KB_MAX_OPTIONS + 2] = {0};
    describe_to_popt(command, table);

    poptContext popt = poptGetContext(NULL, count, words, table, POPT_CONTEXT_ARG_OPTS);
    if (!popt)
        return kb_fail_memory(error);
    const kb_status status = read_words(call, popt, error);
    poptFreeContext(popt);
    return status != KB_OK || call->wants_help ? status : check_complete(call, error);
}

void kb_call_free(kb_call *call)
{
    free_strings(&call->arguments);
    for (size_t i = 0; i < KB_MAX_OPTIONS; i++)
        free_strings(&call->options[i]);
    *call = (kb_call){0};
}

const char *kb_call_argument(const kb_call *call, size_t index)
{
    return index < call->arguments.count ? call->arguments.items[index] : NULL;
}

const char *kb_call_input(const kb_call *call, size_t index)
{
    const char *path = kb_call_argument(call, index);
    return path && strcmp(path, "-") == 0 ? "/dev/stdin" : path;
}

const kb_strings *kb_call_values(const kb_call *call, const char *name)
{
    for (size_t i = 0; i < kb_command_option_count(call->command); i++) {
        if (strcmp(call->command->options[i].name, name) == 0)
            return &call->options[i];
    }
    abort(); /* the command asks for an option that it does not declare */
}

const char *kb_call_option(const kb_call *call, const char *name)
{
    const kb_strings *values = kb_call_values(call, name);
    return values->count > 0 ? values->items[values->count - 1] : NULL;
}

bool kb_call_flag(const kb_call *call, const char *name)
{
    return kb_call_values(call, name)->count > 0;
}
