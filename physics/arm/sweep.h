/* The sweep test: an arm's geometry rearranged for that arm, and a bound of second order on what
 * happens between two states of a line.
 *
 * Let two things have the distance d, where r counts as contact. Along a stretch of length h, let
 * their relative speed be at most V and its rate of change at most A. A squared distance to any set
 * less |p|² is concave, and the motion leaves its chord by at most A·h²·t·(1 - t) / 2. So they stay
 * apart if the *spans* of the stretch's two ends add up to h, where
 *
 *     span² = (d² - r²) / (V² + r·A + A²·h² / 16).
 *
 * A gap that halves thus needs 1.4 times the states, where a leeway needs twice as many. */
#ifndef KB_PHYSICS_ARM_SWEEP_H
#define KB_PHYSICS_ARM_SWEEP_H

#include "physics/arm/geometry.h"

typedef struct kb_sweep_ball {
    float centre[3], radius;
} kb_sweep_ball;

/* A run of places in an array. */
typedef struct kb_sweep_range {
    uint32_t first, end;
} kb_sweep_range;

/* A few capsules of one body that lie together. */
typedef struct kb_sweep_cluster {
    kb_sweep_ball ball;
    kb_sweep_range leaves;
    uint32_t body;
    bool spheres; /* none has a length */
} kb_sweep_cluster;

typedef struct kb_sweep_body {
    kb_sweep_ball ball;
    kb_sweep_range clusters;
    float min_radius, max_radius; /* of its capsules */

    /* If its axes lie along its parent's, each is `signs` times the one in `axes`. */
    bool square;
    uint8_t axes[3];
    float signs[3];
} kb_sweep_body;

/* Two bodies, two clusters or two leaves that must stay apart, with the pairs of the level below.
 */
typedef struct kb_sweep_pair {
    uint16_t one, other;
    float radius; /* the sum of theirs */
    kb_sweep_range below;
} kb_sweep_pair;

/* The bounds of eight obstacles. Spare places are empty. */
typedef struct kb_sweep_bounds {
    float low[3][KB_ARM_BATCH], high[3][KB_ARM_BATCH];
} kb_sweep_bounds;

typedef struct kb_arm_sweep {
    const kb_arm_geometry *geometry;
    float rounding; /* more than the error of a position */
    kb_sweep_body bodies[KB_ARM_MAX_BODIES];
    size_t cluster_count, leaf_count;
    kb_sweep_cluster clusters[KB_ARM_MAX_CAPSULES];
    kb_sweep_ball leaves[KB_ARM_MAX_CAPSULES]; /* the start and radius of each capsule */
    uint16_t parts[KB_ARM_MAX_CAPSULES];       /* which capsule each leaf is */
    float *levers;                             /* a row a body: the most of kb_arm_levers */

    size_t pair_counts[3];
    kb_sweep_pair *pairs[3]; /* by kb_sweep_level */

    size_t obstacle_count;
    kb_lane_obstacle *obstacles; /* with a box beyond each face of the world that is in reach */
    kb_sweep_bounds *bounds;

    /* Of the line in hand: 1 over the divisor of a span², for each body against the world, and then
     * for each pair of bodies. */
    float *weights;
} kb_arm_sweep;

enum kb_sweep_level { KB_BODY_PAIRS, KB_CLUSTER_PAIRS, KB_LEAF_PAIRS };

/* Fills a zeroed sweep, for geometry with no meshes, which outlives it. Free it after a failure
 * too. */
kb_status kb_arm_sweep_init(kb_arm_sweep *sweep, const kb_arm *arm, const kb_arm_geometry *geometry,
                            kb_error *error);
void kb_arm_sweep_free(kb_arm_sweep *sweep);

/* Sets the weights for a line in this unit direction, whose stretches are at most so long. */
void kb_arm_sweep_aim(kb_arm_sweep *sweep, const float *direction, float longest);

/* Gives a bit for each state that is in collision, or all bits if one of the `fatal` ones is set.
 * If the batch's `enough` is above 0, the spans of its free states, up to that, are its `leeway`.
 */
typedef unsigned kb_arm_sweep_test(const kb_arm_sweep *sweep, kb_arm_batch *batch, unsigned fatal);
KB_DECLARE_FOR_ISAS(kb_arm_sweep_test, kb_arm_sweep_batch);

enum { KB_ARM_WHOLE_BATCH = (1 << KB_ARM_BATCH) - 1 };

#endif
