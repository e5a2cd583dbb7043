/* A kind of robot: its parameters, its shape, and its equations of motion or rigid bodies or both.
 *
 * A file with equations is written over the lane type. It is compiled here with one lane, which is
 * what the checker calls, and again inside physics/analytic/lanes.c for each instruction set. */
#ifndef KB_MODELS_MODEL_H
#define KB_MODELS_MODEL_H

#include "core/base/error.h"
#include "core/base/parameters.h"
#include "core/geometry/shape.h"
#include "core/search/mobility.h"
#include "core/search/space.h"
#include "models/bodies/mechanism.h"

enum { KB_CONSTANT_BYTES = 256 };

/* The states that a robot's file names, for a start or a goal. */
typedef struct kb_keyframe {
    const char *name;
    double state[KB_MAX_COORDINATES];
} kb_keyframe;

typedef struct kb_keyframes {
    const kb_keyframe *list;         /* ends with a NULL name */
    size_t pose_size;                /* a goal takes these leading coordinates of one */
    double rest[KB_MAX_COORDINATES]; /* what a start leaves out */
} kb_keyframes;

/* A model with its parameters chosen. */
typedef struct kb_robot {
    const struct kb_model *model;
    double parameters[KB_MAX_PARAMETERS]; /* in the order declared, for general code */
    const void *description; /* what a file says of it, in the model's own type; or NULL */
    /* Room for the model's own struct: its parameters by name, and what it derives from them. */
    _Alignas(double) unsigned char constants[KB_CONSTANT_BYTES];
    kb_space states, controls;     /* a position is unbounded until a world bounds it */
    size_t position_size;          /* the model's, unless `describe` changes it */
    const kb_keyframes *keyframes; /* or NULL, and what a start leaves out is 0 */
    kb_shape shape;
    double
        reach; /* of the shape from the origin, if it stays in place; 0 is its parts end to end */
    kb_mobility mobility; /* likewise its `path_size` */
    double edge_seconds;  /* a default edge may last this long, if the model's cannot */
    /* Of the cost `risk` (core/geometry/risk.h). A robot with a range has that cost by default, and
     * one without cannot have it. */
    double risk_range, risk_weight;
} kb_robot;

typedef struct kb_model {
    const char *name, *summary;
    const kb_parameter *parameters;

    bool kinematic; /* it moves in closed form, by physics/kinematic/kinematic.h, and has no
                       `derivative` */

    size_t state_size, control_size; /* for the lanes; all else reads the robot's spaces */
    size_t world_dimensions;
    size_t position_size; /* leading coordinates that need a world to bound them */
    size_t path_size;     /* leading coordinates along which the cost `distance` is measured */

    /* The last coordinates change at exactly the controls' rates, and the position no faster than
     * the mobility's top speed. The lanes then foresee that an edge will pass a bound. */
    bool controls_are_rates;

    /* Bit i: coordinates i and i + 1 have one unit, but are no vector to the metric `grouped`. */
    uint32_t ungrouped;

    /* For a problem that gives none. */
    double time_step;
    uint32_t min_steps, max_steps;
    size_t batch; /* edges a round, if the engine's are too few for it */

    /* Begins with KB_BIND_ROBOT. Fills in the rest of the robot from its parameters; refuses ones
     * that contradict. */
    kb_status (*describe)(kb_robot *robot, kb_error *error);
    /* Optional. Writes at most KB_MAX_MANEUVERS over zeros, and gives their number. The reader
     * clamps them to the controls' limits and rounds them to whole steps. */
    size_t (*list_maneuvers)(const kb_robot *robot, kb_maneuver *set);

    /* `constants` are the robot's, as `describe` left them. Without equations, this, `normalize`
     * and `travel` are NULL. */
    void (*derivative)(const void *constants, const kb_lane *state, const kb_lane *control,
                       kb_lane *rate);
    /* In place of `derivative`, for a robot that is defined with its own integrator. `next` is not
     * `state`. Each bounded coordinate but the position changes in proportion to `seconds`, and so
     * does the position unless the model is `kinematic`. */
    void (*step)(const void *constants, const kb_lane *state, const kb_lane *control,
                 kb_lane seconds, kb_lane *next);
    /* Optional. How far a state is past a limit that no one coordinate bounds; not above 0 if it is
     * valid. `limit` names it, as in "the hitch angle". */
    kb_lane (*excess)(const void *constants, const kb_lane *state);
    const char *limit;
    /* Optional. After each step: wraps the angles and rescales the attitude. */
    void (*normalize)(kb_lane *state);
    /* In its place, for a model that learns its coordinates at run time. */
    void (*normalize_with)(const void *constants, kb_lane *state);
    /* Optional. For a start: sets the coordinates that follow from the others. */
    void (*derive)(const kb_robot *robot, double *state);
    /* One pose for each part of the shape. */
    void (*place)(const void *constants, const kb_lane *state, kb_pose *poses);
    /* No point of the shape goes further than this in a step between two valid states. */
    kb_lane (*travel)(const void *constants, const kb_lane *before, const kb_lane *after,
                      kb_lane seconds);
    /* Optional. For each coordinate, and then for the excess: the most by which it can go beyond
     * its values at both ends of a step this long or shorter, from a valid state. It writes those
     * that it can prove. Where that is little enough, physics/analytic/overshoot.h tests nothing.
     */
    void (*overshoot)(const kb_robot *robot, double seconds, double *excursions);

    /* Optional. Describes its rigid bodies, for the engines; `mechanism` starts from {0}. */
    void (*assemble)(const kb_robot *robot, kb_mechanism *mechanism);
    const char *engine; /* if its file is in one engine's own format: no other can move it */

    const struct kb_appearance *appearance; /* optional: models/appearance.h */
    const struct kb_named_metric *metric;   /* optional, and for it alone: models/metrics.h */
    const struct kb_vehicle *vehicle; /* if it senses the ground in episodes: models/vehicle.h */
} kb_model;

