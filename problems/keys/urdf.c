#include "problems/keys/urdf.h"

#include "core/base/json.h"
#include "models/articulated/articulated.h"
#include "problems/keys/meshes.h"
#include "problems/urdf/read.h"
#include "problems/yaml/named_file.h"
#include "problems/yaml/parameters.h"

static const double max_amount = 1e9; /* of a torque, a speed or a ratio */

static const char *const drives[] = {"torque", "velocity", "force", "speed", NULL};

typedef struct urdf_robot {
    kb_articulated described; /* first, since the robot's description points to it */
    const char *path;
    uint64_t hash;
    const char *json; /* the members after "urdf" */
} urdf_robot;

typedef struct reader {
    const kb_problem_reader *problem;
    const kb_yaml *map;
    kb_document *memory;
    kb_urdf_choices *choices;
    const kb_urdf *urdf;
    kb_error *error;
} reader;

/* Links and joints are named by a name, a list of names, or a map that gives each a number. */

static size_t name_count(const kb_yaml *value)
{
    return value && value->kind == KB_YAML_MAP ? value->count : kb_yaml_item_count(value);
}

/* Leaves `*number` alone if the name has none. */
static kb_status read_named(const reader *in, const kb_yaml *value, size_t index, bool of_joint,
                            size_t *link, double *number)
{
    const bool is_map = value->kind == KB_YAML_MAP;
    const kb_yaml *name = is_map ? value->keys[index] : kb_yaml_item(value, index);
    KB_TRY(kb_yaml_expect(name, KB_YAML_SCALAR, in->error));
    KB_TRY(kb_yaml_blame(name,
                         (of_joint ? kb_urdf_parse_joint : kb_urdf_parse_link)(in->urdf, name->text,
                                                                               link, in->error),
                         in->error));
    if (is_map && !kb_yaml_is_unset(value->items[index]))
        KB_TRY(kb_yaml_number(value->items[index], number, in->error));

    const kb_urdf_joint *joint = &in->urdf->links[*link].joint;
    const kb_link_choice *choice = &in->choices->links[*link];
    if (of_joint && (joint->type == KB_URDF_FIXED || joint->type >= KB_URDF_FLOATING))
        return kb_yaml_fail(name, in->error,
                            "joint \"%s\" is %s; only one that turns or slides can be named here",
                            joint->name, kb_urdf_joint_types[joint->type]);
    if (of_joint && choice->locked)
        return kb_yaml_fail(name, in->error, "joint \"%s\" is locked already", joint->name);
    if (of_joint && choice->group)
        return kb_yaml_fail(name, in->error, "joint \"%s\" is in the control \"%s\" already",
                            joint->name, choice->group->name);
    return KB_OK;
}

static kb_status read_locked(const reader *in, const kb_yaml *value)
{
    for (size_t i = 0, link = 0; i < name_count(value); i++) {
        double position = 0;
        KB_TRY(read_named(in, value, i, true, &link, &position));
        const kb_urdf_joint *joint = &in->urdf->links[link].joint;
        if (position < joint->lower || position > joint->upper || fabs(position) > 1e6)
            return kb_yaml_fail(
                value, in->error,
                "joint \"%s\" is locked at %g, outside its limits [%g, %g]; give {NAME: POSITION}",
                joint->name, position, fmax(joint->lower, -1e6), fmin(joint->upper, 1e6));
        in->choices->links[link] = (kb_link_choice){.locked = true, .position = position};
    }
    return KB_OK;
}

static kb_status read_ground_links(const reader *in, const kb_yaml *value)
{
    const kb_urdf_settings *settings = &in->choices->settings;
    const double max_friction = KB_URDF_MAX_FRICTION;
    if (name_count(value) > 0 && (settings->base == KB_FIXED_BASE || settings->gravity < 1e-6))
        return kb_yaml_fail(value, in->error, "ground_links: a robot on the ground needs %s",
                            settings->base == KB_FIXED_BASE ? "\"base: floating\"" : "gravity");
    for (size_t i = 0, link = 0; i < name_count(value); i++) {
        double friction = settings->friction;
        KB_TRY(read_named(in, value, i, false, &link, &friction));
        const char *name = in->urdf->links[link].name;
        if (in->urdf->links[link].shape_count == 0)
            return kb_yaml_fail(value, in->error,
                                "link \"%s\" has no <collision> shape to stand on", name);
        if (friction < 0 || friction > max_friction)
            return kb_yaml_fail(value, in->error,
                                "the friction of link \"%s\" must be from 0 to %g, not %g", name,
                                max_friction, friction);
        in->choices->links[link].grounded = true;
        in->choices->links[link].friction = friction;
    }
    return KB_OK;
}

