/* All that a planner knows of a robot's motion: propagate this batch of edges. */
#ifndef KB_CORE_SEARCH_SIMULATOR_H
#define KB_CORE_SEARCH_SIMULATOR_H

#include "core/base/error.h"
#include "core/search/problem.h"

/* The cheapest step at which an edge was inside a goal. It counts even if the edge turned invalid
 * later, since a plan ends there. */
typedef struct kb_arrival {
    double cost; /* from the edge's start, terminal cost included; infinite if it met no goal */
    double duration;
    double *state;
} kb_arrival;

typedef struct kb_edge {
    /* Asked: */
    const double *from; /* a valid state; not copied */
    double *control;
    double duration; /* seconds, above 0 */
    uint32_t tag;    /* the caller's, such as the node that `from` belongs to */

    /* Answered: */
    bool valid; /* within bounds and free of collision, all the way */
    double *to; /* if valid */
    double cost;
    kb_arrival arrival;
} kb_edge;

enum { KB_MAX_BATCH = 1024 };

typedef struct kb_edges {
    kb_edge *edge;
    size_t count, capacity;
} kb_edges;

/* Something that a robot offers beyond propagation: a named, versioned table of functions. */
typedef struct kb_capability {
    const char *name;
    unsigned version; /* a later version only appends to the table */
    const void *functions;
} kb_capability;

/* An engine puts this first in its own struct. One simulator serves one run. */
typedef struct kb_simulator kb_simulator;
struct kb_simulator {
    const kb_problem *problem;
    size_t state_size;                 /* the named coordinates, then any of the engine's own */
    const double *start;               /* the problem's, as a whole state */
    uint64_t steps;                    /* integration steps so far, summed over edges */
    uint64_t blowups;                  /* edges so far on which a rigid-body simulation diverged */
    const kb_capability *capabilities; /* ends with a NULL name; may be NULL */
    struct kb_census *census;          /* or NULL; the caller's: core/search/census.h */

    void (*propagate)(kb_simulator *simulator, kb_edges *edges);
    void (*destroy)(kb_simulator *simulator);
    /* Optional. Sets `why` if the robot can tell that no goal is in reach of its start. */
    void (*explain_unreachable)(kb_simulator *simulator, kb_error *why);

    /* Set by a run, for a user's planner or part; else NULL. */
    const struct kb_engine *engine;
    double *outside_seconds; /* spent in the user's code */
};

void kb_census_count_edges(struct kb_census *census, const kb_edges *edges);

/* Answers each edge from its own state, control and duration alone: neither the other edges nor
 * earlier calls change a bit of it. */
static inline void kb_propagate(kb_simulator *simulator, kb_edges *edges)
{
    simulator->propagate(simulator, edges);
    if (simulator->census)
        kb_census_count_edges(simulator->census, edges);
}

/* The end of an engine's `create_simulator`, whose work so far gave `status`: hands the simulator
 * over, or destroys it. Gives that status. */
kb_status kb_simulator_finish(kb_simulator *simulator, kb_status status, kb_simulator **created);

/* Takes NULL too. */
void kb_simulator_destroy(kb_simulator *simulator);

/* The functions of that capability, at that version or a later one, or NULL. */
const void *kb_capability_find(const kb_capability *list, const char *name, unsigned version);

/* Room for `capacity` edges, at most KB_MAX_BATCH, with their controls and states. */
kb_status kb_edges_create(kb_edges *edges, size_t capacity, const kb_simulator *simulator,
                          kb_error *error);
void kb_edges_free(kb_edges *edges);

/* Draws a uniform control and a uniform whole number of steps: for one edge, or for each. Where
 * the state has a time, the control is now and then 0, so that the robot can wait. */
void kb_edge_randomize(kb_edge *edge, const kb_problem *problem, kb_random *random);
void kb_edges_randomize(kb_edges *edges, const kb_problem *problem, kb_random *random);

/* Gives an edge, whose `from` is set, the control and duration of a maneuver. */
void kb_edge_maneuver(kb_edge *edge, const kb_problem *problem, const kb_maneuver *maneuver);

/* For engines: records `state` as the edge's arrival if it is in a goal, and cheaper than the
 * arrival so far. `duration` and `cost` are counted from the edge's start. Gives that goal, or NULL
 * if nothing was recorded. */
const kb_goal *kb_edge_visit(kb_edge *edge, const kb_simulator *simulator, const double *state,
                             double duration, double cost);

#endif
