/* The refiners that are built in. */
#ifndef KB_PLANNERS_REFINE_REFINERS_H
#define KB_PLANNERS_REFINE_REFINERS_H

#include "core/search/refiner.h"

/* The one that the simulator's problem asks for, or NULL. */
const kb_refiner *kb_refiner_asked_for(const kb_simulator *simulator);

/* Those that a user may name, by index, then NULL. The first is the default. */
const kb_refiner *kb_optimiser_at(size_t index);
const char *kb_optimiser_name_at(const void *unused, size_t index);

#endif
