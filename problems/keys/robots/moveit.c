#include "problems/keys/robots/moveit.h"

#include "models/articulated/arm.h"
#include "physics/checker/checker.h"
#include "problems/keys/robots/arm.h"
#include "problems/moveit/translate.h"
#include "problems/yaml/named_file.h"
#include "problems/yaml/overrides.h"

#include <stdlib.h>

/* What messages need once the files' trees are gone. */
typedef struct kb_moveit_origin {
    kb_yaml start, goal; /* only their places */
    size_t id_count;
    const char **ids; /* of each obstacle's object */
} kb_moveit_origin;

static kb_status keep_file(void *resolved, const char *path, kb_error *error)
{
    return kb_problem_keep_file(resolved, path, error);
}

static kb_status warn(void *resolved, const char *message, kb_error *error)
{
    return kb_problem_warn(resolved, error, "%s", message);
}

static bool keep_place(kb_document *memory, const kb_yaml *value, kb_yaml *place)
{
    *place = (kb_yaml){.line = value->line, .column = value->column, .text = ""};
    place->file = value->file ? kb_document_printf(memory, "%s", value->file) : NULL;
    return place->file || !value->file;
}

static kb_status keep_origin(const kb_problem_reader *in, const kb_yaml *ids, kb_error *error)
{
    kb_document *memory = &in->resolved->memory;
    const kb_yaml *goals = kb_yaml_get(in->map, kb_yaml_get(in->map, "goal") ? "goal" : "goals");
    kb_moveit_origin *origin = kb_document_allocate(memory, 1, sizeof *origin);
    const char **kept = kb_document_allocate(memory, ids->count + 1, sizeof *kept);
    bool whole =
        origin && kept && keep_place(memory, kb_yaml_get(in->map, "start"), &origin->start) &&
        keep_place(memory, kb_yaml_item_count(goals) > 0 ? kb_yaml_item(goals, 0) : in->map,
                   &origin->goal);
    for (size_t i = 0; whole && i < ids->count; i++) {
        kept[i] = kb_document_printf(memory, "%s", ids->items[i]->text);
        whole = kept[i] != NULL;
    }
    if (!whole)
        return kb_fail_memory(error);
    origin->ids = kept;
    origin->id_count = ids->count;
    in->resolved->moveit = origin;
    return KB_OK;
}

static kb_status read_srdf(const kb_problem_reader *in, const kb_yaml *name, kb_xml **root,
                           kb_error *error)
{
    const char *path = NULL;
    const kb_file *file = NULL;
    if (!name)
        return KB_OK;
    KB_TRY(kb_yaml_path(&in->resolved->memory, name, &path, error));
    KB_TRY(kb_yaml_blame(name, kb_files_read(in->files, path, &file, error), error));
    KB_TRY(kb_problem_keep_file(in->resolved, path, error));
    return kb_xml_parse(path, kb_text_string(&file->bytes), file->bytes.size, root, error);
}

/* `robot` may be left out, and `arm` becomes a map. MoveIt keeps no margin, so its goals may be a
 * hair from contact. */
static kb_status prepare(kb_problem_reader *in, kb_document *scratch, kb_error *error)
{
    const kb_yaml *key = kb_yaml_get(in->map, "moveit"), *robot = kb_yaml_get(in->map, "robot");
    const kb_yaml *arm = NULL, *map = NULL;
    if (robot && kb_compare_names(robot->text, kb_model_arm.name) != 0)
        return kb_yaml_fail(key, error, "moveit: is for the robot arm");
    if (!robot)
        KB_TRY(kb_yaml_set_text(scratch, &in->map, "robot", kb_model_arm.name, key, error));
    KB_TRY(kb_yaml_require(in->map, "arm", "a problem with \"moveit\"", &arm, error));
    if (arm->kind == KB_YAML_SCALAR)
        KB_TRY(
            kb_yaml_set(scratch, &map, kb_names_a_file(arm->text) ? "file" : "model", arm, error));
    else
        map = arm;
    KB_TRY(kb_yaml_expect(map, KB_YAML_MAP, error));
    const char *least = kb_document_printf(scratch, "%g", KB_ARM_MIN_MARGIN);
    if (!least)
        return kb_fail_memory(error);
    if (!kb_yaml_get(map, "margin"))
        KB_TRY(kb_yaml_set_text(scratch, &map, "margin", least, key, error));
    return kb_yaml_set(scratch, &in->map, "arm", map, error);
}

