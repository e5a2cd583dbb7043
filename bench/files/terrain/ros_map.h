/* Occupancy maps as ROS's map_server reads them: a YAML file, and the image that it names. */
#ifndef KB_BENCH_FILES_TERRAIN_ROS_MAP_H
#define KB_BENCH_FILES_TERRAIN_ROS_MAP_H

#include "bench/files/document.h"

typedef enum kb_occupancy { KB_CELL_FREE, KB_CELL_UNKNOWN, KB_CELL_OCCUPIED } kb_occupancy;

typedef struct kb_ros_map {
    const char *image; /* its path */
    size_t columns, rows;
    unsigned char *cells; /* each a kb_occupancy, row by row from the bottom of the image */
    double resolution;    /* metres a cell */
    double origin[3];     /* x, y and yaw of the image's lower left corner */
} kb_ros_map;

/* What the map points to lives in `document`. */
kb_status kb_ros_map_read(kb_document *document, kb_files *files, const char *path, kb_ros_map *map,
                          kb_error *error);

#endif
