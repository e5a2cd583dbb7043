/* A robot as the optimiser knows it: its free motion, and scales that are measured from that, so
 * that no weight or tolerance depends on the robot's units. */
#ifndef KB_PLANNERS_OPTIMISER_PLANT_H
#define KB_PLANNERS_OPTIMISER_PLANT_H

#include "core/search/free_motion.h"
#include "core/search/tangent.h"

typedef struct kb_plant {
    kb_simulator *simulator;
    const kb_problem *problem;
    const kb_free_motion *motion;
    kb_surroundings around;
    kb_tangent tangent;
    size_t state_size, control_size; /* of the named coordinates */
    bool exact;                      /* its free motion is that of kb_propagate */
    uint64_t edges;                  /* so far, free motions included */

    /* For each axis of the tangent space: */
    double spans[KB_MAX_COORDINATES]; /* half its range, or a radian */
    double rates[KB_MAX_COORDINATES]; /* its typical change in a second; above 0 */
    bool moves_shape[KB_MAX_COORDINATES];

    double speed;        /* typical, of the shape; above 0 */
    double thickness;    /* half the width of its thinnest part */
    double excess_span;  /* the typical size of the robot's excess; 0 if it has none */
    double time_scale;   /* seconds in which some coordinate changes by its span */
    uint32_t max_stride; /* so many steps may be taken as one, for a rough answer */
} kb_plant;

/* For a simulator with the capability of free motion. It takes about a thousand steps. */
void kb_plant_measure(kb_plant *plant, kb_simulator *simulator);

static inline void kb_plant_move(kb_plant *plant, const kb_motions *motions)
{
    plant->motion->move(plant->simulator, motions);
    plant->edges += motions->count;
}

static inline const kb_coordinate *kb_plant_axis(const kb_plant *plant, size_t axis)
{
    return &plant->problem->states.coordinates[plant->tangent.coordinates[axis]];
}

static inline double kb_half_range(const kb_coordinate *c)
{
    return (c->max - c->min) / 2;
}

/* The seconds between two states at typical rates, on the axes that move the shape or on all. */
double kb_plant_seconds(const kb_plant *plant, const double *from, const double *to,
                        bool shape_only);

void kb_plant_centre_control(const kb_plant *plant, double *control);

/* `state`, moved by `size` along one axis. */
void kb_plant_nudge(const kb_plant *plant, const double *state, size_t axis, double size,
                    double *nudged);

#endif
