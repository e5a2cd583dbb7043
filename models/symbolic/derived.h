/* An articulated robot without contact, as a robot by its equations. */
#ifndef KB_MODELS_SYMBOLIC_DERIVED_H
#define KB_MODELS_SYMBOLIC_DERIVED_H

#include "models/articulated/articulated.h"
#include "models/equations/equations.h"

typedef struct kb_derived {
    kb_equations equations; /* its `robot` stands in for the original */
    const kb_robot *original;
} kb_derived;

/* Fills a zeroed `derived`, which does not move, with the `derivative` and the `levers` of a robot
 * that `described` describes. Only the lanes need the tape `place`, which `for_lanes` asks for;
 * scalar code places the shape as the original does. Bad input, with the cause, if the robot has
 * contact. Free its equations whether or not this succeeds. */
kb_status kb_derive_equations(kb_derived *derived, const kb_robot *original,
                              const kb_articulated *described, double time_step, bool for_lanes,
                              kb_error *error);

#endif
