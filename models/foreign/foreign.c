#include "models/foreign/foreign.h"

#define FOREIGN(constants) ((const kb_foreign_model *)kb_foreign_robot(constants)->model)

/* For physics/analytic/lanes.c, which otherwise takes these from the model as it is compiled. */
#define KB_MODEL_SIZE(constants, member) (kb_foreign_robot(constants)->model->member)
#define KB_MODEL_NORMALIZE(constants, state) normalize(constants, state)
#define UNROLLED_FOR for

typedef void derivative_of_lanes(const double *, const kb_lane *, const kb_lane *, kb_lane *);
typedef void derivative_of_doubles(const double *, const double *, const double *, double *);
typedef void place_of_lanes(const double *, const kb_lane *, size_t, kb_lane *);
typedef void place_of_doubles(const double *, const double *, size_t, double *);

KB_INLINE const kb_foreign_functions *at_this_width(const kb_foreign_model *foreign)
{
    return KB_LANES == 1 ? &foreign->scalar
                         : &foreign->lanes[KB_LANES == 8   ? KB_ISA_AVX512
                                           : KB_LANES == 4 ? KB_ISA_AVX2
                                                           : KB_ISA_BASELINE];
}

KB_INLINE void read_lane(const kb_lane *lanes, size_t count, size_t lane, double *numbers)
{
    for (size_t i = 0; i < count; i++)
        memcpy(&numbers[i], (const char *)&lanes[i] + lane * sizeof(double), sizeof(double));
}

KB_INLINE void write_lane(kb_lane *lanes, size_t count, size_t lane, const double *numbers)
{
    for (size_t i = 0; i < count; i++)
        memcpy((char *)&lanes[i] + lane * sizeof(double), &numbers[i], sizeof(double));
}

static __attribute__((noinline)) void derive_each(const kb_robot *robot, const kb_lane *x,
                                                  const kb_lane *u, kb_lane *rate)
{
    const kb_foreign_model *foreign = (const kb_foreign_model *)robot->model;
    double state[KB_MAX_COORDINATES], control[KB_MAX_COORDINATES], own[KB_MAX_COORDINATES];
    for (size_t lane = 0; lane < KB_LANES; lane++) {
        read_lane(x, robot->states.size, lane, state);
        read_lane(u, robot->controls.size, lane, control);
        ((derivative_of_doubles *)foreign->scalar.derivative)(robot->parameters, state, control,
                                                              own);
        write_lane(rate, robot->states.size, lane, own);
    }
}

static void derivative(const void *c, const kb_lane *x, const kb_lane *u, kb_lane *rate)
{
    const kb_robot *robot = kb_foreign_robot(c);
    derivative_of_lanes *own = (derivative_of_lanes *)at_this_width(FOREIGN(c))->derivative;
    if (KB_LANES == 1 || own) /* every plugin has scalar code */
        own(robot->parameters, x, u, rate);
    else
        derive_each(robot, x, u, rate);
}

static void normalize(const void *c, kb_lane *x)
{
    const kb_foreign_model *foreign = FOREIGN(c);
    for (size_t i = 0; i < foreign->angle_count; i++)
        x[foreign->angles[i]] = kb_wrap(x[foreign->angles[i]]);
    if (foreign->attitude >= 0)
        kb_rescale_attitude(x + foreign->attitude);
}

static void pose_of(const kb_robot *robot, const kb_lane *x, size_t part, kb_lane pose[4])
{
    const kb_foreign_model *foreign = (const kb_foreign_model *)robot->model;
    place_of_lanes *own = (place_of_lanes *)at_this_width(foreign)->place;
    for (size_t i = 0; i < 4; i++)
        pose[i] = !foreign->scalar.place && i < robot->position_size ? x[i] : kb_splat(0);
    if (own) {
        own(robot->parameters, x, part, pose);
    } else if (foreign->scalar.place) {
        for (size_t lane = 0; lane < KB_LANES; lane++) {
            double state[KB_MAX_COORDINATES], numbers[4] = {0};
            read_lane(x, robot->states.size, lane, state);
            ((place_of_doubles *)foreign->scalar.place)(robot->parameters, state, part, numbers);
            write_lane(pose, 4, lane, numbers);
        }
    } else if (foreign->angle_count > 0) {
        pose[3] = x[foreign->angles[0]];
    }
}

static void place(const void *c, const kb_lane *x, kb_pose *poses)
{
    const kb_robot *robot = kb_foreign_robot(c);
    for (size_t i = 0; i < robot->shape.part_count; i++) {
        kb_lane p[4];
        pose_of(robot, x, i, p);
        poses[i] = (kb_pose){p[0], p[1], p[2], .cos = kb_splat(1)};
        if (!kb_part_is_round(&robot->shape.parts[i])) {
            poses[i].cos = kb_cos(p[3]);
            poses[i].sin = kb_sin(p[3]);
        }
    }
}

/* A velocity is never further from its mean over a step than half the step's acceleration, so a
 * path is at most a·t²/2 longer than its chord. Given one state twice, this is the longest step. */
static kb_lane travel(const void *constants, const kb_lane *before, const kb_lane *after,
                      kb_lane seconds)
{
    const kb_foreign_constants *c = constants;
    const kb_robot *robot = kb_foreign_robot(c);
    const kb_lane longest = c->top_speed * seconds;
    if (before == after)
        return longest;
    kb_lane chord = kb_splat(0);
    for (size_t i = 0; i < robot->shape.part_count; i++) {
        const kb_part *part = &robot->shape.parts[i];
        kb_lane a[4], b[4];
        pose_of(robot, before, i, a);
        pose_of(robot, after, i, b);
        const kb_lane x = b[0] - a[0], y = b[1] - a[1], z = b[2] - a[2];
        kb_lane moved = kb_sqrt(x * x + y * y + z * z);
        if (!kb_part_is_round(part))
            moved += kb_part_reach(part) * kb_abs(kb_wrap(b[3] - a[3]));
        chord = kb_max(chord, moved);
    }
    return chord + kb_min(0.5 * c->top_acceleration * seconds * seconds, longest);
}

KB_MODEL(foreign) = {
    .derivative = derivative,
    .normalize_with = normalize,
    .place = place,
    .travel = travel,
};

#if KB_LANES == 1
void kb_foreign_pose(const kb_robot *robot, const double *state, size_t part, double pose[4])
{
    pose_of(robot, state, part, pose);
}
#endif
