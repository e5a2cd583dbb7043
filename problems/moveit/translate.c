/* Reads both files, and puts what they say under what the problem itself says. */
#include "problems/moveit/reader.h"

#include "problems/urdf/read.h"
#include "problems/yaml/named_file.h"
#include "problems/yaml/overrides.h"

#include <string.h>

typedef struct translation {
    kb_moveit_reader reader;
    const kb_yaml *key, *scene, *request; /* the last two may be NULL */
    const kb_yaml *map, *arm;
    bool moves[KB_URDF_MAX_LINKS];
} translation;

/* ROS 2 writes the operation ADD as a NUL byte, which no text of ours can hold. */
static kb_status parse(kb_moveit_reader *r, const char *path, const kb_text *bytes,
                       const kb_yaml **root)
{
    static const char nul[] = "operation: \"\\0\"", zero[] = "operation: 0   ";
    kb_text text = {0};
    kb_status status = kb_decode_text(path, kb_text_string(bytes), bytes->size, &text, r->error);
    for (char *at = text.data; status == KB_OK && at && (at = strstr(at, nul));)
        memcpy(at, zero, sizeof zero - 1);
    if (status == KB_OK)
        status =
            kb_document_parse(r->document, path, kb_text_string(&text), text.size, root, r->error);
    kb_text_free(&text);
    return status;
}

static kb_status read_file(kb_moveit_reader *r, const kb_yaml *name, const kb_yaml **root)
{
    const char *path = NULL;
    const kb_file *file = NULL;
    if (!name)
        return KB_OK;
    KB_TRY(kb_yaml_path(r->document, name, &path, r->error));
    const kb_status status = kb_files_read(r->input->files, path, &file, r->error);
    if (status == KB_BAD_INPUT)
        KB_TRY(kb_yaml_check_variable(name, r->error));
    KB_TRY(kb_yaml_blame(name, status, r->error));
    KB_TRY(parse(r, path, &file->bytes, root));
    return r->input->keep_file(r->input->context, path, r->error);
}

/* Sets `key` to the list, followed by what it had. */
static kb_status prepend(kb_moveit_reader *r, const kb_yaml **map, const char *key,
                         const kb_yaml *list)
{
    const kb_yaml *own = kb_yaml_get(*map, key);
    if (list->count == 0)
        return KB_OK;
    kb_yaml *both =
        kb_document_value(r->document, list, KB_YAML_LIST, list->count + kb_yaml_item_count(own));
    if (!both)
        return kb_fail_memory(r->error);
    for (size_t i = 0; i < list->count; i++)
        both->items[both->count++] = list->items[i];
    for (size_t i = 0; i < kb_yaml_item_count(own); i++)
        both->items[both->count++] = kb_yaml_item(own, i);
    return kb_yaml_set(r->document, map, key, both, r->error);
}

/* Sets `key` to the value, overridden by what it had. */
static kb_status underlay(kb_moveit_reader *r, const kb_yaml **map, const char *key,
                          const kb_yaml *value)
{
    KB_TRY(kb_yaml_merge(r->document, value, kb_yaml_get(*map, key), &value, r->error));
    return kb_yaml_set(r->document, map, key, value, r->error);
}

static kb_status add_text(kb_moveit_reader *r, kb_yaml *list, const char *text,
                          const kb_yaml *where)
{
    kb_text json = {0};
    kb_json_string(&json, NULL, text);
    return kb_moveit_add(r, list, NULL, &json, where);
}

