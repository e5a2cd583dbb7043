#include "problems/keys/robots/holding.h"

#include "core/base/json.h"
#include "problems/urdf/read.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct kb_held_meshes {
    kb_mesh_shape shapes[KB_ARM_MAX_CAPSULES];
} kb_held_meshes;

static void free_meshes(void *block)
{
    for (size_t i = 0; i < KB_ARM_MAX_CAPSULES; i++)
        kb_mesh_shape_free(&((kb_held_meshes *)block)->shapes[i]);
}

static kb_status read_link(const kb_urdf *urdf, const kb_yaml *name, size_t *link, kb_error *error)
{
    KB_TRY(kb_yaml_expect(name, KB_YAML_SCALAR, error));
    return kb_yaml_blame(name, kb_urdf_parse_link(urdf, name->text, link, error), error);
}

static kb_status read_capsule(const kb_yaml *map, kb_capsule *capsule, kb_error *error)
{
    static const char *const known[] = {"link", "name", "from", "to", "radius", NULL};
    const kb_yaml *radius = NULL;
    double at[3] = {0};
    KB_TRY(kb_yaml_keys(map, "a held thing", known, error));
    KB_TRY(kb_yaml_require(map, "radius", "a held thing", &radius, error));
    KB_TRY(kb_yaml_positive(radius, &capsule->radius, error));
    for (size_t end = 0; end < 2; end++) {
        KB_TRY(kb_yaml_numbers(kb_yaml_get(map, known[2 + end]), 3, at, error));
        capsule->ends[end] = kb_vector_of(at);
    }
    return KB_OK;
}

/* Vertices are numbered as the triangles first use them, and the others are dropped. */
static kb_status read_corner(const kb_yaml *vertices, const kb_yaml *index, uint32_t *numbers,
                             kb_mesh *mesh, uint32_t *corner, kb_error *error)
{
    uint64_t at = 0;
    KB_TRY(kb_yaml_count(index, &at, error));
    if (at >= vertices->count)
        return kb_yaml_fail(index, error, "there is no vertex %s: the mesh has %zu, from 0",
                            index->text, vertices->count);
    if (numbers[at] == 0) {
        double *vertex = mesh->vertices[mesh->vertex_count++];
        KB_TRY(kb_yaml_metres(vertices->items[at], 3, vertex, error));
        if (kb_norm(kb_vector_of(vertex)) > 50)
            return kb_yaml_fail(vertices->items[at], error,
                                "a held mesh must be within 50 m of its link");
        numbers[at] = (uint32_t)mesh->vertex_count;
    }
    *corner = numbers[at] - 1;
    return KB_OK;
}

static kb_status read_mesh(const kb_yaml *map, kb_document *scratch, kb_mesh *mesh, kb_error *error)
{
    static const char *const known[] = {"link", "name", "vertices", "triangles", NULL};
    const kb_yaml *vertices = kb_yaml_get(map, "vertices"), *triangles = NULL;
    KB_TRY(kb_yaml_keys(map, "a held mesh", known, error));
    KB_TRY(kb_yaml_require(map, "triangles", "a held mesh", &triangles, error));
    KB_TRY(kb_yaml_expect(vertices, KB_YAML_LIST, error));
    KB_TRY(kb_yaml_expect(triangles, KB_YAML_LIST, error));
    if (triangles->count == 0)
        return kb_yaml_fail(triangles, error, "a held mesh needs a triangle");
    uint32_t *numbers = kb_document_allocate(scratch, vertices->count + 1, sizeof *numbers);
    *mesh = (kb_mesh){0, triangles->count, calloc(vertices->count + 1, sizeof *mesh->vertices),
                      calloc(triangles->count, sizeof *mesh->triangles)};
    if (!numbers || !mesh->vertices || !mesh->triangles)
        return kb_fail_memory(error);
    for (size_t i = 0; i < triangles->count; i++) {
        const kb_yaml *triangle = triangles->items[i];
        if (triangle->kind != KB_YAML_LIST || triangle->count != 3)
            return kb_yaml_fail(triangle, error, "triangles: expected lists of three vertices");
        for (size_t k = 0; k < 3; k++)
            KB_TRY(read_corner(vertices, triangle->items[k], numbers, mesh, &mesh->triangles[i][k],
                               error));
    }
    return KB_OK;
}

