/* A robot in a plugin: its bounds, its shape and the derivative of its state. kinobench integrates
 * it by RK4, wraps its angles, and tests bounds, collision and goals.
 *
 * A kb_lane is a double unless the file is compiled with KB_LANES, so a derivative over doubles is
 * all that is needed. One that is written over kb_lane, with the functions of kinobench/lanes.h and
 * kinobench/trig.h, can be compiled again for each instruction set, and takes the fast path. */
#ifndef KINOBENCH_ROBOT_H
#define KINOBENCH_ROBOT_H

#include "kinobench/plugin.h"
#include "kinobench/trig.h"

/* The length of `p` below: the parameters, then any constants that `describe` puts after them. */
enum { KB_ROBOT_NUMBERS = 32 };

/* kinobench's, for the length of `describe`. Strings are not copied. A mistake in a call is told
 * once `describe` has returned. */
typedef struct kb_builder kb_builder;
struct kb_builder {
    /* The state's coordinates, in order. `weight` is in the metric of a problem that gives none. */
    void (*position)(const kb_builder *robot, size_t dimensions); /* x, y and perhaps z; first */
    void (*state)(const kb_builder *robot, const char *name, const char *unit, double min,
                  double max, double weight);
    void (*angle)(const kb_builder *robot, const char *name, double weight);
    void (*attitude)(const kb_builder *robot, double weight); /* qw, qx, qy, qz */

    void (*control)(const kb_builder *robot, const char *name, const char *unit, double min,
                    double max);

    /* The parts of its shape; with none it is a point. A box is for a robot in a plane. */
    void (*ball)(const kb_builder *robot, double radius); /* in a plane, a disc */
    void (*box)(const kb_builder *robot, double length, double width);

    /* Optional. A speed that its position never passes, for the heuristics of informed planners. */
    void (*top_speed)(const kb_builder *robot, double metres_a_second);
};

typedef struct kb_robot_def {
    const char *name, *summary;
    const kb_parameter_def *parameters; /* or NULL */

    /* Parameters may change bounds and sizes, but not which coordinates there are. */
    kb_status (*describe)(const kb_builder *robot, double *p, kb_error *error);
    /* A pure function. It is also given states that are past their bounds, or all zero. */
    void (*derivative)(const double *p, const kb_lane *state, const kb_lane *control,
                       kb_lane *rate);
    /* Optional. Where the centre of a part is: x, y, z and its heading, each 0 until it is set.
     * Without this, every part is at the position, and heads along the first angle. */
    void (*place)(const double *p, const kb_lane *state, size_t part, kb_lane pose[4]);

    /* For a problem that gives none; by default 0.02 s, and 5 to 50 steps. */
    double time_step;
    uint32_t min_steps, max_steps;
} kb_robot_def;

/* Once in a plugin, outside any function: `KB_ROBOTS(&first, &second);`. */
#define KB_ROBOTS(...) KB_PLUGIN_LIST(kb_plugin_robots, kb_robot_def, __VA_ARGS__)

#endif
