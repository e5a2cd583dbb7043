/* A URDF robot's controls, and the joints and thrusters that they drive. */
#include "core/base/json.h"
#include "problems/keys/robots/urdf_reader.h"
#include "problems/urdf/read.h"

typedef kb_urdf_reader reader;

static const double max_amount = 1e9; /* of a torque, a speed, a thrust or a ratio */
static const double default_gain = 20;

/* Each kb_drive, and then other words for the first two. */
static const char *const drives[] = {"torque", "velocity", "position", "thrust",
                                     "force",  "speed",    NULL};

size_t kb_urdf_name_count(const kb_yaml *value)
{
    return value && value->kind == KB_YAML_MAP ? value->count : kb_yaml_item_count(value);
}

kb_status kb_read_urdf_name(const reader *in, const kb_yaml *value, size_t index, bool of_joint,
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

static kb_status read_amount(const reader *in, const kb_yaml *map, const char *key, double *amount)
{
    const kb_yaml *value = kb_yaml_get(map, key);
    KB_TRY(kb_yaml_number(value, amount, in->error));
    if (value && !(fabs(*amount) <= max_amount))
        return kb_yaml_fail(value, in->error, "%s: its size must be at most %g", key, max_amount);
    return KB_OK;
}

static kb_thruster *thruster_on(kb_urdf_choices *c, size_t link)
{
    for (kb_thruster *t = c->thrusters; t < c->thrusters + c->thruster_count; t++) {
        if (t->link == link)
            return t;
    }
    return NULL;
}

static kb_status read_thruster(const reader *in, const kb_yaml *name, const kb_yaml *map)
{
    static const char *const known[] = {"max_thrust", "min_thrust", "axis", "torque_per_thrust",
                                        NULL};
    kb_thruster thruster = {0};
    const kb_yaml *most = NULL;
    double axis[3] = {0, 0, 1};
    KB_TRY(kb_read_urdf_name(in, name, 0, false, &thruster.link, NULL));
    KB_TRY(kb_yaml_keys(map, "a thruster", known, in->error));
    KB_TRY(kb_yaml_require(map, "max_thrust", "a thruster", &most, in->error));
    KB_TRY(read_amount(in, map, "max_thrust", &thruster.max_thrust));
    KB_TRY(read_amount(in, map, "min_thrust", &thruster.min_thrust));
    KB_TRY(read_amount(in, map, "torque_per_thrust", &thruster.torque_per_thrust));
    KB_TRY(kb_yaml_metres(kb_yaml_get(map, "axis"), 3, axis, in->error));
    thruster.axis = kb_vector_of(axis);
    if (!(thruster.min_thrust < thruster.max_thrust))
        return kb_yaml_fail(most, in->error, "max_thrust: must be above min_thrust, which is %g",
                            thruster.min_thrust);
    if (kb_norm(thruster.axis) < 1e-9)
        return kb_yaml_fail(kb_yaml_get(map, "axis"), in->error, "axis: has no length");
    if (thruster_on(in->choices, thruster.link))
        return kb_yaml_fail(name, in->error, "link \"%s\" has a thruster already", name->text);
    if (in->choices->thruster_count == KB_MAX_THRUSTERS)
        return kb_yaml_fail(name, in->error, "a robot has at most %d thrusters", KB_MAX_THRUSTERS);
    in->choices->thrusters[in->choices->thruster_count++] = thruster;
    return KB_OK;
}

static kb_status read_thrusters(const reader *in, const kb_yaml *map)
{
    if (map && map->kind != KB_YAML_MAP)
        return kb_yaml_fail(map, in->error,
                            "thrusters: expected links by name, such as {LINK: {max_thrust: 5}}");
    for (size_t i = 0; map && i < map->count; i++) {
        if (!kb_yaml_is_unset(map->items[i]))
            KB_TRY(read_thruster(in, map->keys[i], map->items[i]));
    }
    return KB_OK;
}

/* Keeps the control's range to where `ratio` times it is from `lower` to `upper`. */
static void narrow(kb_joint_group *group, double ratio, double lower, double upper)
{
    group->min = fmax(group->min, (ratio > 0 ? lower : upper) / ratio);
    group->max = fmin(group->max, (ratio > 0 ? upper : lower) / ratio);
}

static kb_status add_thruster(const reader *in, const kb_yaml *place, size_t link, double ratio,
                              kb_joint_group *group)
{
    kb_thruster *thruster = thruster_on(in->choices, link);
    if (!thruster)
        return kb_yaml_fail(place, in->error, "link \"%s\" is not among the robot's \"thrusters\"",
                            in->urdf->links[link].name);
    thruster->weights[group - in->choices->groups] = ratio;
    narrow(group, ratio, thruster->min_thrust, thruster->max_thrust);
    return KB_OK;
}

static kb_status add_joint(const reader *in, const kb_yaml *place, size_t link, double ratio,
                           kb_joint_group *group)
{
    const kb_urdf_joint *joint = &in->urdf->links[link].joint;
    if (joint->mimics)
        return kb_yaml_fail(place, in->error, "joint \"%s\" mimics \"%s\", so drive that one",
                            joint->name, in->urdf->links[joint->leader].joint.name);
    in->choices->links[link].group = group;
    in->choices->links[link].ratio = ratio;
    group->max_torque =
        fmin(group->max_torque, joint->effort / (kb_is_servo(group) ? 1 : fabs(ratio)));
    if (group->drive == KB_BY_VELOCITY)
        group->max_speed = fmin(group->max_speed, joint->velocity / fabs(ratio));
    if (group->drive == KB_BY_POSITION) {
        const bool endless = joint->type == KB_URDF_CONTINUOUS;
        group->max_speed = fmin(group->max_speed, joint->velocity);
        narrow(group, ratio, endless ? -KB_PI : joint->lower, endless ? KB_PI : joint->upper);
    }
    return KB_OK;
}

/* The group's limits start as the tightest of its members'. */
static kb_status read_members(const reader *in, const kb_yaml *names, kb_joint_group *group)
{
    const bool of_joints = group->drive != KB_BY_THRUST;
    if (kb_urdf_name_count(names) == 0)
        return kb_yaml_fail(names, in->error, "the control \"%s\" needs a %s", group->name,
                            of_joints ? "joint" : "thruster");
    for (size_t i = 0, link = 0; i < kb_urdf_name_count(names); i++) {
        double ratio = 1;
        KB_TRY(kb_read_urdf_name(in, names, i, of_joints, &link, &ratio));
        const kb_urdf_link *member = &in->urdf->links[link];
        if (fabs(ratio) < 1 / max_amount || fabs(ratio) > max_amount)
            return kb_yaml_fail(
                names, in->error, "the size of the ratio of %s \"%s\" must be from %g to %g",
                of_joints ? "joint" : "thruster", of_joints ? member->joint.name : member->name,
                1 / max_amount, max_amount);
        KB_TRY((of_joints ? add_joint : add_thruster)(in, names, link, ratio, group));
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

/* What bounds a control of effort or velocity both ways; the others have no such one. */
static double even_limit(const kb_joint_group *group)
{
    return group->drive == KB_BY_EFFORT     ? group->max_torque
           : group->drive == KB_BY_VELOCITY ? group->max_speed
                                            : INFINITY;
}

/* Where the members set no range, as thrusters that pull against each other do not, `max` bounds
 * the control both ways. */
static kb_status read_range(const reader *in, const kb_yaml *map, kb_joint_group *group)
{
    const double limit = even_limit(group);
    narrow(group, 1, -limit, limit);
    const bool open = !(group->min < group->max) || !(group->max - group->min <= 2 * max_amount);
    if (open && !kb_yaml_get(map, "max"))
        return kb_yaml_fail(
            map, in->error,
            "the control \"%s\" needs \"max\", since its %s' limits give it no range", group->name,
            group->drive == KB_BY_THRUST ? "thrusters" : "joints");
    KB_TRY(read_amount(in, map, "max", &group->max));
    group->min = open ? -group->max : group->min;
    KB_TRY(read_amount(in, map, "min", &group->min));
    if (!(group->min < group->max))
        return kb_yaml_fail(map, in->error,
                            "the control \"%s\" has a min of %g, which is not under its max of %g",
                            group->name, group->min, group->max);
    if (group->min < -limit || group->max > limit)
        return kb_yaml_fail(map, in->error, "the control \"%s\" has a range past its %s of %g",
                            group->name, group->drive == KB_BY_EFFORT ? "max_torque" : "max_speed",
                            limit);
    return KB_OK;
}

static kb_status add_group(const reader *in, const kb_yaml *place, const char *name, kb_drive drive,
                           kb_joint_group **group)
{
    kb_urdf_choices *c = in->choices;
    if (kb_compare_names(name, "duration") == 0)
        return kb_yaml_fail(
            place, in->error,
            "a control cannot be called \"duration\", which is a column of a table of controls");
    for (size_t i = 0; i < c->group_count; i++) {
        if (kb_compare_names(name, c->groups[i].name) == 0)
            return kb_yaml_fail(place, in->error, "two controls are called \"%s\"", name);
    }
    if (c->group_count == KB_MAX_COORDINATES)
        return kb_yaml_fail(place, in->error, "a robot has at most %d controls",
                            KB_MAX_COORDINATES);
    *group = &c->groups[c->group_count++];
    **group = (kb_joint_group){kb_document_printf(in->memory, "%s", name),
                               drive,
                               -INFINITY,
                               INFINITY,
                               INFINITY,
                               INFINITY,
                               default_gain};
    return (*group)->name ? KB_OK : kb_fail_memory(in->error);
}

/* A control that says nothing of its members drives the thruster or joint whose name it has. */
static kb_status read_drive(const reader *in, const char *name, const kb_yaml *map, kb_drive *drive)
{
    static const char *const all[] = {"joints", "thrusters", "drive", "max_torque", "max_speed",
                                      "gain",   "min",       "max",   NULL};
    static const char *const of_thrust[] = {"thrusters", "drive", "min", "max", NULL};
    KB_TRY(kb_yaml_keys(map, "a control", all, in->error));
    const int link = kb_urdf_find_link(in->urdf, name);
    const bool thrusts =
        kb_yaml_get(map, "thrusters") ||
        (!kb_yaml_get(map, "joints") && link >= 0 && thruster_on(in->choices, (size_t)link));
    size_t index = thrusts ? KB_BY_THRUST : KB_BY_EFFORT;
    KB_TRY(kb_yaml_name(kb_yaml_get(map, "drive"), "drive", NULL, kb_name_in_array, drives, &index,
                        in->error));
    *drive = (kb_drive)(index % (KB_BY_THRUST + 1));
    if (*drive == KB_BY_THRUST)
        return kb_yaml_keys(map, "a control of thrust", of_thrust, in->error);
    if (kb_yaml_get(map, "thrusters"))
        return kb_yaml_fail(map, in->error, "a control of thrusters has the drive \"thrust\"");
    if (*drive != KB_BY_POSITION && kb_yaml_get(map, "gain"))
        return kb_yaml_fail(kb_yaml_get(map, "gain"), in->error,
                            "gain: is for \"drive: position\"");
    return KB_OK;
}

static kb_status read_control(const reader *in, const kb_yaml *name, const kb_yaml *map)
{
    kb_joint_group *group = NULL;
    const char *label = NULL;
    kb_drive drive = KB_BY_EFFORT;
    KB_TRY(kb_yaml_label(name, &label, in->error));
    KB_TRY(read_drive(in, label, map, &drive));
    KB_TRY(add_group(in, name, label, drive, &group));

    const kb_yaml *members = kb_yaml_get(map, drive == KB_BY_THRUST ? "thrusters" : "joints");
    KB_TRY(read_members(in, members ? members : name, group));
    if (drive == KB_BY_POSITION && group->max_speed > max_amount)
        group->max_speed = in->choices->settings.max_joint_speed;
    KB_TRY(read_limit(in, map, "max_torque", drive != KB_BY_THRUST, group, &group->max_torque));
    KB_TRY(read_limit(in, map, "max_speed", drive == KB_BY_VELOCITY, group, &group->max_speed));
    KB_TRY(read_limit(in, map, "gain", false, group, &group->gain));
    return read_range(in, map, group);
}

/* One that no control drives becomes a control. A propeller that spins freely about its thrust is
 * locked, or its reaction would turn it and not the robot. */
static kb_status finish_thruster(const reader *in, const kb_thruster *thruster)
{
    const kb_urdf_link *link = &in->urdf->links[thruster->link];
    kb_link_choice *choice = &in->choices->links[thruster->link];
    if (link->joint.type == KB_URDF_CONTINUOUS && !choice->group && !choice->locked &&
        kb_norm(kb_cross(link->joint.axis, thruster->axis)) < 0.01 * kb_norm(thruster->axis))
        choice->locked = true;

    for (size_t i = 0; i < in->choices->group_count; i++) {
        if (thruster->weights[i] != 0)
            return KB_OK;
    }
    const kb_yaml *place = kb_yaml_get(in->map, "thrusters");
    kb_joint_group *group = NULL;
    KB_TRY(add_group(in, place, link->name, KB_BY_THRUST, &group));
    return add_thruster(in, place, thruster->link, 1, group);
}

kb_status kb_read_urdf_controls(const reader *in)
{
    const kb_yaml *controls = kb_yaml_get(in->map, "controls");
    KB_TRY(read_thrusters(in, kb_yaml_get(in->map, "thrusters")));
    if ((controls && controls->kind != KB_YAML_MAP) ||
        (kb_urdf_name_count(controls) == 0 && in->choices->thruster_count == 0))
        return kb_yaml_fail(controls ? controls : in->map, in->error,
                            "a URDF robot needs its controls by name, such as controls: {left: "
                            "{joints: [A, B], drive: velocity, max_speed: 10, max_torque: 5}}");
    for (size_t i = 0; controls && i < controls->count; i++) {
        if (!kb_yaml_is_unset(controls->items[i]))
            KB_TRY(read_control(in, controls->keys[i], controls->items[i]));
    }
    for (size_t i = 0; i < in->choices->thruster_count; i++)
        KB_TRY(finish_thruster(in, &in->choices->thrusters[i]));
    return in->choices->group_count > 0
               ? KB_OK
               : kb_yaml_fail(controls ? controls : in->map, in->error, "every control is null");
}

static void write_control(const kb_urdf_choices *c, size_t index, kb_text *json)
{
    const kb_joint_group *group = &c->groups[index];
    kb_json_raw(json, group->name, "{");
    kb_json_raw(json, group->drive == KB_BY_THRUST ? "thrusters" : "joints", "{");
    for (size_t i = 0; i < c->urdf->link_count; i++) {
        if (c->links[i].group == group)
            kb_json_number(json, c->urdf->links[i].joint.name, c->links[i].ratio);
    }
    for (const kb_thruster *t = c->thrusters; t < c->thrusters + c->thruster_count; t++) {
        if (t->weights[index] != 0)
            kb_json_number(json, c->urdf->links[t->link].name, t->weights[index]);
    }
    kb_json_close(json, "}");
    kb_json_string(json, "drive", drives[group->drive]);
    if (isfinite(group->max_torque))
        kb_json_number(json, "max_torque", group->max_torque);
    if (isfinite(group->max_speed))
        kb_json_number(json, "max_speed", group->max_speed);
    if (group->drive == KB_BY_POSITION)
        kb_json_number(json, "gain", group->gain);
    if (group->min != -even_limit(group) || group->max != even_limit(group)) {
        kb_json_number(json, "min", group->min);
        kb_json_number(json, "max", group->max);
    }
    kb_json_close(json, "}");
}

void kb_write_urdf_controls(const kb_urdf_choices *c, kb_text *json)
{
    kb_json_raw(json, "controls", "{");
    for (size_t i = 0; i < c->group_count; i++)
        write_control(c, i, json);
    kb_json_close(json, "}");
    if (c->thruster_count == 0)
        return;
    kb_json_raw(json, "thrusters", "{");
    for (const kb_thruster *t = c->thrusters; t < c->thrusters + c->thruster_count; t++) {
        kb_json_raw(json, c->urdf->links[t->link].name, "{");
        kb_json_number(json, "min_thrust", t->min_thrust);
        kb_json_number(json, "max_thrust", t->max_thrust);
        kb_json_numbers(json, "axis", (const double[]){t->axis.x, t->axis.y, t->axis.z}, 3);
        kb_json_number(json, "torque_per_thrust", t->torque_per_thrust);
        kb_json_close(json, "}");
    }
    kb_json_close(json, "}");
}
