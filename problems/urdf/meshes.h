/* A URDF's robot with its collision meshes read. */
#ifndef KB_PROBLEMS_URDF_MESHES_H
#define KB_PROBLEMS_URDF_MESHES_H

#include "models/articulated/urdf.h"
#include "problems/files/files.h"

enum { KB_URDF_MAX_MESH_FILES = 1000, KB_URDF_MAX_TRIANGLES = 4000000 };

/* A file that is called `name` in the URDF. A mesh's buffer is called as if the URDF named it, by
 * the mesh's folder. */
typedef struct kb_mesh_place {
    const char *name, *path;
} kb_mesh_place;

typedef struct kb_mesh_request {
    const kb_urdf *urdf;
    const char *path;
    const bool *unused; /* for each link, whether its meshes are left out; or NULL */
    size_t place_count;
    const kb_mesh_place *places; /* these are not searched for */
} kb_mesh_request;

typedef struct kb_loaded_urdf {
    kb_urdf urdf;  /* each of its mesh shapes has its `mesh` */
    uint64_t hash; /* of the meshes; 0 if there are none */
    size_t place_count;
    kb_mesh_place places[KB_URDF_MAX_MESH_FILES]; /* all that were read */
    size_t mesh_count, triangle_count;
    kb_mesh_shape meshes[KB_URDF_MAX_SHAPES];
} kb_loaded_urdf;

/* Equal requests share one: give it to kb_release_shared. */
kb_status kb_urdf_load_meshes(kb_files *files, const kb_mesh_request *request,
                              kb_loaded_urdf **loaded, kb_error *error);

#endif
