#include "problems/keys/forms.h"

#include "core/base/hash.h"
#include "core/base/json.h"
#include "core/geometry/facets/index.h"
#include "core/geometry/moving_obstacle.h"
#include "problems/mesh/read.h"
#include "problems/yaml/named_file.h"

#include <stdlib.h>

/* A mesh in its own frame. Every obstacle that has it from the same file shares it. */
typedef struct surface {
    kb_facets facets;
    uint64_t hash;
    bool hollow;

    const char *path; /* NULL if it was listed */
    double scale[3];
    size_t buffer_count; /* of the files that its own names */
    const char *buffer_names[KB_MESH_MAX_BUFFERS], *buffer_paths[KB_MESH_MAX_BUFFERS];
    kb_document memory;
} surface;

typedef struct form {
    kb_form base;
    kb_facets prism;    /* of a polygon in space */
    surface *surface;   /* held, by a mesh */
    kb_obstacle placed; /* a mesh as it was given */
    double slice;
} form;

static void destroy_surface(void *block)
{
    kb_facets_free(&((surface *)block)->facets);
    kb_document_free(&((surface *)block)->memory);
}

static void destroy_form(void *block)
{
    form *f = block;
    kb_facets_free(&f->base.outline);
    kb_facets_free(&f->prism);
    kb_release_shared(f->surface);
}

static kb_status add_form(kb_obstacle *obstacle, form **f, kb_error *error)
{
    obstacle->form = (kb_form *)(*f = kb_shared_create(sizeof **f, destroy_form));
    return *f ? KB_OK : kb_fail_memory(error);
}

static kb_status check_extent(const double *numbers, size_t count, kb_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(numbers[i]) <= KB_MAX_EXTENT))
            return kb_fail(error, KB_BAD_INPUT, "its points must be within %g m of 0, not at %g",
                           KB_MAX_EXTENT, numbers[i]);
    }
    return KB_OK;
}

kb_status kb_form_polygon(kb_obstacle *polygon, const double *points, size_t count, size_t *culprit,
                          kb_error *error)
{
    form *f;
    KB_TRY(check_extent(points, count <= KB_MAX_POLYGON_POINTS ? 2 * count : 0, error));
    KB_TRY(add_form(polygon, &f, error));
    KB_TRY(kb_facets_of_polygon(&f->base.outline, points, count, culprit, error));
    polygon->facets = &f->base.outline;
    return kb_facets_index(&f->base.outline, error);
}

/* A list of points of `size` numbers. The caller frees them, even after a failure. */
static kb_status read_points(const kb_yaml *list, size_t size, double **points, kb_error *error)
{
    KB_TRY(kb_yaml_expect(list, KB_YAML_LIST, error));
    if (!(*points = calloc(size * list->count + 1, sizeof **points)))
        return kb_fail_memory(error);
    for (size_t i = 0; i < list->count; i++)
        KB_TRY(kb_yaml_metres(list->items[i], size, *points + size * i, error));
    return KB_OK;
}

kb_status kb_read_polygon(const kb_yaml *map, kb_obstacle *polygon, kb_error *error)
{
    const kb_yaml *list = NULL;
    double *points = NULL;
    size_t culprit = 0;
    KB_TRY(kb_yaml_require(map, "points", "a polygon", &list, error));
    kb_status status = read_points(list, 2, &points, error);
    if (status == KB_OK) {
        status = kb_form_polygon(polygon, points, list->count, &culprit, error);
        status = kb_yaml_blame(culprit ? list->items[culprit] : list, status, error);
    }
    free(points);
    return status;
}

/* Takes over the mesh. */
static kb_status fill_surface(surface *s, kb_mesh *mesh, size_t dimensions, kb_error *error)
{
    kb_mesh_scale(mesh, s->scale);
    const kb_status status =
        check_extent((const double *)mesh->vertices, 3 * mesh->vertex_count, error);
    if (status != KB_OK) {
        kb_mesh_free(mesh);
        return status;
    }
    KB_TRY(kb_facets_of_mesh(&s->facets, mesh, s->hollow, error));
    s->hash = kb_mesh_hash(&s->facets.mesh);
    return dimensions == 3 ? kb_facets_index(&s->facets, error) : KB_OK;
}