static kb_status add_objects(translation *t, const kb_yaml **ids)
{
    kb_moveit_reader *r = &t->reader;
    const kb_yaml *world = kb_yaml_get(t->map, "world");
    kb_yaml *obstacles, *holding, *names;
    KB_TRY(kb_moveit_begin(r, KB_YAML_LIST, t->key, &obstacles));
    KB_TRY(kb_moveit_begin(r, KB_YAML_LIST, t->key, &holding));
    KB_TRY(kb_moveit_begin(r, KB_YAML_LIST, t->key, &names));
    for (kb_moveit_object *o = r->objects; o < r->objects + r->object_count; o++) {
        o->first_obstacle = obstacles->count;
        for (const kb_moveit_shape *shape = o->shapes; shape; shape = shape->next) {
            KB_TRY(kb_moveit_add_shape(r, o, shape, o->attachment ? holding : obstacles));
            if (!o->attachment)
                KB_TRY(add_text(r, names, o->id->text, o->id));
        }
        o->obstacle_count = obstacles->count - o->first_obstacle;
    }
    *ids = names;
    KB_TRY(prepend(r, &t->arm, "holding", holding));
    KB_TRY(kb_yaml_expect(world, KB_YAML_MAP, r->error));
    KB_TRY(prepend(r, &world, "obstacles", obstacles));
    return world ? kb_yaml_set(r->document, &t->map, "world", world, r->error) : KB_OK;
}

static kb_status add_allowed(translation *t)
{
    kb_moveit_reader *r = &t->reader;
    const kb_yaml *matrix = kb_yaml_get(t->scene, "allowed_collision_matrix");
    kb_yaml *allowed, *touching;
    KB_TRY(kb_moveit_begin(r, KB_YAML_LIST, t->key, &allowed));
    KB_TRY(kb_moveit_begin(r, KB_YAML_LIST, t->key, &touching));
    KB_TRY(kb_moveit_allow(r, matrix, allowed, touching));
    KB_TRY(prepend(r, &t->arm, "allowed", allowed));
    return prepend(r, &t->arm, "touching", touching);
}

/* The problem's own `joints` come before the group, and its `locked` before both. */
static kb_status choose_joints(translation *t)
{
    kb_moveit_reader *r = &t->reader;
    const kb_yaml *own = kb_yaml_get(t->arm, "joints"), *locked = kb_yaml_get(t->arm, "locked");
    const kb_yaml *group = kb_yaml_get(t->request, "group_name");
    kb_yaml *joints;
    KB_TRY(kb_moveit_begin(r, KB_YAML_LIST, group ? group : t->key, &joints));
    if (!own)
        KB_TRY(kb_moveit_read_group(r, t->request, t->moves));
    for (size_t i = 0, link = 0; i < kb_yaml_item_count(own); i++) {
        const kb_yaml *name = kb_yaml_item(own, i);
        KB_TRY(kb_yaml_blame(name, kb_urdf_parse_joint(r->urdf, name->text, &link, r->error),
                             r->error));
        t->moves[link] = true;
    }
    for (size_t i = 0; i < r->urdf->link_count; i++) {
        const kb_urdf_joint *joint = &r->urdf->links[i].joint;
        const kb_yaml *held = kb_yaml_get(locked, joint->name);
        KB_TRY(kb_yaml_number(held, &r->positions[i], r->error));
        t->moves[i] = t->moves[i] && joint->type != KB_URDF_FIXED && !joint->mimics && !held;
        if (t->moves[i])
            KB_TRY(add_text(r, joints, joint->name, joints));
    }
    return own ? KB_OK : kb_yaml_set(r->document, &t->arm, "joints", joints, r->error);
}

/* MoveIt tests only the group's limits, so files have grippers wider than some URDFs allow. */
static kb_status hold_within_limits(kb_moveit_reader *r, size_t link, double *position)
{
    const kb_urdf_joint *joint = &r->urdf->links[link].joint;
    const double given = *position;
    *position = fmin(fmax(given, joint->lower), joint->upper);
    return *position == given
               ? KB_OK
               : kb_moveit_warn(r, r->given[link],
                                "\"%s\" cannot be at %g, so it stays at its limit of %g",
                                joint->name, given, *position);
}

