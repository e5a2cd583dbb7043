/* Turns what a ground robot has sensed into the course that it is to follow: a planner, and the
 * selector if it has one. It is given the belief alone, and never the true world. */
#ifndef KB_SOLVE_EPISODES_NAVIGATOR_H
#define KB_SOLVE_EPISODES_NAVIGATOR_H

#include "planners/lattice/selector.h"
#include "solve/job/searcher.h"

/* It points into itself, so it does not move. */
typedef struct kb_navigator {
    kb_searcher searcher;
    kb_world world;
    size_t box_capacity;
    bool on_a_lattice, selects;
    kb_selector selector;
    kb_course fresh;    /* this cycle's new plan */
    kb_course course;   /* the one passed on; either may be none */
    kb_course previous; /* the last that was passed on before it */
} kb_navigator;

/* `searcher` has its first group filled in, for the episode's stand-in. */
void kb_navigator_init(kb_navigator *navigator, const kb_searcher *searcher,
                       const kb_cost_map *belief);
void kb_navigator_free(kb_navigator *navigator);

/* One cycle. Fills in its costs, choice, counts and times. Bad input if the planner's plan is. */
kb_status kb_navigator_plan(kb_navigator *navigator, kb_place robot, kb_cycle *cycle,
                            kb_error *error);

#endif
