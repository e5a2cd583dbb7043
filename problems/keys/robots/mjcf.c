#include "problems/keys/robots/mjcf.h"

#include "core/base/array.h"
#include "core/base/json.h"
#include "problems/mjcf/coordinates.h"
#include "problems/mjcf/read.h"
#include "problems/yaml/named_file.h"

#include <string.h>

/* In seconds: a default edge, as for a URDF robot, but shorter. MJCF's robots are quicker. */
static const double shortest_edge = 0.04, longest_edge = 0.3;

typedef struct mjcf_robot {
    kb_mjcf_robot described; /* first, since the robot's description points to it */
    const char *path;
    const kb_loaded_mjcf *loaded;
    const char *json; /* the members after the files */
} mjcf_robot;

typedef struct reader {
    const kb_problem_reader *problem;
    const kb_yaml *map;
    kb_document *memory;
    const char *path;
    const kb_mjcf *file;
    kb_mjcf_robot *robot;
    kb_mjcf_coordinates all;
    double travel; /* the largest length that the start or a goal gives */
    kb_text json;
    kb_error *error;
} reader;

static const char *keyframe_name_at(const void *file, size_t index)
{
    const kb_mjcf *mjcf = file;
    return index < mjcf->keyframe_count ? mjcf->keyframes[index].name : NULL;
}

/* A start that is a name names one too. */
static kb_status read_keyframe(reader *in)
{
    const kb_yaml *start = kb_yaml_get(in->problem->map, "start");
    const kb_yaml *name =
        start && start->kind == KB_YAML_SCALAR ? start : kb_yaml_get(in->map, "keyframe");
    size_t index = 0;
    in->robot->keyframe = &in->file->initial;
    if (!name)
        return KB_OK;
    if (in->file->keyframe_count == 0)
        return kb_yaml_fail(name, in->error, "%s has no keyframes", in->path);
    KB_TRY(kb_yaml_name(name, "keyframe", in->path, keyframe_name_at, in->file, &index, in->error));
    in->robot->keyframe = &in->file->keyframes[index];
    kb_json_string(&in->json, "keyframe", in->robot->keyframe->name);
    return KB_OK;
}

static kb_status read_range(const reader *in, const kb_yaml *value, const char *name,
                            double range[2])
{
    KB_TRY(kb_yaml_metres(value, 2, range, in->error));
    if (range[0] > range[1])
        return kb_yaml_fail(value, in->error, "%s: expected [least, greatest]", name);
    return KB_OK;
}

static kb_status read_control(reader *in, size_t index, const char *name, const kb_yaml *value,
                              double *held)
{
    const kb_mjcf_input *input = &in->file->controls[index];
    double range[2] = {input->min, input->max};
    const bool is_held = value && value->kind == KB_YAML_SCALAR;
    KB_TRY(is_held ? kb_yaml_metres(value, 1, range, in->error)
                   : read_range(in, value, name, range));
    range[1] = range[!is_held];
    if (value && input->limited && (range[0] < input->min || range[1] > input->max))
        return kb_yaml_fail(value, in->error, "%s: the file limits this control to [%s, %s]", name,
                            kb_exact(input->min).text, kb_exact(input->max).text);
    if (is_held) {
        kb_json_number(&in->json, name, *held = range[0]);
        return KB_OK;
    }
    kb_space *controls = &in->robot->controls;
    if (controls->size == KB_MAX_COORDINATES)
        return kb_yaml_fail(in->map, in->error,
                            "%s has %zu controls, and at most %d may vary; hold the others, as in "
                            "controls: {%s: 0}",
                            in->path, in->file->control_count, KB_MAX_COORDINATES, name);
    in->robot->inputs[controls->size] = index;
    kb_space_add(controls, name, "", range[0], range[1], 1);
    kb_json_numbers(&in->json, name, range, 2);
    return KB_OK;
}

