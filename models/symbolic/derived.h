/* An articulated robot without contact, as a robot by its equations. */
#ifndef KB_MODELS_SYMBOLIC_DERIVED_H
#define KB_MODELS_SYMBOLIC_DERIVED_H

#include "models/articulated/articulated.h"
#include "models/equations/ball_tree.h"
#include "models/equations/equations.h"

typedef struct kb_derived {
    kb_equations equations; /* its `robot` stands in for the original */
    const kb_robot *original;
    kb_ball_tree balls;
} kb_derived;

/* Fills a zeroed `derived`, which does not move, with the `derivative`, `balls` and `levers` of the
 * robot. Scalar code places its shape as the original does. Bad input, with the cause, if the robot
 * has contact. Free it whether or not this succeeds. */
kb_status kb_derive_equations(kb_derived *derived, const kb_robot *original,
                              const kb_articulated *described, double time_step, kb_error *error);
void kb_derived_free(kb_derived *derived);

#endif
