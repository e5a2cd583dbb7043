#include "bench/corrections.h"

#include "core/array.h"

static bool skips_doomed_edges(const kb_resolved_problem *resolved)
{
    return !resolved->engine->find_backend && resolved->robot.model->controls_are_rates;
}

/* New ones go at the end, and into docs/corrections.md. */
static const kb_correction corrections[] = {
    {"doomed-edges",
     "an edge that must pass a limit on speed or steering fails without a step, so fewer steps are "
     "counted",
     skips_doomed_edges, .steps_only = true},
};

unsigned kb_correction_count(void)
{
    return KB_COUNT(corrections);
}

kb_correction_set kb_corrections_since(unsigned had, const kb_resolved_problem *resolved)
{
    _Static_assert(KB_COUNT(corrections) <= 64, "a set has room for each");
    kb_correction_set set = 0;
    for (unsigned i = had; i < KB_COUNT(corrections); i++)
        set |= (kb_correction_set)corrections[i].touches(resolved) << i;
    return set;
}

const kb_correction *kb_correction_take(kb_correction_set *set)
{
    if (*set == 0)
        return NULL;
    const int first = __builtin_ctzll(*set);
    *set &= *set - 1;
    return &corrections[first];
}

unsigned kb_last_correction(const kb_resolved_problem *resolved)
{
    unsigned number = kb_correction_count();
    while (number > 0 && !corrections[number - 1].touches(resolved))
        number--;
    return number;
}