static kb_status read_controls(reader *in)
{
    const kb_yaml *map = kb_yaml_get(in->map, "controls");
    const size_t count = in->file->control_count;
    const char **names = kb_mjcf_control_names(in->file, in->memory);
    double *held = kb_document_allocate(in->memory, count + 1, sizeof *held);
    if (!names || !held)
        return kb_fail_memory(in->error);
    if (count == 0 || in->file->joint_count == 0)
        return kb_yaml_fail(in->map, in->error, "%s has no %s, so there is nothing to plan",
                            in->path, count == 0 ? "<actuator>" : "<joint>");
    KB_TRY(kb_yaml_expect(map, KB_YAML_MAP, in->error));
    for (size_t i = 0, index; map && i < map->count; i++)
        KB_TRY(kb_yaml_name(map->keys[i], "actuator", in->path, kb_name_in_array, names, &index,
                            in->error));
    bool warned = false;
    kb_json_raw(&in->json, "controls", "{");
    for (size_t i = 0; i < count; i++) {
        const kb_mjcf_input *input = &in->file->controls[i];
        const kb_yaml *value = kb_yaml_get(map, names[i]);
        KB_TRY(read_control(in, i, names[i], value, &held[i]));
        if (!value && !input->limited && !warned)
            KB_TRY(kb_problem_warn(in->problem->resolved, in->error,
                                   "%s does not limit every control, so some ranges are guessed; "
                                   "give them as in controls: {%s: [%g, %g]}",
                                   in->path, names[i], input->min, input->max));
        warned = warned || (!value && !input->limited);
    }
    kb_json_close(&in->json, "}");
    in->robot->held = held;
    return in->robot->controls.size > 0 ? KB_OK
                                        : kb_yaml_fail(map, in->error, "every control is held");
}

static const char *site_name_at(const void *file, size_t index)
{
    const kb_mjcf *mjcf = file;
    return index < mjcf->site_count ? mjcf->sites[index].name : NULL;
}

static const char *body_name_at(const void *file, size_t index)
{
    const kb_mjcf *mjcf = file;
    return index < mjcf->body_count ? mjcf->bodies[index].name : NULL;
}

/* Writes the member that it reads. */
static kb_status read_place(reader *in, const kb_yaml *map, kb_mjcf_place *place)
{
    const kb_yaml *site = kb_yaml_get(map, "site"), *body = kb_yaml_get(map, "body");
    if (!site == !body)
        return kb_yaml_fail(map, in->error, "a point is written {site: NAME} or {body: NAME}");
    const kb_yaml *name = site ? site : body;
    size_t index = 0;
    KB_TRY(kb_yaml_name(name, site ? "site" : "body", in->path, site ? site_name_at : body_name_at,
                        in->file, &index, in->error));
    if (!kb_mjcf_find_place(in->file, name->text, site, body, place))
        return kb_yaml_fail(name, in->error, "a point needs a name that is not empty");
    kb_json_string(&in->json, site ? "site" : "body", name->text);
    return KB_OK;
}

static kb_status read_point(reader *in, const kb_yaml *name, const kb_yaml *map)
{
    static const char *const known[] = {"relative_to", "site", "body", NULL};
    const kb_yaml *relative = kb_yaml_get(map, "relative_to");
    const char *label = NULL;
    kb_mjcf_place place, origin = {0};
    KB_TRY(kb_yaml_label(name, &label, in->error));
    KB_TRY(kb_yaml_keys(map, "a point", known, in->error));
    KB_TRY(kb_yaml_keys(relative, "relative_to", known + 1, in->error));
    kb_json_raw(&in->json, label, "{");
    KB_TRY(read_place(in, map, &place));
    if (relative) {
        kb_json_raw(&in->json, "relative_to", "{");
        KB_TRY(read_place(in, relative, &origin));
        kb_json_close(&in->json, "}");
    }
    kb_json_close(&in->json, "}");
    return kb_yaml_blame(name, kb_mjcf_add_point(&in->all, label, place, origin, in->error),
                         in->error);
}

static kb_status read_points(reader *in)
{
    const kb_yaml *map = kb_yaml_get(in->map, "points");
    KB_TRY(kb_yaml_expect(map, KB_YAML_MAP, in->error));
    kb_json_raw(&in->json, "points", "{");
    for (size_t i = 0; map && i < map->count; i++) {
        if (!kb_yaml_is_unset(map->items[i]))
            KB_TRY(read_point(in, map->keys[i], map->items[i]));
    }
    kb_json_close(&in->json, "}");
    return KB_OK;
}

