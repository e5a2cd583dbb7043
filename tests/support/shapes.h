/* Obstacles of every kind, drawn at random. */
#ifndef TESTS_SUPPORT_SHAPES_H
#define TESTS_SUPPORT_SHAPES_H

#include "core/base/random.h"

enum { SHAPE_KINDS = 6 };

/* A box, a cylinder, a capsule, a star-shaped polygon, a torus, or a box with no lid, in YAML. It
 * is about `size` across, at any attitude that it can have. Writes ring.obj and tub.obj if need be.
 */
const char *random_obstacle(kb_random *random, size_t kind, size_t dimensions,
                            const double center[3], double size);

#endif
