/* An arm in a shaded picture: capsules, at several moments of a plan. */
#ifndef KB_FIGURES_SCENES_LIMBS_H
#define KB_FIGURES_SCENES_LIMBS_H

#include "figures/scenes/shading.h"

typedef struct kb_limb {
    double ends[2][3], radius;
    double
        progress; /* from 0 at the start to 1 at the goal, which colours it; NaN if it is fixed */
} kb_limb;

/* Start from {0}, and free `limbs`. Once memory runs out, `failed` stays set. */
typedef struct kb_limbs {
    kb_limb *limbs;
    size_t count, capacity;
    bool failed;
} kb_limbs;

void kb_limbs_add(kb_limbs *limbs, kb_limb limb);
void kb_limbs_draw(const kb_limbs *limbs, const kb_shading *shading, kb_canvas *canvas);

#endif
