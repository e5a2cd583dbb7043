/* Which URDF, which of its joints move, what may touch, and what the arm holds. */
#include "problems/keys/robots/arm.h"

#include "core/base/json.h"
#include "models/articulated/arm.h"
#include "problems/keys/robots/holding.h"
#include "problems/keys/robots/meshes.h"
#include "problems/keys/robots/self_collision.h"
#include "problems/keys/robots/urdf.h"
#include "problems/keys/robots/xacro.h"
#include "problems/yaml/named_file.h"

/* The model sees only `arm`. */
typedef struct described_arm {
    kb_arm arm;
    const char *json;
    size_t choices_at; /* where the JSON has named the URDF, and goes on */
    uint64_t file_hash;
} described_arm;

typedef struct reader {
    const kb_problem_reader *in;
    kb_document scratch;
    const char *path;
    const char *builtin;         /* its name, if it is one, */
    const kb_embedded *embedded; /* and its file */
    kb_description file;
    kb_urdf *urdf;
    uint64_t file_hash;
    kb_arm_choice *choice;
    bool locked[KB_URDF_MAX_LINKS];
    kb_error *error;
} reader;

static kb_status read_builtin(reader *r, const kb_yaml *name)
{
    const char **names = kb_builtin_names(&r->scratch, kb_builtin_arms);
    size_t index = 0;
    if (!names)
        return kb_fail_memory(r->error);
    KB_TRY(kb_yaml_name(name, "arm", NULL, kb_name_in_array, names, &index, r->error));
    const kb_embedded *file = &kb_builtin_arms[index];
    r->builtin = names[index];
    r->embedded = file;
    r->path = file->name;
    r->file_hash = kb_hash_bytes(0, file->text, file->size);
    r->urdf = kb_shared_create(sizeof *r->urdf, NULL);
    return r->urdf ? kb_urdf_parse(file->name, file->text, file->size, r->urdf, r->error)
                   : kb_fail_memory(r->error);
}

static kb_status read_file(reader *r, const kb_yaml *map, const kb_yaml *name)
{
    kb_resolved_problem *resolved = r->in->resolved;
    KB_TRY(kb_read_description(r->in, map, name, &r->file, &r->urdf, r->error));
    r->path = r->file.path;

    /* An expansion names the files that it came from, wherever they were. */
    const kb_text *bytes = &r->file.text->bytes;
    r->file_hash = kb_is_expansion(r->file.text) ? kb_urdf_hash(r->urdf)
                                                 : kb_hash_bytes(0, bytes->data, bytes->size);
    return kb_urdf_warn_of_limits(r->urdf, r->path, resolved, r->error);
}

/* A bare name is either; in a map, `file` comes before `model`, so that it can override one. */
static kb_status read_urdf(reader *r, const kb_yaml *value)
{
    static const char *const known[] = {
        "model",          "file",     "joints",        "locked", "allowed",
        "srdf",           "holding",  "args",          "xacro",  "meshes",
        "mesh_tolerance", "touching", "test_adjacent", "margin", NULL};
    if (value->kind == KB_YAML_SCALAR)
        return kb_names_a_file(value->text) ? read_file(r, NULL, value) : read_builtin(r, value);
    KB_TRY(kb_yaml_keys(value, "an arm", known, r->error));
    const kb_yaml *file = kb_yaml_get(value, "file"), *model = kb_yaml_get(value, "model");
    if (!file && !model)
        return kb_yaml_fail(value, r->error, "an arm needs \"file\" or \"model\"");
    return file ? read_file(r, value, file) : read_builtin(r, model);
}

static bool is_free_to_move(const kb_urdf_joint *joint)
{
    return joint->type != KB_URDF_FIXED && !joint->mimics;
}

static kb_status read_joint(const reader *r, const kb_yaml *name, size_t *link)
{
    KB_TRY(kb_yaml_expect(name, KB_YAML_SCALAR, r->error));
    KB_TRY(kb_yaml_blame(name, kb_urdf_parse_joint(r->urdf, name->text, link, r->error), r->error));
    const kb_urdf_joint *joint = &r->urdf->links[*link].joint;
    if (!is_free_to_move(joint))
        return kb_yaml_fail(name, r->error, "the joint \"%s\" %s", joint->name,
                            joint->mimics ? "mimics another, so name that one" : "is fixed");
    return KB_OK;
}

/* A joint that is not named stays as near to 0 as its limits let it. */
static kb_status read_locked(reader *r, const kb_yaml *map)
{
    for (size_t i = 1; i < r->urdf->link_count; i++) {
        const kb_urdf_joint *joint = &r->urdf->links[i].joint;
        r->choice->positions[i] = fmin(fmax(0, joint->lower), joint->upper);
    }
    KB_TRY(kb_yaml_expect(map, KB_YAML_MAP, r->error));
    for (size_t i = 0, link = 0; map && i < map->count; i++) {
        KB_TRY(read_joint(r, map->keys[i], &link));
        if (kb_yaml_is_unset(map->items[i]))
            continue;
        const kb_urdf_joint *joint = &r->urdf->links[link].joint;
        double *position = &r->choice->positions[link];
        KB_TRY(kb_yaml_number(map->items[i], position, r->error));
        if (*position < joint->lower || *position > joint->upper)
            return kb_yaml_fail(map->items[i], r->error,
                                "the joint \"%s\" cannot be at %g, outside [%g, %g]", joint->name,
                                *position, joint->lower, joint->upper);
        r->locked[link] = true;
    }
    return KB_OK;
}