static kb_status list_surface(surface *s, const double *vertices, size_t vertex_count,
                              const uint32_t *triangles, size_t count, size_t dimensions,
                              kb_error *error)
{
    if (count == 0 || count > KB_MESH_MAX_TRIANGLES ||
        vertex_count > 3 * (size_t)KB_MESH_MAX_TRIANGLES)
        return kb_fail(error, KB_BAD_INPUT,
                       "a mesh has from 1 to %d triangles, and up to three times as many vertices",
                       KB_MESH_MAX_TRIANGLES);
    for (size_t i = 0; i < 3 * count; i++) {
        if (triangles[i] >= vertex_count)
            return kb_fail(error, KB_BAD_INPUT, "triangle %zu has the vertex %u, of %zu from 0",
                           i / 3, triangles[i], vertex_count);
    }
    kb_mesh mesh = {vertex_count, count, calloc(vertex_count, sizeof *mesh.vertices),
                    calloc(count, sizeof *mesh.triangles)};
    if (!mesh.vertices || !mesh.triangles) {
        kb_mesh_free(&mesh);
        return kb_fail_memory(error);
    }
    memcpy(mesh.vertices, vertices, vertex_count * sizeof *mesh.vertices);
    memcpy(mesh.triangles, triangles, count * sizeof *mesh.triangles);
    return fill_surface(s, &mesh, dimensions, error);
}

/* In space too it gets an outline, for what plans a robot on the ground from above. */
static kb_status place_surface(kb_obstacle *obstacle, form *f, size_t dimensions, kb_error *error)
{
    obstacle->facets = &f->surface->facets;
    f->placed = *obstacle;
    KB_TRY(
        kb_facets_of_section(&f->base.outline, obstacle, (const size_t[]){0, 1}, f->slice, error));
    if (dimensions == 2)
        kb_obstacle_flatten(obstacle);
    return kb_facets_index(&f->base.outline, error);
}

static kb_status add_surface(form *f, bool hollow, const double scale[3], kb_error *error)
{
    if (!(f->surface = kb_shared_create(sizeof *f->surface, destroy_surface)))
        return kb_fail_memory(error);
    f->surface->hollow = hollow;
    memcpy(f->surface->scale, scale, sizeof f->surface->scale);
    return KB_OK;
}

kb_status kb_form_mesh(kb_obstacle *obstacle, const double *vertices, size_t vertex_count,
                       const uint32_t *triangles, size_t triangle_count, bool hollow, double slice,
                       size_t dimensions, kb_error *error)
{
    form *f;
    KB_TRY(add_form(obstacle, &f, error));
    f->slice = slice;
    KB_TRY(add_surface(f, hollow, (const double[]){1, 1, 1}, error));
    KB_TRY(list_surface(f->surface, vertices, vertex_count, triangles, triangle_count, dimensions,
                        error));
    return place_surface(obstacle, f, dimensions, error);
}

static kb_status read_triangles(const kb_yaml *list, size_t vertex_count, uint32_t **triangles,
                                kb_error *error)
{
    KB_TRY(kb_yaml_expect(list, KB_YAML_LIST, error));
    if (!(*triangles = calloc(3 * list->count + 1, sizeof **triangles)))
        return kb_fail_memory(error);
    for (size_t i = 0; i < list->count; i++) {
        double corners[3];
        KB_TRY(kb_yaml_numbers(list->items[i], 3, corners, error));
        for (size_t k = 0; k < 3; k++) {
            if (!(corners[k] >= 0 && corners[k] < (double)vertex_count) ||
                corners[k] != floor(corners[k]))
                return kb_yaml_fail(list->items[i], error,
                                    "triangles: there is no vertex %g; the %zu are counted from 0",
                                    corners[k], vertex_count);
            (*triangles)[3 * i + k] = (uint32_t)corners[k];
        }
    }
    return KB_OK;
}

static kb_status read_listed(const kb_yaml *map, surface *s, size_t dimensions, kb_error *error)
{
    const kb_yaml *vertices = NULL, *triangles = NULL;
    KB_TRY(kb_yaml_require(map, "vertices", "a mesh without \"file\"", &vertices, error));
    KB_TRY(kb_yaml_require(map, "triangles", "a mesh without \"file\"", &triangles, error));
    double *points = NULL;
    uint32_t *corners = NULL;
    kb_status status = read_points(vertices, 3, &points, error);
    if (status == KB_OK)
        status = read_triangles(triangles, vertices->count, &corners, error);
    if (status == KB_OK)
        status = kb_yaml_blame(
            map,
            list_surface(s, points, vertices->count, corners, triangles->count, dimensions, error),
            error);
    free(points);
    free(corners);
    return status;
}

