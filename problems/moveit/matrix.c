/* What may touch: the AllowedCollisionMatrix, and the touch_links of attached objects. */
#include "problems/moveit/reader.h"

#include <string.h>

/* A link or an object, as the matrix knows it. */
typedef struct body {
    const char *name;
    const kb_moveit_object *object; /* or NULL */
    const kb_yaml *row;             /* or NULL if it has no entry */
    size_t column;
    bool has_default, by_default;
} body;

typedef struct matrix {
    kb_moveit_reader *reader;
    const kb_yaml *entries[2], *defaults[2]; /* names and values */
    const kb_yaml *place;
    kb_yaml *allowed, *touching;
} matrix;

static kb_status read_row(const matrix *m, size_t index, const kb_yaml **row)
{
    kb_error *error = m->reader->error;
    *row = m->entries[1]->items[index];
    if ((*row)->kind == KB_YAML_MAP)
        KB_TRY(kb_yaml_require(*row, "enabled", "a row of the matrix", row, error));
    KB_TRY(kb_yaml_expect(*row, KB_YAML_LIST, error));
    if ((*row)->count != m->entries[0]->count)
        return kb_yaml_fail(*row, error, "this row has %zu values, but there are %zu entry_names",
                            (*row)->count, m->entries[0]->count);
    return KB_OK;
}

static kb_status look_up(const matrix *m, body *b)
{
    for (size_t i = 0; i < m->entries[0]->count; i++) {
        if (strcmp(m->entries[0]->items[i]->text, b->name) == 0)
            KB_TRY(read_row(m, b->column = i, &b->row));
    }
    for (size_t i = 0; i < m->defaults[0]->count; i++) {
        if (strcmp(m->defaults[0]->items[i]->text, b->name) != 0)
            continue;
        b->has_default = true;
        KB_TRY(kb_yaml_switch(m->defaults[1]->items[i], &b->by_default, m->reader->error));
    }
    return KB_OK;
}

static kb_status is_touch_link(const matrix *m, const body *link, const body *held, bool *listed)
{
    const kb_yaml *list = NULL;
    if (link->object || !held->object || !held->object->attachment)
        return KB_OK;
    KB_TRY(kb_moveit_list(m->reader, held->object->attachment, "touch_links", &list));
    for (size_t i = 0; i < list->count; i++)
        *listed = *listed || strcmp(list->items[i]->text, link->name) == 0;
    return KB_OK;
}

/* As in MoveIt, an entry comes before the defaults, of which each that is there must allow it; and
 * only the upper half of the matrix is read. */
static kb_status may_touch(const matrix *m, const body *a, const body *b, bool *may)
{
    *may = (a->has_default || b->has_default) && a->by_default == a->has_default &&
           b->by_default == b->has_default;
    if (a->row && b->row)
        KB_TRY(kb_yaml_switch(a->column < b->column ? a->row->items[b->column]
                                                    : b->row->items[a->column],
                              may, m->reader->error));
    return is_touch_link(m, a, b, may);
}

static bool is_obstacle(const body *b)
{
    return b->object && !b->object->attachment;
}

static kb_status add_pairs(const matrix *m, const body *a, const body *b)
{
    for (size_t i = 0; i < (is_obstacle(b) ? b->object->obstacle_count : 1); i++) {
        kb_text json = {0};
        kb_json_raw(&json, NULL, "[");
        kb_json_string(&json, NULL, a->name);
        if (is_obstacle(b))
            kb_json_count(&json, NULL, b->object->first_obstacle + i + 1);
        else
            kb_json_string(&json, NULL, b->name);
        kb_json_close(&json, "]");
        KB_TRY(kb_moveit_add(m->reader, is_obstacle(b) ? m->touching : m->allowed, NULL, &json,
                             m->place));
    }
    return KB_OK;
}

/* Links, then attached objects, then the others. */
static size_t list_bodies(const kb_moveit_reader *r, body *bodies)
{
    size_t count = 0;
    for (size_t i = 0; i < r->urdf->link_count; i++)
        bodies[count++] = (body){.name = r->urdf->links[i].name};
    for (int attached = 1; attached >= 0; attached--) {
        for (const kb_moveit_object *o = r->objects; o < r->objects + r->object_count; o++) {
            if (o->shapes && (o->attachment != NULL) == attached)
                bodies[count++] = (body){o->id->text, .object = o};
        }
    }
    return count;
}

kb_status kb_moveit_allow(kb_moveit_reader *r, const kb_yaml *message, kb_yaml *allowed,
                          kb_yaml *touching)
{
    static const char *const known[] = {"entry_names", "entry_values", "default_entry_names",
                                        "default_entry_values", NULL};
    matrix m = {r, .place = message ? message : allowed, .allowed = allowed, .touching = touching};
    KB_TRY(kb_yaml_keys(message, "an allowed collision matrix", known, r->error));
    KB_TRY(kb_moveit_lists(r, message, known[0], known[1], m.entries));
    KB_TRY(kb_moveit_lists(r, message, known[2], known[3], m.defaults));
    body *bodies =
        kb_document_allocate(r->document, r->urdf->link_count + r->object_count, sizeof *bodies);
    if (!bodies)
        return kb_fail_memory(r->error);
    const size_t count = list_bodies(r, bodies);
    for (size_t i = 0; i < count; i++)
        KB_TRY(look_up(&m, &bodies[i]));
    for (size_t i = 0; i < count && !is_obstacle(&bodies[i]); i++) {
        for (size_t k = i + 1; k < count; k++) {
            bool may = false;
            KB_TRY(may_touch(&m, &bodies[i], &bodies[k], &may));
            if (may)
                KB_TRY(add_pairs(&m, &bodies[i], &bodies[k]));
        }
    }
    return KB_OK;
}
