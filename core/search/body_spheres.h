/* A capability of an arm, for planners that push a trajectory out of collision: spheres that cover
 * its moving links, and their signed distances from what they must not touch. It always comes with
 * the lines of core/search/lines.h. It is not public. */
#ifndef KB_CORE_SEARCH_BODY_SPHERES_H
#define KB_CORE_SEARCH_BODY_SPHERES_H

#include "core/search/simulator.h"

#define KB_BODY_SPHERES "body spheres"

typedef struct kb_body_sphere {
    double centre[3];
    double gap;      /* to the nearest thing, in m, and at most the range; negative inside it */
    double slope[3]; /* of the gap, if that was asked for and is within range */
} kb_body_sphere;

typedef struct kb_body_spheres {
    /* Comes before the other calls. Gives how many spheres there are. */
    kb_status (*prepare)(kb_simulator *simulator, size_t *count, kb_error *error);

    /* Counts as one collision check. Links pass close to each other in most states, so a gap
     * between two of them counts four times over. */
    void (*measure)(kb_simulator *simulator, const double *state, double range, bool with_slopes,
                    kb_body_sphere *spheres);

    /* The sum, over the spheres, of the transposed Jacobian of each centre times its vector. */
    void (*pull_back)(const kb_simulator *simulator, const double *state,
                      const double (*vectors)[3], double *by_coordinate);
} kb_body_spheres;

static inline const kb_body_spheres *kb_body_spheres_of(const kb_simulator *simulator)
{
    return kb_capability_find(simulator->capabilities, KB_BODY_SPHERES, 1);
}

#endif
