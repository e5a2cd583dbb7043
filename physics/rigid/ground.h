/* A mechanism and the ground: a terrain, or where that is NULL the plane z = 0. */
#ifndef KB_PHYSICS_RIGID_GROUND_H
#define KB_PHYSICS_RIGID_GROUND_H

#include "core/geometry/terrain.h"
#include "models/bodies/mechanism.h"

typedef struct kb_contact {
    kb_vector point, normal; /* out of the ground */
    double depth;
} kb_contact;

enum { KB_MAX_TOUCHES = 3 };

/* Where a ball presses into the ground: the deepest point of each distinct slope. Gives the count.
 */
size_t kb_ground_touches(const kb_terrain *terrain, kb_vector center, double radius,
                         kb_contact touches[KB_MAX_TOUCHES]);

/* Whether the hull's bounding box, on a link in that frame, meets the ground. */
bool kb_ground_strikes(const kb_terrain *terrain, const kb_hull *hull, const kb_frame *frame);

/* Keeps the base's x, y and heading, finds the height, pitch and roll at which the hulls bear the
 * weight, and sets the wheels rolling with the base. No engine takes part, so all start alike. */
void kb_ground_settle(const kb_terrain *terrain, const kb_mechanism *mechanism,
                      kb_configuration *configuration);

#endif
