/* What robots share whose state begins with x, y and a heading. */
#ifndef KB_MODELS_PLANAR_H
#define KB_MODELS_PLANAR_H

#include "models/model.h"

enum { X, Y, THETA };

static inline void add_pose_coordinates(kb_robot *robot, double heading_weight)
{
    kb_space_add(&robot->states, "x", "m", -INFINITY, INFINITY, 1);
    kb_space_add(&robot->states, "y", "m", -INFINITY, INFINITY, 1);
    kb_space_add_angle(&robot->states, "theta", heading_weight);
}

/* Those three coordinates, and a rectangle centred on them. Gives its reach. */
static inline double describe_rectangle(kb_robot *robot, double length, double width)
{
    add_pose_coordinates(robot, 0.5);
    robot->shape = (kb_shape){1, {{.half_length = length / 2, .half_width = width / 2}}};
    robot->mobility.inner_radius = fmin(length, width) / 2;
    return kb_part_reach(robot->shape.parts);
}

/* A robot that cannot slow down reaches a heading only by long turns, which short random edges
 * seldom add up to. So its edges may last for half a turn. */
static inline void allow_for_constant_speed(kb_robot *robot)
{
    const kb_coordinate *speed = &robot->controls.coordinates[0];
    if (speed->min == speed->max)
        robot->edge_seconds = KB_PI / robot->mobility.top_rates[THETA];
}

/* An Euler step along the heading. */
static inline void roll(const kb_lane *x, kb_lane speed, kb_lane turning, kb_lane seconds,
                        kb_lane *next)
{
    next[X] = x[X] + seconds * speed * kb_cos(x[THETA]);
    next[Y] = x[Y] + seconds * speed * kb_sin(x[THETA]);
    next[THETA] = x[THETA] + seconds * turning;
}

static inline void wrap_heading(kb_lane *x)
{
    x[THETA] = kb_wrap(x[THETA]);
}

static inline void place_rectangle(const void *constants, const kb_lane *x, kb_pose *poses)
{
    (void)constants;
    poses[0] = (kb_pose){.x = x[X], .y = x[Y], .cos = kb_cos(x[THETA]), .sin = kb_sin(x[THETA])};
}

/* A robot whose speed is a control has no state that limits its travel. Its struct begins with
 * this. */
typedef struct first_order {
    double top_point_speed; /* of any point of its shape */
} first_order;

static inline kb_lane travel_at_top_speed(const void *constants, const kb_lane *before,
                                          const kb_lane *after, kb_lane seconds)
{
    (void)before, (void)after;
    return seconds * ((const first_order *)constants)->top_point_speed;
}

#endif