typedef struct loader {
    kb_files *files;
    const kb_yaml *places; /* the key `buffers`, which a stored problem has */
    surface *surface;
} loader;

static kb_status read_buffer(void *context, const char *name, const kb_file **file, kb_error *error)
{
    const loader *l = context;
    surface *s = l->surface;
    const char *path = NULL;
    for (size_t i = 0; i < kb_yaml_item_count(l->places); i++) {
        const kb_yaml *place = kb_yaml_item(l->places, i), *its_name = kb_yaml_get(place, "name");
        if (its_name && kb_yaml_get(place, "file") && strcmp(its_name->text, name) == 0)
            KB_TRY(kb_yaml_path(&s->memory, kb_yaml_get(place, "file"), &path, error));
    }
    KB_TRY(kb_read_beside(l->files, path ? "" : s->path, path ? path : name, file, error));
    if (s->buffer_count == KB_MESH_MAX_BUFFERS)
        return kb_fail(error, KB_BAD_INPUT, "it names over %d files", KB_MESH_MAX_BUFFERS);
    const char *kept = s->buffer_names[s->buffer_count] =
        kb_document_printf(&s->memory, "%s", name);
    path = s->buffer_paths[s->buffer_count++] = kb_document_printf(&s->memory, "%s", (*file)->path);
    return kept && path ? KB_OK : kb_fail_memory(error);
}

static kb_status load_file(const kb_problem_reader *in, const kb_yaml *map, const char *path,
                           surface *s, size_t dimensions, kb_error *error)
{
    const kb_file *file = NULL;
    kb_mesh mesh = {0};
    loader l = {in->files, kb_yaml_get(map, "buffers"), s};
    if (!(s->path = kb_document_printf(&s->memory, "%s", path)))
        return kb_fail_memory(error);
    KB_TRY(kb_files_read(in->files, path, &file, error));
    KB_TRY(kb_mesh_parse(file, &(kb_mesh_buffers){read_buffer, &l}, &mesh, error));
    return fill_surface(s, &mesh, dimensions, error);
}

static kb_status read_file(const kb_problem_reader *in, const kb_yaml *map, bool hollow,
                           const double scale[3], size_t dimensions, form *f, kb_error *error)
{
    const kb_yaml *name = kb_yaml_get(map, "file");
    const char *path = NULL;
    if (kb_yaml_get(map, "vertices") || kb_yaml_get(map, "triangles"))
        return kb_yaml_fail(name, error, "a mesh has a file, or vertices and triangles, not both");
    KB_TRY(kb_yaml_path(&in->resolved->memory, name, &path, error));
    uint64_t key = kb_hash_number(kb_hash_text(kb_hash_text(hollow, "obstacle"), path), dimensions);
    key = kb_hash_bytes(key, scale, 3 * sizeof *scale);
    if (!(f->surface = kb_files_find_shared(in->files, key))) {
        KB_TRY(add_surface(f, hollow, scale, error));
        KB_TRY(kb_yaml_blame(name, load_file(in, map, path, f->surface, dimensions, error), error));
        kb_files_adopt(in->files, key, f->surface);
    }
    for (size_t i = 0; i <= f->surface->buffer_count; i++)
        KB_TRY(kb_yaml_blame(
            name,
            kb_problem_keep_file(in->resolved, i ? f->surface->buffer_paths[i - 1] : path, error),
            error));
    return KB_OK;
}

static kb_status read_scale(const kb_yaml *value, double scale[3], kb_error *error)
{
    const bool uniform = !value || value->kind != KB_YAML_LIST;
    scale[0] = 1;
    KB_TRY(kb_yaml_metres(value, uniform ? 1 : 3, scale, error));
    if (uniform)
        scale[1] = scale[2] = scale[0];
    return scale[0] != 0 && scale[1] != 0 && scale[2] != 0
               ? KB_OK
               : kb_yaml_fail(value, error, "scale: must not be 0");
}

