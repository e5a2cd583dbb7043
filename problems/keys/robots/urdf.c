#include "problems/keys/robots/urdf.h"

#include "core/base/json.h"
#include "problems/keys/robots/meshes.h"
#include "problems/keys/robots/urdf_reader.h"
#include "problems/keys/robots/xacro.h"
#include "problems/yaml/named_file.h"
#include "problems/yaml/parameters.h"

typedef kb_urdf_reader reader;

typedef struct urdf_robot {
    kb_articulated described; /* first, since the robot's description points to it */
    kb_description file;
    uint64_t hash;
    const char *json; /* the members after "urdf" */
} urdf_robot;

static kb_status read_locked(const reader *in, const kb_yaml *value)
{
    for (size_t i = 0, link = 0; i < kb_urdf_name_count(value); i++) {
        double position = 0;
        KB_TRY(kb_read_urdf_name(in, value, i, true, &link, &position));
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
    if (kb_urdf_name_count(value) > 0 &&
        (settings->base == KB_FIXED_BASE || settings->gravity < 1e-6))
        return kb_yaml_fail(value, in->error, "ground_links: a robot on the ground needs %s",
                            settings->base == KB_FIXED_BASE ? "\"base: floating\"" : "gravity");
    for (size_t i = 0, link = 0; i < kb_urdf_name_count(value); i++) {
        double friction = settings->friction;
        KB_TRY(kb_read_urdf_name(in, value, i, false, &link, &friction));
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

static bool can_stop(const kb_urdf_joint *joint)
{
    return (joint->type == KB_URDF_REVOLUTE || joint->type == KB_URDF_PRISMATIC) &&
           !joint->mimics && (isfinite(joint->lower) || isfinite(joint->upper));
}

/* A switch for every joint that has limits, or names. */
static kb_status read_stops(const reader *in, const kb_yaml *value)
{
    bool all = false;
    if (value && value->kind == KB_YAML_SCALAR && kb_urdf_find_joint(in->urdf, value->text) < 0 &&
        kb_yaml_switch(value, &all, in->error) == KB_OK) {
        for (size_t i = 1; i < in->urdf->link_count; i++)
            in->choices->links[i].stops =
                all && !in->choices->links[i].locked && can_stop(&in->urdf->links[i].joint);
        return KB_OK;
    }
    if (value && value->kind == KB_YAML_MAP)
        return kb_yaml_fail(value, in->error, "stops: expected true, false or a list of joints");
    for (size_t i = 0, link = 0; i < kb_yaml_item_count(value); i++) {
        KB_TRY(kb_read_urdf_name(in, value, i, true, &link, NULL));
        const kb_urdf_joint *joint = &in->urdf->links[link].joint;
        if (!can_stop(joint))
            return kb_yaml_fail(value, in->error, "stops: joint \"%s\" %s", joint->name,
                                joint->mimics ? "mimics another, so name that one"
                                              : "has no limits");
        in->choices->links[link].stops = true;
    }
    return KB_OK;
}

/* A frame for a sensor, say, may hang on a joint with nothing after it to move. */
static kb_status lock_joints_without_load(const reader *in)
{
    const kb_yaml *start = kb_yaml_get(in->problem->map, "start");
    const kb_urdf_link *links = in->urdf->links;
    bool needed[KB_URDF_MAX_LINKS] = {0}, warned = false;
    for (size_t i = 0; i < in->choices->thruster_count; i++)
        needed[in->choices->thrusters[i].link] = true;
    for (size_t i = 1; i < in->urdf->link_count; i++)
        needed[links[i].joint.leader] |= links[i].joint.mimics;
    for (size_t i = in->urdf->link_count; i-- > 1;) {
        const kb_urdf_link *link = &links[i];
        needed[i] |= link->mass > 0 || link->shape_count > 0 || in->choices->links[i].group ||
                     link->inertia[0][0] != 0 || link->inertia[1][1] != 0 ||
                     link->inertia[2][2] != 0 || kb_yaml_get(start, link->joint.name);
        needed[link->parent] |= needed[i];
        if (needed[i] || in->choices->links[i].locked || link->joint.mimics ||
            link->joint.type == KB_URDF_FIXED || link->joint.type >= KB_URDF_FLOATING)
            continue;
        in->choices->links[i] = (kb_link_choice){
            .locked = true, .position = fmin(fmax(0, link->joint.lower), link->joint.upper)};
        if (!warned)
            KB_TRY(kb_problem_warn(in->problem->resolved, in->error,
                                   "%s:%zu: joint \"%s\" is locked, as is any that moves neither "
                                   "mass nor shape",
                                   in->choices->path, link->joint.line, link->joint.name));
        warned = true;
    }
    return KB_OK;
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

/* The shapes of a fixed base, and of what is held to it, matter only to the robot itself. */
static kb_status read_meshes(const reader *in)
{
    const kb_urdf_link *links = in->urdf->links;
    bool still[KB_URDF_MAX_LINKS] = {in->choices->settings.base == KB_FIXED_BASE &&
                                     !in->choices->self_collision};
    for (size_t i = 1; i < in->urdf->link_count; i++) {
        size_t leader = i;
        while (!in->choices->links[leader].locked && links[leader].joint.mimics)
            leader = links[leader].joint.leader;
        still[i] = still[links[i].parent] &&
                   (links[i].joint.type == KB_URDF_FIXED || in->choices->links[leader].locked);
    }
    KB_TRY(kb_read_meshes(in->problem, in->map, in->choices->path, still, &in->choices->urdf,
                          in->error));
    const kb_loaded_urdf *loaded = in->problem->resolved->meshes;
    if (loaded && loaded->mesh_count > 0 && !kb_yaml_get(in->map, "balls"))
        in->choices->settings.balls = KB_URDF_MESH_BALLS;
    return KB_OK;
}

static kb_status read_settings(const reader *in)
{
    double values[KB_MAX_PARAMETERS];
    KB_TRY(kb_read_parameter_members(in->map, kb_articulated_settings, values, in->error));
    in->choices->settings = KB_BIND(kb_urdf_settings, kb_articulated_settings, values);
    if (!kb_yaml_get(in->map, "base") && in->urdf->link_count > 1 &&
        in->urdf->links[1].joint.type == KB_URDF_FLOATING)
        in->choices->settings.base = KB_FLOATING_BASE;
    in->choices->self_collision = kb_yaml_get(in->map, "srdf") || kb_yaml_get(in->map, "allowed");
    return kb_yaml_switch(kb_yaml_get(in->map, "self_collision"), &in->choices->self_collision,
                          in->error);
}

static kb_status read_choices(const reader *in)
{
    KB_TRY(read_settings(in));
    KB_TRY(read_locked(in, kb_yaml_get(in->map, "locked")));
    KB_TRY(read_stops(in, kb_yaml_get(in->map, "stops")));
    KB_TRY(kb_read_urdf_controls(in));
    KB_TRY(lock_joints_without_room(in));
    KB_TRY(lock_joints_without_load(in));
    KB_TRY(read_meshes(in));
    return read_ground_links(in, kb_yaml_get(in->map, "ground_links"));
}

static void write_stops(const kb_urdf_choices *c, kb_text *json)
{
    size_t count = 0;
    for (size_t i = 0; i < c->urdf->link_count; i++) {
        if (!c->links[i].stops)
            continue;
        if (count++ == 0)
            kb_json_raw(json, "stops", "[");
        kb_json_string(json, NULL, c->urdf->links[i].joint.name);
    }
    if (count > 0)
        kb_json_close(json, "]");
}

static void write_choices(const kb_urdf_choices *c, kb_text *json)
{
    double values[KB_MAX_PARAMETERS];
    KB_UNBIND(kb_urdf_settings, &c->settings, kb_articulated_settings, values);
    kb_write_parameter_members(json, kb_articulated_settings, values);
    kb_write_urdf_controls(c, json);
    write_stops(c, json);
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
    const kb_urdf_joint *first = NULL, *orphan = NULL;
    size_t count = 0;
    for (const kb_urdf_link *link = urdf->links; link < urdf->links + urdf->link_count; link++) {
        if (link->joint.inverted && count++ == 0)
            first = &link->joint;
        if (link->joint.orphaned && !orphan)
            orphan = &link->joint;
    }
    if (orphan)
        KB_TRY(kb_problem_warn(resolved, error,
                               "%s:%zu: joint \"%s\" moves by itself, as does any that mimics a "
                               "joint that is not there",
                               path, orphan->line, orphan->name));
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
    KB_TRY(kb_urdf_warn_of_limits(in->urdf, robot->file.path, in->problem->resolved, in->error));
    KB_TRY(read_choices(in));
    KB_TRY(kb_articulate(in->choices, &robot->described, in->error));
    KB_TRY(kb_keep_urdf_source(in->problem->resolved, &robot->file, &robot->described.source,
                               in->error));
    KB_TRY(check_names(in, &robot->described));
    if (*robot->described.warning.message)
        KB_TRY(kb_problem_warn(in->problem->resolved, in->error, "%s",
                               robot->described.warning.message));
    KB_TRY(warn_if_shapeless(in, &robot->described));
    robot->hash = kb_urdf_hash(in->choices->urdf);
    kb_text json = {0};
    write_choices(in->choices, &json);
    const kb_status status = kb_read_urdf_self_collision(in, &robot->described, &json);
    if (status != KB_OK) {
        kb_text_free(&json);
        return status;
    }
    return kb_document_keep(in->memory, &json, &robot->json, in->error);
}

static kb_status check_keys(const kb_problem_reader *in, const kb_yaml *map, kb_error *error)
{
    const char *known[2 * KB_MAX_PARAMETERS] = {
        "urdf",         "controls", "thrusters",      "locked",         "stops",
        "ground_links", "meshes",   "mesh_tolerance", "self_collision", "srdf",
        "allowed",      "args",     "xacro"};
    size_t count = 0;
    while (known[count])
        count++;
    for (size_t i = 0; kb_articulated_settings[i].name; i++)
        known[count++] = kb_articulated_settings[i].name;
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
    resolved->robot.model = &kb_model_urdf;
    resolved->robot.description = &robot->described;

    kb_urdf *urdf = NULL;
    KB_TRY(kb_read_description(in, value, file, &robot->file, &urdf, error));
    kb_urdf_choices choices = {urdf, .path = robot->file.path};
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
        kb_json_string(json, "urdf", robot->file.path);
    if (!for_hash) {
        kb_write_description_keys(&robot->file, json);
        kb_write_meshes(resolved, json);
    }
    kb_json_raw(json, NULL, robot->json);
    kb_json_close(json, "}");
    return true;
}
