/* The corrections of wrong results. A stored run repeats bit for bit in every later release, unless
 * one that its build lacked touches its problem. */
#ifndef KB_PROBLEMS_CORRECTIONS_H
#define KB_PROBLEMS_CORRECTIONS_H

#include "problems/problem.h"

typedef struct kb_simulated kb_simulated;

typedef struct kb_correction {
    const char *name;
    const char *summary;                          /* what is right, with no full stop */
    bool (*touches)(const kb_simulated *problem); /* if it can change any run */
    bool steps_only;                              /* it changes nothing but that count */
} kb_correction;

/* They are numbered from 1, in the order of their release. Databases hold these numbers. */
unsigned kb_correction_count(void);

/* Bit i stands for number i + 1. */
typedef uint64_t kb_correction_set;

/* Of the ones after the first `had`, those that touch the problem on its own engine or on one of
 * `replays` (solve/replays.h). */
kb_correction_set kb_corrections_since(unsigned had, const kb_resolved_problem *resolved,
                                       unsigned replays);

/* Takes the first out of a set; NULL if that is empty. */
const kb_correction *kb_correction_take(kb_correction_set *set);

/* The number of the last that does, or 0. */
unsigned kb_last_correction(const kb_resolved_problem *resolved, unsigned replays);

#endif
