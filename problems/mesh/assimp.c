#include "problems/mesh/assimp.h"

#include "core/base/hash.h"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DEPTH = 256 };

static const double max_coordinate = 1e9;

kb_status kb_assimp_load(void **library, kb_error *error)
{
    *library = dlopen(KB_ASSIMP_FOLDER "/" KB_ASSIMP_SONAME, RTLD_LAZY);
    *library = *library ? *library : dlopen(KB_ASSIMP_SONAME, RTLD_LAZY);
    if (!*library)
        return kb_fail(error, KB_FAILED, "meshes are read by assimp, which must be installed: %s",
                       dlerror());
    return KB_OK;
}

#define FUNCTION(import, name) (__extension__(__typeof__(&(name))) dlsym((import)->library, #name))

typedef struct file_system {
    struct aiFileIO calls; /* first */
    const kb_import *import;
    kb_imported *imported;
} file_system;

typedef struct stream {
    struct aiFile calls; /* first */
    const kb_import_file *file;
    size_t at;
} stream;

static size_t read_stream(struct aiFile *calls, char *buffer, size_t size, size_t count)
{
    stream *s = (stream *)calls;
    const size_t left = size > 0 ? (s->file->size - s->at) / size : 0;
    count = count < left ? count : left;
    memcpy(buffer, s->file->bytes + s->at, size * count);
    s->at += size * count;
    return count;
}

static size_t tell_stream(struct aiFile *calls)
{
    return ((stream *)calls)->at;
}

static size_t measure_stream(struct aiFile *calls)
{
    return ((stream *)calls)->file->size;
}

static enum aiReturn seek_stream(struct aiFile *calls, size_t offset, enum aiOrigin origin)
{
    stream *s = (stream *)calls;
    const size_t at = origin == aiOrigin_SET   ? offset
                      : origin == aiOrigin_CUR ? s->at + offset
                                               : s->file->size - offset;
    if (at > s->file->size)
        return aiReturn_FAILURE;
    s->at = at;
    return aiReturn_SUCCESS;
}

/* Any other format names only what does not matter here, such as an OBJ's materials. */
static struct aiFile *open_stream(struct aiFileIO *calls, const char *name, const char *mode)
{
    (void)mode;
    const file_system *system = (file_system *)calls;
    const kb_import *import = system->import;
    for (const kb_import_file *f = import->files; f < import->files + import->file_count; f++) {
        stream *s = strcmp(f->name, name) == 0 ? malloc(sizeof *s) : NULL;
        if (!s)
            continue;
        *s = (stream){{.ReadProc = read_stream,
                       .TellProc = tell_stream,
                       .FileSizeProc = measure_stream,
                       .SeekProc = seek_stream},
                      .file = f};
        return &s->calls;
    }
    if (import->is_gltf && !*system->imported->missing)
        snprintf(system->imported->missing, KB_MESH_NAME_BYTES, "%s", name);
    return NULL;
}

static void close_stream(struct aiFileIO *calls, struct aiFile *file)
{
    (void)calls;
    free(file);
}

typedef struct affine {
    double at[3][4];
} affine;

static affine compose(const affine *outer, const struct aiMatrix4x4 *m)
{
    const double inner[4][4] = {{m->a1, m->a2, m->a3, m->a4},
                                {m->b1, m->b2, m->b3, m->b4},
                                {m->c1, m->c2, m->c3, m->c4},
                                {0, 0, 0, 1}};
    affine both = {0};
    for (size_t i = 0; i < 3; i++) {
        for (size_t j = 0; j < 4; j++) {
            for (size_t k = 0; k < 4; k++)
                both.at[i][j] += outer->at[i][k] * inner[k][j];
        }
    }
    return both;
}

static bool mirrors(const affine *t)
{
    double determinant = 0;
    for (size_t i = 0; i < 3; i++)
        determinant += t->at[0][i] * (t->at[1][(i + 1) % 3] * t->at[2][(i + 2) % 3] -
                                      t->at[1][(i + 2) % 3] * t->at[2][(i + 1) % 3]);
    return determinant < 0;
}

typedef struct gatherer {
    const struct aiScene *scene;
    kb_imported *out;
    size_t face_count;
    uint32_t *slots; /* a hash table of vertices, each by its index plus 1 */
    size_t slot_count;
    kb_error *error;
} gatherer;

