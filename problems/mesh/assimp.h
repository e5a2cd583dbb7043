/* A mesh's triangles, by assimp. The library is loaded when the first mesh is read, since linking
 * it would slow every start of the program. It trusts its input: see problems/mesh/read.h. */
#ifndef KB_PROBLEMS_MESH_ASSIMP_H
#define KB_PROBLEMS_MESH_ASSIMP_H

#include "problems/mesh/read.h"

enum { KB_MESH_NAME_BYTES = 1024 };

/* A file, under the name by which assimp asks for it. */
typedef struct kb_import_file {
    char name[KB_MESH_NAME_BYTES];
    const char *bytes;
    size_t size;
} kb_import_file;

typedef struct kb_import {
    void *library;
    bool is_gltf;
    size_t file_count;
    kb_import_file files[1 + KB_MESH_MAX_BUFFERS]; /* the mesh, then its buffers */
} kb_import;

/* Too large for anything but pages that are mapped as they are touched. Start from zeros. */
typedef struct kb_imported {
    char missing[KB_MESH_NAME_BYTES]; /* the first buffer that was asked for and not there */
    size_t vertex_count, triangle_count;
    uint32_t triangles[KB_MESH_MAX_TRIANGLES][3];
    double vertices[3 * KB_MESH_MAX_TRIANGLES][3];
} kb_imported;

kb_status kb_assimp_load(void **library, kb_error *error);

/* Never touches the disk. It frees nothing, so it is for a process that is about to end. */
kb_status kb_assimp_import(const kb_import *import, kb_imported *imported, kb_error *error);

#endif
