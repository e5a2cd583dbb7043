/* Each command, with one of its allocations or writes failing (tests/faults/inject.c). It gives its
 * usual result, or else a message and exit code 3; and what was stored before is still there.
 *
 * A few calls of each kind are tried. KINOBENCH_TEST_FAULTS sets how many. */
#include "core/base/random.h"
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(faults, .init = sandbox_enter, .fini = sandbox_leave);

typedef struct scenario {
    const char *before; /* makes the folder as the command is to find it */
    const char *command;
    const char *result; /* prints what came of it, beyond its standard output */
    bool timed;         /* its standard output holds times */
    /* Optional. Makes sure of what is left, whatever the exit code. */
    void (*inspect)(const char *fault);
} scenario;

static outcome attempt(const scenario *s, const char *fault)
{
    return shell("%s; KINOBENCH_FAULT='%s' \"$(dirname '%s')/tests/kinobench-faulty\" %s",
                 s->before ? s->before : "true", fault, KB_TEST_PROGRAM, s->command);
}

static const char *result_of(const scenario *s, outcome ran)
{
    return formatted("%s%s", s->timed ? "" : ran.out, s->result ? shell("%s", s->result).out : "");
}

/* A run whose own process lacks memory is a row with that status, and exit code 1. */
static void judge(const scenario *s, const char *fault, const char *expected)
{
    const outcome ran = attempt(s, fault);
    const bool recorded =
        ran.code == 1 && (strstr(ran.err, "out_of_memory") || strstr(ran.out, "out_of_memory"));
    if (ran.code == 0)
        cr_expect_str_eq(result_of(s, ran), expected, "%s changes the result of %s", fault,
                         s->command);
    else if (!recorded)
        cr_expect(ran.code == 3 && *ran.err, "%s, %s: exit code %d\n%s", s->command, fault,
                  ran.code, ran.err);
    if (s->inspect)
        s->inspect(fault);
}

static void sweep(scenario s)
{
    static const char *const kinds[] = {"allocation", "sqlite", "write"};
    const char *wanted = getenv("KINOBENCH_TEST_FAULTS");
    const long most = wanted ? strtol(wanted, NULL, 10) : 3;
    kb_random random = kb_random_seeded(1, 0);
    for (size_t k = 0; k < 3; k++) {
        const outcome whole = attempt(&s, formatted("%s 1000000000", kinds[k]));
        assert_exit(whole, 0);
        const char *expected = result_of(&s, whole);
        const long calls = strtol(read_file("calls"), NULL, 10),
                   tries = calls < most ? calls : most;
        cr_assert(k > 0 || calls > 0, "nothing was injected");
        for (long i = 0; i < tries; i++) {
            const long first = i * calls / tries, span = (i + 1) * calls / tries - first;
            const long call = first + 1 + (long)kb_random_below(&random, (uint64_t)span);
            judge(&s, formatted("%s %ld", kinds[k], call), expected);
        }
    }
}

#define SUITE "problems: [double-integrator-origin]\nplanners: [rrt, isst]\n"
#define BUDGET "budget: {iterations: 1500}\nruns: 2\n"

static void store_runs(void)
{
    write_file("s.yaml", SUITE BUDGET);
    assert_exit(shell("kinobench run s.yaml --runs 1 -o half.db"), 0);
    assert_exit(shell("cp half.db whole.db; kinobench run s.yaml -o whole.db"), 0);
}

static void expect_old_runs(const char *fault)
{
    const char *left =
        shell("sqlite3 s.db 'PRAGMA integrity_check' \"ATTACH 'half.db' AS old\" 'SELECT count(*) "
              "FROM (SELECT * FROM old.runs INTERSECT SELECT * FROM main.runs)'")
            .out;
    cr_expect_str_eq(left, "ok\n2\n", "after %s: %s", fault, left);
}

static void expect_resumable(const char *fault)
{
    expect_old_runs(fault);
    assert_exit(shell("kinobench run s.yaml --retry-failed"), 0);
    cr_expect_str_eq(rows_of("s.db"), rows_of("whole.db"), "after %s", fault);
}

#define HALF_DONE "rm -f s.db*; cp half.db s.db"

Test(faults, a_suite_loses_nothing_and_resumes)
{
    store_runs();
    sweep((scenario){HALF_DONE, "run s.yaml -j 1", .timed = true, .inspect = expect_resumable});
}

Test(faults, merging_loses_nothing)
{
    store_runs();
    sweep((scenario){HALF_DONE, "merge -o s.db whole.db", .inspect = expect_resumable});
}

Test(faults, importing_loses_nothing)
{
    store_runs();
    assert_exit(shell("kinobench export whole.db --ompl logs"), 0);
    sweep((scenario){HALF_DONE, "import -o s.db logs/*",
                     "sqlite3 s.db 'SELECT problem, planner, cost FROM runs'",
                     .inspect = expect_old_runs});
}

Test(faults, a_table_is_whole_or_refused)
{
    store_runs();
    sweep((scenario){.command = "summary whole.db --format json"});
    sweep((scenario){.command = "compare whole.db rrt isst"});
    sweep((scenario){.command = "status whole.db"});
    sweep(
        (scenario){.command = "query whole.db 'SELECT median(cost), max(json) FROM runs, plans'"});
}

static void expect_old_or_new_file(const char *fault)
{
    const char *text = read_file("out.svg");
    cr_expect(strcmp(text, "old\n") == 0 || strstr(text, "</svg>") || strstr(text, "</html>"),
              "after %s, the file is cut short", fault);
    cr_expect_str_eq(shell("ls -A | grep '^.kinobench'").out, "", "after %s", fault);
}

Test(faults, a_file_is_whole_or_as_it_was)
{
    store_runs();
    sweep((scenario){"echo old >out.svg", "plot whole.db cost -o out.svg", "cat out.svg",
                     .inspect = expect_old_or_new_file});
    sweep((scenario){"echo old >out.svg", "report whole.db -o out.svg", "cat out.svg",
                     .inspect = expect_old_or_new_file});
    sweep((scenario){"rm -rf out", "export whole.db --suite out", "cat out/*"});
    sweep((scenario){"rm -rf out", "export whole.db --ompl out", "cat out/*"});
}

Test(faults, a_plan_is_whole_or_refused)
{
    store_runs();
    sweep((scenario){.command = "rerun whole.db 1"});
    sweep((scenario){"rm -f plan.json", "solve car-walls -p dirt --iterations 20000 -o plan.json",
                     "cat plan.json", .timed = true});
    assert_exit(shell("kinobench solve car-walls -p dirt --iterations 20000 -o plan.json"), 0);
    sweep((scenario){.command = "check car-walls plan.json"});
}

Test(faults, input_is_read_whole_or_refused)
{
    write_file("u.csv", "duration;left;right\n0,1;1;2\n");
    write_file("hill.asc", "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 20\n0 1\n0 1\n");
    write_file("p.yaml", "{use: rover-hills, edge_steps: 1, world: {terrain: hill.asc}}");
    sweep((scenario){.command = "simulate p.yaml u.csv"});
    sweep((scenario){.command = "show car-forest --resolved"});
    sweep((scenario){.command = "show sparse-rrt --resolved"});
}
