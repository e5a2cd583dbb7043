/* Occupancy maps as ROS's map_server reads them: a YAML file, and the image that it names.
 * A grid map of MovingAI's stands for both. */
#ifndef KB_PROBLEMS_TERRAIN_ROS_MAP_H
#define KB_PROBLEMS_TERRAIN_ROS_MAP_H

#include "problems/yaml/document.h"

typedef enum kb_occupancy { KB_CELL_FREE, KB_CELL_UNKNOWN, KB_CELL_OCCUPIED } kb_occupancy;

typedef struct kb_ros_map {
    const char *image; /* its path */
    size_t columns, rows;
    unsigned char *cells; /* each a kb_occupancy, row by row from the bottom of the image */
    double resolution;    /* metres a cell */
    double origin[3];     /* x, y and yaw of the image's lower left corner */
    bool lacks_yaw;       /* the file has NaN for it, and it is 0 */

    size_t free_greys;     /* free cells in the shade that map_saver gives to unknown ones */
    double free_threshold; /* by which they are */
} kb_ros_map;

/* That shade, of 255. */
enum { KB_UNKNOWN_GREY = 205 };

/* What the map points to lives in `document`. With `blocks_grey`, cells of that shade are occupied.
 */
kb_status kb_ros_map_read(kb_document *document, kb_files *files, const char *path,
                          bool blocks_grey, kb_ros_map *map, kb_error *error);

#endif
