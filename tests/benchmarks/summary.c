/* The time and memory that the program takes to read 100,000 runs with 2 million improvements,
 * beside SQLite's own pass over those improvements. The database is made in the current folder and
 * removed, or kept at the path given. */
#include "support/made_up_results.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + 1e-6 * (double)time.tv_usec;
}

/* Runs the program with these words, of which the first is its name, and drops its output. */
static bool measure(const char *title, const char *const *words)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child = 0;
    int status = 0;
    struct rusage usage;
    const bool done =
        posix_spawn(&child, KB_TEST_PROGRAM, &actions, NULL, (char *const *)words, environ) == 0 &&
        wait4(child, &status, 0, &usage) == child && status == 0;
    posix_spawn_file_actions_destroy(&actions);
    if (done)
        printf("%-30s %6.2f s of CPU %6.1f MB\n", title,
               seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime),
               1024e-6 * (double)usage.ru_maxrss);
    return done;
}

#define MEASURE(title, ...) measure(title, (const char *[]){"kinobench", __VA_ARGS__, NULL})

int main(int argc, char **argv)
{
    const char *path = argc > 1 ? argv[1] : "benchmark-summary.db";
    if (access(path, F_OK) == 0) {
        fprintf(stderr, "%s is in the way\n", path);
        return EXIT_FAILURE;
    }
    kb_error error = {"a command failed"};
    const bool done =
        write_synthetic_database(path, HUNDRED_THOUSAND_RUNS, &error) == KB_OK &&
        MEASURE("a sum over improvements", "query", path, "SELECT sum(cost) FROM improvements") &&
        MEASURE("summary", "summary", path) &&
        MEASURE("summary --at 100ms", "summary", path, "--at", "100ms") &&
        MEASURE("summary --at 100ms --by family", "summary", path, "--at=100ms", "--by=family") &&
        MEASURE("regress, against itself", "regress", path, path) &&
        MEASURE("report", "report", path, "-o", "-") &&
        MEASURE("report --by problem", "report", path, "-o", "-", "--by=problem");
    if (argc == 1)
        unlink(path);
    if (!done)
        fprintf(stderr, "%s\n", error.message);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
