/* A PlanningScene and a RobotState: where the robot, the frames and the objects are. */
#include "problems/moveit/reader.h"

#include "core/base/array.h"
#include "problems/urdf/read.h"

#include <string.h>
#include <strings.h>

static const char *without_slash(const char *frame)
{
    return frame + (frame[0] == '/');
}

static kb_moveit_object *find_object(const kb_moveit_reader *r, const char *id)
{
    for (size_t i = 0; i < r->object_count; i++) {
        if (r->objects[i].shapes && strcmp(r->objects[i].id->text, id) == 0)
            return &r->objects[i];
    }
    return NULL;
}

static kb_transform link_pose(const kb_moveit_reader *r, size_t link)
{
    return kb_chain(r->base, r->links[link]);
}

static kb_transform object_pose(const kb_moveit_reader *r, const kb_moveit_object *object)
{
    return object->attachment ? kb_chain(link_pose(r, object->link), object->pose) : object->pose;
}

static bool find_frame(const kb_moveit_reader *r, const char *name, kb_transform *pose)
{
    const int link = kb_urdf_find_link(r->urdf, name);
    const kb_moveit_object *object = link < 0 && *name ? find_object(r, name) : NULL;
    if (link >= 0 || object) {
        *pose = object ? object_pose(r, object) : link_pose(r, (size_t)link);
        return true;
    }
    for (size_t i = r->frame_count; i-- > 0;) {
        if (strcmp(r->frames[i].name, name) == 0) {
            *pose = r->frames[i].pose;
            return true;
        }
    }
    *pose = KB_MOVEIT_IDENTITY;
    return !*name || strcmp(name, "world") == 0;
}

static kb_status read_frame_id(kb_moveit_reader *r, const kb_yaml *message, const kb_yaml **id)
{
    static const char *const known[] = {"seq", "stamp", "frame_id", NULL};
    KB_TRY(kb_yaml_keys(kb_yaml_get(message, "header"), "a header", known, r->error));
    *id = kb_yaml_get(kb_yaml_get(message, "header"), "frame_id");
    return kb_yaml_expect(*id, KB_YAML_SCALAR, r->error);
}

static kb_status add_frame(kb_moveit_reader *r, const kb_yaml *place, const char *name,
                           kb_transform pose)
{
    if (r->frame_count == KB_MOVEIT_MAX_FRAMES)
        return kb_yaml_fail(place, r->error, "a scene has at most %d frames", KB_MOVEIT_MAX_FRAMES);
    r->frames[r->frame_count++] = (kb_moveit_frame){name, pose};
    return KB_OK;
}

/* MoveIt calls the planning frame the child, and tf would call it the parent. To both, the
 * transform is the other frame's pose. */
static kb_status read_fixed_frame(kb_moveit_reader *r, const kb_yaml *message)
{
    static const char *const known[] = {"header", "child_frame_id", "transform", NULL};
    const kb_yaml *id = NULL;
    const char *child = "";
    kb_transform pose, anchor;
    KB_TRY(kb_yaml_keys(message, "a fixed frame", known, r->error));
    KB_TRY(read_frame_id(r, message, &id));
    KB_TRY(kb_yaml_text(kb_yaml_get(message, "child_frame_id"), &child, r->error));
    KB_TRY(kb_moveit_pose(r, kb_yaml_get(message, "transform"), &pose));
    const char *parent = id ? without_slash(id->text) : "world";
    child = without_slash(child);
    if (find_frame(r, child, &anchor))
        return add_frame(r, message, parent, kb_chain(anchor, pose));
    if (find_frame(r, parent, &anchor))
        return add_frame(r, message, child, kb_chain(anchor, pose));
    KB_TRY(add_frame(r, message, child, KB_MOVEIT_IDENTITY));
    return add_frame(r, message, parent, pose);
}

