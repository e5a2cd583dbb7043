/* The capability of a robot that can follow the straight line between any two of its states, as an
 * arm does in joint space. Along a line an angle goes the short way round.
 *
 * Each state that is tested, alone or on a line, is one collision check and one of the run's
 * `steps`. No answer and no count depends on the instruction set. */
#ifndef KINOBENCH_LINES_H
#define KINOBENCH_LINES_H

#include <stdbool.h>
#include <stddef.h>

#define KB_LINES "lines"
enum { KB_LINES_VERSION = 1 };

struct kb_simulator;

/* Each call takes the simulator that offers the capability. */
typedef struct kb_lines {
    /* The longest stretch of a line, by Euclidean distance, that has only one state tested. */
    double (*resolution)(const struct kb_simulator *simulator);

    /* Whether each of `count` states, which lie one after another, is within bounds and free of
     * collision. Eight at once cost about as much as one. */
    void (*test_states)(struct kb_simulator *simulator, const double *states, size_t count,
                        bool *valid);

    /* Whether the whole line is, its ends included. Near an obstacle it tests more states than the
     * resolution asks, until their clearances cover the line. */
    bool (*test_line)(struct kb_simulator *simulator, const double *from, const double *to);

    /* The edge of a plan that follows the line as fast as the controls allow. Between equal states
     * its duration is 0. Nothing is tested. */
    void (*line_edge)(const struct kb_simulator *simulator, const double *from, const double *to,
                      double *control, double *duration);
} kb_lines;

#endif