static kb_status add_start(translation *t)
{
    kb_moveit_reader *r = &t->reader;
    const kb_yaml *state = kb_yaml_get(t->request, "start_state");
    kb_yaml *start, *locked;
    state = state ? state : kb_yaml_get(t->scene, "robot_state");
    KB_TRY(kb_moveit_begin(r, KB_YAML_MAP, state ? state : t->key, &start));
    KB_TRY(kb_moveit_begin(r, KB_YAML_MAP, start, &locked));
    for (size_t i = 0; i < r->urdf->link_count; i++) {
        const kb_urdf_joint *joint = &r->urdf->links[i].joint;
        if (joint->type == KB_URDF_FIXED || joint->mimics)
            continue;
        if (t->moves[i] && !r->given[i] && !kb_yaml_get(t->map, "start"))
            return kb_yaml_fail(start, r->error,
                                "neither the request's start_state nor the scene's robot_state "
                                "has the joint \"%s\"",
                                joint->name);
        if (!r->given[i])
            continue;
        double position = kb_moveit_snap(joint, r->positions[i]);
        if (!t->moves[i])
            KB_TRY(hold_within_limits(r, i, &position));
        kb_text json = {0};
        kb_json_number(&json, NULL, position);
        KB_TRY(kb_moveit_add(r, t->moves[i] ? start : locked, joint->name, &json, r->given[i]));
    }
    KB_TRY(underlay(r, &t->arm, "locked", locked));
    return underlay(r, &t->map, "start", start);
}

/* A `goal` of the problem's own that has no state, such as {radius: 0.1}, changes each. */
static kb_status add_goals(translation *t)
{
    kb_moveit_reader *r = &t->reader;
    const kb_yaml *own = kb_yaml_get(t->map, "goal");
    if (!t->request || kb_yaml_get(t->map, "goals") || kb_yaml_get(own, "state") ||
        (own && own->kind != KB_YAML_MAP))
        return KB_OK;
    kb_yaml *goals;
    KB_TRY(kb_moveit_begin(r, KB_YAML_LIST, t->request, &goals));
    KB_TRY(kb_moveit_add_goals(r, t->request, t->moves, goals));
    for (size_t i = 0; i < goals->count; i++)
        KB_TRY(kb_yaml_merge(r->document, goals->items[i], own, &goals->items[i], r->error));
    KB_TRY(kb_yaml_remove(r->document, &t->map, "goal", r->error));
    return kb_yaml_set(r->document, &t->map, "goals", goals, r->error);
}

static kb_status read_files(translation *t)
{
    static const char *const known[] = {"scene", "request", NULL};
    kb_moveit_reader *r = &t->reader;
    KB_TRY(kb_yaml_keys(t->key, "moveit", known, r->error));
    KB_TRY(read_file(r, kb_yaml_get(t->key, "scene"), &t->scene));
    KB_TRY(read_file(r, kb_yaml_get(t->key, "request"), &t->request));
    if (!t->scene && !t->request)
        return kb_yaml_fail(t->key, r->error, "moveit needs \"scene\", \"request\" or both");
    KB_TRY(kb_moveit_read_scene(r, t->scene));
    KB_TRY(kb_moveit_check_request(r, t->request));
    return kb_moveit_read_start(r, kb_yaml_get(t->request, "start_state"));
}

kb_status kb_moveit_translate(kb_document *document, const kb_moveit_input *input,
                              const kb_yaml **map, const kb_yaml **ids, kb_error *error)
{
    translation *t = kb_document_allocate(document, 1, sizeof *t);
    kb_moveit_object *objects =
        kb_document_allocate(document, KB_MOVEIT_MAX_OBJECTS, sizeof *objects);
    if (!t || !objects)
        return kb_fail_memory(error);
    t->reader = (kb_moveit_reader){
        document, input, input->urdf, error, .base = KB_MOVEIT_IDENTITY, .objects = objects};
    t->map = *map;
    t->key = kb_yaml_get(*map, "moveit");
    t->arm = kb_yaml_get(*map, "arm");
    KB_TRY(read_files(t));
    KB_TRY(add_objects(t, ids));
    KB_TRY(add_allowed(t));
    KB_TRY(choose_joints(t));
    KB_TRY(add_goals(t));
    KB_TRY(add_start(t));
    *map = t->map;
    KB_TRY(kb_yaml_remove(document, map, "moveit", error));
    return kb_yaml_set(document, map, "arm", t->arm, error);
}