static kb_status choose(reader *in, const kb_yaml *name, kb_mjcf_coordinate **found)
{
    size_t index = 0;
    KB_TRY(kb_yaml_expect(name, KB_YAML_SCALAR, in->error));
    KB_TRY(kb_yaml_blame(name, kb_mjcf_find_coordinate(&in->all, name->text, found, in->error),
                         in->error));
    kb_mjcf_place place;
    if (!*found && kb_mjcf_find_place(in->file, name->text, true, true, &place))
        return kb_yaml_fail(name, in->error,
                            "the position of \"%.200s\" is named by its axes, such as %.200s_x",
                            name->text, name->text);
    KB_TRY(kb_yaml_name(name, "coordinate", in->path, kb_mjcf_coordinate_name_at, &in->all, &index,
                        in->error));
    *found = &in->all.list[index];
    (*found)->chosen = true;
    return KB_OK;
}

/* Chooses what a map of coordinates names. Whatever else is wrong is for the key's own reader. */
static kb_status choose_keys(reader *in, const kb_yaml *map, bool is_start)
{
    for (size_t i = 0; map && map->kind == KB_YAML_MAP && i < map->count; i++) {
        kb_mjcf_coordinate *found = NULL;
        if (kb_yaml_is_unset(map->items[i]) ||
            (in->all.base && kb_compare_names(map->keys[i]->text, "yaw") == 0))
            continue;
        KB_TRY(choose(in, map->keys[i], &found));
        if (is_start && found->source.kind == KB_MJCF_POINT)
            return kb_yaml_fail(map->keys[i], in->error,
                                "%s follows from the joints, so a start cannot set it",
                                found->coordinate.name);
        double number = 0;
        if (strcmp(found->coordinate.unit, "m") == 0 &&
            kb_parse_number(map->items[i]->text, &number, &(kb_error){0}) == KB_OK)
            in->travel = fmax(in->travel, fabs(number));
    }
    return KB_OK;
}

static kb_status choose_those_named(reader *in)
{
    static const char *const regions[] = {"goal", "goals", "via"};
    const kb_yaml *problem = in->problem->map;
    KB_TRY(choose_keys(in, kb_yaml_get(problem, "start"), true));
    for (size_t k = 0; k < KB_COUNT(regions); k++) {
        const kb_yaml *list = kb_yaml_get(problem, regions[k]);
        for (size_t i = 0; i < kb_yaml_item_count(list); i++)
            KB_TRY(choose_keys(in, kb_yaml_get(kb_yaml_item(list, i), "state"), false));
    }
    return choose_keys(in, kb_yaml_get(kb_yaml_get(problem, "metric"), "weights"), false);
}

static kb_status read_limit(reader *in, const kb_yaml *name, const kb_yaml *value)
{
    kb_mjcf_coordinate *found = NULL;
    double range[2] = {0};
    KB_TRY(choose(in, name, &found));
    KB_TRY(read_range(in, value, name->text, range));
    if (in->all.base && found->joint == in->all.base && found->source.field == KB_MJCF_POSITIONS)
        return kb_yaml_fail(name, in->error, "%s takes no limits; %s", name->text,
                            found->coordinate.kind == KB_ATTITUDE
                                ? "limit the height of a body or a site instead"
                                : "the world's min and max bound it");
    const kb_coordinate old = found->coordinate;
    found->coordinate =
        (kb_coordinate){old.name, old.unit, range[0], range[1], old.weight, .kind = KB_LINEAR};
    found->limited = true;
    if (found->source.kind == KB_MJCF_ANGLE)
        found->source.kind = KB_MJCF_NUMBER;
    return KB_OK;
}