static kb_status add_joint(reader *r, const kb_yaml *place, size_t link)
{
    kb_arm_choice *choice = r->choice;
    const char *name = r->urdf->links[link].joint.name;
    if (r->locked[link])
        return kb_yaml_fail(place, r->error, "the joint \"%s\" is locked too", name);
    for (size_t i = 0; i < choice->joint_count; i++) {
        if (kb_compare_names(r->urdf->links[choice->joints[i]].joint.name, name) == 0)
            return kb_yaml_fail(place, r->error, "the joint name \"%s\" comes twice", name);
    }
    if (choice->joint_count == KB_MAX_COORDINATES)
        return kb_yaml_fail(place, r->error,
                            "with \"%s\", more than the limit of %d joints move; choose some with "
                            "\"joints\"",
                            name, KB_MAX_COORDINATES);
    choice->joints[choice->joint_count++] = link;
    return KB_OK;
}

static kb_status read_joints(reader *r, const kb_yaml *arm)
{
    const kb_yaml *list = kb_yaml_get(arm, "joints");
    for (size_t i = 0, link = 0; i < kb_yaml_item_count(list); i++) {
        KB_TRY(read_joint(r, kb_yaml_item(list, i), &link));
        KB_TRY(add_joint(r, kb_yaml_item(list, i), link));
    }
    for (size_t link = 1; !list && link < r->urdf->link_count; link++) {
        if (is_free_to_move(&r->urdf->links[link].joint) && !r->locked[link])
            KB_TRY(add_joint(r, arm, link));
    }
    return r->choice->joint_count > 0
               ? KB_OK
               : kb_yaml_fail(list ? list : arm, r->error, "no joint of the arm moves");
}

static void write_joints(const reader *r, kb_text *json)
{
    bool moves[KB_URDF_MAX_LINKS] = {0};
    kb_json_raw(json, "joints", "[");
    for (size_t i = 0; i < r->choice->joint_count; i++) {
        moves[r->choice->joints[i]] = true;
        kb_json_string(json, NULL, r->urdf->links[r->choice->joints[i]].joint.name);
    }
    kb_json_close(json, "]");
    kb_json_raw(json, "locked", "{");
    for (size_t i = 1; i < r->urdf->link_count; i++) {
        if (!moves[i] && is_free_to_move(&r->urdf->links[i].joint))
            kb_json_number(json, r->urdf->links[i].joint.name, r->choice->positions[i]);
    }
    kb_json_close(json, "}");
}

static kb_status warn_if_shapeless(const reader *r, const kb_arm *arm)
{
    size_t moving = 0;
    for (size_t i = 0; i < arm->part_count; i++)
        moving += arm->parts[i].body > 0;
    if (moving > 0 && r->urdf->shape_count > 0) /* what it holds has parts too */
        return KB_OK;
    return kb_problem_warn(r->in->resolved, r->error,
                           "%s: no link%s has a <collision> shape, so the arm passes through "
                           "obstacles and itself; <visual> shapes do not count",
                           r->path, r->urdf->shape_count > 0 ? " that moves" : "");
}

static kb_status warn_if_coarse(const reader *r, const kb_arm *arm)
{
    const kb_arm_part *worst = NULL;
    double tolerance = 1.001 * r->choice->mesh_tolerance;
    for (const kb_arm_part *part = arm->parts; part < arm->parts + arm->part_count; part++) {
        if (part->cover && part->cover->tolerance > tolerance) {
            worst = part;
            tolerance = part->cover->tolerance;
        }
    }
    return !worst ? KB_OK
                  : kb_problem_warn(r->in->resolved, r->error,
                                    "%s: the mesh of link \"%s\" is too large for a mesh_tolerance "
                                    "of %g m, so its capsules stand out by up to %.2g m",
                                    r->path, worst->link, r->choice->mesh_tolerance, tolerance);
}

static kb_status read_margin(const kb_yaml *value, kb_arm *arm, kb_error *error)
{
    KB_TRY(kb_yaml_number(value, &arm->margin, error));
    if (arm->margin < KB_ARM_MIN_MARGIN || arm->margin > 1e-3)
        return kb_yaml_fail(value, error, "margin: must be from %g to 0.001", KB_ARM_MIN_MARGIN);
    return KB_OK;
}