/* Begins `describe`: makes the robot's constants a struct `owner` that holds its parameters, and
 * gives a pointer to that. The array's size is negative if the struct does not fit. */
#define KB_BIND_ROBOT(owner, robot)                                                                \
    ((void)sizeof(char[sizeof(owner) <= KB_CONSTANT_BYTES ? 1 : -1]),                              \
     (owner *)kb_parameters_bind((robot)->model->parameters, (robot)->parameters, #owner,          \
                                 (robot)->constants))

static inline const void *kb_constants_of(const kb_robot *robot)
{
    return robot->constants;
}

/* For `describe`: refuses a parameter min_NAME that is above max_NAME. */
kb_status kb_check_limits(const char *name, double min, double max, kb_error *error);

/* For `overshoot`: how far a coordinate whose second derivative is at most `bend` leaves its chord.
 * Each stage of RK4 can add to that by the share that the equations change in a step, at `pace` a
 * second. */
static inline double kb_max_bulge(double bend, double pace, double seconds)
{
    const double growth = (1 + pace * seconds) * (1 + pace * seconds);
    return bend * seconds * seconds / 8 * growth * growth;
}

/* For `normalize`: makes w, x, y and z a unit quaternion. */
KB_INLINE void kb_rescale_attitude(kb_lane *q)
{
    const kb_lane scale = 1 / kb_sqrt((q[0] * q[0] + q[1] * q[1]) + (q[2] * q[2] + q[3] * q[3]));
    for (size_t i = 0; i < 4; i++)
        q[i] *= scale;
}

/* The `place` of a ball whose centre is the first three coordinates. */
static inline void kb_place_ball(const void *constants, const kb_lane *x, kb_pose *poses)
{
    (void)constants;
    poses[0] = (kb_pose){.x = x[0], .y = x[1], .z = x[2], .cos = kb_splat(1)};
}

#if KB_LANES == 1
static inline void kb_robot_normalize(const kb_robot *robot, double *state)
{
    if (robot->model->normalize)
        robot->model->normalize(state);
    else if (robot->model->normalize_with)
        robot->model->normalize_with(robot->constants, state);
}
#endif

/* Begins the definition of a model: `KB_MODEL(car) = {...};`. In a lane build it is a constant of
 * that file alone, so that the compiler inlines its functions. */
#if KB_LANES == 1
#define KB_MODEL(name) const kb_model kb_model_##name
#else
#define KB_MODEL(name) static const kb_model kb_lane_model
#endif

/* The built-in models by index, then NULL; or by name, else NULL. */
const kb_model *kb_model_at(size_t index);
const kb_model *kb_model_find(const char *name);

/* `parameters` are each within their range; NULL takes the defaults. */
kb_status kb_robot_init(kb_robot *robot, const kb_model *model, const double *parameters,
                        kb_error *error);

/* The same for a robot that a file describes. The description outlives the robot. */
kb_status kb_robot_init_described(kb_robot *robot, const kb_model *model, const double *parameters,
                                  const void *description, kb_error *error);

#endif