static kb_status add_vertex(gatherer *g, const affine *t, const struct aiVector3D *v,
                            uint32_t *index)
{
    double point[3];
    uint64_t hash = 0;
    for (size_t k = 0; k < 3; k++) {
        const double *row = t->at[k];
        point[k] = row[0] * v->x + row[1] * v->y + row[2] * v->z + row[3] + 0.0; /* never -0 */
        if (!(fabs(point[k]) <= max_coordinate))
            return kb_fail(g->error, KB_BAD_INPUT,
                           "a vertex has the coordinate %g; the limit is %g either way", point[k],
                           max_coordinate);
        uint64_t bits;
        memcpy(&bits, &point[k], sizeof bits);
        hash = kb_hash_number(hash, bits);
    }
    size_t slot = hash % g->slot_count;
    for (; g->slots[slot] > 0; slot = (slot + 1) % g->slot_count) {
        const double *known = g->out->vertices[g->slots[slot] - 1];
        if (known[0] == point[0] && known[1] == point[1] && known[2] == point[2])
            break;
    }
    if (g->slots[slot] == 0) {
        memcpy(g->out->vertices[g->out->vertex_count++], point, sizeof point);
        g->slots[slot] = (uint32_t)g->out->vertex_count;
    }
    *index = g->slots[slot] - 1;
    return KB_OK;
}

/* Points and lines are passed over. */
static kb_status add_faces(gatherer *g, const struct aiMesh *mesh, const affine *t)
{
    const bool flips = mirrors(t);
    for (unsigned i = 0; i < mesh->mNumFaces; i++) {
        const struct aiFace *f = &mesh->mFaces[i];
        if (f->mNumIndices != 3)
            continue;
        uint32_t *corners = g->out->triangles[g->out->triangle_count++];
        for (size_t c = 0; c < 3; c++) {
            const unsigned index = f->mIndices[flips ? (3 - c) % 3 : c];
            if (index >= mesh->mNumVertices)
                return kb_fail(g->error, KB_BAD_INPUT, "a face has vertex %u, of only %u", index,
                               mesh->mNumVertices);
            KB_TRY(add_vertex(g, t, &mesh->mVertices[index], &corners[c]));
        }
    }
    return KB_OK;
}

/* Only counts the faces until there are slots. */
/* NOLINTNEXTLINE(misc-no-recursion): at most MAX_DEPTH deep */
static kb_status add_node(gatherer *g, const struct aiNode *node, const affine *outer, size_t depth)
{
    if (depth == MAX_DEPTH)
        return kb_fail(g->error, KB_BAD_INPUT, "its nodes are nested past the limit of %d",
                       MAX_DEPTH);
    const affine t = compose(outer, &node->mTransformation);
    for (size_t i = 0; i < node->mNumMeshes; i++) {
        if (node->mMeshes[i] >= g->scene->mNumMeshes)
            return kb_fail(g->error, KB_BAD_INPUT, "a node has a mesh that is not there");
        const struct aiMesh *mesh = g->scene->mMeshes[node->mMeshes[i]];
        if (g->slots)
            KB_TRY(add_faces(g, mesh, &t));
        else
            g->face_count += mesh->mNumFaces;
    }
    for (size_t i = 0; i < node->mNumChildren; i++)
        KB_TRY(add_node(g, node->mChildren[i], &t, depth + 1));
    return KB_OK;
}

/* As in RViz, a glTF's y is turned up, and a COLLADA's <up_axis> is not heeded. */
static kb_status gather(gatherer *g, bool is_gltf)
{
    static const affine upright = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    static const affine y_up = {{{1, 0, 0}, {0, 0, -1}, {0, 1, 0}}};
    const struct aiNode *root = g->scene->mRootNode;
    if (root)
        KB_TRY(add_node(g, root, &upright, 0));
    if (g->face_count > KB_MESH_MAX_TRIANGLES)
        return kb_fail(g->error, KB_BAD_INPUT, "it has %zu triangles, past the limit of %d",
                       g->face_count, KB_MESH_MAX_TRIANGLES);
    g->slot_count = 4 * g->face_count + 1;
    g->slots = calloc(g->slot_count, sizeof *g->slots);
    if (!g->slots)
        return kb_fail_memory(g->error);
    const kb_status status = root ? add_node(g, root, is_gltf ? &y_up : &upright, 0) : KB_OK;
    free(g->slots);
    if (status == KB_OK && g->out->triangle_count == 0)
        return kb_fail(g->error, KB_BAD_INPUT, "it has no triangles");
    return status;
}

kb_status kb_assimp_import(const kb_import *import, kb_imported *imported, kb_error *error)
{
    struct aiPropertyStore *settings = FUNCTION(import, aiCreatePropertyStore)();
    FUNCTION(import, aiSetImportPropertyInteger)
    (settings, AI_CONFIG_IMPORT_COLLADA_IGNORE_UP_DIRECTION, 1);
    FUNCTION(import, aiSetImportPropertyInteger)(settings, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    file_system system = {{open_stream, close_stream, NULL}, import, imported};
    const struct aiScene *scene = FUNCTION(import, aiImportFileExWithProperties)(
        import->files[0].name, aiProcess_Triangulate, &system.calls, settings);
    if (!scene)
        return kb_fail(error, KB_BAD_INPUT, "assimp cannot read it: %.300s",
                       FUNCTION(import, aiGetErrorString)());
    return gather(&(gatherer){scene, imported, .error = error}, import->is_gltf);
}
