/* The distance between two states. */
#ifndef KB_CORE_SEARCH_METRIC_H
#define KB_CORE_SEARCH_METRIC_H

#include "core/search/space.h"

#include <stdbool.h>
#include <stdint.h>

/* A way to measure other than the Euclidean. It need not keep the triangle inequality. */
typedef struct kb_metric_rule {
    const char *name;
    /* Optional. Fills in the point that stands for a state, which is of the same size. The metric's
     * weights and kinds are then those of the point. */
    void (*project)(const double *constants, const double *state, double *point);
    bool manhattan; /* the norm sums the sizes of the weighted differences between points */
    /* Optional. A factor on the norm, of at least 1. With `b` NULL, the least for any `b`. */
    double (*stretch)(const double *constants, const double *a, const double *b);
    bool grouped; /* the norm sums the Euclidean norms of the groups that `joined` makes */
} kb_metric_rule;

enum { KB_METRIC_CONSTANTS = 2 };

/* Euclidean over the differences times their weights, unless it has a rule. Angles differ the short
 * way round, and attitudes by their angle of rotation, under the weight of qw. A weight of 0 leaves
 * one out. */
typedef struct kb_metric {
    size_t size;
    double weights[KB_MAX_COORDINATES];
    kb_coordinate_kind kinds[KB_MAX_COORDINATES];

    const kb_metric_rule *rule;
    double constants[KB_METRIC_CONSTANTS]; /* the rule's */
    uint32_t joined; /* if it is grouped: bit i puts coordinate i in one group with i + 1 */

    /* If above 0, a cost follows a state's `size` coordinates, and its weighted difference adds to
     * the distance in quadrature. Needs `size` below KB_MAX_COORDINATES. */
    double cost_weight;

    size_t added_size; /* so many of the last coordinates are their own projection */
} kb_metric;

/* One weight a coordinate, or NULL for the space's own. */
kb_metric kb_metric_weighted(const kb_space *space, const double *weights);

double kb_metric_distance(const kb_metric *metric, const double *a, const double *b);

/* Whether the distance is at most `radius`. One coordinate often shows that it is not. */
static inline bool kb_metric_within(const kb_metric *metric, const double *a, const double *b,
                                    double radius)
{
    if (!metric->rule && metric->kinds[0] == KB_LINEAR &&
        fabs(metric->weights[0] * (a[0] - b[0])) > radius * (1 + 1e-9) + 1e-150)
        return false;
    return kb_metric_distance(metric, a, b) <= radius;
}

/* Whether two states agree in all that the metric reads, so that any third is equally far from both
 * to the last bit. */
bool kb_metric_alike(const kb_metric *metric, const double *a, const double *b);

/* All else that an index knows of a metric: a map from states to keys, points of a Euclidean space
 * that are never further apart than their states.
 *
 * A key's axes are none or four for an attitude, then the straight ones, then the circular ones. A
 * circular axis, and the four together, are measured to the nearer of a probe and its image. */
typedef struct kb_key_map {
    size_t size; /* at least 1 */
    size_t attitude_end, straight_end;
    /* The attitude's squared chord c counts as c·KB_ARC(min(curvature·c, KB_MAX_BEND)). */
    float curvature;

    bool manhattan; /* keys are compared by the sum over the axes instead */

    kb_metric metric;
    size_t sources[KB_MAX_COORDINATES]; /* the coordinate behind each axis */
    double scales[KB_MAX_COORDINATES], origin[KB_MAX_COORDINATES];
} kb_key_map;

/* With s twice the chord and b = s²/48, the squared angle is (4·asin(s/4))² = s²·(1 + b + 8b²/5 +
 * ...). All terms are positive, so the first five bound it from below. */
#define KB_ARC(b) (1 + (b) * (1 + (b) * (1.6f + (b) * (108.0f / 35 + (b) * (1152.0f / 175)))))
#define KB_MAX_BEND (1.0f / 6) /* at half a turn */

#define KB_MAX_KEY 0x1p30 /* on each axis; beyond it, states share a key */

enum { KB_KEY_BLOCK = 8 }; /* axes that lane code may read at once */

/* The key of a state that is searched around, with zeros up to a whole block. */
typedef struct kb_probe {
    float key[KB_MAX_COORDINATES];
    float image[KB_MAX_COORDINATES]; /* the opposite quaternion, the same, or a turn away */
    double error;                    /* see kb_probe_reach */
    double
        scale; /* from a distance to the furthest that a key within it can be, but for rounding */
} kb_probe;

/* Keys are finest near the state `origin`. Angles may be up to a million radians. */
kb_key_map kb_key_map_of(const kb_metric *metric, const double *origin);
void kb_key_of(const kb_key_map *map, const double *state, float *key);
void kb_probe_of(const kb_key_map *map, const double *state, kb_probe *probe);

/* How far from the probe, reckoned in floats, the key of a state within `distance` can be. */
static inline float kb_probe_reach(const kb_probe *probe, double distance)
{
    const double reach = distance * probe->scale + probe->error;
    return (float)(reach < 64 * KB_MAX_KEY ? reach : 64 * KB_MAX_KEY); /* past all keys */
}

/* The most that a distance between keys changes if one moves by at most 1 on every axis. */
float kb_key_map_diagonal(const kb_key_map *map);

#endif
