#include "targets.h"

#include "bench/reproduction/reproduction.h"
#include "core/base/array.h"
#include "models/meshes/cover.h"
#include "problems/controls_file.h"
#include "problems/mesh/read.h"
#include "problems/plan_file.h"
#include "problems/terrain/elevation.h"
#include "problems/xacro/xacro.h"
#include "results/exchange/runs.h"

#include <stdio.h>
#include <stdlib.h>

static void require(bool kept, const char *promise, const kb_error *error)
{
    if (kept)
        return;
    fprintf(stderr, "broken: %s (%s)\n", promise, error->message);
    abort();
}

/* A database holds the resolved problem alone, so that must read back as the same problem. */
static kb_status read_problem_text(const char *text, kb_files *files, kb_error *error)
{
    kb_resolved_problem *first, *second;
    KB_TRY(kb_problem_parse(text, files, &first, error));
    require(kb_problem_parse(first->json, files, &second, error) == KB_OK, "it reads back", error);
    require(strcmp(first->json, second->json) == 0 && first->hash == second->hash,
            "it reads back the same", error);
    kb_problem_free(second);
    kb_problem_free(first);
    return KB_OK;
}

static kb_status read_problem(kb_files *files, kb_error *error)
{
    return read_problem_text("input.yaml", files, error);
}

/* The file is the `robot`. Reading it runs its tapes. */
static kb_status read_equations(kb_files *files, kb_error *error)
{
    const kb_file *file;
    kb_text text = {0};
    KB_TRY(kb_files_read(files, "input.yaml", &file, error));
    kb_text_printf(&text, "start: {}\ngoal: {state: {x: 1}, radius: 1}\nworld: {}\nrobot:\n  ");
    for (const char *c = kb_text_string(&file->bytes); *c; c++)
        kb_text_printf(&text, *c == '\n' ? "%c  " : "%c", *c);
    const kb_status status = read_problem_text(kb_text_string(&text), files, error);
    kb_text_free(&text);
    return status;
}

static kb_status read_suite(kb_files *files, kb_error *error)
{
    kb_suite suite = {0};
    const kb_status status = kb_suite_load(
        "input.yaml", &(kb_suite_flags){.files = files, .takes_ranges = true}, &suite, error);
    kb_suite_free(&suite);
    return status;
}

static kb_status read_paper(kb_files *files, kb_error *error)
{
    kb_reproduction paper;
    const kb_status status =
        kb_reproduction_load("input.yaml", NULL, &(kb_suite_flags){.files = files}, &paper, error);
    kb_reproduction_free(&paper);
    return status;
}

static kb_status read_map(kb_files *files, kb_error *error)
{
    static const char image[] = "P2 3 3 255 0 255 255 255 255 255 255 205 255\n";
    KB_TRY(kb_files_add(files, "map.pgm", image, strlen(image), error));
    return read_problem_text("{robot: car, parameters: {shape: disc, radius: 0.01}, edge_steps: 1,"
                             " start: {x: 1.5, y: 1.5}, goal: {state: {x: 2}, radius: 1},"
                             " world: {map: input.yaml}}",
                             files, error);
}

/* The format of SRTM is known by a file's name alone, and is all samples. */
static kb_status read_elevation(kb_files *files, kb_error *error)
{
    static const char keys_text[] = "{file: input.yaml, size: [10, 10], height_range: [0, 1]}";
    kb_raster raster;
    kb_status status = kb_raster_read(files->first, &raster, error);
    const bool image = raster.white > 0;
    free(raster.values);

    kb_document document = {0};
    kb_elevation keys = {0};
    kb_terrain terrain = {0};
    const kb_yaml *value = &(kb_yaml){KB_YAML_SCALAR, .text = "input.yaml"};
    if (status == KB_OK && image)
        status = kb_document_parse(&document, "keys", keys_text, strlen(keys_text), &value, error);
    if (status == KB_OK)
        status = kb_elevation_read(value, &document, &keys, error);
    if (status == KB_OK)
        status = kb_elevation_load(&keys, files, &terrain, error);
    free(terrain.heights);
    kb_document_free(&document);
    return status;
}

static kb_status read_motion(kb_files *files, bool is_table, kb_error *error)
{
    static kb_resolved_problem *car; /* reading it takes far longer than most inputs do */
    if (!car)
        KB_TRY(kb_problem_parse("{use: car-walls, edge_steps: 1}", NULL, &car, error));
    kb_document document = {0};
    kb_plan plan = {0};
    kb_plan_origin origin;
    const kb_yaml *root;
    kb_status status = is_table ? kb_controls_parse(files->first, &car->problem, &plan, error)
                                : kb_document_read(&document, files, "input.yaml", &root, error);
    if (status == KB_OK && !is_table)
        status = kb_plan_from_json(root, &car->problem, &plan, &origin, error);
    for (size_t i = 0; status == KB_OK && i < plan.edge_count; i++)
        require(isfinite(plan.durations[i]) && isfinite(*kb_plan_control(&plan, i)),
                "its numbers are finite", error);
    kb_plan_free(&plan);
    kb_document_free(&document);
    return status;
}

static kb_status read_controls(kb_files *files, kb_error *error)
{
    return read_motion(files, true, error);
}

static kb_status read_plan(kb_files *files, kb_error *error)
{
    return read_motion(files, false, error);
}

static kb_status read_ompl_log(kb_files *files, kb_error *error)
{
    const kb_text *bytes = &files->first->bytes;
    kb_text text = {0};
    kb_ompl_log log = {0};
    kb_ompl_doubts doubts;
    kb_status status = kb_decode_text("input", kb_text_string(bytes), bytes->size, &text, error);
    if (status == KB_OK)
        status = kb_ompl_log_read("input", kb_text_string(&text), &log, error);
    if (status == KB_OK)
        status = kb_ompl_check(&log, &doubts, error);
    kb_ompl_log_free(&log);
    kb_text_free(&text);
    return status;
}

