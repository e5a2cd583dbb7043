/* Reading a mesh: STL, OBJ, COLLADA, PLY or glTF, by the file's extension. docs/reference/meshes.md
 * has the units, the axes and the limits. */
#ifndef KB_PROBLEMS_MESH_READ_H
#define KB_PROBLEMS_MESH_READ_H

#include "core/geometry/mesh.h"
#include "problems/files/files.h"

enum { KB_MESH_MAX_TRIANGLES = 2000000, KB_MESH_MAX_BUFFERS = 64 };

/* Gives the files that a mesh names, which are a glTF's buffers. `name` is as the mesh has it, less
 * its percent escapes. The file must outlive the reading. */
typedef struct kb_mesh_buffers {
    kb_status (*read)(void *context, const char *name, const kb_file **file, kb_error *error);
    void *context;
} kb_mesh_buffers;

/* Fills a zeroed `mesh` with at least one triangle, in metres and with z up. Equal vertices are
 * one. With NULL for `buffers`, a mesh that names a file is refused. A message begins with the
 * file's path. The work is done in a child process, so any bytes are safe. */
kb_status kb_mesh_parse(const kb_file *file, const kb_mesh_buffers *buffers, kb_mesh *mesh,
                        kb_error *error);

/* Whether its extension is one of those. */
bool kb_names_a_mesh(const char *path);

/* The regular file that the one at `from` names by a relative path. */
kb_status kb_read_beside(kb_files *files, const char *from, const char *name, const kb_file **file,
                         kb_error *error);

#endif
