/* The mass of a body that is made of several, and its principal axes. */
#ifndef KB_MODELS_BODIES_INERTIA_H
#define KB_MODELS_BODIES_INERTIA_H

#include "models/bodies/frames.h"

/* Start from {0}. */
typedef struct kb_inertia {
    double mass;
    kb_vector center;
    double tensor[3][3]; /* about the centre */
} kb_inertia;

/* Welds on a part whose centre of mass is at `center`, with `tensor` given in the axes `axes`. */
void kb_inertia_add(kb_inertia *whole, double mass, kb_vector center, kb_rotation axes,
                    const double tensor[3][3]);

/* The principal moments, and their axes. A diagonal tensor keeps its own. */
kb_vector kb_inertia_principal(const kb_inertia *inertia, kb_rotation *axes);

#endif
