#include "planners/refine/refiners.h"

#include "core/base/array.h"

/* The table of refiners: each is a `const kb_refiner kb_NAME` in a file of this folder. The
 * optimisers come first, and the first of them is the default. */
#define EACH_REFINER(X) X(ilqr) X(mppi) X(shortcuts)

#define DECLARE(name) extern const kb_refiner kb_##name;
EACH_REFINER(DECLARE)

#define ADDRESS(name) &kb_##name,
static const kb_refiner *const refiners[] = {EACH_REFINER(ADDRESS)};

const kb_refiner *kb_refiner_asked_for(const kb_simulator *simulator)
{
    for (size_t i = 0; i < KB_COUNT(refiners); i++) {
        if (refiners[i]->is_asked_for && refiners[i]->is_asked_for(simulator))
            return refiners[i];
    }
    return NULL;
}

const kb_refiner *kb_optimiser_at(size_t index)
{
    return index < KB_COUNT(refiners) && refiners[index]->advance ? refiners[index] : NULL;
}

const char *kb_optimiser_name_at(const void *unused, size_t index)
{
    (void)unused;
    const kb_refiner *optimiser = kb_optimiser_at(index);
    return optimiser ? optimiser->name : NULL;
}
