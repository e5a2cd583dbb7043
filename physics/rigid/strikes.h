/* Where a robot on the ground meets it in a way that no contact force accounts for. */
#ifndef KB_PHYSICS_RIGID_STRIKES_H
#define KB_PHYSICS_RIGID_STRIKES_H

#include "physics/rigid/ground.h"

/* The first hull that struck in the step of `seconds` that led to `configuration`, or NULL. One
 * that bears strikes only if a rock passes through it. Without a terrain, the ground is z = 0. */
const kb_hull *kb_find_strike(const kb_terrain *terrain, const kb_mechanism *m,
                              const kb_configuration *configuration, double seconds);

#endif
