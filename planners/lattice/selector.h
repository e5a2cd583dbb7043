/* TSEASL's choice between the last plan and a new one (Menon, Damm, Lancaster, Sanchez, Gregory and
 * Howard). The paper's t_now is `fresh` here, its t′_prev is `trimmed`, and its t″_prev `repaired`.
 *
 * A cycle is: review; repair, if that says so; choose. Each fills in its part of the cycle's row.
 */
#ifndef KB_PLANNERS_LATTICE_SELECTOR_H
#define KB_PLANNERS_LATTICE_SELECTOR_H

#include "core/search/cycle.h"
#include "core/search/planner.h"
#include "planners/lattice/corridor.h"

// clang-format off
#define KB_SELECTOR_PARAMETERS                                                                     \
    {KB_PARAMETER(kb_selector, alpha), KB_REAL, 0.95, 0, 1,                                        \
     .help = "a new plan must cost less than this share of the last"},                             \
    {KB_PARAMETER(kb_selector, stray_distance), KB_REAL, 0, 0, 1e9,                                \
     .help = "take the new plan if the robot is further from the last, in m; 0 for never"},        \
    {KB_PARAMETER(kb_selector, clutter), KB_REAL, 0, 0, 1,                                         \
     .help = "where less than this share of the cells around is blocked, alpha rises to 1"},       \
    {KB_PARAMETER(kb_selector, clutter_range), KB_POSITIVE, 10, 0, 1e9,                            \
     .help = "of those cells, in m"},                                                              \
    {KB_PARAMETER(kb_selector, repair_iterations), KB_INTEGER, 100000, 0, 1e12,                    \
     .help = "edges that a repair of a lattice's plan may try; 0 for no repairs"},                 \
    {KB_PARAMETER_NAMED("repair_interval", kb_selector, shape.interval), KB_INTEGER,               \
     KB_CORRIDOR_INTERVAL, 1, 1000, .help = "cells between rows of lateral samples"},              \
    {KB_PARAMETER_NAMED("repair_width", kb_selector, shape.width), KB_INTEGER, KB_CORRIDOR_WIDTH,  \
     1, 100, .help = "lateral samples to each side, a cell apart"}
// clang-format on

extern const kb_wrapper kb_selector_wrapper;

/* The selector's part of a planner's parameters, or NULL if it has no selector. */
const double *kb_selector_parameters(const kb_algorithm *algorithm, const double *parameters);

typedef struct kb_selector {
    double alpha, stray_distance, clutter, clutter_range;
    uint64_t repair_iterations;
    kb_corridor_shape shape;

    kb_course trimmed, repaired; /* of this cycle; either may be none */
    bool collides;
    kb_corridor corridor;
    kb_ara ara;
} kb_selector;

/* `parameters` are the selector's own. Only a lattice's plans are repaired. */
kb_selector kb_selector_of(const double *parameters, bool over_a_lattice);
void kb_selector_free(kb_selector *selector);

/* Trims the last course, which may be none, to the robot at the problem's start, and retimes it. */
kb_status kb_selector_review(kb_selector *selector, const kb_driving *driving,
                             const kb_course *last, kb_cycle *cycle, kb_error *error);

static inline bool kb_selector_would_repair(const kb_selector *selector)
{
    return selector->collides && selector->repair_iterations > 0;
}

/* Adds its edges to the cycle's iterations. */
kb_status kb_selector_repair(kb_selector *selector, const kb_driving *driving, kb_cycle *cycle,
                             kb_error *error);

/* Gives `fresh`, which may be none and whose cost is in the cycle, or a course of the selector's.
 */
const kb_course *kb_selector_choose(const kb_selector *selector, const kb_course *fresh,
                                    kb_cycle *cycle);

#endif
