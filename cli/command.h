/* A command of the program: one file in cli/commands/, and one line in cli/CMakeLists.txt.
 *
 * It declares what it takes, and the frame does the parsing, the help and the exit code. Values
 * stay strings, for the strict parsers. */
#ifndef KB_CLI_COMMAND_H
#define KB_CLI_COMMAND_H

#include "core/base/error.h"
#include "problems/yaml/option.h"

#include <stdbool.h>
#include <stddef.h>

typedef enum kb_exit {
    KB_EXIT_DONE = 0,
    KB_EXIT_NEGATIVE = 1, /* no plan, an invalid plan, a run that crashed */
    KB_EXIT_BAD_INPUT = 2,
    KB_EXIT_FAILED = 3,
    KB_EXIT_INTERRUPTED = 130,
} kb_exit;

enum { KB_MAX_ARGUMENTS = 4, KB_MAX_OPTIONS = 32 };

typedef struct kb_argument {
    const char *name; /* in capitals: "PROBLEM" */
    const char *help;
    bool optional, repeats; /* for the last argument */
} kb_argument;

typedef struct kb_strings {
    char **items;
    size_t count, capacity;
} kb_strings;

/* One use of a command. */
typedef struct kb_call {
    const struct kb_command *command;
    kb_strings arguments;               /* as many as the command declares */
    kb_strings options[KB_MAX_OPTIONS]; /* read them with the functions below */
    bool wants_help;
    kb_exit answer; /* the exit code if the command returns KB_OK; starts as KB_EXIT_DONE */
} kb_call;

typedef struct kb_command {
    const char *name;
    const char *summary;     /* a few words, from a verb in lower case */
    const char *description; /* optional: sentences for its --help, which wraps them */
    kb_argument arguments[KB_MAX_ARGUMENTS];
    kb_option options[KB_MAX_OPTIONS]; /* -h and --help come with every command */
    const char *example;               /* whole command lines, with newlines between them */

    /* Prints results to standard output, unchecked: the frame notices a failed write. The frame
     * prints the error too. */
    kb_status (*run)(kb_call *call, kb_error *error);
} kb_command;

/* Begins the definition of a command: `KB_COMMAND(check) = {...};`. */
#define KB_COMMAND(name) const kb_command kb_command_##name

/* The commands by index, then NULL. */
const kb_command *kb_command_at(size_t index);

/* Bad input, with the nearest name, if there is no such command. */
kb_status kb_command_find(const char *name, const kb_command **command, kb_error *error);

size_t kb_command_argument_count(const kb_command *command);
size_t kb_command_option_count(const kb_command *command);

/* Parses a command's words, of which the first is its name. Free the call even on failure. */
kb_status kb_call_parse(kb_call *call, const kb_command *command, int count, const char **words,
                        kb_error *error);
void kb_call_free(kb_call *call);

/* The argument at `index`, or NULL if it was left out. */
const char *kb_call_argument(const kb_call *call, size_t index);

/* The same, for the path of a file to read: "-" becomes that of standard input. */
const char *kb_call_input(const kb_call *call, size_t index);

/* By the name of an option that the command declares: its value, or NULL if it was not given;
 * whether it was given; all its values, in order. */
const char *kb_call_option(const kb_call *call, const char *name);
bool kb_call_flag(const kb_call *call, const char *name);
const kb_strings *kb_call_values(const kb_call *call, const char *name);

#endif
