/* The planners' test of an arm's states and lines. It counts the states that it tests, and keeps a
 * fair sample of them, to judge afterwards how many were of use. */
#ifndef KB_PHYSICS_ARM_TESTER_H
#define KB_PHYSICS_ARM_TESTER_H

#include "core/search/plan.h"
#include "physics/arm/sweep.h"

enum { KB_ARM_KEPT_BATCHES = 1024 };

typedef struct kb_arm_tester {
    const kb_problem *problem;
    kb_arm_geometry geometry;
    kb_arm_test *test;
    kb_arm_sweep sweep;
    kb_arm_sweep_test *sweep_test; /* NULL for an arm with meshes */
    bool always_sweeps;
    double resolution;
    uint64_t *checks; /* the counter to add to */

    /* A batch is kept if its ticket, a hash of its number, has no bit of `thinning`. */
    uint64_t batches, thinning;
    size_t kept_count;
    struct kb_kept_batch {
        uint64_t ticket;
        size_t count;
    } kept[KB_ARM_KEPT_BATCHES];
    float (*kept_states)[KB_ARM_BATCH]; /* for each, a row a coordinate */
} kb_arm_tester;

/* Fills a zeroed tester. Free it after a failure too. It refuses a start at which the capsules
 * around meshes touch anything. */
kb_status kb_arm_tester_init(kb_arm_tester *tester, const kb_problem *problem, uint64_t *checks,
                             kb_error *error);
void kb_arm_tester_free(kb_arm_tester *tester);

/* As kb_sweeps' `warm_up`. */
void kb_arm_tester_warm_up(const kb_arm_tester *tester);

/* As kb_lines' `test_states`. */
void kb_arm_test_states(kb_arm_tester *tester, const double *states, size_t count, bool *valid);

/* Whether from + t·change is free for every t in [0, 1]. Limits are the caller's to test. */
bool kb_arm_test_motion(kb_arm_tester *tester, const double *from, const double *change);

/* The same by the sweep test, if the arm has one. */
bool kb_arm_sweep_motion(kb_arm_tester *tester, const double *from, const double *change);

/* As kb_sweeps' `screen`. */
size_t kb_arm_screen_motion(kb_arm_tester *tester, const double *from, const double *change,
                            size_t wanted);

/* The share of the states tested that are free and within `radius` of a valid plan's path. */
double kb_arm_useful_ratio(const kb_arm_tester *tester, const kb_plan *plan, double radius);

#endif
