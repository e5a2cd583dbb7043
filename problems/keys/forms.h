/* What a polygon or a mesh holds beyond its kb_obstacle. An obstacle's `form` is a shared block
 * (problems/files/files.h), which whoever owns the obstacle releases, even after a failure. */
#ifndef KB_PROBLEMS_KEYS_FORMS_H
#define KB_PROBLEMS_KEYS_FORMS_H

#include "core/geometry/facets/facets.h"
#include "problems/keys/keys.h"

/* In metres: just above the ground, so that a floor is not cut. */
#define KB_DEFAULT_SLICE 0.01

/* For an obstacle that has all else. `points` are pairs of numbers. */
kb_status kb_form_polygon(kb_obstacle *polygon, const double *points, size_t count, size_t *culprit,
                          kb_error *error);

/* Likewise. `vertices` and `triangles` are triples. */
kb_status kb_form_mesh(kb_obstacle *obstacle, const double *vertices, size_t vertex_count,
                       const uint32_t *triangles, size_t triangle_count, bool hollow, double slice,
                       size_t dimensions, kb_error *error);

/* Read the keys that only those kinds have. */
kb_status kb_read_polygon(const kb_yaml *map, kb_obstacle *polygon, kb_error *error);
kb_status kb_read_mesh(const kb_problem_reader *in, const kb_yaml *map, size_t dimensions,
                       kb_obstacle *obstacle, kb_error *error);

/* Once it has been raised, a polygon in space gets its prism. Any other is left alone. */
kb_status kb_form_finish(kb_obstacle *obstacle, size_t dimensions, kb_error *error);

/* Those two, for all of a world's obstacles. */
kb_status kb_finish_forms(kb_world *world, kb_error *error);
void kb_release_forms(const kb_world *world);

/* As it stands in space, which for a mesh in a plane is as it was before it was cut. */
kb_obstacle kb_form_in_space(const kb_obstacle *obstacle);

/* Adds those keys. To `identify` it, a mesh is written by its geometry and not by its file. */
void kb_write_form(const kb_obstacle *obstacle, bool identify, kb_text *json);
void kb_write_mesh_source(const kb_obstacle *obstacle, kb_text *json);

#endif
