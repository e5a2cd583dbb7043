/* Logs as MoveIt, Robowflex and OMPL in other locales and with other objectives write them. */
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>

TestSuite(import, .init = sandbox_enter, .fini = sandbox_leave);

/* A log with a limit of 10 s. `planners` begins with their count. */
static void write_log(const char *writer, const char *setup, const char *planners)
{
    write_file("a.log", formatted("%s version 1.2.3\nExperiment reach\nRunning on host\n"
                                  "Starting at 2030-01-31 22:15:00\n<<<|\n%s|>>>\n"
                                  "0 is the random seed\n10 seconds per run\n-1 MB per run\n"
                                  "30 seconds spent to collect the data\n0 enum types\n%s",
                                  writer, setup, planners));
}

static outcome import_log(const char *options, int code)
{
    const outcome result = shell("rm -f i.db; kinobench import -o i.db a.log %s", options);
    assert_exit(result, code);
    return result;
}

#define PLANNER(name) name "\n0 common properties\n"
#define OUTCOMES "SELECT status, cost, first_seconds FROM runs"

/* Five runs of length 7, whose objective goes from `first` at 1 s to `last` at 2 s. */
static const char *optimiser(const char *name, const char *none, double first, double last)
{
    const char *run = formatted("%g; 7; 1; 10; \n", last);
    const char *samples = formatted("%s,0.5,;%g,1,;%g,2,;\n", none, first, last);
    return formatted(PLANNER("%s") "4 properties for each run\nbest cost DOUBLE\n"
                                   "solution length REAL\nsolved BOOLEAN\ntime REAL\n5 runs\n"
                                   "%s%s%s%s%s2 progress properties for each run\n"
                                   "best cost DOUBLE\ntime REAL\n5 runs\n%s%s%s%s%s.\n",
                     name, run, run, run, run, run, samples, samples, samples, samples, samples);
}

static void write_two(const char *first, const char *second)
{
    write_log("OMPL", "", formatted("2 planners\n%s%s", first, second));
}

static const char *winner(void)
{
    return shell("kinobench compare i.db high low --format json | grep -o '\"better\": *\"[a-z]*\"'"
                 " | cut -d'\"' -f4")
        .out;
}

Test(import, an_objective_that_rises_is_maximised)
{
    /* Either sign alone is enough: the rise, or the infinity before the first plan. */
    for (int rises = 0; rises < 2; rises++) {
        const char *none = rises ? "nan" : "-inf";
        write_two(optimiser("high", none, rises ? 0.25 : 0.75, 0.75),
                  optimiser("low", "nan", 0.5, 0.5));
        assert_contains(import_log("", 0).err, "\"best cost\" is maximised");
        cr_assert_str_eq(winner(), "high\n");
    }
    cr_assert_str_eq(answer("i.db", "SELECT seconds, cost FROM improvements WHERE run_id = 1"),
                     "1,-0.25\n2,-0.75\n");
    assert_exit(shell("kinobench plot i.db cost -o c.svg && grep -q 'minus best cost' c.svg && "
                      "kinobench export i.db --ompl l && rm i.db && kinobench import -o i.db l/*"),
                0);
    cr_assert_str_eq(winner(), "high\n");

    write_two(optimiser("high", "inf", 0.9, 0.75), optimiser("low", "inf", 0.5, 0.5));
    cr_assert_str_empty(import_log("", 0).err);
    cr_assert_str_eq(winner(), "low\n");
}

Test(import, a_direction_that_nothing_shows_is_asked_for)
{
    write_two(optimiser("high", "nan", 0.75, 0.75), optimiser("low", "nan", 0.5, 0.5));
    assert_contains(import_log("", 0).err, "unless --maximize is given");
    cr_assert_str_eq(winner(), "low\n");
    import_log("--maximize", 0);
    cr_assert_str_eq(winner(), "high\n");
}

Test(import, objectives_that_cannot_be_compared_are_refused_until_one_is_chosen)
{
    const char *rising = optimiser("high", "-inf", 0.25, 0.75);
    write_two(rising, optimiser("low", "inf", 0.9, 0.5));
    assert_contains(import_log("", 2).err,
                    "best cost falls in the runs of \"low\", but rises in those of \"high\"");
    write_two(rising, PLANNER("low") "3 properties for each run\nsolution length REAL\n"
                                     "solved BOOLEAN\ntime REAL\n1 runs\n6; 1; 3; \n.\n");
    assert_contains(import_log("", 2).err, "lacks the \"best cost\" that is maximised");
    assert_contains(import_log("--cost speed", 2).err, "lacks the property that --cost names");
    import_log("--cost 'solution length'", 0);
    cr_assert_str_eq(answer("i.db", "SELECT DISTINCT cost, first_seconds FROM runs"),
                     "7,10\n6,3\n");
}

