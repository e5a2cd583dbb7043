/* The refiners that are built in. */
#ifndef KB_PLANNERS_REFINE_REFINERS_H
#define KB_PLANNERS_REFINE_REFINERS_H

#include "core/search/refiner.h"

/* The one that the simulator's problem asks for, or NULL. */
const kb_refiner *kb_refiner_asked_for(const kb_simulator *simulator);

#endif