/* A list of them comes first, so that it sets the order of the points. */
static kb_status read_coordinates(reader *in)
{
    const kb_yaml *list = kb_yaml_get(in->map, "coordinates");
    const kb_yaml *limits = kb_yaml_get(in->map, "limits");
    const size_t joints = in->all.count;
    KB_TRY(read_points(in));
    for (size_t i = joints; !list && i < in->all.count; i++)
        in->all.list[i].chosen = true;
    kb_mjcf_coordinate *found = NULL;
    for (size_t i = 0; i < kb_yaml_item_count(list); i++)
        KB_TRY(choose(in, kb_yaml_item(list, i), &found));
    KB_TRY(choose_those_named(in));
    KB_TRY(kb_yaml_expect(limits, KB_YAML_MAP, in->error));
    for (size_t i = 0; limits && i < limits->count; i++) {
        if (!kb_yaml_is_unset(limits->items[i]))
            KB_TRY(read_limit(in, limits->keys[i], limits->items[i]));
    }
    if (!list)
        kb_mjcf_choose_the_rest(&in->all);
    return kb_yaml_blame(in->map, kb_mjcf_apply_coordinates(&in->all, in->robot, in->error),
                         in->error);
}

static void write_coordinates(reader *in)
{
    kb_json_raw(&in->json, "coordinates", "[");
    for (size_t i = 0; i < in->robot->states.size; i++)
        kb_json_string(&in->json, NULL, in->robot->states.coordinates[i].name);
    kb_json_close(&in->json, "]");
    kb_json_raw(&in->json, "limits", "{");
    for (const kb_mjcf_coordinate *c = in->all.list; c < in->all.list + in->all.count; c++) {
        if (c->limited)
            kb_json_numbers(&in->json, c->coordinate.name,
                            (const double[]){c->coordinate.min, c->coordinate.max}, 2);
    }
    kb_json_close(&in->json, "}");
}

static bool has_obstacles(const kb_yaml *world)
{
    return kb_yaml_item_count(kb_yaml_get(world, "obstacles")) > 0 || kb_yaml_get(world, "map") ||
           kb_yaml_get(world, "terrain") || kb_yaml_get(world, "forest");
}

static kb_status read_shape(reader *in)
{
    const kb_yaml *value = kb_yaml_get(in->map, "balls");
    const bool careful = has_obstacles(kb_yaml_get(in->problem->map, "world"));
    uint64_t balls = 32;
    for (size_t i = 0; careful && i < in->file->geom_count; i++)
        balls = in->file->geoms[i].mesh && in->file->bodies[in->file->geoms[i].body].mover > 0
                    ? 128
                    : balls;
    KB_TRY(kb_yaml_count(value, &balls, in->error));
    if (balls < 1 || balls > KB_MAX_PARTS)
        return kb_yaml_fail(value, in->error, "balls: must be from 1 to %d", KB_MAX_PARTS);
    kb_json_count(&in->json, "balls", balls);
    return kb_yaml_blame(in->map,
                         kb_mjcf_robot_shape(in->robot, balls, careful, in->travel + 1, in->error),
                         in->error);
}

/* The file's step is the default, and a default edge lasts as long at any other. */
static kb_status choose_steps(const reader *in)
{
    kb_model *model = &in->robot->model;
    double step = model->time_step = in->file->time_step;
    if (!(step >= 1e-6 && step <= 60))
        return kb_yaml_fail(in->map, in->error,
                            "%s: the timestep must be from 1e-6 to 60 s, not %g", in->path, step);
    KB_TRY(kb_yaml_duration(kb_yaml_get(in->problem->map, "time_step"), &step, in->error));
    step = fmax(step, 1e-6);
    model->min_steps = (uint32_t)fmax(round(shortest_edge / step), 1);
    model->max_steps = (uint32_t)fmax(round(longest_edge / step), 2);
    return KB_OK;
}

static kb_status read_choices(reader *in)
{
    in->robot->model = kb_model_mjcf;
    in->robot->file = in->file;
    if (in->file->warning)
        KB_TRY(kb_problem_warn(in->problem->resolved, in->error, "%s: %s", in->path,
                               in->file->warning));
    KB_TRY(choose_steps(in));
    KB_TRY(read_keyframe(in));
    KB_TRY(read_controls(in));
    KB_TRY(kb_mjcf_list_coordinates(in->file, in->memory, &in->all, in->error));
    KB_TRY(read_coordinates(in));
    write_coordinates(in);
    return read_shape(in);
}

