#include "problems/keys/robots/self_collision.h"
#include "problems/keys/robots/meshes.h"

#include "core/base/json.h"
#include "problems/keys/robots/urdf_reader.h"
#include "problems/urdf/read.h"
#include "problems/urdf/srdf.h"
#include "problems/yaml/named_file.h"

#include <stdlib.h>

static kb_status read_srdf(const kb_problem_reader *in, const kb_yaml *name, const kb_urdf *urdf,
                           kb_arm_choice *choice, kb_error *error)
{
    const char *path = NULL;
    const kb_file *file = NULL;
    kb_xml *root = NULL;
    KB_TRY(kb_yaml_path(&in->resolved->memory, name, &path, error));
    KB_TRY(kb_yaml_blame(name, kb_files_read(in->files, path, &file, error), error));
    KB_TRY(kb_xml_parse(path, kb_text_string(&file->bytes), file->bytes.size, &root, error));
    kb_error warning = {0};
    const kb_status status = kb_srdf_allow(root, urdf, choice, &warning, error);
    kb_xml_free(root);
    KB_TRY(status);
    return *warning.message ? kb_problem_warn(in->resolved, error, "%s", warning.message) : KB_OK;
}

kb_status kb_read_allowed(const kb_problem_reader *in, const kb_yaml *map, const kb_urdf *urdf,
                          kb_arm_choice *choice, kb_error *error)
{
    const kb_yaml *srdf = kb_yaml_get(map, "srdf"), *list = kb_yaml_get(map, "allowed");
    if (srdf)
        KB_TRY(read_srdf(in, srdf, urdf, choice, error));
    KB_TRY(kb_yaml_expect(list, KB_YAML_LIST, error));
    for (size_t i = 0, links[2] = {0}; list && i < list->count; i++) {
        const kb_yaml *pair = list->items[i];
        if (pair->kind != KB_YAML_LIST || pair->count != 2)
            return kb_yaml_fail(pair, error, "allowed: expected pairs of links: [[A, B], ...]");
        for (size_t k = 0; k < 2; k++) {
            const kb_yaml *name = pair->items[k];
            KB_TRY(kb_yaml_expect(name, KB_YAML_SCALAR, error));
            KB_TRY(
                kb_yaml_blame(name, kb_urdf_parse_link(urdf, name->text, &links[k], error), error));
        }
        choice->allowed[links[0]][links[1]] = choice->allowed[links[1]][links[0]] = true;
    }
    return KB_OK;
}

void kb_write_allowed(const kb_urdf *urdf, const kb_arm_choice *choice, kb_text *json)
{
    kb_json_raw(json, "allowed", "[");
    for (size_t i = 0; i < urdf->link_count; i++) {
        for (size_t k = i + 1; k < urdf->link_count; k++) {
            if (!choice->allowed[i][k])
                continue;
            kb_json_raw(json, NULL, "[");
            kb_json_string(json, NULL, urdf->links[i].name);
            kb_json_string(json, NULL, urdf->links[k].name);
            kb_json_close(json, "]");
        }
    }
    kb_json_close(json, "]");
}

typedef struct as_arm {
    kb_urdf urdf;
    kb_arm_choice choice;
} as_arm;

/* Seen from its base, a robot is an arm. Its wheels are joints of that too, so that each has the
 * right neighbour, though they stay at 0. */
static void view_as_arm(const kb_urdf_choices *c, const kb_articulated *robot, as_arm *view)
{
    kb_urdf_link *links = view->urdf.links;
    kb_arm_choice *choice = &view->choice;
    view->urdf = *c->urdf;
    if (robot->sources[0] > 0) {
        links[0].shape_count = 0;
        links[robot->sources[0]].joint.type = KB_URDF_FIXED;
    }
    for (size_t i = 1; i < c->urdf->link_count; i++) {
        links[i].joint.mimics &= !c->links[i].locked;
        choice->positions[i] = c->links[i].position;
    }
    for (size_t i = 0; i < robot->joint_count; i++) {
        const kb_coordinate *named = &robot->states.coordinates[robot->first_joint + i];
        const size_t link = choice->joints[choice->joint_count++] =
            robot->sources[robot->joints[i]];
        links[link].joint.lower = named->min;
        links[link].joint.upper = named->max;
    }
    for (size_t body = 1; body < robot->mechanism.link_count; body++) {
        if (robot->is_wheel[body]) {
            links[robot->sources[body]].joint.mimics = false;
            choice->joints[choice->joint_count++] = robot->sources[body];
        }
    }
}

static kb_status build_arm(const kb_urdf_reader *in, kb_articulated *robot, as_arm *view,
                           kb_text *json)
{
    kb_arm *arm = kb_document_allocate(in->memory, 1, sizeof *arm);
    if (!arm)
        return kb_fail_memory(in->error);
    view_as_arm(in->choices, robot, view);
    KB_TRY(kb_read_allowed(in->problem, in->map, in->urdf, &view->choice, in->error));
    KB_TRY(kb_read_mesh_tolerance(in->map, &view->choice.mesh_tolerance, in->error));
    KB_TRY(kb_arm_build(&view->urdf, in->choices->path, &view->choice, arm, in->error));
    robot->self = arm->joint_count > 0 ? arm : NULL;
    kb_json_raw(json, "self_collision", "true");
    kb_write_allowed(in->urdf, &view->choice, json);
    kb_write_mesh_tolerance(in->problem->resolved, view->choice.mesh_tolerance, json);
    return KB_OK;
}

kb_status kb_read_urdf_self_collision(const kb_urdf_reader *in, kb_articulated *robot,
                                      kb_text *json)
{
    if (!in->choices->self_collision)
        return KB_OK;
    as_arm *view = calloc(1, sizeof *view);
    if (!view)
        return kb_fail_memory(in->error);
    const kb_status status = build_arm(in, robot, view, json);
    free(view);
    return status;
}
