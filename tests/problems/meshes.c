/* Mesh files: their formats, units and faults, and how they are kept. */
#include "support/meshes.h"

#include "problems/mesh/read.h"
#include "problems/problem.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(mesh_file, .init = sandbox_enter, .fini = sandbox_leave);

#define SEEDS "'" KB_TEST_SOURCE "/tests/fuzz/seeds/mesh'"

static kb_error error;

static kb_status read_mesh(const char *path, kb_mesh *mesh)
{
    kb_files files = {0};
    const kb_file *file;
    assert_ok(kb_files_read(&files, path, &file, &error), error);
    const kb_status status = kb_mesh_parse(file, NULL, mesh, &error);
    kb_files_free(&files);
    return status;
}

/* Each is the corner of a box of 1 by 2 by 3 m. The COLLADA has a unit, a node that is moved and y
 * up, which is not heeded; a glTF has y up, which is. */
Test(mesh_file, every_format_gives_the_same_solid)
{
    static const char *const names[] = {"text.stl",    "binary.stl", "corner.obj",  "corner.ply",
                                        "corner.dae",  "corner.glb", "corner.gltf", "LOUD.STL",
                                        "windows.obj", "wide.stl",   "windows.ply"};
    assert_exit(
        shell("cp " SEEDS "/* . && cp binary.stl LOUD.STL && "
              "(printf '\\357\\273\\277'; sed '1,2d; s/$/\\r/' corner.obj) > windows.obj && "
              "sed 's/$/\\r/' corner.ply > windows.ply && iconv -t UTF-16 text.stl > wide.stl"),
        0);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        kb_mesh mesh = {0};
        kb_mesh_mass mass;
        assert_ok(read_mesh(names[i], &mesh), error);
        cr_assert(mesh.vertex_count == 4 && kb_mesh_weigh(&mesh, &mass), "%s", names[i]);
        cr_expect_float_eq(mass.volume, 1, 1e-6, "%s", names[i]);
        for (int k = 0; k < 3; k++)
            cr_expect_float_eq(mass.center[k], (k + 1) / 4.0, 1e-6, "%s", names[i]);
        kb_mesh_free(&mesh);
    }
}

Test(mesh_file, a_fault_is_named_with_its_file)
{
    static const char *const cases[][2] = {
        {"bad-cut-short.stl", "its header has 4 triangles, but it ends after 2"},
        {"bad-nan.obj", "a vertex has the coordinate"},
        {"bad-index.ply", "a face has vertex 700"},
        {"bad-cycle.dae", "cycle"},
        {"empty.stl", "is empty"},
        {"large.dae", "git lfs pull"},
        {"part.step", "must end in .stl"}};
    assert_exit(shell("cp " SEEDS "/* . && : > empty.stl && cp text.stl part.step && "
                      "echo 'version https://git-lfs.example/spec/v1' > large.dae"),
                0);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        cr_expect_eq(read_mesh(cases[i][0], &(kb_mesh){0}), KB_BAD_INPUT, "%s", cases[i][0]);
        assert_contains(error.message, formatted("%s: ", cases[i][0]));
        assert_contains(error.message, cases[i][1]);
    }
}

/* A package whose robot has a glTF with its buffer in a folder, an STL, and a visual that is not
 * there. */
static void write_package(void)
{
    assert_exit(shell("mkdir -p bot/urdf bot/meshes/data && cp " SEEDS "/binary.stl bot/meshes && "
                      "sed 's/.*base64,//; s/\".*//' " SEEDS "/corner.gltf | base64 -d "
                      "> 'bot/meshes/data/a b.bin' && sed 's|data:[^\"]*|data/a%%20b.bin|' " SEEDS
                      "/corner.gltf > bot/meshes/tip.gltf"),
                0);
    write_file(
        "bot/urdf/bot.urdf",
        "<robot name='bot'><link name='base'><collision><origin xyz='0 0 -1'/><geometry>\n"
        "<mesh filename='../meshes/binary.stl' scale='0.02'/></geometry></collision></link>\n"
        "<link name='tip'><visual><geometry><mesh filename='no.dae'/></geometry></visual>\n"
        "<collision><origin xyz='0.5 0 0'/><geometry>\n"
        "<mesh filename='package://bot/meshes/tip.gltf' scale='0.03 -0.03 0.03'/>\n"
        "</geometry></collision></link><joint name='j' type='continuous'>\n"
        "<parent link='base'/><child link='tip'/><axis xyz='0 0 1'/></joint></robot>");
}

#define TASK "start: {j: 0}, goal: {state: {j: 1}, radius: 0.3}"
#define ARM(keys) "{name: a, robot: arm, arm: {file: bot/urdf/bot.urdf" keys "}, " TASK "}"
#define DYNAMIC                                                                                    \
    "{name: d, robot: {urdf: bot/urdf/bot.urdf, balls: 4, controls: {j: {drive: velocity, "        \
    "max_speed: 1, max_torque: 9}}}, " TASK "}"

Test(mesh_file, the_database_alone_repeats_draws_and_exports_them)
{
    write_package();
    write_file("s.yaml",
               "problems: [" ARM("") ", " DYNAMIC "]\n"
                                     "planners: [rrt]\nruns: 1\nbudget: {iterations: 200}");
    assert_exit(shell("kinobench run s.yaml -o s.db && rm -r bot"), 0);
    assert_exit(shell("kinobench rerun s.db 1 && kinobench rerun s.db 2"), 0);
    assert_exit(shell("kinobench plot s.db plan --problem a -o p.svg"), 0);
    assert_exit(shell("kinobench export s.db --suite out && kinobench run out/*.yaml -o t.db"), 0);
    const char *query = "sqlite3 %s 'SELECT experiment, cost FROM runs WHERE cost > 0 ORDER BY 1'";
    cr_expect_gt(strlen(shell(query, "s.db").out), 36);
    cr_expect_str_eq(shell(query, "s.db").out, shell(query, "t.db").out);
}

Test(mesh_file, its_triangles_name_the_experiment_and_not_its_place)
{
    write_package();
    const uint64_t arm = test_problem(ARM(""))->hash, dynamic = test_problem(DYNAMIC)->hash;
    cr_expect_neq(test_problem(ARM(", mesh_tolerance: 0.02"))->hash, arm);
    assert_exit(shell("cp " SEEDS "/text.stl . && sed 's/ 3$/ 4/' text.stl > tall.stl"), 0);
#define WITH(file) ARM(", meshes: {name: ../meshes/binary.stl, file: " file "}")
    cr_expect_eq(test_problem(WITH("text.stl"))->hash, arm);
    cr_expect_neq(test_problem(WITH("tall.stl"))->hash, arm);

    /* That of a fixed base counts for the arm alone. */
    assert_exit(shell("rm bot/meshes/binary.stl"), 0);
    cr_expect_eq(test_problem(DYNAMIC)->hash, dynamic);
    kb_resolved_problem *resolved;
    cr_expect_eq(kb_problem_parse(ARM(""), NULL, &resolved, &error), KB_BAD_INPUT);
    assert_contains(error.message, "bot.urdf:2: the mesh of link \"base\"");
    assert_exit(shell("rm bot/meshes/data/*"), 0);
    cr_expect_eq(kb_problem_parse(DYNAMIC, NULL, &resolved, &error), KB_BAD_INPUT);
    assert_contains(error.message, "data/a b.bin, which is not a file");
}
