/* A suite's entry with `each`, through the program. */
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>

static void lay_out(void)
{
    sandbox_enter();
    output_of("mkdir -p 'in [1]/maps/town/old' 'in [1]/maps/.git' && cd 'in [1]/maps' && "
              "ln -s .. town/loop && echo 'use: car-walls' | "
              "tee a.yaml town/b7.yaml town/old/c.v2.yaml .git/d.yaml town/e.txt");
}

TestSuite(each, .init = lay_out, .fini = sandbox_leave);

static outcome run(const char *entry)
{
    write_file(
        "in [1]/s.yaml",
        formatted("{problems: [%s], planners: [rrt], runs: 1, budget: {iterations: 1}}", entry));
    return shell("rm -f r.db; MAPS='in [1]/maps/' kinobench run 'in [1]/s.yaml' -o r.db -j 1");
}

static const char *problems_of(const char *entry)
{
    const outcome result = run(entry);
    assert_exit(result, 0);
    return answer("r.db", "SELECT problem FROM runs ORDER BY problem");
}

Test(each, problems_are_named_by_their_paths_below_the_folder)
{
    const char *all = "a\ntown-b7\ntown-old-c.v2\n";
    cr_assert_str_eq(problems_of("{each: maps/**/*.yaml, use: $0}"), all);
    cr_assert_str_eq(problems_of("{each: $MAPS/**/*.yaml, use: $0}"), all);
    cr_assert_str_eq(problems_of("{each: maps/*/*.yaml, use: $0}"), "town-b7\n");
    cr_assert_str_eq(problems_of("{each: '**/*.yaml', use: $0}"),
                     "maps-a\nmaps-town-b7\nmaps-town-old-c.v2\n");
    cr_assert_str_eq(problems_of("{each: maps/*.yaml, use: $0, cost: {sweep: [time, effort]}}"),
                     "a[cost=effort]\na[cost=time]\n");
}

Test(each, what_the_wildcards_match_names_a_second_file)
{
    write_file("in [1]/maps/town/goal7.yaml", "{use: car-walls, goal: {radius: 0.125}}");
    cr_assert_str_eq(problems_of("{each: maps/**/b*.yaml, name: n$2, use: maps/$1goal$2.yaml}"),
                     "n7\n");
    assert_contains(answer("r.db", "SELECT definition FROM problems"), "0.125");
}

Test(each, unusable_files_stop_the_suite_or_are_passed_over_aloud_and_not_stored)
{
    const char *files[][3] = {
        {"result", "cost: 3", "passed over result.yaml, which holds no problem"},
        {"syntax", "[1, 2", "passed over syntax.yaml: "},
        {"robot", "{use: car-walls, robot: sled}", "passed over robot: "},
        {"start", "{use: car-walls, start: {x: -50}}", "passed over start: "},
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        const char *path = formatted("in [1]/maps/%s.yaml", files[i][0]);
        write_file(path, files[i][1]);
        assert_exit(run("{each: maps/*.yaml, use: $0}"), 2);
        const outcome result = run("{each: maps/*.yaml, use: $0, skip_unusable: true}");
        assert_exit(result, 0);
        assert_contains(result.err, files[i][2]);
        cr_assert_str_eq(answer("r.db", "SELECT problem FROM runs"), "a\n");
        cr_assert(i > 1 || shell("grep -qF '%s' r.db", path).code == 1);
        output_of(formatted("rm '%s'", path));
    }
}

/* So many share their memory. */
Test(each, hundreds_of_problems_each_keep_their_own_keys)
{
    output_of("cd 'in [1]' && mkdir many && touch $(seq -f many/%g 1001 1220)");
    const outcome result =
        run("{each: many/*, use: double-integrator-origin, goal: {radius: 0.$1}}");
    assert_exit(result, 0);
    cr_assert_str_eq(answer("r.db", "SELECT count(*) FROM problems WHERE round(1e4 * "
                                    "json_extract(definition, '$.goals[0].radius')) = "
                                    "CAST(json_extract(definition, '$.name') AS INTEGER)"),
                     "220\n");
}

Test(each, bad_entries_are_refused_at_their_place)
{
    const char *entries[][2] = {
        {"{each: maps, use: $0}", "s.yaml:1:20: each: expected a pattern"},
        {"{each: maps/**.yaml, use: $0}", "** stands for folders"},
        {"{each: maps/*.yaml}", "add \"use: $0\""},
        {"{each: maps/*.yaml, use: $2}", "there is no $2: the pattern has 1 wildcard"},
        {"{each: maps/*.json, use: $0}", "no file matches \"maps/*.json\""},
        {"{each: none/*.yaml, use: $0}", "No such file"},
        {"{each: $UNSET_FOLDER/*.yaml, use: $0}", "set the environment variable UNSET_FOLDER"},
        {"{each: maps/*.yaml, use: $0, skip_unusable: true, rulez: 1}", "every problem was passed"},
    };
    for (size_t i = 0; i < sizeof entries / sizeof *entries; i++) {
        const outcome result = run(entries[i][0]);
        assert_exit(result, 2);
        assert_contains(result.err, entries[i][1]);
    }
}
