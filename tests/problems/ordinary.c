/* Files as people write them, through the program: each gives what its clean twin gives. */
#include "core/base/array.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(ordinary, .init = sandbox_enter, .fini = sandbox_leave);

#define FOLDER "mes études [2], n° 1"

/* As Notepad saves "Unicode": UTF-16 with a byte-order mark, and CR LF. */
static void write_as_notepad(const char *path, const char *text)
{
    write_file("plain", text);
    output_of(formatted("sed '$!s/$/\\r/' plain | iconv -f UTF-8 -t UTF-16 > '%s'", path));
}

static const char clean_problem[] =
    "name: yard\nrobot: car\ntime_step: 0.02\n"
    "world: {min: [0, 0], max: [10, 10], obstacles: [\n"
    "  {type: box, center: [5, 5], size: [0.5, 2], yaw: 1.5707963267948966},\n"
    "  {type: box, center: [7, 2], size: [0.5, 2], yaw: 1.5707963267948966}]}\n"
    "start: {x: 2, y: 2, yaw: 1.5707963267948966, v: 0.001}\n"
    "goal: {state: {x: 2, y: 3}, radius: 0.5}\n";

static const char typed_problem[] =
    "# la cour\nName: yard\n\nROBOT: Car\nTime-Step: 20ms\n"
    "World:\n\tmin: ['0', \"0\"]\n\tmax: [1e1, +10]\t# metres\n\tobstacles:\n"
    "\t\t- &box {Type: BOX, center: [5, 5], size: [.5, +2], yaw: 90deg}\n\t\n"
    "\t\t- {<<: *box, Center: [7, 2]}\n"
    "start: {X: 2, Y: 2., Yaw: pi/2, V: 1e-3}\ngoal: {state: {x: 2, y: 3}, radius: \"0.5\"}";

Test(ordinary, a_suite_and_its_problem_make_the_same_experiments)
{
    write_file("yard.yaml", clean_problem);
    write_file(
        "s.yaml",
        "name: s\nproblems: [{use: yard.yaml, budget: {time: 90, iterations: 100}}]\n"
        "runs: 1\nplanners: [{use: rrt, goal_bias: 0.5}, {use: sst, goal_bias: 0.5}]\n"
        "budget: {time: 5400, memory: 2000000000, steps: 1000000}\nslurm: {task_time: 900}\n");
    output_of("mkdir '" FOLDER "'");
    write_as_notepad(FOLDER "/la cour é.yaml", typed_problem);
    write_as_notepad(
        FOLDER "/s.yaml",
        "Name: s\nPROBLEMS: [{use: la cour é.yaml, budget: {Time: 90s, iterations: 1e2}}]\n"
        "\nRuns: '1'\nplanners: # two\n"
        "\t- &first {Use: RRT, Goal-Bias: .5}\n\t- {<<: *first, use: SST}\n"
        "Budget: {time: 1.5h, Memory: 2GB, steps: 1e6}\nslurm: {task-time: 15m}");
    cr_expect_str_eq(output_of("kinobench show '" FOLDER "/s.yaml' --resolved"),
                     output_of("kinobench show s.yaml --resolved"));

    output_of("kinobench run '" FOLDER "/s.yaml' -j 1 -o '" FOLDER "/résultats.db'");
    output_of("kinobench run s.yaml -j 1 -o '" FOLDER "/résultats.db'");
    cr_expect_str_eq(
        output_of("sqlite3 '" FOLDER "/résultats.db' 'SELECT count(*) FROM stored_runs'"), "2\n");
}

Test(ordinary, a_plan_and_a_table_of_controls_give_the_same_motion)
{
    write_file("yard.yaml", clean_problem);
    output_of("mkdir '" FOLDER "'");
    write_file("plan.json",
               "{\"robot\": \"car\", \"edges\": [{\"control\": [0.5, 0], \"duration\": 1},\n"
               "{\"control\": [0.5, 0], \"duration\": 1}]}\n");
    write_as_notepad(
        FOLDER "/plan é.json",
        "# by hand\nRobot: CAR\n\nEdges:\n\t- &go {Control: [.5, '+0'], Duration: 1e0}\n"
        "\t- {<<: *go, duration: 1000ms}");
    cr_expect_str_eq(output_of("kinobench check yard.yaml '" FOLDER "/plan é.json'"),
                     output_of("kinobench check yard.yaml plan.json"));

    write_file("c.csv", "duration,a,steer_rate\n0.5,1,-0.25\n");
    write_as_notepad(FOLDER "/essai é.csv", "Essai n° 1\n\nSteer rate;A;Duration\n-0,25;1;0,5");
    cr_expect_str_eq(output_of("kinobench simulate yard.yaml '" FOLDER "/essai é.csv'"),
                     output_of("kinobench simulate yard.yaml c.csv"));
}