static kb_status read_frames(kb_moveit_reader *r, const kb_yaml *scene)
{
    const kb_xml *srdf = r->input->srdf;
    const kb_xml *joint = srdf ? kb_xml_find(srdf->first, "virtual_joint") : NULL;
    const char *planning = joint ? kb_xml_attribute(joint, "parent_frame") : NULL;
    if (planning)
        KB_TRY(add_frame(r, scene, without_slash(planning), KB_MOVEIT_IDENTITY));
    const kb_yaml *list = NULL;
    KB_TRY(kb_moveit_list(r, scene, "fixed_frame_transforms", &list));
    for (size_t i = 0; i < list->count; i++)
        KB_TRY(read_fixed_frame(r, list->items[i]));
    return KB_OK;
}

typedef enum operation { ADD, REMOVE, APPEND, MOVE } operation;

/* A byte is a name to Robowflex, a number to ROS 1, and text or base64 to ROS 2. */
static kb_status read_operation(kb_moveit_reader *r, const kb_yaml *value, operation *read)
{
    static const char *const spellings[] = {
        "add",  "remove", "append", "move", "0", "1",  "2",  "3",
        "AA==", "AQ==",   "Ag==",   "Aw==", "",  "\1", "\2", "\3"};
    KB_TRY(kb_yaml_expect(value, KB_YAML_SCALAR, r->error));
    for (size_t i = 0; i < KB_COUNT(spellings); i++) {
        const char *text = value ? value->text : "add";
        const size_t size = strlen(spellings[i]);
        if (strncasecmp(text, spellings[i], size) == 0 && !text[size + strspn(text + size, "\n")]) {
            *read = (operation)(i % 4);
            return KB_OK;
        }
    }
    return kb_yaml_fail(value, r->error, "operation: expected add, remove, append or move");
}

/* Puts them at the end of the object's, each with its pose after `offset`. */
static kb_status read_shapes(kb_moveit_reader *r, const kb_yaml *message, kb_transform offset,
                             kb_moveit_object *object)
{
    static const char *const fields[][2] = {
        {"primitives", "primitive_poses"}, {"meshes", "mesh_poses"}, {"planes", "plane_poses"}};
    kb_moveit_shape **end = &object->shapes;
    while (*end)
        end = &(*end)->next;
    for (unsigned kind = 0; kind < KB_COUNT(fields); kind++) {
        const kb_yaml *lists[2];
        KB_TRY(kb_moveit_list(r, message, fields[kind][0], &lists[0]));
        KB_TRY(kb_moveit_list(r, message, fields[kind][1], &lists[1]));
        const bool posed = lists[1]->count > 0 || !kb_yaml_get(message, "pose");
        if (posed)
            KB_TRY(kb_moveit_lists(r, message, fields[kind][0], fields[kind][1], lists));
        for (size_t i = 0; i < lists[0]->count; i++, end = &(*end)->next) {
            kb_transform pose;
            KB_TRY(kb_moveit_pose(r, posed ? lists[1]->items[i] : NULL, &pose));
            *end = kb_document_allocate(r->document, 1, sizeof **end);
            if (!*end)
                return kb_fail_memory(r->error);
            **end = (kb_moveit_shape){NULL, kind, lists[0]->items[i], kb_chain(offset, pose)};
        }
    }
    return KB_OK;
}

static kb_status read_object_pose(kb_moveit_reader *r, const kb_yaml *message, kb_transform *pose)
{
    const kb_yaml *id = NULL;
    kb_transform frame = KB_MOVEIT_IDENTITY;
    KB_TRY(read_frame_id(r, message, &id));
    if (id && !find_frame(r, without_slash(id->text), &frame))
        return kb_yaml_fail(id, r->error,
                            "the frame \"%.100s\" is no link of the robot, no earlier object and "
                            "none of the scene's fixed_frame_transforms",
                            id->text);
    KB_TRY(kb_moveit_pose(r, kb_yaml_get(message, "pose"), pose));
    *pose = kb_chain(frame, *pose);
    return KB_OK;
}