/* The group's limits start as the tightest of its joints'. */
static kb_status read_members(const reader *in, const kb_yaml *joints, kb_joint_group *group)
{
    if (name_count(joints) == 0)
        return kb_yaml_fail(joints, in->error, "the control \"%s\" needs a joint", group->name);
    for (size_t i = 0, link = 0; i < name_count(joints); i++) {
        double ratio = 1;
        KB_TRY(read_named(in, joints, i, true, &link, &ratio));
        const kb_urdf_joint *joint = &in->urdf->links[link].joint;
        if (joint->mimics)
            return kb_yaml_fail(
                joints, in->error,
                "joint \"%s\" mimics another, so it cannot be driven; drop its <mimic>",
                joint->name);
        if (fabs(ratio) < 1 / max_amount || fabs(ratio) > max_amount)
            return kb_yaml_fail(joints, in->error,
                                "the size of the ratio of joint \"%s\" must be from %g to %g",
                                joint->name, 1 / max_amount, max_amount);
        in->choices->links[link].group = group;
        in->choices->links[link].ratio = ratio;
        group->max_torque =
            fmin(group->max_torque, joint->effort / (group->by_velocity ? 1 : fabs(ratio)));
        if (group->by_velocity)
            group->max_speed = fmin(group->max_speed, joint->velocity / fabs(ratio));
    }
    return KB_OK;
}

static kb_status read_limit(const reader *in, const kb_yaml *map, const char *key, bool needed,
                            const kb_joint_group *group, double *limit)
{
    const kb_yaml *value = kb_yaml_get(map, key);
    KB_TRY(kb_yaml_positive(value, limit, in->error));
    if (value && *limit > max_amount)
        return kb_yaml_fail(value, in->error, "%s: must be at most %g", key, max_amount);
    if (needed && *limit > max_amount)
        return kb_yaml_fail(
            map, in->error,
            "the control \"%s\" needs \"%s\", since the file's <limit> gives its joints none",
            group->name, key);
    return KB_OK;
}

/* Without "joints", a control drives the joint whose name it has. */
static kb_status read_control(const reader *in, const kb_yaml *name, const kb_yaml *map)
{
    static const char *const known[] = {"joints", "drive", "max_torque", "max_speed", NULL};
    kb_joint_group *group = &in->choices->groups[in->choices->group_count++];
    const kb_yaml *joints = kb_yaml_get(map, "joints");
    const char *label = NULL;
    size_t drive = 0;
    KB_TRY(kb_yaml_label(name, &label, in->error));
    KB_TRY(kb_yaml_keys(map, "a control", known, in->error));
    KB_TRY(kb_yaml_name(kb_yaml_get(map, "drive"), "drive", NULL, kb_name_in_array, drives, &drive,
                        in->error));
    if (kb_compare_names(label, "duration") == 0)
        return kb_yaml_fail(
            name, in->error,
            "a control cannot be called \"duration\", which is a column of a table of controls");

    *group = (kb_joint_group){kb_document_printf(in->memory, "%s", label), drive % 2 == 1, INFINITY,
                              INFINITY};
    if (!group->name)
        return kb_fail_memory(in->error);
    KB_TRY(read_members(in, joints ? joints : name, group));
    KB_TRY(read_limit(in, map, "max_torque", true, group, &group->max_torque));
    return read_limit(in, map, "max_speed", group->by_velocity, group, &group->max_speed);
}

static kb_status read_controls(const reader *in)
{
    const kb_yaml *controls = kb_yaml_get(in->map, "controls");
    if (!controls || controls->kind != KB_YAML_MAP || controls->count == 0)
        return kb_yaml_fail(controls ? controls : in->map, in->error,
                            "a URDF robot needs its controls by name, such as controls: {left: "
                            "{joints: [A, B], drive: velocity, max_speed: 10, max_torque: 5}}");
    if (controls->count > KB_MAX_COORDINATES)
        return kb_yaml_fail(controls, in->error, "a robot has at most %d controls",
                            KB_MAX_COORDINATES);
    for (size_t i = 0; i < controls->count; i++) {
        if (!kb_yaml_is_unset(controls->items[i]))
            KB_TRY(read_control(in, controls->keys[i], controls->items[i]));
    }
    return in->choices->group_count > 0
               ? KB_OK
               : kb_yaml_fail(controls, in->error, "every control is null");
}

/* Limits that are equal hold a joint there. One that is driven, or that the start names, was meant
 * to move, and is refused later. */
