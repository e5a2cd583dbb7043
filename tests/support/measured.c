#include "support/measured.h"

#include "core/system/clock.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

_Noreturn void give_up(const char *message)
{
    fprintf(stderr, "%s\n", message);
    exit(EXIT_FAILURE);
}

measured measure_program(const char *const *arguments)
{
    const char *words[32] = {"kinobench"};
    for (size_t i = 0; arguments[i] && i + 2 < 32; i++)
        words[i + 1] = arguments[i];
    fflush(stdout);
    const double start = kb_now();
    const pid_t child = fork();
    if (child == 0) {
        const int nothing = open("/dev/null", O_WRONLY);
        dup2(nothing, STDOUT_FILENO);
        dup2(nothing, STDERR_FILENO);
        execv(KB_TEST_PROGRAM, (char *const *)words);
        _exit(127);
    }
    int status = 0;
    struct rusage usage;
    const int worst = strstr("solve check execute", *arguments) != NULL;
    if (wait4(child, &status, 0, &usage) != child || !WIFEXITED(status) ||
        WEXITSTATUS(status) > worst) {
        fprintf(stderr, "kinobench %s: ", arguments[0]);
        give_up("failed");
    }
    return (measured){kb_now() - start,
                      (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                          1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec),
                      (double)usage.ru_maxrss * 1024 / 1e6};
}