/* Without an id, all that are attached, or all that are not. */
static void remove_objects(kb_moveit_reader *r, const char *id, bool attached)
{
    for (kb_moveit_object *o = r->objects; o < r->objects + r->object_count; o++) {
        if (!o->shapes || (o->attachment != NULL) != attached ||
            (*id && strcmp(o->id->text, id) != 0))
            continue;
        o->pose = object_pose(r, o);
        o->shapes = attached ? o->shapes : NULL; /* what is let go stays in the world */
        o->attachment = NULL;
    }
}

static kb_status new_object(kb_moveit_reader *r, const kb_yaml *id, kb_moveit_object **object)
{
    if (r->object_count == KB_MOVEIT_MAX_OBJECTS)
        return kb_yaml_fail(id, r->error, "a scene has at most %d objects", KB_MOVEIT_MAX_OBJECTS);
    *object = &r->objects[r->object_count++];
    **object = (kb_moveit_object){.id = id};
    return KB_OK;
}

/* A CollisionObject. `*read` is the object, in the world, or NULL if the message made none. One
 * that is `attached` with no shapes takes those that its id has in the world. */
static kb_status read_object(kb_moveit_reader *r, const kb_yaml *message, bool attached,
                             kb_moveit_object **read)
{
    static const char *const known[] = {
        "header",          "pose",      "id",         "type",        "primitives",
        "primitive_poses", "meshes",    "planes",     "plane_poses", "subframe_names",
        "subframe_poses",  "operation", "mesh_poses", NULL};
    const kb_yaml *id = NULL;
    operation op = ADD;
    kb_moveit_object given = {0};
    KB_TRY(kb_yaml_keys(message, "a collision object", known, r->error));
    KB_TRY(kb_yaml_require(message, "id", "a collision object", &id, r->error));
    KB_TRY(kb_yaml_expect(id, KB_YAML_SCALAR, r->error));
    KB_TRY(read_operation(r, kb_yaml_get(message, "operation"), &op));
    if (op == REMOVE) {
        remove_objects(r, id->text, attached);
        return KB_OK;
    }
    KB_TRY(read_object_pose(r, message, &given.pose));
    KB_TRY(read_shapes(r, message, KB_MOVEIT_IDENTITY, &given));
    kb_moveit_object *object = find_object(r, id->text);
    if (!given.shapes && op != MOVE && !(object && attached))
        return kb_yaml_fail(id, r->error, "the object \"%.100s\" has no shapes", id->text);
    if (op == MOVE)
        return kb_yaml_fail(id, r->error,
                            "the operation move is not supported; add it in its place");
    if (!attached && object && op == ADD)
        KB_TRY(kb_moveit_warn(r, id, "the id \"%.100s\" comes twice, and the later object counts",
                              id->text));

    if (object && (op == APPEND || (attached && !given.shapes))) {
        object->pose = object_pose(r, object);
        KB_TRY(
            read_shapes(r, message, kb_chain(kb_moveit_inverse(object->pose), given.pose), object));
    } else {
        if (!object)
            KB_TRY(new_object(r, id, &object));
        object->pose = given.pose;
        object->shapes = given.shapes;
    }
    *read = object;
    return KB_OK;
}

static kb_status read_attached(kb_moveit_reader *r, const kb_yaml *message)
{
    static const char *const known[] = {"link_name",      "object", "touch_links",
                                        "detach_posture", "weight", NULL};
    const kb_yaml *link = NULL, *shapes = NULL;
    kb_moveit_object *object = NULL;
    KB_TRY(kb_yaml_keys(message, "an attached object", known, r->error));
    KB_TRY(kb_yaml_require(message, "object", "an attached object", &shapes, r->error));
    KB_TRY(read_object(r, shapes, true, &object));
    if (!object)
        return KB_OK;
    KB_TRY(kb_yaml_require(message, "link_name", "an attached object", &link, r->error));
    KB_TRY(kb_yaml_expect(link, KB_YAML_SCALAR, r->error));
    KB_TRY(kb_yaml_blame(link, kb_urdf_parse_link(r->urdf, link->text, &object->link, r->error),
                         r->error));
    object->attachment = message;
    object->pose = kb_chain(kb_moveit_inverse(link_pose(r, object->link)), object->pose);
    return KB_OK;
}

