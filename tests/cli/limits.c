/* Input just past each limit of docs/reference/limits.md is refused, within a cap on memory and CPU
 * time. */
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdio.h>

TestSuite(limits, .init = sandbox_enter, .fini = sandbox_leave);

/* AddressSanitizer reserves terabytes of addresses, and has no use for a cap on them. */
#ifdef __SANITIZE_ADDRESS__
#define CAPS "ulimit -t 30"
#else
#define CAPS "ulimit -t 5; ulimit -v 1000000"
#endif

static void expect_refusal(const char *arguments, const char *words)
{
    const outcome result = shell(CAPS "; kinobench %s", arguments);
    assert_exit(result, 2);
    assert_contains(result.err, words);
    cr_assert_not(file_exists("s.db"));
}

/* `item` is a format, which may take its number. */
static void write_repeated(const char *path, const char *head, const char *item, int count,
                           const char *tail)
{
    FILE *file = fopen(path, "w");
    fputs(head, file);
    for (int i = 1; i <= count; i++)
        fprintf(file, item, i);
    fputs(tail, file);
    cr_assert_eq(fclose(file), 0);
}

Test(limits, of_a_file_s_size_hold_for_an_endless_one_too)
{
    shell("truncate -s 100G big.yaml");
    expect_refusal("show big.yaml", "big.yaml: the file is past the limit of 256 MiB");
    expect_refusal("import -o s.db /dev/zero", "past the limit of 256 MiB");
}

Test(limits, of_nesting)
{
    write_repeated("p.yaml", "start: ", "[", 1000000, "");
    expect_refusal("show p.yaml", "p.yaml:1:72: nested past the limit of 64 levels");
    write_repeated("plan.json", "", "{\"edges\": ", 100000, "");
    expect_refusal("check car-walls plan.json", "nested past the limit of 64 levels");
}

Test(limits, of_aliases_and_merges)
{
    shell("{ echo 'a0: &a0 [1, 2]'; echo 'b0: &b0 {k: 1}'; for i in $(seq 50); do j=$((i - 1)); "
          "echo \"a$i: &a$i [*a$j, *a$j]\"; echo \"b$i: &b$i {<<: [*b$j, *b$j]}\"; done; } >all;"
          "grep ^a all >lists.yaml; grep ^b all >merges.yaml");
    expect_refusal("show lists.yaml", "past the limit of 5000000 values");
    expect_refusal("show merges.yaml", "past the limit of 5000000 values");
}

Test(limits, of_obstacles_and_goals)
{
    write_repeated("p.yaml", "use: car-walls\nworld:\n obstacles:\n - &o {type: sphere}\n",
                   " - *o\n", 100000, "");
    expect_refusal("show p.yaml", "100000");
    write_repeated("p.yaml", "use: car-walls\ngoals:\n - &g {radius: 1}\n", " - *g\n", 10000, "");
    expect_refusal("show p.yaml", "10000");
    write_file("p.yaml", "{use: car-forest, generate: {obstacles: [{type: sphere, radius: 0.01, "
                         "count: 1e9}]}}");
    expect_refusal("show p.yaml", "100000");
}

Test(limits, of_a_map_s_cells)
{
    write_file("big.pgm", "P5 100000 100000 255\n");
    write_file("map.yaml", "{image: big.pgm, resolution: 1, origin: [0, 0, 0], negate: 0,\n"
                           " occupied_thresh: 0.65, free_thresh: 0.2}");
    write_file("p.yaml", "{use: car-walls, world: {map: map.yaml}}");
    expect_refusal("show p.yaml", "past the limit of 100000000");
    write_file("big.asc", "ncols 20000\nnrows 20000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1\n");
    write_file("p.yaml", "{use: rover-hills, world: {terrain: big.asc}}");
    expect_refusal("show p.yaml", "past the limit of 100000000");
    write_file("p.yaml", "{use: rover-hills, world: {terrain: {cell_size: 1e-5}}}");
    expect_refusal("show p.yaml", "limit");
}

Test(limits, of_a_plan_s_length)
{
    write_file("u.csv", "duration,a\n1e9,0\n");
    expect_refusal("simulate double-integrator-origin u.csv", "100000000");
    write_file("plan.json", "{edges: [{control: [0], duration: 1e9}]}");
    const outcome result = shell(CAPS "; kinobench check double-integrator-origin plan.json");
    assert_exit(result, 1);
    assert_contains(result.out, "longer than the limit of 100000000 steps");
}

#define TEN "{sweep: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]}"

Test(limits, of_sweeps_and_runs)
{
    write_file("s.yaml", "problems: [car-walls]\nplanners: [{use: isst, batch: &s " TEN
                         ", tries: *s,\n roadmap_samples: *s, pruning_radius: *s, "
                         "selection_radius: *s}]\n");
    expect_refusal("run s.yaml", "10000");
    write_file("s.yaml", "problems: [{use: car-forest, instances: 1e6}]\nplanners: [rrt]\n");
    expect_refusal("run s.yaml", "10000");
    write_file("s.yaml", "problems: [{use: car-forest, instances: 5000}]\n"
                         "planners: [{use: sst, batch: &s " TEN ", pruning_radius: *s}]\n");
    expect_refusal("run s.yaml", "100000");
    write_file("s.yaml", "problems: [{use: car-forest, instances: 5000}]\nplanners: [rrt]\n"
                         "runs: 1e4\n");
    expect_refusal("run s.yaml", "10000000");
}
