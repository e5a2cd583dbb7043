/* What a command costs at a usual size of its input, and at ten times that. Works in a scratch
 * folder in the current one. */
#include "core/base/array.h"
#include "core/base/random.h"
#include "support/measured.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static FILE *create(const char *path)
{
    FILE *file = fopen(path, "w");
    if (!file)
        give_up("cannot write in the current folder");
    return file;
}

static measured solve(const char *planner, const char *iterations)
{
    return MEASURE("solve", "p.yaml", "-p", planner, "--iterations", iterations);
}

/* One to every 25 m², in a world that grows with them. */
static void write_obstacles(long count)
{
    const double side = 5 * sqrt((double)count);
    kb_random random = kb_random_seeded(1, 0);
    FILE *file = create("p.yaml");
    fprintf(file, "use: car-walls\nworld:\n max: [%g, %g]\n obstacles:\n", side, side);
    for (long i = 0; i < count; i++) {
        const double x = kb_random_between(&random, 4, side);
        fprintf(file, " - {type: sphere, radius: 0.3, center: [%g, %g]}\n", x,
                kb_random_between(&random, 4, side));
    }
    fclose(file);
}

static measured obstacles(long count)
{
    write_obstacles(count);
    return solve("sst", "50000");
}

static measured obstacles_informed(long count)
{
    write_obstacles(count);
    return solve("isst", "50000");
}

/* A plan of 20,000 steps along the world's edge, past the obstacles. */
static measured obstacles_checked(long count)
{
    write_obstacles(count);
    FILE *file = create("plan.json");
    fputs("{\"edges\": [{\"control\": [0.1, 0], \"duration\": 1},"
          " {\"control\": [0, 0], \"duration\": 399}]}",
          file);
    fclose(file);
    file = fopen("p.yaml", "a");
    if (!file)
        give_up("cannot write in the current folder");
    fputs("goal: {state: {x: 2, y: 42}, radius: 1}\n", file);
    fclose(file);
    return MEASURE("check", "p.yaml", "plan.json");
}

/* Boxes 700 m long at any yaw, clear of the start's corner of a world 1 km wide. */
static void write_walls(long count, double width)
{
    kb_random random = kb_random_seeded(1, 0);
    FILE *file = create("p.yaml");
    fputs("use: car-walls\nworld:\n max: [1000, 1000]\n obstacles:\n", file);
    for (long i = 0; i < count; i++) {
        const double x = kb_random_between(&random, 400, 650);
        const double y = kb_random_between(&random, 400, 650);
        fprintf(file, " - {type: box, size: [700, %g], center: [%g, %g], yaw: %g}\n", width, x, y,
                kb_random_between(&random, -3.14, 3.14));
    }
    fclose(file);
}

static measured long_walls(long count)
{
    write_walls(count, 0.1);
    return solve("sst", "1000");
}

static measured huge_boxes(long count)
{
    write_walls(count, 400);
    return solve("sst", "1000");
}

/* With a pillar every 50 cells each way. */
static long write_image(long cells)
{
    const long side = lround(sqrt((double)cells));
    FILE *file = create("image.pgm");
    fprintf(file, "P5 %ld %ld 255\n", side, side);
    for (long i = 0; i < side * side; i++)
        fputc(i / side % 50 < 5 && i % side % 50 < 5 ? 0 : 254, file);
    fclose(file);
    return side;
}

static measured map_cells(long cells)
{
    write_image(cells);
    FILE *file = create("map.yaml");
    fputs("{image: image.pgm, resolution: 0.1, origin: [0, 0, 0], negate: 0,"
          " occupied_thresh: 0.65, free_thresh: 0.2}",
          file);
    fclose(file);
    file = create("p.yaml");
    fputs("{use: car-walls, world: {min: null, max: null, obstacles: [], map: map.yaml}}", file);
    fclose(file);
    return solve("sst", "50000");
}

static measured terrain_cells(long cells)
{
    const long side = write_image(cells);
    FILE *file = create("p.yaml");
    fprintf(file,
            "{robot: rover, start: {x: 2, y: 2}, goal: {state: {x: 8, y: 2}, radius: 1},"
            " world: {terrain: {file: image.pgm, size: %ld, height_range: [0, 0.05]}}}",
            side / 8);
    fclose(file);
    return solve("sst", "200");
}

static measured plan_edges(long count)
{
    FILE *file = create("plan.json");
    fputs("{\"edges\": [", file);
    for (long i = 0; i < count; i++)
        fprintf(file, "%s{\"control\": [0], \"duration\": 0.1}\n", i > 0 ? "," : "");
    fputs("]}", file);
    fclose(file);
    return MEASURE("check", "double-integrator-origin", "plan.json");
}

static measured run_suite(long variants, long runs)
{
    FILE *file = create("s.yaml");
    fprintf(file, "problems: [pendulum-swingup]\nruns: %ld\nbudget: {iterations: 32}\n", runs);
    fputs("planners: [{use: sst, selection_radius: {sweep: [1", file);
    for (long i = 2; i <= variants; i++)
        fprintf(file, ", %ld", i);
    fputs("]}}]\n", file);
    fclose(file);
    unlink("s.db");
    return MEASURE("run", "s.yaml", "-j", "1");
}

static measured trials(long count)
{
    return run_suite(1, count);
}

static measured swept_values(long count)
{
    return run_suite(count, 1);
}

static const struct {
    const char *name;
    measured (*at)(long size);
    long usual;
} jobs[] = {
    {"obstacles, sst", obstacles, 1000},
    {"obstacles, isst", obstacles_informed, 1000},
    {"obstacles, check", obstacles_checked, 10000},
    {"long slanted walls", long_walls, 1000},
    {"huge boxes", huge_boxes, 1000},
    {"cells of a map", map_cells, 1000000},
    {"cells of a terrain", terrain_cells, 1000000},
    {"edges of a plan", plan_edges, 10000},
    {"trials", trials, 300},
    {"values of a sweep", swept_values, 300},
};

int main(void)
{
    char folder[] = "benchmark-scaling-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        give_up("cannot write in the current folder");
    printf("%-20s %9s %8s %8s %14s %14s\n", "", "usual", "CPU s", "MB", "CPU at 10x",
           "memory at 10x");
    for (size_t i = 0; i < KB_COUNT(jobs); i++) {
        const measured usual = jobs[i].at(jobs[i].usual), large = jobs[i].at(10 * jobs[i].usual);
        printf("%-20s %9ld %8.2f %8.1f %13.1fx %13.1fx\n", jobs[i].name, jobs[i].usual,
               usual.cpu_seconds, usual.megabytes, large.cpu_seconds / usual.cpu_seconds,
               large.megabytes / usual.megabytes);
    }
    const char *const made[] = {"p.yaml", "image.pgm", "map.yaml", "plan.json", "s.yaml", "s.db"};
    for (size_t i = 0; i < KB_COUNT(made); i++)
        unlink(made[i]);
    return chdir("..") == 0 && rmdir(folder) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
