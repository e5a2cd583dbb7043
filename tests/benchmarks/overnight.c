/* What the runner costs: the overhead of a run, and how well a time budget is kept. With the
 * arguments RUNS [WORKERS], one suite of that many short runs; the overhead in wall time means
 * something only with one worker. Works in a scratch folder in the current one. */
#include "results/tables/query.h"
#include "support/measured.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct cost {
    double seconds, cpu_seconds, megabytes;  /* the last of the largest process */
    double planning, checking, planning_cpu; /* seconds, by the database */
} cost;

static void add_stored_seconds(cost *c)
{
    kb_store *store = NULL;
    kb_table table;
    kb_error error;
    if (kb_store_open("s.db", KB_STORE_READ, &store, &error) != KB_OK ||
        kb_query(store, "SELECT sum(seconds), sum(check_seconds), sum(cpu_seconds) FROM runs",
                 &table, &error) != KB_OK)
        give_up(error.message);
    c->planning = kb_table_number(&table, 1, 0);
    c->checking = kb_table_number(&table, 1, 1);
    c->planning_cpu = kb_table_number(&table, 1, 2);
    kb_table_free(&table);
    kb_store_close(store);
}

static cost run(const char *problem, const char *planner, long runs, const char *budget,
                const char *workers)
{
    FILE *suite = fopen("s.yaml", "w");
    if (!suite)
        give_up("cannot write in the current folder");
    fprintf(suite, "{problems: [%s], planners: [%s], runs: %ld, budget: {%s}}", problem, planner,
            runs, budget);
    fclose(suite);

    const measured whole = MEASURE("run", "s.yaml", "-o", "s.db", "-j", workers);
    cost c = {whole.seconds, whole.cpu_seconds, .megabytes = whole.megabytes};
    add_stored_seconds(&c);
    return c;
}

/* Against the same command with nothing to do, which leaves out what a launch costs. */
static void measure(const char *problem, const char *planner, long runs, const char *budget,
                    const char *workers)
{
    const cost all = run(problem, planner, runs, budget, workers),
               none = run(problem, planner, runs, budget, workers);
    const double overhead = all.seconds - none.seconds - all.planning - all.checking;
    const double cpu = all.cpu_seconds - none.cpu_seconds - all.planning_cpu;
    printf("%-17s %-4s %-17s %6ld %9.2f %8.2f %11.2f %12.2f %7.1f %8.3f\n", problem, planner,
           budget, runs, 1e3 * all.planning / (double)runs, 1e3 * all.checking / (double)runs,
           1e3 * overhead / (double)runs, 1e3 * cpu / (double)runs,
           fmax(all.megabytes, none.megabytes), none.seconds);
    unlink("s.db");
}

int main(int argc, char **argv)
{
    char folder[] = "benchmark-overnight-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        give_up("cannot write in the current folder");
    printf("%-17s %-4s %-17s %6s %9s %8s %11s %12s %7s %8s\n", "problem", "", "budget", "runs",
           "plan ms", "check ms", "overhead ms", "other CPU ms", "peak MB", "resume s");
    if (argc > 1) {
        measure("pendulum-swingup", "sst", strtol(argv[1], NULL, 10), "iterations: 32",
                argc > 2 ? argv[2] : "1");
    } else {
        measure("pendulum-swingup", "sst", 300, "iterations: 32", "1");
        measure("car-walls", "sst", 100, "iterations: 4000", "1");
        measure("pendulum-swingup", "sst", 20, "time: 100ms", "1");
        measure("car-walls", "rrt", 3, "time: 1s", "1");
        measure("car-walls", "rrt", 1, "time: 10s", "1");
    }
    unlink("s.yaml");
    return chdir("..") == 0 && rmdir(folder) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
