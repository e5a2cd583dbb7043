/* Vectors, rotations and moving frames in space. */
#ifndef KB_MODELS_BODIES_FRAMES_H
#define KB_MODELS_BODIES_FRAMES_H

#include <math.h>

typedef struct kb_vector {
    double x, y, z;
} kb_vector;

typedef struct kb_rotation {
    double w, x, y, z; /* a unit quaternion */
} kb_rotation;

/* All within `radius` of a segment. A sphere's ends are equal. */
typedef struct kb_capsule {
    kb_vector ends[2];
    double radius;
} kb_capsule;

/* Both velocities are along the world's axes; `velocity` is that of the frame's origin. */
typedef struct kb_frame {
    kb_vector position;
    kb_rotation attitude;
    kb_vector velocity, spin;
} kb_frame;

static inline kb_vector kb_vector_of(const double *numbers)
{
    return (kb_vector){numbers[0], numbers[1], numbers[2]};
}

static inline void kb_vector_store(kb_vector v, double *numbers)
{
    numbers[0] = v.x;
    numbers[1] = v.y;
    numbers[2] = v.z;
}

static inline kb_vector kb_plus(kb_vector a, kb_vector b)
{
    return (kb_vector){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline kb_vector kb_minus(kb_vector a, kb_vector b)
{
    return (kb_vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline kb_vector kb_times(double factor, kb_vector v)
{
    return (kb_vector){factor * v.x, factor * v.y, factor * v.z};
}

static inline double kb_dot(kb_vector a, kb_vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline kb_vector kb_cross(kb_vector a, kb_vector b)
{
    return (kb_vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double kb_norm(kb_vector v)
{
    return sqrt(kb_dot(v, v));
}

/* From and to w, x, y, z. */
static inline kb_rotation kb_rotation_of(const double *numbers)
{
    return (kb_rotation){numbers[0], numbers[1], numbers[2], numbers[3]};
}

static inline void kb_rotation_store(kb_rotation q, double *numbers)
{
    numbers[0] = q.w;
    kb_vector_store((kb_vector){q.x, q.y, q.z}, numbers + 1);
}

static inline kb_rotation kb_inverse(kb_rotation q)
{
    return (kb_rotation){q.w, -q.x, -q.y, -q.z};
}

/* `inner` first, then `outer`. */
static inline kb_rotation kb_compose(kb_rotation outer, kb_rotation inner)
{
    const kb_vector a = {outer.x, outer.y, outer.z}, b = {inner.x, inner.y, inner.z};
    const kb_vector v =
        kb_plus(kb_plus(kb_times(outer.w, b), kb_times(inner.w, a)), kb_cross(a, b));
    return (kb_rotation){outer.w * inner.w - kb_dot(a, b), v.x, v.y, v.z};
}

static inline kb_vector kb_rotate(kb_rotation q, kb_vector v)
{
    const kb_vector axis = {q.x, q.y, q.z}, twice = kb_times(2, kb_cross(axis, v));
    return kb_plus(kb_plus(v, kb_times(q.w, twice)), kb_cross(axis, twice));
}

/* The frame that is fixed in `frame` at `offset`, along its axes. */
static inline kb_frame kb_frame_at(const kb_frame *frame, kb_vector offset)
{
    if (offset.x == 0 && offset.y == 0 && offset.z == 0)
        return *frame;
    const kb_vector arm = kb_rotate(frame->attitude, offset);
    return (kb_frame){kb_plus(frame->position, arm), frame->attitude,
                      kb_plus(frame->velocity, kb_cross(frame->spin, arm)), frame->spin};
}

/* About a unit axis. */
kb_rotation kb_turn(kb_vector axis, double angle);

/* The heading of the rotated x axis, seen from above. */
double kb_yaw(kb_rotation attitude);

#endif