kb_status kb_expand_moveit(kb_problem_reader *in, kb_document *scratch, kb_error *error)
{
    if (!kb_yaml_get(in->map, "moveit"))
        return KB_OK;
    KB_TRY(prepare(in, scratch, error));
    const kb_yaml *arm = kb_yaml_get(in->map, "arm"), *ids = NULL;
    kb_urdf *urdf = NULL;
    kb_xml *srdf = NULL;
    kb_status status = kb_read_arm_urdf(in, arm, &urdf, error);
    if (status == KB_OK)
        status = read_srdf(in, kb_yaml_get(arm, "srdf"), &srdf, error);
    const kb_moveit_input input = {urdf, srdf, in->files, keep_file, warn, in->resolved};
    if (status == KB_OK)
        status = kb_moveit_translate(scratch, &input, &in->map, &ids, error);
    kb_xml_free(srdf);
    kb_release_shared(urdf);
    return status == KB_OK ? keep_origin(in, ids, error) : status;
}

void kb_bound_scene(const kb_problem_reader *in)
{
    kb_resolved_problem *resolved = in->resolved;
    const kb_yaml *world = kb_yaml_get(in->map, "world");
    if (!resolved->moveit || (world && world->count > 1) ||
        (world && !kb_yaml_get(world, "obstacles")))
        return;
    const double reach = kb_arm_of(&resolved->robot)->reach, half = ceil(10 * reach + 2) / 10;
    for (size_t i = 0; i < 3; i++) {
        resolved->world.min[i] = -half;
        resolved->world.max[i] = half;
    }
}

/* The checker's message is of "the start", and numbers the obstacles. */
static kb_status explain(const kb_moveit_origin *origin, const kb_yaml *place, const char *what,
                         kb_error *error)
{
    static const char start[] = "the start ", obstacle[] = "with obstacle ";
    const kb_error why = *error;
    if (strncmp(why.message, start, strlen(start)) != 0)
        return kb_yaml_blame(place, KB_BAD_INPUT, error);
    const char *rest = why.message + strlen(start), *at = strstr(rest, obstacle);
    char *after = NULL;
    const size_t number = at ? strtoul(at + strlen(obstacle), &after, 10) : 0;
    if (number == 0 || number > origin->id_count)
        return kb_yaml_fail(place, error, "invalid problem: %s %s", what, rest);
    return kb_yaml_fail(place, error, "invalid problem: %s %.*swith \"%.100s\"%s", what,
                        (int)(at - rest), rest, origin->ids[number - 1], after);
}

/* A goal that is wide, or leaves out a joint, may have free states anywhere, and is left to the
 * planner. Of a narrow one the ends of its axes are tried, and last its centre. */
static kb_status check_goal(const kb_resolved_problem *resolved, const kb_goal *goal,
                            kb_error *error)
{
    const double narrow = 0.01;
    kb_problem problem = resolved->problem;
    const size_t size = kb_own_size(&problem);
    for (size_t i = 0; i < size; i++) {
        if (goal->metric.weights[i] == 0 || goal->radius > narrow)
            return KB_OK;
    }
    kb_status status = KB_BAD_INPUT;
    for (size_t i = 0; i <= 2 * size && status == KB_BAD_INPUT; i++) {
        memcpy(problem.start, goal->state, size * sizeof *goal->state);
        if (i < 2 * size)
            problem.start[i / 2] += i % 2 ? goal->radius : -goal->radius;
        status = kb_check_start(&problem, resolved->engine, error);
    }
    return status;
}

kb_status kb_check_request(const kb_resolved_problem *resolved, kb_error *error)
{
    const kb_moveit_origin *origin = resolved->moveit;
    const kb_problem *problem = &resolved->problem;
    kb_status status = kb_check_start(problem, resolved->engine, error);
    if (status != KB_OK)
        return status == KB_BAD_INPUT ? explain(origin, &origin->start, "the start", error)
                                      : status;
    if (problem->time_at > 0) /* what blocks a goal at first may move away */
        return KB_OK;
    status = KB_BAD_INPUT;
    for (size_t i = problem->goal_count; i-- > 0 && status == KB_BAD_INPUT;)
        status = check_goal(resolved, &problem->goals[i], error);
    return status == KB_BAD_INPUT ? explain(origin, &origin->goal, "the goal", error) : status;
}
