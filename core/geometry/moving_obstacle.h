/* An obstacle that moves: a still one of any kind, shifted along a path without turning. */
#ifndef KB_CORE_GEOMETRY_MOVING_OBSTACLE_H
#define KB_CORE_GEOMETRY_MOVING_OBSTACLE_H

#include "core/geometry/shape.h"
#include "core/geometry/world.h"

enum { KB_MAX_MOVING_OBSTACLES = 10000 };

typedef struct kb_path_point {
    double time, center[3];
} kb_path_point;

/* It goes straight between its points, and stands still before the first. After the last it stands
 * still too, or if it repeats, is at the first again at once. */
typedef struct kb_moving_obstacle {
    kb_obstacle shape;
    kb_path_point *points; /* at least one, and two to repeat; their times rise */
    size_t point_count;
    bool repeats;
    size_t place; /* among all the obstacles that the problem lists, from 0; these rise too */
} kb_moving_obstacle;

/* Refuses a path that breaks the rules above or the limits, and gives the point at fault. */
kb_status kb_check_path(const kb_moving_obstacle *obstacle, size_t *point, kb_error *error);

/* kb_obstacle_raise. A column's path becomes level. */
void kb_moving_obstacle_raise(kb_moving_obstacle *obstacle, double bottom, double top);

/* A stretch of time in which the velocity is constant. */
typedef struct kb_leg {
    double begin, end; /* one may be infinite */
    double velocity[3], speed;
    double anchor_time, anchor[3]; /* a moment of it, and the shift then */
    double lap;
    size_t next; /* the point that it ends at; `point_count` after the last */
} kb_leg;

/* The one that has begun by `time` and not yet ended, and the one that follows another. */
kb_leg kb_leg_at(const kb_moving_obstacle *obstacle, double time);
kb_leg kb_leg_after(const kb_moving_obstacle *obstacle, const kb_leg *leg);

/* How far the obstacle is from where its `shape` stands. */
static inline void kb_leg_shift(const kb_leg *leg, double time, double shift[3])
{
    for (size_t axis = 0; axis < 3; axis++)
        shift[axis] = leg->anchor[axis] + (time - leg->anchor_time) * leg->velocity[axis];
}

void kb_shift_at(const kb_moving_obstacle *obstacle, double time, double shift[3]);

/* As it stands then. */
kb_obstacle kb_obstacle_at(const kb_moving_obstacle *obstacle, double time);

/* The box around all its shifts between two times, which may be infinite. */
void kb_shifts_between(const kb_moving_obstacle *obstacle, double begin, double end, double min[3],
                       double max[3]);

/* A pose as the obstacle's `shape` sees it. */
static inline kb_pose kb_pose_less_shift(const kb_pose *pose, const double shift[3])
{
    return (kb_pose){pose->x - shift[0], pose->y - shift[1], pose->z - shift[2], pose->cos,
                     pose->sin};
}

/* The place among all the listed obstacles of the still one with that index. */
size_t kb_place_of_still(const kb_world *world, size_t index);

#endif