/* Where a stored or exported problem has the files that its model names. */
static kb_status read_moved_parts(kb_document *memory, const kb_yaml *list, kb_mjcf_parts *moved,
                                  kb_error *error)
{
    static const char *const known[] = {"name", "file", NULL};
    KB_TRY(kb_yaml_expect(list, KB_YAML_LIST, error));
    moved->count = kb_yaml_item_count(list);
    kb_mjcf_part *parts = kb_document_allocate(memory, moved->count + 1, sizeof *parts);
    if (!(moved->list = parts))
        return kb_fail_memory(error);
    for (size_t i = 0; i < moved->count; i++) {
        const kb_yaml *item = kb_yaml_item(list, i), *name = NULL, *file = NULL;
        KB_TRY(kb_yaml_keys(item, "a model's file", known, error));
        KB_TRY(kb_yaml_require(item, "name", "a model's file", &name, error));
        KB_TRY(kb_yaml_require(item, "file", "a model's file", &file, error));
        KB_TRY(kb_yaml_text(name, &parts[i].name, error));
        KB_TRY(kb_yaml_path(memory, file, &parts[i].path, error));
    }
    return KB_OK;
}

static kb_status read_files(const kb_problem_reader *in, const kb_yaml *map, mjcf_robot *robot,
                            kb_error *error)
{
    kb_resolved_problem *resolved = in->resolved;
    const kb_yaml *file = kb_yaml_get(map, "mjcf");
    kb_mjcf_parts moved;
    KB_TRY(kb_yaml_path(&resolved->memory, file, &robot->path, error));
    KB_TRY(read_moved_parts(&resolved->memory, kb_yaml_get(map, "files"), &moved, error));
    const kb_status status = kb_mjcf_read(in->files, robot->path, &moved, &resolved->mjcf, error);
    if (status == KB_BAD_INPUT)
        KB_TRY(kb_yaml_check_variable(file, error));
    KB_TRY(kb_yaml_blame(file, status, error));
    robot->loaded = resolved->mjcf;
    KB_TRY(kb_problem_keep_file(resolved, robot->path, error));
    for (size_t i = 0; i < robot->loaded->parts.count; i++)
        KB_TRY(kb_yaml_blame(
            file, kb_problem_keep_file(resolved, robot->loaded->parts.list[i].path, error), error));
    return KB_OK;
}

kb_status kb_read_mjcf_robot(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    static const char *const known[] = {"mjcf",        "keyframe", "controls", "limits", "points",
                                        "coordinates", "balls",    "files",    NULL};
    kb_resolved_problem *resolved = in->resolved;
    KB_TRY(kb_yaml_keys(value, "an MJCF robot", known, error));
    mjcf_robot *robot = kb_document_allocate(&resolved->memory, 1, sizeof *robot);
    if (!robot)
        return kb_fail_memory(error);
    KB_TRY(read_files(in, value, robot, error));

    reader own = {in,
                  value,
                  &resolved->memory,
                  robot->path,
                  robot->loaded->mjcf,
                  &robot->described,
                  .error = error};
    const kb_status status = read_choices(&own);
    if (status != KB_OK) {
        kb_text_free(&own.json);
        return status;
    }
    resolved->robot.model = &robot->described.model;
    resolved->robot.description = &robot->described;
    return kb_document_keep(&resolved->memory, &own.json, &robot->json, error);
}

bool kb_write_mjcf_robot(const kb_resolved_problem *resolved, bool for_hash, kb_text *json)
{
    if (!kb_mjcf_robot_of(&resolved->robot))
        return false;
    const mjcf_robot *robot = resolved->robot.description;
    const kb_mjcf_parts *parts = &robot->loaded->parts;
    kb_json_raw(json, "robot", "{");
    if (for_hash) {
        kb_json_count(json, "mjcf", robot->loaded->hash);
    } else {
        kb_json_string(json, "mjcf", robot->path);
        kb_json_raw(json, "files", "[");
        for (const kb_mjcf_part *part = parts->list; part < parts->list + parts->count; part++) {
            kb_json_raw(json, NULL, "{");
            kb_json_string(json, "name", part->name);
            kb_json_string(json, "file", part->path);
            kb_json_close(json, "}");
        }
        kb_json_close(json, "]");
    }
    kb_json_raw(json, NULL, robot->json);
    kb_json_close(json, "}");
    return true;
}
