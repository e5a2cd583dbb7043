/* A model of a robot, learned from the edges that the engine has answered. It predicts the state
 * after one *stride*, a fixed time, from a state and a control.
 *
 * Each change is a quadratic in the inputs, fitted by recursive least squares. Both are taken in
 * the frame of the robot's heading, so that what is learned in one place holds in all. The inputs
 * are the control, the slope of the ground under a robot that follows it, and the state. */
#ifndef KB_PLANNERS_SURROGATE_MODEL_H
#define KB_PLANNERS_SURROGATE_MODEL_H

#include "core/base/error.h"
#include "core/search/problem.h"

enum {
    KB_MAX_INPUTS = 3 * KB_MAX_COORDINATES + 2,
    KB_MAX_PAIRED = 11, /* only so many of the first inputs have products */
    KB_MAX_TERMS = 1 + KB_MAX_INPUTS + KB_MAX_PAIRED * (KB_MAX_PAIRED + 1) / 2,
    KB_PREDICTION_BLOCK = 8, /* the widest lanes */
};

typedef struct kb_learned_model kb_learned_model;

/* For `count` states, a multiple of KB_PREDICTION_BLOCK. Each array has a row of that many for each
 * coordinate. `to` gets the robot's own coordinates, which may be past their bounds. */
typedef void kb_prediction(const kb_learned_model *model, size_t count, const double *from,
                           const double *controls, double *to);

struct kb_learned_model {
    const kb_problem *problem;
    kb_prediction *predict;

    /* Which coordinates are special; 0 where there is none, since the first is then x. */
    size_t heading;            /* an angle, or the first of an attitude */
    size_t velocity;           /* along the world's x, with y next */
    bool grounded;             /* the ground sets z and the tilt */
    const kb_terrain *terrain; /* under a grounded robot; or NULL */
    double footprint;          /* the slope is measured this far to each side */
    double ride_height;        /* of z over the terrain */

    size_t term_count;
    double *weights;    /* a row of terms for each coordinate */
    double *covariance; /* of any one row */
};

/* It predicts no change until it has learned. Free it after a failure too. */
kb_status kb_learned_model_init(kb_learned_model *model, const kb_problem *problem,
                                double footprint, kb_error *error);
void kb_learned_model_free(kb_learned_model *model);

/* From a valid edge of one stride. */
void kb_learned_model_update(kb_learned_model *model, const double *from, const double *control,
                             const double *to);

#endif