static kb_status read_joint_state(kb_moveit_reader *r, const kb_yaml *message)
{
    static const char *const known[] = {"header", "name", "position", "velocity", "effort", NULL};
    const kb_yaml *lists[2];
    KB_TRY(kb_yaml_keys(message, "a joint state", known, r->error));
    KB_TRY(kb_moveit_lists(r, message, "name", "position", lists));
    for (size_t i = 0; i < lists[0]->count; i++) {
        const kb_yaml *name = lists[0]->items[i], *position = lists[1]->items[i];
        KB_TRY(kb_yaml_expect(name, KB_YAML_SCALAR, r->error));
        const int link = kb_urdf_find_joint(r->urdf, name->text);
        if (link > 0) {
            KB_TRY(kb_yaml_metres(position, 1, &r->positions[link], r->error));
            r->given[link] = position;
        } else if (!r->warned_of_joint) {
            r->warned_of_joint = true;
            KB_TRY(kb_moveit_warn(r, name, "the robot has no joint \"%.100s\"", name->text));
        }
    }
    return KB_OK;
}

/* The one joint with several degrees of freedom that an arm can have is its virtual joint. */
static kb_status read_base(kb_moveit_reader *r, const kb_yaml *message)
{
    static const char *const known[] = {"header", "joint_names", "transforms",
                                        "twist",  "wrench",      NULL};
    const kb_yaml *lists[2], *id = NULL;
    KB_TRY(kb_yaml_keys(message, "a multi-dof joint state", known, r->error));
    KB_TRY(kb_moveit_lists(r, message, "joint_names", "transforms", lists));
    KB_TRY(read_frame_id(r, message, &id));
    if (lists[0]->count > 1)
        return kb_yaml_fail(
            lists[0], r->error,
            "joint_names: only the base can have a multi-dof joint, but there are %zu",
            lists[0]->count);
    if (lists[0]->count == 0)
        return KB_OK;
    const char *name = id ? without_slash(id->text) : "";
    kb_transform frame = KB_MOVEIT_IDENTITY, pose;
    if (kb_urdf_find_link(r->urdf, name) < 0 && !find_frame(r, name, &frame))
        KB_TRY(add_frame(r, id, name, frame)); /* it is the planning frame */
    KB_TRY(kb_moveit_pose(r, lists[1]->items[0], &pose));
    r->base = kb_chain(frame, pose);
    return KB_OK;
}

static void place_links(kb_moveit_reader *r)
{
    const kb_urdf *urdf = r->urdf;
    double positions[KB_URDF_MAX_LINKS];
    for (size_t i = 0; i < urdf->link_count; i++) {
        double multiplier = 1, offset = 0;
        size_t at = i;
        for (size_t hops = 0; urdf->links[at].joint.mimics && hops < urdf->link_count; hops++) {
            offset += multiplier * urdf->links[at].joint.offset;
            multiplier *= urdf->links[at].joint.multiplier;
            at = urdf->links[at].joint.leader;
        }
        positions[i] = multiplier * r->positions[at] + offset;
    }
    kb_urdf_poses(urdf, positions, r->links);
}

static kb_status read_posture(kb_moveit_reader *r, const kb_yaml *state)
{
    static const char *const known[] = {"joint_state", "multi_dof_joint_state",
                                        "attached_collision_objects", "is_diff", NULL};
    KB_TRY(kb_yaml_keys(state, "a robot state", known, r->error));
    KB_TRY(read_joint_state(r, kb_yaml_get(state, "joint_state")));
    KB_TRY(read_base(r, kb_yaml_get(state, "multi_dof_joint_state")));
    place_links(r);
    return KB_OK;
}

