#include "planners/kinopt/elite.h"

/* Estimates that differ by less than this share are taken for one local minimum. */
static const double alike = 0.04;

void kb_elite_free(kb_elite *elite)
{
    for (size_t i = 0; i < KB_ELITE_SIZE; i++)
        kb_knots_free(&elite->members[i].knots);
}

kb_status kb_elite_offer(kb_elite *elite, const kb_optimiser *optimiser, kb_error *error)
{
    kb_elite_member *members = elite->members;
    const double estimate = optimiser->estimate;
    if (!kb_optimiser_is_sound(optimiser))
        return KB_OK;

    size_t place = 0;
    while (place < elite->count && fabs(members[place].estimate - estimate) > alike * estimate)
        place++;
    if (place == KB_ELITE_SIZE)
        place--;
    if (place < elite->count && members[place].estimate <= estimate)
        return KB_OK;
    KB_TRY(kb_knots_copy(&members[place].knots, &optimiser->relaxed, &optimiser->plant, error));
    members[place].estimate = estimate;
    elite->count += place == elite->count;
    for (; place > 0 && estimate < members[place - 1].estimate; place--) {
        const kb_elite_member worse = members[place - 1];
        members[place - 1] = members[place];
        members[place] = worse;
    }
    return KB_OK;
}

const kb_knots *kb_elite_pick(const kb_elite *elite, kb_random *random)
{
    size_t place = 0;
    while (place + 1 < elite->count && kb_random_unit(random) < 0.5)
        place++;
    return &elite->members[place].knots;
}