kb_status kb_read_mesh(const kb_problem_reader *in, const kb_yaml *map, size_t dimensions,
                       kb_obstacle *obstacle, kb_error *error)
{
    form *f;
    bool hollow = false;
    double scale[3];
    KB_TRY(add_form(obstacle, &f, error));
    f->slice = KB_DEFAULT_SLICE;
    KB_TRY(kb_yaml_metres(kb_yaml_get(map, "slice"), 1, &f->slice, error));
    KB_TRY(kb_yaml_switch(kb_yaml_get(map, "hollow"), &hollow, error));
    KB_TRY(read_scale(kb_yaml_get(map, "scale"), scale, error));
    if (kb_yaml_get(map, "file")) {
        KB_TRY(read_file(in, map, hollow, scale, dimensions, f, error));
    } else {
        KB_TRY(add_surface(f, hollow, scale, error));
        KB_TRY(read_listed(map, f->surface, dimensions, error));
    }
    return place_surface(obstacle, f, dimensions, error);
}

kb_status kb_form_finish(kb_obstacle *obstacle, size_t dimensions, kb_error *error)
{
    form *f = (form *)obstacle->form;
    if (obstacle->kind != KB_POLYGON || dimensions != 3 || obstacle->facets == &f->prism)
        return KB_OK;
    KB_TRY(kb_facets_of_prism(&f->prism, &f->base.outline, obstacle->size[2], error));
    obstacle->facets = &f->prism;
    return kb_facets_index(&f->prism, error);
}

kb_status kb_finish_forms(kb_world *world, kb_error *error)
{
    for (size_t i = 0; i < world->obstacle_count; i++)
        KB_TRY(kb_form_finish(&world->obstacles[i], world->dimensions, error));
    for (size_t i = 0; i < world->moving_count; i++)
        KB_TRY(kb_form_finish(&world->moving[i].shape, world->dimensions, error));
    return KB_OK;
}

void kb_release_forms(const kb_world *world)
{
    for (size_t i = 0; i < world->obstacle_count; i++)
        kb_release_shared(world->obstacles[i].form);
    for (size_t i = 0; i < world->moving_count; i++)
        kb_release_shared(world->moving[i].shape.form);
}

kb_obstacle kb_form_in_space(const kb_obstacle *obstacle)
{
    return obstacle->kind == KB_MESH ? ((const form *)obstacle->form)->placed : *obstacle;
}

static void write_vertices(const char *key, const kb_mesh *mesh, size_t size, kb_text *json)
{
    kb_json_raw(json, key, "[");
    for (size_t i = 0; i < mesh->vertex_count; i++)
        kb_json_numbers(json, NULL, mesh->vertices[i], size);
    kb_json_close(json, "]");
}

void kb_write_mesh_source(const kb_obstacle *obstacle, kb_text *json)
{
    const surface *s = ((const form *)obstacle->form)->surface;
    const kb_mesh *mesh = &s->facets.mesh;
    if (!s->path) {
        write_vertices("vertices", mesh, 3, json);
        kb_json_raw(json, "triangles", "[");
        for (size_t i = 0; i < mesh->triangle_count; i++) {
            const uint32_t *corners = mesh->triangles[i];
            kb_json_numbers(json, NULL, (const double[]){corners[0], corners[1], corners[2]}, 3);
        }
        kb_json_close(json, "]");
        return;
    }
    kb_json_string(json, "file", s->path);
    kb_json_numbers(json, "scale", s->scale, 3);
    if (s->buffer_count == 0)
        return;
    kb_json_raw(json, "buffers", "[");
    for (size_t i = 0; i < s->buffer_count; i++) {
        kb_json_raw(json, NULL, "{");
        kb_json_string(json, "name", s->buffer_names[i]);
        kb_json_string(json, "file", s->buffer_paths[i]);
        kb_json_close(json, "}");
    }
    kb_json_close(json, "]");
}

void kb_write_form(const kb_obstacle *obstacle, bool identify, kb_text *json)
{
    const form *f = (const form *)obstacle->form;
    if (obstacle->kind == KB_POLYGON) {
        write_vertices("points", &f->base.outline.mesh, 2, json);
        return;
    }
    if (identify)
        kb_json_count(json, "mesh", f->surface->hash);
    else
        kb_write_mesh_source(obstacle, json);
    kb_json_raw(json, "hollow", f->surface->hollow ? "true" : "false");
    kb_json_number(json, "slice", f->slice);
}