Test(ordinary, a_map_and_its_image_put_the_wall_in_the_same_place)
{
    write_file("m.pgm", "P2\n4 3\n255\n254 254 254 254\n254 254 254 0\n254 254 254 254\n");
    write_file("m.yaml", "image: m.pgm\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\n"
                         "occupied_thresh: 0.65\nfree_thresh: 0.196\n");
    output_of("mkdir '" FOLDER "'");
    write_as_notepad(FOLDER "/pièce 1.pgm",
                     "P2\n# a room\n4\t3\n\n255\n254 254 254 254\n254 254 254 0\n254 254 254 254");
    write_as_notepad(FOLDER "/m.yaml", "Image: pièce 1.pgm\nRESOLUTION: '1'\n\norigin: [+0, .0, "
                                       "0deg] # south-west\nnegate: false\n"
                                       "Occupied-Thresh: .65\nfree_thresh: 196e-3");
    write_file("c.csv", "duration,a,steer_rate\n2.5,0,0\n");
    const char *warnings[2];
    for (size_t i = 0; i < KB_COUNT(warnings); i++) {
        write_file(
            "p.yaml",
            formatted(
                "{robot: car, parameters: {shape: disc, radius: 0.2}, world: {map: '%sm.yaml'},"
                " start: {x: 1, y: 1.5, v: 1}, goal: {state: {x: 1}, radius: 1}}",
                i ? FOLDER "/" : ""));
        warnings[i] = shell("kinobench simulate p.yaml c.csv").err;
        assert_contains(warnings[i], "from t = 1.8");
    }
    cr_expect_str_eq(warnings[1], warnings[0]);
}

static const char *swing_of(const char *mass, const char *center, const char *pitch)
{
    write_file(
        "r.urdf",
        formatted("<robot name='r'><link name='a'/><link name='b'><inertial><mass value='%s'/>"
                  "<origin xyz='%s'/><inertia ixx='1' iyy='1' izz='1'/></inertial></link>"
                  "<joint name='j' type='continuous'><parent link='a'/><child link='b'/>"
                  "<origin rpy='0 %s 0'/><axis xyz='0 1 0'/><limit effort='1' "
                  "velocity='9'/></joint></robot>",
                  mass, center, pitch));
    write_file("p.yaml", "{robot: {urdf: r.urdf, controls: {u: {joints: j, drive: force}}}, start: "
                         "{j: 1}, goal: {state: {j: 0}, radius: 0.1}}");
    return output_of("printf 'duration,u\\n0.1,0' | kinobench simulate p.yaml -");
}

Test(ordinary, a_urdf_takes_the_same_forms_of_number)
{
    const char *clean = swing_of("2", "0.5 0 0.001", "1.5707963267948966");
    cr_expect_str_eq(swing_of("+2", " .5\t0  1e-3 ", "pi/2"), clean);
    cr_expect_str_eq(swing_of("2.", "5E-1 -0\n.001", "90deg"), clean);
    cr_expect_str_neq(swing_of("2", "0.5 0 0.001", "0"), clean);
}

Test(ordinary, an_ompl_log_gives_the_same_runs)
{
    const char *log = KB_TEST_SOURCE "/tests/fuzz/seeds/ompl-log/one-planner.log";
    write_as_notepad("essai é.log", read_file(log));
    output_of(
        formatted("kinobench import -o a.db '%s' && kinobench import -o b.db 'essai é.log'", log));
    const char *clean = output_of("sqlite3 a.db 'SELECT * FROM runs'");
    assert_contains(clean, "|solved|");
    cr_expect_str_eq(output_of("sqlite3 b.db 'SELECT * FROM runs'"), clean);
}

Test(ordinary, a_comma_in_a_number_is_never_silently_taken_for_two_values)
{
    const char *const cases[][2] = {{"[0,2, 0,4]", "s.yaml:2:48: the comma in \"0,2\""},
                                    {"[0,05]", "the comma in \"0,05\""},
                                    {"[1, 2,5]", "the comma in \"2,5\""},
                                    {"[1,2,4]", ""},
                                    {"[1,2,\n  4,8]", ""},
                                    {"[0.5,1, 2]", ""}};
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        write_file("s.yaml", formatted("problems: [car-walls]\nplanners: [{use: sst, "
                                       "pruning_radius: {sweep: %s}}]\nbudget: {time: 1}",
                                       cases[i][0]));
        const outcome shown = shell("kinobench show s.yaml --resolved");
        assert_exit(shown, i < 2 ? 2 : 0);
        cr_assert_eq(!*shown.err, !*cases[i][1], "%s", shown.err);
        assert_contains(shown.err, cases[i][1]);
    }
}
