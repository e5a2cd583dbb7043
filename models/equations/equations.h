/* A robot whose equations are text in a problem, which problems/equations/ reads into a graph. One
 * model file, models/equations/equations.c, serves them all by running tapes.
 *
 * The inputs of every term are the state, then the control, then the length of a step. */
#ifndef KB_MODELS_EQUATIONS_EQUATIONS_H
#define KB_MODELS_EQUATIONS_EQUATIONS_H

#include "kinobench/dynamics.h"
#include "models/equations/tape.h"
#include "models/model.h"

enum { KB_MAX_WRITTEN_PARTS = 64 };

/* The terms of a part's pose: x, y, z and this. */
enum { KB_POSE_YAW = 3, KB_POSE_TERMS };

/* The outputs of a step's tape are the travel, and then these for each coordinate: its next value,
 * and its rate at RK4's four stages. */
enum { KB_STEP_TRAVEL, KB_STEP_COORDINATES, KB_STEP_STRIDE = 5 };

/* A coordinate whose rate is a control. */
typedef struct kb_ramp {
    size_t coordinate, control;
} kb_ramp;

typedef struct kb_equations {
    kb_model model; /* kb_model_equations, with its own name, parameters and sizes */

    /* The reader fills these in. The parameters are constants in the graph. */
    kb_robot robot; /* its parameters, spaces, position, shape and inner radius */
    kb_graph graph;
    kb_term rates[KB_MAX_COORDINATES];
    kb_term poses[KB_MAX_WRITTEN_PARTS * KB_POSE_TERMS];
    bool covers_position; /* a part always does, so the world's walls hold the position */
    const char *json;
    kb_rates_function *function; /* in place of `rates`, or NULL: models/equations/function.h */
    void *context;

    /* From kb_equations_compile. */
    kb_tape derivative, place; /* the second gives a kb_pose for each part */

    const struct kb_ball_tree *balls; /* for the lanes, in place of `place`; or NULL */

    /* From kb_equations_fit. */
    bool by_stages;   /* the lanes run `derivative` four times, in place of `steps` */
    kb_tape steps[2]; /* without the travel, and with it */
    double bends[KB_MAX_COORDINATES];  /* at least the size of each second derivative */
    double pace;                       /* for kb_max_bulge */
    double levers[KB_MAX_COORDINATES]; /* no point of the shape moves further for a unit of each */
    size_t axes; /* so many leading coordinates move it along an axis each, and turn nothing */
    double top_point_speed; /* of any point of the shape */
    double stray; /* what a step's travel adds to that of a straight move, for each second */
    kb_ramp ramps[KB_MAX_COORDINATES]; /* none unless the position has a top speed */
    size_t ramp_count;
} kb_equations;

/* The constants of such a robot. The sizes are the model's, kept here for the lanes. */
typedef struct kb_equations_constants {
    const kb_equations *equations;
    size_t state_size, control_size, path_size, world_dimensions;
} kb_equations_constants;

extern const kb_model kb_model_equations;

/* NULL for any other model. */
const kb_equations *kb_equations_of(const kb_model *model);

/* Completes the model, once the reader has filled in its part. */
kb_status kb_equations_compile(kb_equations *equations, kb_error *error);

/* Works out what depends on the time step and on the bounds that the world gives to `states`: the
 * step's tapes, and the limits in `mobility`. Refuses a part whose place can jump, and gives its
 * index in `*part`; that stays as it is for any other failure. */
kb_status kb_equations_fit(kb_equations *equations, const kb_space *states, double time_step,
                           kb_mobility *mobility, size_t *part, kb_error *error);

/* Frees what it holds, but not itself. */
void kb_equations_free(kb_equations *equations);

#endif
