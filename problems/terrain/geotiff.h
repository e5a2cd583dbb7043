/* The tags by which GeoTIFF and GDAL say where a TIFF's samples are and what they mean. */
#ifndef KB_PROBLEMS_TERRAIN_GEOTIFF_H
#define KB_PROBLEMS_TERRAIN_GEOTIFF_H

#include "problems/terrain/raster.h"

#include <tiffio.h>

/* Sets the raster's `first`, `step`, units, `scale` and `offset`, as far as the file says. */
kb_status kb_geotiff_locate(TIFF *tiff, kb_raster *raster, kb_error *error);

/* The value that stands for no data; false if the file names none. */
bool kb_geotiff_no_data(TIFF *tiff, double *value);

#endif