static kb_status lock_joints_without_room(const reader *in)
{
    const kb_yaml *start = kb_yaml_get(in->problem->map, "start");
    bool warned = false;
    for (size_t i = 1; i < in->urdf->link_count; i++) {
        const kb_urdf_joint *joint = &in->urdf->links[i].joint;
        kb_link_choice *choice = &in->choices->links[i];
        if (joint->lower != joint->upper || fabs(joint->lower) > 1e6 || joint->mimics ||
            choice->locked || choice->group || kb_yaml_get(start, joint->name))
            continue;
        *choice = (kb_link_choice){.locked = true, .position = joint->lower};
        if (!warned)
            KB_TRY(kb_problem_warn(in->problem->resolved, in->error,
                                   "%s:%zu: joint \"%s\" is locked, as is any whose limits are "
                                   "equal; make it continuous if it should turn freely",
                                   in->choices->path, joint->line, joint->name));
        warned = true;
    }
    return KB_OK;
}

/* The shapes of a fixed base, and of what is held to it, are left out. */
static kb_status read_meshes(const reader *in)
{
    const kb_urdf_link *links = in->urdf->links;
    bool still[KB_URDF_MAX_LINKS] = {in->choices->settings.base == KB_FIXED_BASE};
    for (size_t i = 1; i < in->urdf->link_count; i++) {
        size_t leader = i;
        while (!in->choices->links[leader].locked && links[leader].joint.mimics)
            leader = links[leader].joint.leader;
        still[i] = still[links[i].parent] &&
                   (links[i].joint.type == KB_URDF_FIXED || in->choices->links[leader].locked);
    }
    KB_TRY(kb_urdf_refuse_meshes(in->urdf, in->choices->path, still, in->error));
    return kb_read_meshes(in->problem, in->map, in->choices->path, still, &in->choices->urdf,
                          in->error);
}

static kb_status read_settings(const reader *in)
{
    double values[KB_MAX_PARAMETERS];
    KB_TRY(kb_read_parameter_members(in->map, kb_articulated_settings, values, in->error));
    in->choices->settings = KB_BIND(kb_urdf_settings, kb_articulated_settings, values);
    if (!kb_yaml_get(in->map, "base") && in->urdf->link_count > 1 &&
        in->urdf->links[1].joint.type == KB_URDF_FLOATING)
        in->choices->settings.base = KB_FLOATING_BASE;
    return KB_OK;
}

static kb_status read_choices(const reader *in)
{
    KB_TRY(read_settings(in));
    KB_TRY(read_locked(in, kb_yaml_get(in->map, "locked")));
    KB_TRY(read_controls(in));
    KB_TRY(lock_joints_without_room(in));
    KB_TRY(read_meshes(in));
    return read_ground_links(in, kb_yaml_get(in->map, "ground_links"));
}

static void write_control(const kb_urdf_choices *c, const kb_joint_group *group, kb_text *json)
{
    kb_json_raw(json, group->name, "{");
    kb_json_raw(json, "joints", "{");
    for (size_t i = 0; i < c->urdf->link_count; i++) {
        if (c->links[i].group == group)
            kb_json_number(json, c->urdf->links[i].joint.name, c->links[i].ratio);
    }
    kb_json_close(json, "}");
    kb_json_string(json, "drive", drives[group->by_velocity]);
    kb_json_number(json, "max_torque", group->max_torque);
    if (isfinite(group->max_speed))
        kb_json_number(json, "max_speed", group->max_speed);
    kb_json_close(json, "}");
}

static void write_choices(const kb_urdf_choices *c, kb_text *json)
{
    double values[KB_MAX_PARAMETERS];
    KB_UNBIND(kb_urdf_settings, &c->settings, kb_articulated_settings, values);
    kb_write_parameter_members(json, kb_articulated_settings, values);
    kb_json_raw(json, "controls", "{");
    for (size_t i = 0; i < c->group_count; i++)
        write_control(c, &c->groups[i], json);
    kb_json_close(json, "}");
    kb_json_raw(json, "locked", "{");
    for (size_t i = 0; i < c->urdf->link_count; i++) {
        if (c->links[i].locked)
            kb_json_number(json, c->urdf->links[i].joint.name, c->links[i].position);
    }
    kb_json_close(json, "}");
    kb_json_raw(json, "ground_links", "{");
    for (size_t i = 0; i < c->urdf->link_count; i++) {
        if (c->links[i].grounded)
            kb_json_number(json, c->urdf->links[i].name, c->links[i].friction);
    }
    kb_json_close(json, "}");
}

/* Problems tell names apart by kb_compare_names, and `yaw` and `t` have meanings of their own. */
static kb_status check_names(const reader *in, const kb_articulated *robot)
{
    const kb_space *states = &robot->states;
    const bool floats = robot->mechanism.links[0].joint == KB_FREE;
    for (size_t i = 0; i < states->size; i++) {
        const char *name = states->coordinates[i].name;
        bool taken =
            kb_compare_names(name, "t") == 0 || (floats && kb_compare_names(name, "yaw") == 0);
        for (size_t k = 0; k < i; k++)
            taken = taken || kb_compare_names(name, states->coordinates[k].name) == 0;
        if (taken)
            return kb_yaml_fail(in->map, in->error,
                                "a joint of %s gives a coordinate the name \"%s\", which is taken; "
                                "rename the joint",
                                in->choices->path, name);
    }
    return KB_OK;
}

