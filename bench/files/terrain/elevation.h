/* From an elevation file to a terrain in metres, north up. docs/terrain.md describes the keys. */
#ifndef KB_BENCH_FILES_TERRAIN_ELEVATION_H
#define KB_BENCH_FILES_TERRAIN_ELEVATION_H

#include "bench/files/terrain/raster.h"
#include "bench/files/values.h"
#include "core/terrain.h"

/* A terrain's keys but for its relief. */
typedef struct kb_elevation {
    const char *path; /* NULL for a flat grid, which has the next three alone */
    double origin[2];
    double size[2], cell_size[2]; /* 0 if not given */

    bool keeps_origin; /* the file's own coordinates */
    kb_ground_unit units;
    double vertical_scale; /* 0 if not given */
    bool has_range, has_no_data, has_crop, fills_holes;
    double height_range[2], no_data, crop_min[2], crop_max[2];
} kb_elevation;

/* `value` is a terrain's map, or a file's name. Start from {0}. */
kb_status kb_elevation_read(const kb_yaml *value, kb_document *memory, kb_elevation *keys,
                            kb_error *error);

/* Adds them to a JSON object. */
void kb_elevation_write(const kb_elevation *keys, kb_text *json);

/* The terrain is not yet measured. The caller frees its heights, even on failure. */
kb_status kb_elevation_load(const kb_elevation *keys, kb_files *files, kb_terrain *terrain,
                            kb_error *error);

#endif
