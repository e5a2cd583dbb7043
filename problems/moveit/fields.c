/* Fields as ROS's tools and Robowflex write them, and the values that are made of them. */
#include "problems/moveit/reader.h"

#include "core/geometry/obstacle.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

kb_status kb_moveit_list(kb_moveit_reader *r, const kb_yaml *message, const char *field,
                         const kb_yaml **list)
{
    static const kb_yaml empty = {KB_YAML_LIST, .text = ""};
    KB_TRY(kb_yaml_expect(message, KB_YAML_MAP, r->error));
    const kb_yaml *value = kb_yaml_get(message, field);
    *list = value ? value : &empty;
    return kb_yaml_expect(value, KB_YAML_LIST, r->error);
}

kb_status kb_moveit_lists(kb_moveit_reader *r, const kb_yaml *message, const char *first,
                          const char *second, const kb_yaml *lists[2])
{
    KB_TRY(kb_moveit_list(r, message, first, &lists[0]));
    KB_TRY(kb_moveit_list(r, message, second, &lists[1]));
    if (lists[0]->count == lists[1]->count)
        return KB_OK;
    return kb_yaml_fail(lists[lists[1]->count > 0], r->error, "%s has %zu items, but %s has %zu",
                        first, lists[0]->count, second, lists[1]->count);
}

kb_status kb_moveit_vector(kb_moveit_reader *r, const kb_yaml *value, size_t size, double *xyzw)
{
    const char *const known[] = {"x", "y", "z", size == 4 ? "w" : NULL, NULL};
    memset(xyzw, 0, size * sizeof *xyzw);
    if (!value || value->kind != KB_YAML_MAP)
        return kb_yaml_metres(value, size, xyzw, r->error);
    KB_TRY(kb_yaml_keys(value, size == 4 ? "a quaternion" : "a vector", known, r->error));
    for (size_t i = 0; i < size; i++) {
        const int at = kb_yaml_find(value, known[i]);
        KB_TRY(kb_yaml_metres(at < 0 ? NULL : value->items[at], 1, &xyzw[i], r->error));
    }
    return KB_OK;
}

/* A Pose or a Transform. As in MoveIt, a quaternion of zeros is one that nobody set. */
kb_status kb_moveit_pose(kb_moveit_reader *r, const kb_yaml *value, kb_transform *pose)
{
    static const char *const fields[][3] = {{"position", "orientation"},
                                            {"translation", "rotation"}};
    const char *const *known =
        fields[kb_yaml_get(value, "translation") || kb_yaml_get(value, "rotation")];
    double at[3], q[4];
    KB_TRY(kb_yaml_keys(value, "a pose", known, r->error));
    KB_TRY(kb_moveit_vector(r, kb_yaml_get(value, known[0]), 3, at));
    KB_TRY(kb_moveit_vector(r, kb_yaml_get(value, known[1]), 4, q));
    const double length = sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
    *pose = (kb_transform){kb_vector_of(at), {.w = 1}};
    if (length > 0)
        pose->attitude = (kb_rotation){q[3] / length, q[0] / length, q[1] / length, q[2] / length};
    return KB_OK;
}

kb_transform kb_moveit_inverse(kb_transform pose)
{
    const kb_rotation back = kb_inverse(pose.attitude);
    return (kb_transform){kb_rotate(back, kb_minus((kb_vector){0}, pose.position)), back};
}

kb_status kb_moveit_warn(kb_moveit_reader *r, const kb_yaml *place, const char *format, ...)
{
    kb_error warning;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning.message, sizeof warning.message, format, arguments);
    va_end(arguments);
    kb_yaml_locate(place, &warning);
    return r->input->warn(r->input->context, warning.message, r->error);
}

enum { FIRST_CAPACITY = 8 };

kb_status kb_moveit_begin(kb_moveit_reader *r, kb_yaml_kind kind, const kb_yaml *where,
                          kb_yaml **made)
{
    *made = kb_document_value(r->document, where, kind, FIRST_CAPACITY);
    return *made ? KB_OK : kb_fail_memory(r->error);
}

/* The capacity doubles each time that the count reaches a power of two. */
static kb_status make_room(kb_moveit_reader *r, kb_yaml *parent)
{
    const size_t count = parent->count;
    if (count < FIRST_CAPACITY || (count & (count - 1)) != 0)
        return KB_OK;
    kb_yaml *larger = kb_document_value(r->document, parent, parent->kind, 2 * count);
    if (!larger)
        return kb_fail_memory(r->error);
    memcpy(larger->items, parent->items, count * sizeof *parent->items);
    if (parent->kind == KB_YAML_MAP)
        memcpy(larger->keys, parent->keys, count * sizeof *parent->keys);
    parent->items = larger->items;
    parent->keys = larger->keys;
    return KB_OK;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as a mesh's vertices */
static void relocate(const kb_yaml *fresh, const kb_yaml *where)
{
    kb_yaml *value = (kb_yaml *)fresh;
    value->file = where->file;
    value->line = where->line;
    value->column = where->column;
    for (size_t i = 0; i < value->count; i++) {
        relocate(value->items[i], where);
        if (value->kind == KB_YAML_MAP)
            relocate(value->keys[i], where);
    }
}

kb_status kb_moveit_add(kb_moveit_reader *r, kb_yaml *parent, const char *key, kb_text *json,
                        const kb_yaml *where)
{
    const kb_yaml *value = NULL;
    const kb_status status = json->failed ? kb_fail_memory(r->error)
                                          : kb_document_parse(r->document, "as read", json->data,
                                                              json->size, &value, r->error);
    kb_text_free(json);
    KB_TRY(kb_yaml_blame(where, status, r->error));
    relocate(value, where);
    KB_TRY(make_room(r, parent));
    if (key) {
        parent->keys[parent->count] = kb_document_scalar(r->document, where, key);
        if (!parent->keys[parent->count])
            return kb_fail_memory(r->error);
    }
    parent->items[parent->count++] = value;
    return KB_OK;
}
