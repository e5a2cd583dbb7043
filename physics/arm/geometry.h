/* An arm and its world as the planners' test reads them: floats, laid out for the lanes.
 *
 * The test gives a state's *leeway*: a distance in joint space within which every state is free.
 * It is the least, over all that could touch, of their gap divided by how fast the joints can
 * close it. */
#ifndef KB_PHYSICS_ARM_GEOMETRY_H
#define KB_PHYSICS_ARM_GEOMETRY_H

#include "core/base/isa.h"
#include "core/geometry/detail.h"
#include "core/search/problem.h"
#include "models/articulated/arm.h"

/* States tested together, whatever the width of a register. */
enum { KB_ARM_BATCH = 8 };

/* A state with less leeway counts as in collision. It bounds the work on a line that grazes. */
#define KB_ARM_MIN_LEEWAY 5e-5f

typedef struct kb_lane_body {
    float rotation[3][3], position[3]; /* of its origin */
    float multiplier, offset;
    uint32_t parent, coordinate;
    bool slides;
} kb_lane_body;

typedef struct kb_lane_capsule {
    float start[3], span[3];
    float squared_length, inverse_squared_length; /* the second is 0 for a sphere */
    float radius;                                 /* with the distance that counts as contact */
    float speed; /* the most metres that it moves for a unit of distance in joint space */
    uint32_t body;
    uint32_t size; /* of the subtree of a mesh's cover that begins here, or else 1 */
} kb_lane_capsule;

typedef struct kb_lane_pair {
    uint32_t one, other;
    float speed; /* likewise, of one as the other sees it */
} kb_lane_pair;

typedef struct kb_lane_obstacle {
    float low[3], high[3]; /* what bounds it along the world's axes */
    kb_obstacle_kind kind;
    float cos, sin;       /* of a box's yaw */
    float min[3], max[3]; /* a box along its own axes; else its centre, or its axis */
    float radius;
    bool tilted; /* then `min` and `max` are along `axes`, and it has no yaw */
    bool basic;  /* it is kb_obstacle_is_basic, and has no margin */
    float axes[3][3], margin;
    const kb_detail *facets;     /* if it has any; then it has only its bounds besides */
    const kb_part_set *touching; /* the parts that pass through it */
} kb_lane_obstacle;

typedef struct kb_arm_geometry {
    size_t body_count, capsule_count, pair_count, obstacle_count;
    kb_lane_body bodies[KB_ARM_MAX_BODIES];
    kb_lane_capsule capsules[KB_ARM_MAX_CAPSULES];
    kb_lane_capsule *nodes;              /* of the meshes' covers; NULL if there are none */
    uint32_t roots[KB_ARM_MAX_CAPSULES]; /* where among them each mesh's begin */
    kb_lane_pair *pairs;
    double *levers;              /* see kb_arm_levers */
    kb_lane_obstacle *obstacles; /* those within reach */
    kb_detail *details;          /* room for those of each */
    float min[3], max[3];        /* the world's box */
} kb_arm_geometry;

/* Fills zeroed geometry. Free it after a failure too. */
kb_status kb_arm_geometry_init(kb_arm_geometry *geometry, const kb_problem *problem,
                               kb_error *error);
void kb_arm_geometry_free(kb_arm_geometry *geometry);

/* For the part's body and each above it but the base: how far a unit of that body's joint can move
 * the part's segment, or any point of its mesh. */
static inline double *kb_arm_levers(const kb_arm_geometry *geometry, size_t part)
{
    return geometry->levers + part * geometry->body_count;
}

typedef struct kb_arm_batch {
    float states[KB_MAX_COORDINATES][KB_ARM_BATCH]; /* every place holds a state */
    float enough;                                   /* no more leeway than this is looked for */
    float leeway[KB_ARM_BATCH];
} kb_arm_batch;

/* Whether every state is free. With `hasty` it returns at the first that is not, and the leeways
 * then mean nothing. Joint limits are the caller's to test. */
typedef bool kb_arm_test(const kb_arm_geometry *geometry, kb_arm_batch *batch, bool hasty);
KB_DECLARE_FOR_ISAS(kb_arm_test, kb_arm_test_batch);

#endif
