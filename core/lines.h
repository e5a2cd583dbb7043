/* The capability of a robot that can follow the straight line between any two of its states, as an
 * arm does in joint space. Along a line an angle goes the short way round.
 *
 * Each state that is tested, alone or on a line, is one collision check and one of the simulator's
 * `steps`. No answer and no count depends on the instruction set. */
#ifndef KB_CORE_LINES_H
#define KB_CORE_LINES_H

#include "core/plan.h"
#include "core/simulator.h"

#define KB_LINES "lines"
enum { KB_LINES_VERSION = 1 };

typedef struct kb_lines {
    /* The longest stretch of a line, by Euclidean distance, that has only one state tested. */
    double (*resolution)(const kb_simulator *simulator);

    /* Whether each of `count` states, which lie one after another, is within bounds and free of
     * collision. Eight at once cost about as much as one. */
    void (*test_states)(kb_simulator *simulator, const double *states, size_t count, bool *valid);

    /* Whether the whole line is, its ends included. Near an obstacle it tests more states than the
     * resolution asks, until their clearances cover the line. */
    bool (*test_line)(kb_simulator *simulator, const double *from, const double *to);

    /* Replaces `plan` by the one that goes from the start through `count` states, which lie one
     * after another, as fast as the controls allow. The first may be the start. The plan's cost
     * includes the terminal cost of the goal that it ends in. Nothing is tested. */
    kb_status (*plan_through)(const kb_simulator *simulator, const double *states, size_t count,
                              kb_plan *plan, kb_error *error);
} kb_lines;

/* NULL if the simulator's robot has no straight lines. */
static inline const kb_lines *kb_lines_of(const kb_simulator *simulator)
{
    return kb_capability_find(simulator->capabilities, KB_LINES, KB_LINES_VERSION);
}

#endif