/* `*link` is the one that holds it, and becomes its own. Things of one name share that. */
static kb_status add_link(const kb_yaml *name, kb_urdf *urdf, kb_arm_choice *choice, size_t *link,
                          kb_error *error)
{
    const char *text = NULL;
    KB_TRY(kb_yaml_label(name, &text, error));
    const int found = kb_urdf_find_link(urdf, text);
    if (found >= 0 && (!choice->is_held[found] || urdf->links[found].parent != *link))
        return kb_yaml_fail(name, error, "a held thing cannot be called \"%s\", as %s", text,
                            choice->is_held[found] ? "one on another link is" : "a link is");
    if (found >= 0) {
        *link = (size_t)found;
        return KB_OK;
    }
    if (urdf->link_count == KB_URDF_MAX_LINKS || strlen(text) >= KB_URDF_NAME_BYTES)
        return kb_yaml_fail(name, error, "an arm has at most %d links, with names of %d bytes",
                            KB_URDF_MAX_LINKS, KB_URDF_NAME_BYTES - 1);
    kb_urdf_link *added = &urdf->links[urdf->link_count];
    *added = (kb_urdf_link){
        .line = urdf->links[*link].line, .parent = *link, .joint.origin.attitude.w = 1};
    snprintf(added->name, sizeof added->name, "%s", text);
    *link = urdf->link_count++;
    choice->is_held[*link] = true;
    return KB_OK;
}

static kb_status read_shape(kb_resolved_problem *resolved, const kb_yaml *map, size_t index,
                            kb_document *scratch, struct kb_held *held, kb_error *error)
{
    if (!kb_yaml_get(map, "vertices"))
        return read_capsule(map, &held->capsule, error);
    if (!resolved->held)
        resolved->held = kb_shared_create(sizeof *resolved->held, free_meshes);
    if (!resolved->held)
        return kb_fail_memory(error);
    held->mesh = &resolved->held->shapes[index];
    return read_mesh(map, scratch, &held->mesh->mesh, error);
}

kb_status kb_read_holding(const kb_problem_reader *in, const kb_yaml *list, kb_document *scratch,
                          const kb_urdf **urdf, kb_arm_choice *choice, kb_error *error)
{
    const kb_urdf *bare = *urdf;
    kb_urdf *copy = NULL;
    choice->held_count = kb_yaml_item_count(list);
    if (choice->held_count > KB_ARM_MAX_CAPSULES)
        return kb_yaml_fail(list, error, "holding: an arm has at most %d capsules",
                            KB_ARM_MAX_CAPSULES);
    for (size_t i = 0; i < choice->held_count; i++) {
        const kb_yaml *map = kb_yaml_item(list, i), *name = kb_yaml_get(map, "name"), *link = NULL;
        struct kb_held *held = &choice->held[i];
        KB_TRY(read_shape(in->resolved, map, i, scratch, held, error));
        KB_TRY(kb_yaml_require(map, "link", "a held thing", &link, error));
        KB_TRY(read_link(bare, link, &held->link, error));
        if (name && !copy) {
            *urdf = copy = kb_document_allocate(scratch, 1, sizeof *copy);
            if (!copy)
                return kb_fail_memory(error);
            *copy = *bare;
        }
        if (name)
            KB_TRY(add_link(name, copy, choice, &held->link, error));
    }
    return KB_OK;
}

static void write_mesh(const kb_mesh *mesh, kb_text *json)
{
    kb_json_raw(json, "vertices", "[");
    for (size_t i = 0; i < mesh->vertex_count; i++)
        kb_json_numbers(json, NULL, mesh->vertices[i], 3);
    kb_json_close(json, "]");
    kb_json_raw(json, "triangles", "[");
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        const uint32_t *corners = mesh->triangles[i];
        kb_json_numbers(json, NULL, (double[]){corners[0], corners[1], corners[2]}, 3);
    }
    kb_json_close(json, "]");
}

