/* Numbers and pictures in little room, as members of JSON that packing.js reads. */
#ifndef KB_FIGURES_PLAYER_PACKING_H
#define KB_FIGURES_PLAYER_PACKING_H

#include "core/base/json.h"
#include "figures/scenes/view.h"
#include "figures/solids/surface.h"

/* Rows of at most KB_MAX_PACKED_COLUMNS numbers, each to 1 part in 65,000 of its column's range.
 * One that is not finite reads as NaN. */
enum { KB_MAX_PACKED_COLUMNS = 32 };
void kb_pack_table(kb_text *json, const char *key, const double *values, size_t rows,
                   size_t columns);

void kb_pack_surface(kb_text *json, const char *key, const kb_surface *surface);

/* As the address of a PNG. */
void kb_pack_bitmap(kb_text *json, const char *key, const kb_bitmap *bitmap);

#endif