static kb_status read_urdf(kb_files *files, kb_error *error)
{
    kb_urdf *urdf;
    KB_TRY(kb_urdf_read(files, "input.yaml", &urdf, error));
    kb_release_shared(urdf);
    return KB_OK;
}

static kb_status read_moveit_scene(kb_files *files, kb_error *error)
{
    return read_problem_text("{arm: ur5, moveit: {scene: input.yaml}, start: {shoulder_lift: -1},"
                             " goal: {state: {elbow: 1}, radius: 0.1}}",
                             files, error);
}

static kb_status read_moveit_request(kb_files *files, kb_error *error)
{
    static const char groups[] = "<robot><group name='arm'><joint name='shoulder_pan'/>"
                                 "<link name='forearm'/></group></robot>";
    KB_TRY(kb_files_add(files, "arm.srdf", groups, strlen(groups), error));
    return read_problem_text("{arm: {model: ur5, srdf: arm.srdf}, moveit: {request: input.yaml}}",
                             files, error);
}

/* MuJoCo parses it, and we describe what that gives. */
static kb_status read_mjcf(kb_files *files, kb_error *error)
{
    kb_resolved_problem *resolved = NULL;
    const kb_status status = kb_problem_parse(
        "{robot: {mjcf: input.yaml}, goal: {state: {world_x: 1}, radius: 0.1}, edge_steps: 1}",
        files, &resolved, error);
    kb_problem_free(resolved);
    return status;
}

/* The input can include itself, and load a file of settings. */
static kb_status read_xacro(kb_files *files, kb_error *error)
{
    static const char settings[] = "{a: &a {mass: 2.5, up: !degrees 90}, b: {<<: *a, n: [1, x]}}";
    KB_TRY(kb_files_add(files, "settings.yaml", settings, strlen(settings), error));
    kb_urdf *urdf;
    const kb_file *text;
    KB_TRY(kb_xacro_read(files, &(kb_xacro_request){.path = "input.yaml"}, &urdf, &text, error));
    kb_release_shared(urdf);
    return KB_OK;
}

static kb_status read_xacro_yaml(kb_files *files, kb_error *error)
{
    static const char robot[] = "<robot a='${xacro.load_yaml(\"input.yaml\")}'/>";
    KB_TRY(kb_files_add(files, "robot.xacro", robot, strlen(robot), error));
    kb_text text = {0};
    const kb_status status =
        kb_xacro_write(files, &(kb_xacro_request){.path = "robot.xacro"}, &text, error);
    kb_text_free(&text);
    return status;
}

/* A mesh's format goes by its name, so it gets the one that its first bytes suggest. */
static const char *name_mesh(const char *text)
{
    static const char *const names[][2] = {{"ply", "m.ply"}, {"glTF", "m.glb"}, {"{", "m.gltf"},
                                           {"<", "m.dae"},   {"v", "m.obj"},    {"#", "m.obj"}};
    for (size_t i = 0; i < KB_COUNT(names); i++) {
        if (strncmp(text, names[i][0], strlen(names[i][0])) == 0)
            return names[i][1];
    }
    return "m.stl";
}

static bool is_in_a_ball(const kb_cover *cover, const double *point)
{
    for (const kb_cover_node *n = cover->nodes; n < cover->nodes + cover->nodes->size; n++) {
        if (n->size == 1 &&
            kb_norm(kb_minus(kb_vector_of(point), n->capsule.ends[0])) <= n->capsule.radius)
            return true;
    }
    return false;
}

static kb_status read_mesh(kb_files *files, kb_error *error)
{
    const kb_text *bytes = &files->first->bytes;
    const kb_file file = {.path = (char *)name_mesh(kb_text_string(bytes)), .bytes = *bytes};
    kb_mesh_shape shape = {0};
    const kb_cover *cover = NULL;
    KB_TRY(kb_mesh_parse(&file, NULL, &shape.mesh, error));
    const kb_status status = kb_cover_mesh(&shape, 0.5, true, &cover, error);
    for (size_t i = 0; status == KB_OK && i < shape.mesh.vertex_count; i++)
        require(is_in_a_ball(cover, shape.mesh.vertices[i]), "its cover encloses it", error);
    kb_mesh_shape_free(&shape);
    return status;
}

static const struct {
    const char *name;
    kb_status (*read)(kb_files *files, kb_error *error); /* the one file there, input.yaml */
} targets[] = {
    {"controls", read_controls},
    {"elevation", read_elevation},
    {"map", read_map},
    {"mesh", read_mesh},
    {"ompl-log", read_ompl_log},
    {"paper", read_paper},
    {"plan", read_plan},
    {"problem", read_problem},
    {"suite", read_suite},
    {"urdf", read_urdf},
    {"xacro", read_xacro},
    {"xacro-yaml", read_xacro_yaml},
    {"equations", read_equations},
    {"mjcf", read_mjcf},
    {"moveit-scene", read_moveit_scene},
    {"moveit-request", read_moveit_request},
};

kb_status fuzz_read(const char *target, const void *bytes, size_t size, kb_error *error)
{
    size_t i = 0;
    while (i < KB_COUNT(targets) && strcmp(targets[i].name, target) != 0)
        i++;
    *error = (kb_error){0};
    require(i < KB_COUNT(targets), "the target exists", error);

    kb_files files = {.sealed = true};
    kb_status status = kb_files_add(&files, "input.yaml", bytes, size, error);
    if (status == KB_OK)
        status = targets[i].read(&files, error);
    kb_files_free(&files);
    require(status == KB_OK || *error->message, "a refusal has a message", error);
    return status;
}