static void write_ends(const char *times)
{
    write_log("OMPL", "",
              formatted("1 planners\n" PLANNER("slow") "3 properties for each run\n"
                                                       "solution length REAL\nsolved BOOLEAN\n"
                                                       "time REAL\n2 runs\n%s.\n",
                        times));
    import_log("", 0);
}

Test(import, a_plan_returned_just_after_the_limit_counts_at_it_and_a_later_one_is_a_caveat)
{
    write_ends("4; 1; 10.004; \n5; 1; 10.1; \n");
    outcome summary = shell("kinobench summary i.db --at 10s");
    assert_contains(summary.out, " 2/2 ");
    assert_contains(summary.err, "slow ran to the time limit and logged no progress");
    cr_assert_null(strstr(summary.err, "did not bind"));
    cr_assert_str_eq(answer("i.db", "SELECT seconds FROM runs"), "10.004\n10.1\n");

    write_ends("4; 1; 3; \n5; 1; 14; \n");
    summary = shell("kinobench summary i.db --at 10s");
    assert_contains(summary.out, " 1/2 ");
    assert_contains(summary.err, "slow returned plans after the time limit");

    write_ends("4; 1; 3; \n; 0; 14; \n");
    cr_assert_null(strstr(shell("kinobench summary i.db").err, "slow"));
}

Test(import, decimal_commas_are_read_in_runs_and_in_progress)
{
    write_log(
        "OMPL", "",
        "1 planners\n" PLANNER(
            "p") "3 properties for each run\nbest cost REAL\n"
                 "solved BOOLEAN\ntime REAL\n1 runs\n2,125; 1; 9,500000; \n"
                 "3 progress properties for each run\nbest cost REAL\niterations INTEGER\ntime "
                 "REAL\n"
                 "1 runs\ninf,10,0,500000,;4,250000,20,1.5,;3,30,2,;2,125000,40,2,5e+00,;\n.\n");
    import_log("", 0);
    cr_assert_str_eq(answer("i.db", "SELECT seconds, iterations, cost FROM improvements"),
                     "1.5,20,4.25\n2,30,3\n2.5,40,2.125\n");
    cr_assert_str_eq(answer("i.db", "SELECT seconds FROM runs"), "9.5\n");
}

Test(import, moveits_cost_is_its_final_path_and_its_scenes_stay_apart)
{
    const char *runs = "1 planners\n" PLANNER(
        "PRM (ompl)") "7 properties for each run\n"
                      "average_waypoint_distance REAL\nfinal_path_correct "
                      "BOOLEAN\nfinal_path_length REAL\n"
                      "path_plan_correct BOOLEAN\npath_plan_length REAL\nsolved BOOLEAN\ntime "
                      "REAL\n4 runs\n"
                      "1; true; 2; true; 3; true; 0.5; \n1; false; 1; true; 3; true; 0.5; \n"
                      "1.79769e+308; ; ; ; ; false; 10; \n1; ; ; 1; 8; 1; 4; \n.\n";
    write_log("MoveIt", "Planning scene:\n  scene_name: kitchen\n", runs);
    cr_assert_str_empty(import_log("", 0).err);
    cr_assert_str_eq(answer("i.db", OUTCOMES), "solved,2,0.5\ninvalid,,\nunsolved,,\nsolved,8,4\n");
    cr_assert_str_eq(answer("i.db", "SELECT max(value) FROM measurements"), "8\n");

    write_log("MoveIt", "Planning scene:\n  scene_name: garage\n", runs);
    assert_contains(shell("kinobench import -o i.db a.log").out,
                    "added 4 unchecked runs on \"reach (2)\"");
}

Test(import, robowflex_has_names_and_types_of_its_own)
{
    write_log(
        "MoveIt!", "",
        "1 planners\n" PLANNER(
            "p") "6 properties for each run\ntime REAL\nsuccess BOOLEAN\n"
                 "correct BOOLEAN\nlength REAL\nmachine_hostname VARCHAR(128)\nwaypoints INT\n3 "
                 "runs\n"
                 "0.5; 1; 1; 3; host; 12; \n0.5; 1; 0; 2; host; 9; \n10; 0; 0; 0; host; 0; \n.\n");
    import_log("", 0);
    cr_assert_str_eq(answer("i.db", OUTCOMES), "solved,3,0.5\ninvalid,,\nunsolved,,\n");
    cr_assert_str_eq(answer("i.db", "SELECT sum(value) FROM measurements WHERE name = 'waypoints'"),
                     "21\n");
}