static void write_capsule(const kb_capsule *capsule, kb_text *json)
{
    for (size_t end = 0; end < 2; end++) {
        double at[3];
        kb_vector_store(capsule->ends[end], at);
        kb_json_numbers(json, end == 0 ? "from" : "to", at, 3);
    }
    kb_json_number(json, "radius", capsule->radius);
}

void kb_write_holding(const kb_urdf *urdf, const kb_arm_choice *choice, kb_text *json)
{
    kb_json_raw(json, "holding", "[");
    for (const struct kb_held *held = choice->held; held < choice->held + choice->held_count;
         held++) {
        const kb_urdf_link *link = &urdf->links[held->link];
        kb_json_raw(json, NULL, "{");
        if (choice->is_held[held->link]) {
            kb_json_string(json, "name", link->name);
            link = &urdf->links[link->parent];
        }
        kb_json_string(json, "link", link->name);
        if (held->mesh)
            write_mesh(&held->mesh->mesh, json);
        else
            write_capsule(&held->capsule, json);
        kb_json_close(json, "}");
    }
    kb_json_close(json, "]");
}

kb_status kb_read_touching(const kb_problem_reader *in, const kb_yaml *list, const kb_urdf *urdf,
                           kb_arm *arm, kb_error *error)
{
    const kb_yaml *obstacles = kb_yaml_get(kb_yaml_get(in->map, "world"), "obstacles");
    KB_TRY(kb_yaml_expect(list, KB_YAML_LIST, error));
    if (!list || list->count == 0)
        return KB_OK;
    size_t listed = 0; /* up to the first that moves, their places are those in the world */
    while (listed < kb_yaml_item_count(obstacles) &&
           !kb_yaml_get(kb_yaml_item(obstacles, listed), "path"))
        listed++;
    arm->touching = kb_document_allocate(&in->resolved->memory, listed + 1, sizeof *arm->touching);
    if (!arm->touching)
        return kb_fail_memory(error);
    arm->touching_count = listed;
    for (size_t i = 0, link = 0; i < list->count; i++) {
        const kb_yaml *pair = list->items[i];
        uint64_t number = 0;
        if (pair->kind != KB_YAML_LIST || pair->count != 2)
            return kb_yaml_fail(pair, error,
                                "touching: expected pairs of a link and an obstacle's number: "
                                "[[hand, 1], ...]");
        KB_TRY(read_link(urdf, pair->items[0], &link, error));
        KB_TRY(kb_yaml_count(pair->items[1], &number, error));
        if (number < 1 || number > listed)
            return kb_yaml_fail(
                pair->items[1], error,
                "touching: there is no obstacle %s among the world's first %zu, which stand still",
                pair->items[1]->text, listed);
        for (size_t k = 0; k < arm->part_count; k++) {
            if (strcmp(arm->parts[k].link, urdf->links[link].name) == 0)
                arm->touching[number - 1].bits[k / 8] |= (uint8_t)(1U << (k % 8));
        }
    }
    return KB_OK;
}

void kb_write_touching(const kb_arm *arm, kb_text *json)
{
    bool begun = false;
    for (size_t i = 0; i < arm->touching_count; i++) {
        for (size_t k = 0; k < arm->part_count; k++) {
            if (!kb_part_set_has(kb_arm_touching(arm, i), k) ||
                (k > 0 && strcmp(arm->parts[k].link, arm->parts[k - 1].link) == 0))
                continue;
            if (!begun)
                kb_json_raw(json, "touching", "[");
            begun = true;
            kb_json_raw(json, NULL, "[");
            kb_json_string(json, NULL, arm->parts[k].link);
            kb_json_count(json, NULL, i + 1);
            kb_json_close(json, "]");
        }
    }
    if (begun)
        kb_json_close(json, "]");
}
