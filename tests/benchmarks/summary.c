/* The time and memory that the program takes to read 100,000 runs with 2 million improvements,
 * beside SQLite's own pass over those improvements. The database is made in the current folder and
 * removed, or kept at the path given. */
#include "support/made_up_results.h"
#include "support/measured.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void print(const char *title, measured cost)
{
    printf("%-30s %6.2f s of CPU %6.1f MB\n", title, cost.cpu_seconds, cost.megabytes);
}

int main(int argc, char **argv)
{
    const char *path = argc > 1 ? argv[1] : "benchmark-summary.db";
    if (access(path, F_OK) == 0) {
        fprintf(stderr, "%s is in the way\n", path);
        return EXIT_FAILURE;
    }
    kb_error error;
    if (write_synthetic_database(path, HUNDRED_THOUSAND_RUNS, &error) != KB_OK)
        give_up(error.message);
    print("a sum over improvements", MEASURE("query", path, "SELECT sum(cost) FROM improvements"));
    print("summary", MEASURE("summary", path));
    print("summary --at 100ms", MEASURE("summary", path, "--at", "100ms"));
    print("summary --at 100ms --by family", MEASURE("summary", path, "--at=100ms", "--by=family"));
    print("regress, against itself", MEASURE("regress", path, path));
    print("report", MEASURE("report", path, "-o", "-"));
    print("report --by problem", MEASURE("report", path, "-o", "-", "--by=problem"));
    if (argc == 1)
        unlink(path);
    return EXIT_SUCCESS;
}
