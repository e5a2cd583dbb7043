/* One cycle of a run that plans again and again: a row of the table `cycles`. */
#ifndef KB_CORE_SEARCH_CYCLE_H
#define KB_CORE_SEARCH_CYCLE_H

#include <math.h>
#include <stdint.h>

/* Which plan a cycle passed on. */
typedef enum kb_cycle_choice {
    KB_CHOSE_NONE,     /* there was none */
    KB_CHOSE_NEW,      /* the new plan, which was cheap enough or had no rival */
    KB_CHOSE_KEPT,     /* the old plan, trimmed and retimed */
    KB_CHOSE_REPAIRED, /* the old plan, repaired */
    KB_CHOSE_FORCED,   /* the new plan, since the old one collides and was not repaired */
    KB_CHOSE_STRAYED,  /* the new plan, since the robot is too far from the old one */
} kb_cycle_choice;

enum { KB_CYCLE_CHOICE_COUNT = KB_CHOSE_STRAYED + 1 };

/* As the column `choice` has it. */
static inline const char *kb_cycle_choice_name(kb_cycle_choice choice)
{
    static const char *const names[KB_CYCLE_CHOICE_COUNT] = {"none",     "new",    "kept",
                                                             "repaired", "forced", "strayed"};
    return names[(unsigned)choice < KB_CYCLE_CHOICE_COUNT ? choice : KB_CHOSE_NONE];
}

/* docs/reference/database.md describes each member. One that is not finite, or a count of
 * UINT64_MAX, is stored as NULL. */
typedef struct kb_cycle {
    double time, x, y, theta;
    uint64_t sensed_cells;
    kb_cycle_choice choice;
    double new_cost, old_cost, repaired_cost, cost;
    double alpha, stray, mhd;
    uint64_t iterations, nodes;
    double seconds, search_seconds, repair_seconds;
} kb_cycle;

/* A cycle of which nothing is known. */
static inline kb_cycle kb_cycle_blank(void)
{
    return (kb_cycle){NAN, NAN, NAN, NAN, UINT64_MAX, KB_CHOSE_NONE, NAN, NAN, NAN,
                      NAN, NAN, NAN, NAN, UINT64_MAX, UINT64_MAX,    NAN, NAN, NAN};
}

#endif
