/* What a command costs at a usual size of its input, and at ten times that, within 4 GiB and
 * 60 s of CPU. An argument keeps the jobs whose names hold it. Works in a scratch folder in the
 * current one. */
#include "core/base/array.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "support/measured.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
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

static void write_text(const char *path, const char *text)
{
    FILE *file = create(path);
    fputs(text, file);
    fclose(file);
}

/* A tube along z, 1 m long and 0.6 m wide, with a ripple. */
static void write_tube(long triangles)
{
    const long side = lround(sqrt((double)triangles / 2));
    FILE *file = create("mesh.obj");
    for (long i = 0; i < side * (side + 1); i++) {
        const long ring = i / side;
        const double angle = 6.283185307 * (double)(i % side) / (double)side;
        const double z = (double)ring / (double)side, radius = 0.3 + 0.02 * sin(20 * z);
        fprintf(file, "v %.6f %.6f %.6f\n", radius * cos(angle), radius * sin(angle), z);
    }
    for (long i = 0; i < side * side; i++) {
        const long next = i - i % side + (i + 1) % side;
        fprintf(file, "f %ld %ld %ld %ld\n", i + 1, next + 1, next + side + 1, i + side + 1);
    }
    fclose(file);
}

static measured world_triangles(long count)
{
    write_tube(count);
    write_text("p.yaml", "{use: quadrotor-window, world: {obstacles: [{type: mesh, file: mesh.obj,"
                         " center: [2.5, 2.5, 1]}]}}");
    return solve("sst", "20000");
}

static measured robot_triangles(long count)
{
    write_tube(count);
    write_text("robot.xml",
               "<robot name='r'><link name='base'/><link name='tube'><collision><geometry>"
               "<mesh filename='mesh.obj'/></geometry></collision></link>"
               "<joint name='j' type='continuous'><parent link='base'/><child link='tube'/></joint>"
               "</robot>");
    write_text("p.yaml", "{robot: arm, arm: {file: robot.xml, mesh_tolerance: 0.03}, start: [0],"
                         " goal: {state: [1], radius: 0.01}}");
    return solve("rrt-connect", "100");
}

static FILE *begin_obstacles(void)
{
    FILE *file = create("p.yaml");
    fputs("use: car-walls\nworld:\n obstacles:\n", file);
    return file;
}

static measured polygon_points(long count)
{
    FILE *file = begin_obstacles();
    fputs(" - type: polygon\n   points:\n", file);
    for (long i = 0; i < count; i++) {
        const double angle = 6.283185307 * (double)i / (double)count, radius = i % 2 ? 5 : 4.5;
        fprintf(file, "   - [%.6f, %.6f]\n", 10 + radius * cos(angle), 10 + radius * sin(angle));
    }
    fclose(file);
    return solve("sst", "50000");
}

static measured moving_obstacles(long count)
{
    kb_random random = kb_random_seeded(1, 0);
    FILE *file = begin_obstacles();
    for (long i = 0; i < count; i++) {
        const double x = kb_random_between(&random, 0, 20), y = kb_random_between(&random, 8, 20);
        fprintf(file,
                " - {type: sphere, radius: 0.05, path: [{t: 0, center: [%g, %g]},"
                " {t: 60, center: [%g, %g]}]}\n",
                x, y, 20 - x, y);
    }
    fclose(file);
    return solve("sst", "20000");
}

static measured via_regions(long count)
{
    FILE *file = create("p.yaml");
    fputs("use: car-walls\nvia:\n", file);
    for (long i = 0; i < count; i++)
        fprintf(file, " - {state: {x: 2, y: %g}, radius: 1}\n", 3 + 12 * (double)i / (double)count);
    fclose(file);
    return solve("dirt", "20000");
}

static measured equation_terms(long count)
{
    FILE *file = create("p.yaml");
    fputs("start: [0]\ngoal: {state: [1], radius: 0.1}\nrobot:\n states: {x: [-2, 2]}\n"
          " controls: {u: [-1, 1]}\n equations: {x: u",
          file);
    for (long i = 1; i <= count; i++)
        fprintf(file, " + sin(%ld * x) / 1e9", i);
    fputs("}\n", file);
    fclose(file);
    return solve("sst", "200");
}

static measured macro_calls(long count)
{
    FILE *file = create("robot.xacro");
    fputs("<robot name='r' xmlns:xacro='http://www.ros.org/wiki/xacro'>"
          "<xacro:macro name='note' params='i'><gazebo value='${sin(i) * 2}'/></xacro:macro>"
          "<link name='base'/><link name='ball'><collision><geometry><sphere radius='0.1'/>"
          "</geometry></collision></link>"
          "<joint name='j' type='continuous'><parent link='base'/><child link='ball'/></joint>",
          file);
    for (long i = 0; i < count; i++)
        fprintf(file, "<xacro:note i='%ld'/>\n", i);
    fputs("</robot>", file);
    fclose(file);
    write_text("p.yaml",
               "{robot: arm, arm: ./robot.xacro, start: [0], goal: {state: [1], radius: 0.01}}");
    return solve("rrt-connect", "100");
}

