/* The program never calls setlocale, so numbers read and print alike in every locale. */
#include "bench/runner/build_info.h"
#include "cli/command.h"
#include "cli/python.h"
#include "cli/terminal.h"
#include "cli/usage.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

static kb_exit report(kb_status status, const kb_error *error)
{
    kb_print_error(error);
    return status == KB_BAD_INPUT ? KB_EXIT_BAD_INPUT : KB_EXIT_FAILED;
}

static kb_exit run_command(const kb_command *command, int count, const char **words)
{
    kb_error error = {0};
    kb_call call;
    kb_status status = kb_call_parse(&call, command, count, words, &error);
    const bool misused = status == KB_BAD_INPUT;
    if (status == KB_OK && call.wants_help)
        kb_print_help(stdout, command);
    else if (status == KB_OK)
        status = command->run(&call, &error);

    const kb_exit code = status == KB_OK ? call.answer : report(status, &error);
    if (misused)
        kb_print_usage(stderr, command);
    kb_call_free(&call);
    return code;
}

static kb_exit dispatch(int count, const char **words)
{
    if (count <= 0) {
        kb_print_overview(stderr);
        return KB_EXIT_BAD_INPUT;
    }
    if (strcmp(words[0], "--version") == 0) {
        const kb_build_info build = kb_this_build();
        printf("kinobench %s (commit %s, %s)\n", build.version, build.commit, build.compiler);
        return KB_EXIT_DONE;
    }
    const bool asks_help = strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0;
    kb_error error = {0};
    const kb_command *command = NULL;
    kb_status status;
    if (words[0][0] == '-' && !asks_help)
        status = kb_fail(&error, KB_BAD_INPUT,
                         "expected a command, --help or --version, not %s; a command's options "
                         "come after its name",
                         words[0]);
    else
        status = kb_command_find(asks_help ? "help" : words[0], &command, &error);
    return status == KB_OK ? run_command(command, count, words) : report(status, &error);
}

/* What Python calls in python.so. */
__attribute__((visibility("default"))) int kb_main(int argc, char **argv);

int kb_main(int argc, char **argv)
{
    signal(SIGXFSZ, SIG_IGN); /* a limit on the size of files is then a failed write */
    const kb_exit code = dispatch(argc - 1, (const char **)argv + 1);

    errno = 0;
    if (fflush(stdout) == 0 && !ferror(stdout))
        return (int)code;
    kb_error error;
    kb_error_set(&error, "cannot write to standard output%s%s", errno ? ": " : "",
                 errno ? strerror(errno) : "");
    return (int)report(KB_FAILED, &error);
}

int main(int argc, char **argv)
{
    kb_offer_python(argv);
    return kb_main(argc, argv);
}