/* `*urdf` becomes the robot with its meshes and what it holds. */
static kb_status build(reader *r, const kb_yaml *value, const kb_urdf **urdf, kb_arm *arm)
{
    KB_TRY(kb_read_mesh_tolerance(value, &r->choice->mesh_tolerance, r->error));
    KB_TRY(kb_read_meshes(r->in, value, r->path, NULL, urdf, r->error));
    if (r->in->resolved->meshes)
        r->file_hash = kb_hash_number(r->file_hash, r->in->resolved->meshes->hash);
    KB_TRY(kb_read_holding(r->in, kb_yaml_get(value, "holding"), &r->scratch, urdf, r->choice,
                           r->error));
    KB_TRY(kb_read_allowed(r->in, value, *urdf, r->choice, r->error));
    KB_TRY(
        kb_yaml_switch(kb_yaml_get(value, "test_adjacent"), &r->choice->test_adjacent, r->error));
    KB_TRY(kb_arm_build(*urdf, r->path, r->choice, arm, r->error));
    KB_TRY(read_margin(kb_yaml_get(value, "margin"), arm, r->error));
    KB_TRY(kb_read_touching(r->in, kb_yaml_get(value, "touching"), *urdf, arm, r->error));
    KB_TRY(warn_if_coarse(r, arm));
    return warn_if_shapeless(r, arm);
}

static kb_status read_arm(reader *r, const kb_yaml *value)
{
    kb_resolved_problem *resolved = r->in->resolved;
    described_arm *made = kb_document_allocate(&resolved->memory, 1, sizeof *made);
    r->choice = kb_document_allocate(&r->scratch, 1, sizeof *r->choice);
    if (!made || !r->choice)
        return kb_fail_memory(r->error);
    KB_TRY(read_urdf(r, value));
    KB_TRY(read_locked(r, kb_yaml_get(value, "locked")));
    KB_TRY(read_joints(r, value));
    const kb_urdf *urdf = r->urdf;
    KB_TRY(build(r, value, &urdf, &made->arm));
    kb_urdf_source *source = &made->arm.source;
    if (r->builtin) {
        source->path = r->path;
        source->text = r->embedded->text;
        source->size = r->embedded->size;
    } else {
        KB_TRY(kb_keep_urdf_source(resolved, &r->file, source, r->error));
    }
    resolved->robot.description = made;
    made->file_hash = r->file_hash;

    kb_text json = {0};
    kb_json_raw(&json, NULL, "{");
    kb_json_string(&json, r->builtin ? "model" : "file", r->builtin ? r->builtin : r->path);
    kb_write_description_keys(&r->file, &json);
    kb_write_meshes(resolved, &json);
    made->choices_at = json.size;
    write_joints(r, &json);
    kb_write_allowed(urdf, r->choice, &json);
    kb_write_holding(urdf, r->choice, &json);
    kb_write_touching(&made->arm, &json);
    if (made->arm.margin != KB_ARM_MARGIN)
        kb_json_number(&json, "margin", made->arm.margin);
    if (r->choice->test_adjacent)
        kb_json_raw(&json, "test_adjacent", "true");
    kb_write_mesh_tolerance(resolved, r->choice->mesh_tolerance, &json);
    kb_json_close(&json, "}");
    return kb_document_keep(&resolved->memory, &json, &made->json, r->error);
}

kb_status kb_read_arm(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    const kb_model *model = in->resolved->robot.model;
    if (model != &kb_model_arm)
        return value ? kb_yaml_fail(value, error, "arm: is for the robot arm, not %s", model->name)
                     : KB_OK;
    const kb_yaml default_arm = {KB_YAML_SCALAR, .text = "ur5"};
    reader r = {in, .error = error};
    const kb_status status = read_arm(&r, value ? value : &default_arm);
    kb_release_shared(r.urdf);
    kb_document_free(&r.scratch);
    return status;
}

kb_status kb_read_arm_urdf(const kb_problem_reader *in, const kb_yaml *value, kb_urdf **urdf,
                           kb_error *error)
{
    const size_t warning_count = in->resolved->warning_count; /* kb_read_arm gives them */
    reader r = {in, .error = error};
    const kb_status status = read_urdf(&r, value);
    in->resolved->warning_count = warning_count;
    *urdf = r.urdf;
    kb_document_free(&r.scratch);
    return status;
}

static const described_arm *described(const kb_resolved_problem *resolved)
{
    return (const described_arm *)kb_arm_of(&resolved->robot);
}

void kb_fit_arm_to_step(kb_resolved_problem *resolved)
{
    const double unlimited = 50;
    kb_problem *problem = &resolved->problem;
    for (size_t i = 0; described(resolved) && i < problem->states.size; i++) {
        kb_coordinate *speed = &problem->controls.coordinates[i];
        if (problem->states.coordinates[i].kind == KB_ANGLE && speed->max >= unlimited &&
            speed->max * problem->time_step >= KB_PI) {
            speed->max = 3 / problem->time_step;
            speed->min = -speed->max;
        }
    }
}

void kb_write_arm(const kb_resolved_problem *resolved, kb_text *json)
{
    if (described(resolved))
        kb_json_raw(json, "arm", described(resolved)->json);
}

/* By what the file holds, wherever it is. */
void kb_identify_arm(const kb_resolved_problem *resolved, kb_text *json)
{
    const described_arm *arm = described(resolved);
    if (!arm)
        return;
    kb_json_count(json, "arm", arm->file_hash >> 1);
    kb_text_printf(json, "%s", arm->json + arm->choices_at);
}