static measured mjcf_geoms(long count)
{
    FILE *file = create("robot.xml");
    fputs("<mujoco><worldbody><body><joint name='j' type='slide' axis='1 0 0' range='-2 2'/>"
          "<geom size='0.1'/></body>",
          file);
    for (long i = 0; i < count; i++)
        fprintf(file, "<geom size='0.1' pos='%ld %ld 1'/>\n", i % 100, i / 100);
    fputs("</worldbody><actuator><motor joint='j' ctrlrange='-1 1'/></actuator></mujoco>", file);
    fclose(file);
    write_text("p.yaml", "{robot: {mjcf: robot.xml}, goal: {state: {j: 1}, radius: 0.1}}");
    return solve("sst", "200");
}

static measured scene_objects(long count)
{
    FILE *file = create("map.yaml");
    fputs("world:\n collision_objects:\n", file);
    for (long i = 0; i < count; i++)
        fprintf(file,
                " - {id: o%ld, primitives: [{type: box, dimensions: [0.01, 0.01, 0.01]}],"
                " primitive_poses: [{position: [%g, %g, -0.5], orientation: [0, 0, 0, 1]}]}\n",
                i, (double)(i % 100) / 50 - 1, floor((double)i / 100) / 50 - 1);
    fclose(file);
    write_text("p.yaml", "{arm: ur5, moveit: {scene: map.yaml}, start: {shoulder_lift: -1},"
                         " goal: {state: {shoulder_pan: 1}, radius: 0.1}}");
    return solve("rrt-connect", "100");
}

/* The car drives straight on for 5 s. */
static void write_drive(void)
{
    write_text("p.yaml", "{use: car-walls, goal: {state: {x: 2, y: 5}}}");
    write_text("plan.json", "{\"edges\": [{\"control\": [0.24, 0], \"duration\": 5}]}");
}

static measured execution_trials(long count)
{
    write_drive();
    return MEASURE("execute", "p.yaml", "plan.json", "--noise", "0.01", "--set", "wheelbase=+-5%",
                   "--trials", kb_integer_digits(count).text);
}

static measured trajectory_rows(long count)
{
    write_drive();
    return MEASURE("trajectory", "p.yaml", "plan.json", "--dt", kb_exact(5 / (double)count).text);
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
    {"triangles, world", world_triangles, 100000},
    {"triangles, robot", robot_triangles, 20000},
    {"points of a polygon", polygon_points, 1000},
    {"moving obstacles", moving_obstacles, 100},
    {"regions of via", via_regions, 6},
    {"terms of equations", equation_terms, 500},
    {"calls of a macro", macro_calls, 1000},
    {"geoms of an MJCF", mjcf_geoms, 500},
    {"objects of a scene", scene_objects, 1000},
    {"trials of execute", execution_trials, 100},
    {"trajectory's rows", trajectory_rows, 50000},
};

int main(int count, char **arguments)
{
    if (setrlimit(RLIMIT_AS, &(struct rlimit){4UL << 30, 4UL << 30}) != 0 ||
        setrlimit(RLIMIT_CPU, &(struct rlimit){60, 60}) != 0)
        give_up("cannot limit memory and time");
    char folder[] = "benchmark-scaling-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        give_up("cannot write in the current folder");
    printf("%-20s %9s %8s %8s %14s %14s\n", "", "usual", "CPU s", "MB", "CPU at 10x",
           "memory at 10x");
    for (size_t i = 0; i < KB_COUNT(jobs); i++) {
        if (count > 1 && !strstr(jobs[i].name, arguments[1]))
            continue;
        const measured usual = jobs[i].at(jobs[i].usual), large = jobs[i].at(10 * jobs[i].usual);
        printf("%-20s %9ld %8.2f %8.1f %13.1fx %13.1fx\n", jobs[i].name, jobs[i].usual,
               usual.cpu_seconds, usual.megabytes, large.cpu_seconds / usual.cpu_seconds,
               large.megabytes / usual.megabytes);
    }
    const char *const made[] = {"p.yaml", "image.pgm", "map.yaml",  "plan.json",  "s.yaml",
                                "s.db",   "mesh.obj",  "robot.xml", "robot.xacro"};
    for (size_t i = 0; i < KB_COUNT(made); i++)
        unlink(made[i]);
    return chdir("..") == 0 && rmdir(folder) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
