/* The units of coordinate systems, by their EPSG codes. */
#ifndef KB_PROBLEMS_TERRAIN_EPSG_H
#define KB_PROBLEMS_TERRAIN_EPSG_H

#include "problems/terrain/raster.h"

/* Each is KB_UNIT_UNKNOWN for a system in some other unit, and the first two for a code that the
 * table lacks. A geographic system that it lacks is in degrees. */
kb_ground_unit kb_epsg_projected_unit(int code);
kb_ground_unit kb_epsg_vertical_unit(int code);
kb_ground_unit kb_epsg_geographic_unit(int code);

#endif
