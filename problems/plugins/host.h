/* What a plugin's planner is handed: the public kb_host, over a simulator. */
#ifndef KB_PROBLEMS_PLUGINS_HOST_H
#define KB_PROBLEMS_PLUGINS_HOST_H

#include "core/search/planner.h"
#include "kinobench/planner.h"
#include "problems/plugins/stopwatch.h"
#include "problems/plugins/view.h"

enum { KB_MAX_HOSTED_PLANS = 256, KB_MAX_MEASUREMENT_NAME = 40 };

/* It points into itself, so it must not move. */
typedef struct kb_hosting {
    kb_host host;
    kb_viewer viewer;
    const kb_obstacle *misread;
    double *start;
    kb_stopwatch watch;

    kb_edges edges;
    kb_motion *motions, **motion_list;
    kb_random sample_random, edge_random, own_random;

    uint64_t iterations;
    double goal_distance;
    kb_plan plans[KB_MAX_HOSTED_PLANS];
    size_t plan_count;
    uint64_t revision;
    char names[KB_MAX_MEASUREMENTS][KB_MAX_MEASUREMENT_NAME + 1];
    double values[KB_MAX_MEASUREMENTS];
    size_t measurement_count;
} kb_hosting;

/* `hosting` starts zeroed. Free it after a failure too. */
kb_status kb_hosting_init(kb_hosting *hosting, kb_simulator *simulator, uint64_t seed,
                          kb_error *error);
void kb_hosting_free(kb_hosting *hosting);

/* Takes account of an edge that has been propagated. */
void kb_hosting_note_edge(kb_hosting *hosting, const kb_edge *edge);

/* Each drops the plans, which no longer hold. */
void kb_hosting_set_start(kb_hosting *hosting, const double *state);
void kb_hosting_set_simulator(kb_hosting *hosting, kb_simulator *simulator);

#endif