kb_status kb_moveit_read_start(kb_moveit_reader *r, const kb_yaml *state)
{
    const kb_yaml *list = NULL;
    bool is_diff = false;
    KB_TRY(read_posture(r, state));
    KB_TRY(kb_yaml_switch(kb_yaml_get(state, "is_diff"), &is_diff, r->error));
    KB_TRY(kb_moveit_list(r, state, "attached_collision_objects", &list));
    for (size_t i = 0; !is_diff && list->count > 0 && i < r->object_count; i++) {
        if (r->objects[i].attachment)
            r->objects[i].shapes = NULL;
    }
    for (size_t i = 0; i < list->count; i++)
        KB_TRY(read_attached(r, list->items[i]));
    return KB_OK;
}

static kb_status refuse_changed_links(kb_moveit_reader *r, const kb_yaml *scene, const char *field,
                                      const char *key, double usual)
{
    const kb_yaml *list = NULL;
    KB_TRY(kb_moveit_list(r, scene, field, &list));
    for (size_t i = 0; i < list->count; i++) {
        const kb_yaml *value = NULL;
        double number = usual;
        KB_TRY(kb_yaml_require(list->items[i], key, field, &value, r->error));
        KB_TRY(kb_yaml_number(value, &number, r->error));
        if (number != usual)
            return kb_yaml_fail(value, r->error,
                                "a link's %s other than %g is not supported; the problem's "
                                "\"clearance\" keeps every link away from obstacles",
                                key, usual);
    }
    return KB_OK;
}

static kb_status read_world(kb_moveit_reader *r, const kb_yaml *world)
{
    static const char *const known[] = {"collision_objects", "octomap", NULL};
    const kb_yaml *list = NULL, *octomap = kb_yaml_get(world, "octomap");
    KB_TRY(kb_yaml_keys(world, "a scene's world", known, r->error));
    const kb_yaml *data = kb_yaml_get(kb_yaml_get(octomap, "octomap"), "data");
    data = data ? data : kb_yaml_get(octomap, "data");
    if (data && (data->count > 0 || *data->text))
        return kb_yaml_fail(data, r->error,
                            "an octomap is not supported; give its obstacles as collision_objects");
    KB_TRY(kb_moveit_list(r, world, "collision_objects", &list));
    for (size_t i = 0; i < list->count; i++)
        KB_TRY(read_object(r, list->items[i], false, &(kb_moveit_object *){NULL}));
    return KB_OK;
}

kb_status kb_moveit_read_scene(kb_moveit_reader *r, const kb_yaml *scene)
{
    static const char *const known[] = {"name",
                                        "robot_state",
                                        "robot_model_name",
                                        "fixed_frame_transforms",
                                        "allowed_collision_matrix",
                                        "link_padding",
                                        "link_scale",
                                        "object_colors",
                                        "world",
                                        "is_diff",
                                        NULL};
    const kb_yaml *state = kb_yaml_get(scene, "robot_state"), *attached = NULL;
    KB_TRY(kb_yaml_keys(scene, "a planning scene", known, r->error));
    KB_TRY(refuse_changed_links(r, scene, "link_padding", "padding", 0));
    KB_TRY(refuse_changed_links(r, scene, "link_scale", "scale", 1));
    place_links(r);
    KB_TRY(read_frames(r, scene));
    KB_TRY(read_posture(r, state));
    KB_TRY(read_world(r, kb_yaml_get(scene, "world")));
    KB_TRY(kb_moveit_list(r, state, "attached_collision_objects", &attached));
    for (size_t i = 0; i < attached->count; i++)
        KB_TRY(read_attached(r, attached->items[i]));
    return KB_OK;
}
