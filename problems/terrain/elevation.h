/* From an elevation file to a terrain in metres, north up. docs/reference/terrain.md describes the
 * keys. */
#ifndef KB_PROBLEMS_TERRAIN_ELEVATION_H
#define KB_PROBLEMS_TERRAIN_ELEVATION_H

#include "core/geometry/terrain.h"
#include "problems/terrain/raster.h"
#include "problems/yaml/values.h"

/* As the keys spell them, by kb_ground_unit; then NULL. */
extern const char *const kb_unit_names[];

/* The choices of `holes`; the second fills them. */
extern const char *const kb_hole_names[];

/* A terrain's keys but for its relief. */
typedef struct kb_elevation {
    const char *path; /* NULL for a flat grid, which has the next three alone */
    double origin[2];
    double size[2], cell_size[2]; /* 0 if not given */

    bool keeps_origin; /* the file's own coordinates */
    kb_ground_unit units, vertical_units;
    double vertical_scale; /* 0 if not given */
    bool has_range, has_no_data, has_crop, fills_holes;
    double height_range[2], no_data, crop_min[2], crop_max[2];

    bool misread_units; /* set on loading, if it is stored and its codes imply other units */
} kb_elevation;

/* `value` is a terrain's map, or a file's name. Start from {0}. */
kb_status kb_elevation_read(const kb_yaml *value, kb_document *memory, kb_elevation *keys,
                            kb_error *error);

/* Adds them to a JSON object. */
void kb_elevation_write(const kb_elevation *keys, kb_text *json);

/* The terrain is not yet measured. The caller frees its heights, even on failure.
 *
 * Units that only the file's EPSG codes imply are filled into `keys`, so that a stored problem has
 * them. One that is stored without them was not read by those codes, and is not now:
 * `keys` gets the units that it was read in. */
kb_status kb_elevation_load(kb_elevation *keys, kb_files *files, kb_terrain *terrain,
                            kb_error *error);

#endif
