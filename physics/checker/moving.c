#include "physics/checker/moving.h"

#include "core/geometry/moving_obstacle.h"

#include <stdlib.h>

typedef struct kb_moving_frame {
    const kb_moving_obstacle *obstacle;
    kb_obstacle still;
    kb_world world; /* of that alone, with no walls */
    kb_obstacle_tree tree;
    double middle[3], half[3]; /* of the box round it */
} frame;

kb_status kb_moving_frames_init(kb_moving_frames *frames, const kb_world *world, kb_error *error)
{
    if (!world || world->moving_count == 0)
        return KB_OK;
    frames->frames = calloc(world->moving_count, sizeof *frames->frames);
    frames->memory = malloc(sizeof *frames->memory);
    if (!frames->frames || !frames->memory)
        return kb_fail_memory(error);
    memset(frames->memory, 0, sizeof *frames->memory);
    for (size_t i = 0; i < world->moving_count; i++) {
        frame *f = &frames->frames[frames->count++];
        *f = (frame){&world->moving[i], world->moving[i].shape, .world = *world};
        f->world.open = true;
        f->world.obstacles = &f->still;
        f->world.obstacle_count = 1;
        f->world.map_box_count = f->world.moving_count = 0;
        f->world.terrain = NULL;
        kb_obstacle_bounds(&f->still, f->middle, f->half);
        KB_TRY(kb_obstacle_tree_init(&f->tree, &f->world, error));
    }
    return KB_OK;
}

void kb_moving_frames_free(kb_moving_frames *frames)
{
    for (size_t i = 0; i < frames->count; i++)
        kb_obstacle_tree_free(&frames->frames[i].tree);
    free(frames->frames);
    free(frames->memory);
}

void kb_explain_meeting(const kb_moving_obstacle *obstacle, kb_error *why)
{
    kb_error_set(why, "is in collision with obstacle %zu (a moving %s)", obstacle->place + 1,
                 kb_obstacle_name(&obstacle->shape));
}

/* The part of a sweep that falls in one leg of an obstacle's path. */
typedef struct stretch {
    const kb_sweep *sweep;
    double sweep_begin, sweep_end; /* times */
    kb_leg leg;
    double begin, end;
} stretch;

static void place_relative(const void *context, double share, kb_pose *poses)
{
    const stretch *s = context;
    const double time = share < 1 ? s->begin + share * (s->end - s->begin) : s->end;
    const double along =
        time < s->sweep_end ? (time - s->sweep_begin) / (s->sweep_end - s->sweep_begin) : 1;
    double shift[3];
    s->sweep->place(s->sweep->context, along * s->sweep->end, poses);
    kb_leg_shift(&s->leg, time, shift);
    for (size_t i = 0; i < s->sweep->shape->part_count; i++)
        poses[i] = kb_pose_less_shift(&poses[i], shift);
}

static bool meets(frame *f, const kb_sweep *sweep, kb_sweep_memory *memory, double begin,
                  double end, kb_error *why)
{
    stretch s = {sweep, begin, end, .leg = kb_leg_at(f->obstacle, begin)};
    const kb_sweep relative = {&f->tree, sweep->shape, 1, place_relative, &s, memory};
    for (;; s.leg = kb_leg_after(f->obstacle, &s.leg)) {
        s.begin = fmin(fmax(s.leg.begin, begin), end);
        s.end = fmax(fmin(s.leg.end, end), s.begin);
        memory->distance = 0;
        if (kb_sweep_collides(&relative, why))
            return true;
        if (s.leg.end > end)
            return false;
    }
}

/* Around the shape through the sweep, with the same allowance for a bend as bisection makes. */
static void bound_sweep(const kb_sweep *sweep, double min[2], double max[2])
{
    const kb_shape *shape = sweep->shape;
    kb_pose poses[3][KB_MAX_PARTS];
    for (size_t k = 0; k < 3; k++) {
        memset(poses[k], 0, shape->part_count * sizeof(kb_pose));
        sweep->place(sweep->context, sweep->end * (double)k / 2, poses[k]);
    }
    const double room = 1e-3 + 2 * (kb_displacement(shape, poses[0], poses[1]) +
                                    kb_displacement(shape, poses[1], poses[2]));
    min[0] = min[1] = INFINITY;
    max[0] = max[1] = -INFINITY;
    for (size_t i = 0; i < shape->part_count; i++) {
        const double centre[2] = {poses[1][i].x, poses[1][i].y};
        for (size_t axis = 0; axis < 2; axis++) {
            min[axis] = fmin(min[axis], centre[axis] - kb_part_reach(&shape->parts[i]) - room);
            max[axis] = fmax(max[axis], centre[axis] + kb_part_reach(&shape->parts[i]) + room);
        }
    }
}

static bool stays_outside(const frame *f, const double min[2], const double max[2], double begin,
                          double end)
{
    double low[3], high[3];
    kb_shifts_between(f->obstacle, begin, end, low, high);
    for (size_t axis = 0; axis < 2; axis++) {
        const double centre = f->middle[axis], reach = f->half[axis] + f->world.clearance;
        if (centre + low[axis] - reach > max[axis] || centre + high[axis] + reach < min[axis])
            return true;
    }
    return false;
}

bool kb_sweep_meets_moving(kb_moving_frames *frames, const kb_sweep *sweep, double begin,
                           double end, kb_error *why)
{
    if (frames->count == 0)
        return false;
    double min[2], max[2];
    bound_sweep(sweep, min, max);
    for (frame *f = frames->frames; f < frames->frames + frames->count; f++) {
        if (!stays_outside(f, min, max, begin, end) &&
            meets(f, sweep, frames->memory, begin, end, why)) {
            kb_explain_meeting(f->obstacle, why);
            return true;
        }
    }
    return false;
}

double kb_distance_to_moving(kb_moving_frames *frames, const kb_shape *shape, const kb_pose *poses,
                             double time, kb_error *why)
{
    double nearest = INFINITY;
    for (size_t k = 0; k < frames->count; k++) {
        frame *f = &frames->frames[k];
        kb_pose relative[KB_MAX_PARTS];
        double shift[3];
        kb_shift_at(f->obstacle, time, shift);
        for (size_t i = 0; i < shape->part_count; i++)
            relative[i] = kb_pose_less_shift(&poses[i], shift);
        const double distance = kb_separation_in(&f->tree, shape, relative).distance;
        if (distance < nearest) {
            nearest = distance;
            kb_explain_meeting(f->obstacle, why);
        }
    }
    return nearest;
}