kb_status kb_urdf_warn_of_limits(const kb_urdf *urdf, const char *path,
                                 kb_resolved_problem *resolved, kb_error *error)
{
    const kb_urdf_joint *first = NULL;
    size_t count = 0;
    for (const kb_urdf_link *link = urdf->links; link < urdf->links + urdf->link_count; link++) {
        if (link->joint.inverted && count++ == 0)
            first = &link->joint;
    }
    if (!first)
        return KB_OK;
    return kb_problem_warn(resolved, error,
                           "%s:%zu: joint \"%s\" has its lower limit above its upper, which is "
                           "taken as no limits%s",
                           path, first->line, first->name, count > 1 ? "; so have others" : "");
}

static kb_status warn_if_shapeless(const reader *in, const kb_articulated *robot)
{
    const kb_yaml *world = kb_yaml_get(in->problem->map, "world");
    bool matters = kb_yaml_item_count(kb_yaml_get(world, "obstacles")) > 0 ||
                   kb_yaml_get(world, "terrain") || kb_yaml_get(world, "map") ||
                   kb_yaml_get(world, "forest");
    for (size_t i = 0; i < robot->ball_count; i++)
        matters = matters && robot->balls[i].radius == 0;
    if (!matters)
        return KB_OK;
    return kb_problem_warn(in->problem->resolved, in->error,
                           "%s: no link that moves has a <collision> shape, so only their centres "
                           "of mass meet obstacles; <visual> shapes do not count",
                           in->choices->path);
}

static kb_status build(const reader *in, urdf_robot *robot)
{
    KB_TRY(kb_urdf_warn_of_limits(in->urdf, robot->path, in->problem->resolved, in->error));
    KB_TRY(read_choices(in));
    KB_TRY(kb_articulate(in->choices, &robot->described, in->error));
    KB_TRY(check_names(in, &robot->described));
    KB_TRY(warn_if_shapeless(in, &robot->described));
    robot->hash = kb_urdf_hash(in->choices->urdf);
    kb_text json = {0};
    write_choices(in->choices, &json);
    return kb_document_keep(in->memory, &json, &robot->json, in->error);
}

static kb_status check_keys(const kb_problem_reader *in, const kb_yaml *map, kb_error *error)
{
    const char *known[4 + KB_MAX_PARAMETERS + 1] = {"urdf", "controls", "locked", "ground_links"};
    for (size_t i = 0; kb_articulated_settings[i].name; i++)
        known[4 + i] = kb_articulated_settings[i].name;
    const kb_yaml *parameters = kb_yaml_get(in->map, "parameters");
    if (parameters && parameters->kind == KB_YAML_MAP && parameters->count > 0)
        return kb_yaml_fail(parameters->keys[0], error,
                            "a URDF robot has no parameters; its settings go beside \"urdf\"");
    return kb_yaml_keys(map, "a URDF robot", known, error);
}

kb_status kb_read_urdf_robot(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    kb_resolved_problem *resolved = in->resolved;
    const kb_yaml *file = NULL;
    KB_TRY(check_keys(in, value, error));
    KB_TRY(kb_yaml_require(value, "urdf", "a robot that is not built in", &file, error));
    urdf_robot *robot = kb_document_allocate(&resolved->memory, 1, sizeof *robot);
    if (!robot)
        return kb_fail_memory(error);
    KB_TRY(kb_yaml_path(&resolved->memory, file, &robot->path, error));
    resolved->files[resolved->file_count++] = robot->path;
    resolved->robot.model = &kb_model_urdf;
    resolved->robot.description = &robot->described;

    kb_urdf *urdf = NULL;
    KB_TRY(kb_yaml_blame(file, kb_urdf_read(in->files, robot->path, &urdf, error), error));
    kb_urdf_choices choices = {urdf, .path = robot->path};
    const kb_status status =
        build(&(reader){in, value, &resolved->memory, &choices, urdf, error}, robot);
    kb_release_shared(urdf);
    return status;
}

bool kb_write_urdf_robot(const kb_resolved_problem *resolved, bool for_hash, kb_text *json)
{
    if (resolved->robot.model != &kb_model_urdf)
        return false;
    const urdf_robot *robot = resolved->robot.description;
    kb_json_raw(json, "robot", "{");
    if (for_hash)
        kb_json_count(json, "urdf", robot->hash);
    else
        kb_json_string(json, "urdf", robot->path);
    if (!for_hash)
        kb_write_meshes(resolved, json);
    kb_json_raw(json, NULL, robot->json);
    kb_json_close(json, "}");
    return true;
}
