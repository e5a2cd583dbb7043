#include "problems/urdf/meshes.h"

#include "core/base/hash.h"
#include "problems/mesh/read.h"
#include "problems/urdf/packages.h"

#include <stdlib.h>
#include <string.h>

static const double max_extent = 1e6;

typedef struct loader {
    kb_files *files;
    const kb_mesh_request *request;
    kb_loaded_urdf *loaded;
    const char *name; /* of the mesh in hand */
    const kb_file *file;
} loader;

static void destroy(void *block)
{
    kb_loaded_urdf *loaded = block;
    for (size_t i = 0; i < loaded->place_count; i++) {
        free((char *)loaded->places[i].name);
        free((char *)loaded->places[i].path);
    }
    for (size_t i = 0; i < loaded->mesh_count; i++)
        kb_mesh_shape_free(&loaded->meshes[i]);
}

static const char *find_place(const kb_mesh_place *places, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++) {
        if (strcmp(places[i].name, name) == 0)
            return places[i].path;
    }
    return NULL;
}

/* With a `buffer`, the file is that one of the mesh in hand. */
static kb_status read_file(const loader *l, const char *name, const char *buffer,
                           const kb_file **file, kb_error *error)
{
    const char *given = find_place(l->request->places, l->request->place_count, name);
    KB_TRY(given    ? kb_read_beside(l->files, "", given, file, error)
           : buffer ? kb_read_beside(l->files, l->file->path, buffer, file, error)
                    : kb_package_read(l->files, l->request->path, name, file, error));
    kb_loaded_urdf *loaded = l->loaded;
    if (find_place(loaded->places, loaded->place_count, name))
        return KB_OK;
    if (loaded->place_count == KB_URDF_MAX_MESH_FILES)
        return kb_fail(error, KB_BAD_INPUT, "the meshes are past the limit of %d files",
                       KB_URDF_MAX_MESH_FILES);
    kb_mesh_place *place = &loaded->places[loaded->place_count++];
    *place = (kb_mesh_place){strdup(name), strdup((*file)->path)};
    return place->name && place->path ? KB_OK : kb_fail_memory(error);
}

static kb_status read_buffer(void *context, const char *buffer, const kb_file **file,
                             kb_error *error)
{
    const loader *l = context;
    kb_text name = {0};
    kb_text_printf(&name, "%.*s%s", (int)(kb_base_name(l->name) - l->name), l->name, buffer);
    const kb_status status = name.failed ? kb_fail_memory(error)
                                         : read_file(l, kb_text_string(&name), buffer, file, error);
    kb_text_free(&name);
    return status;
}

static kb_status load_mesh(loader *l, kb_urdf_shape *shape, kb_error *error)
{
    kb_loaded_urdf *loaded = l->loaded;
    l->name = kb_urdf_filename(&loaded->urdf, shape);
    for (const kb_urdf_shape *s = loaded->urdf.shapes; s < shape; s++) {
        if (s->mesh && kb_norm(kb_minus(s->size, shape->size)) == 0 &&
            strcmp(kb_urdf_filename(&loaded->urdf, s), l->name) == 0) {
            shape->mesh = s->mesh;
            return KB_OK;
        }
    }
    KB_TRY(read_file(l, l->name, NULL, &l->file, error));
    shape->mesh = &loaded->meshes[loaded->mesh_count++];
    kb_mesh *mesh = &shape->mesh->mesh;
    KB_TRY(kb_mesh_parse(l->file, &(kb_mesh_buffers){read_buffer, l}, mesh, error));
    loaded->triangle_count += mesh->triangle_count;
    if (loaded->triangle_count > KB_URDF_MAX_TRIANGLES)
        return kb_fail(error, KB_BAD_INPUT, "the meshes are past the limit of %d triangles in all",
                       KB_URDF_MAX_TRIANGLES);

    double scale[3], min[3], max[3];
    kb_vector_store(shape->size, scale);
    kb_mesh_scale(mesh, scale);
    kb_mesh_bounds(mesh, min, max);
    for (size_t k = 0; k < 3; k++) {
        if (!(fmax(-min[k], max[k]) <= max_extent))
            return kb_fail(error, KB_BAD_INPUT, "%s reaches %g m, past the limit of %g m",
                           l->file->path, fmax(-min[k], max[k]), max_extent);
    }
    shape->mesh->hash = kb_mesh_hash(mesh);
    loaded->hash = kb_hash_number(loaded->hash, shape->mesh->hash);
    return KB_OK;
}

static kb_status load_link(loader *l, size_t index, kb_error *error)
{
    const kb_urdf *source = l->request->urdf;
    kb_urdf *urdf = &l->loaded->urdf;
    kb_urdf_link *link = &urdf->links[index];
    const kb_urdf_shape *first = &source->shapes[link->first_shape];
    link->first_shape = urdf->shape_count;
    for (const kb_urdf_shape *s = first; s < first + link->shape_count; s++) {
        if (s->kind == KB_URDF_MESH && l->request->unused && l->request->unused[index])
            continue;
        if (s->faulty)
            return kb_fail(error, KB_BAD_INPUT, "%s", kb_urdf_filename(source, s));
        kb_urdf_shape *shape = &urdf->shapes[urdf->shape_count++];
        *shape = *s;
        const kb_status status = s->kind == KB_URDF_MESH ? load_mesh(l, shape, error) : KB_OK;
        if (status != KB_OK) {
            kb_error_prefix(error, "%s:%zu: the mesh of link \"%s\": ", l->request->path, s->line,
                            link->name);
            return status;
        }
    }
    link->shape_count = urdf->shape_count - link->first_shape;
    return KB_OK;
}

static uint64_t key_of(const kb_mesh_request *request)
{
    const kb_urdf *urdf = request->urdf;
    uint64_t key = kb_hash_text(kb_hash_text(kb_urdf_hash(urdf), "meshes"), request->path);
    key = kb_hash_bytes(key, urdf->filenames, urdf->filename_bytes);
    if (request->unused)
        key = kb_hash_bytes(key, request->unused, urdf->link_count * sizeof *request->unused);
    for (size_t i = 0; i < request->place_count; i++)
        key = kb_hash_text(kb_hash_text(key, request->places[i].name), request->places[i].path);
    return key;
}

kb_status kb_urdf_load_meshes(kb_files *files, const kb_mesh_request *request,
                              kb_loaded_urdf **loaded, kb_error *error)
{
    const uint64_t key = key_of(request);
    *loaded = kb_files_find_shared(files, key);
    if (*loaded)
        return KB_OK;
    loader l = {files, request, .loaded = kb_shared_create(sizeof **loaded, destroy)};
    if (!l.loaded)
        return kb_fail_memory(error);
    l.loaded->urdf = *request->urdf;
    l.loaded->urdf.shape_count = 0;
    kb_status status = KB_OK;
    for (size_t i = 0; status == KB_OK && i < request->urdf->link_count; i++)
        status = load_link(&l, i, error);
    if (status != KB_OK) {
        kb_release_shared(l.loaded);
        return status;
    }
    kb_files_adopt(files, key, l.loaded);
    *loaded = l.loaded;
    return KB_OK;
}
