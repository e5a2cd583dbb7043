/* What is found out about a plugin's robot by trying it on random states. */
#include "models/foreign/foreign.h"

enum { SAMPLES = 512, WIDEST = 8 };

/* Sampling may miss the worst case. What rests on it is second order in the time step. */
static const double margin = 2;

const kb_foreign_model *kb_foreign_model_of(const kb_model *model)
{
    return model->derivative == kb_model_foreign.derivative ? (const kb_foreign_model *)model
                                                            : NULL;
}

kb_isa kb_foreign_isa(const kb_foreign_model *foreign, kb_isa widest)
{
    while (widest > KB_ISA_BASELINE && !foreign->lanes[widest].derivative)
        widest--;
    return widest;
}

/* Half of the numbers are at a bound, where the extremes tend to be. */
static void sample(const kb_space *space, kb_random *random, double *point)
{
    kb_space near = *space;
    for (kb_coordinate *c = near.coordinates; c < near.coordinates + near.size; c++) {
        if (isinf(c->max))
            *c = (kb_coordinate){.min = -10, .max = 10};
    }
    kb_space_sample(&near, random, point);
    for (size_t i = 0; i < near.size; i++) {
        const kb_coordinate *c = &near.coordinates[i];
        const uint64_t choice = kb_random_below(random, 4);
        if (c->kind == KB_LINEAR && choice < 2)
            point[i] = choice == 0 ? c->min : c->max;
    }
}

/* Of the part's furthest point, from a rate of change of its pose. */
static double size_of(const kb_part *part, const double rate[4])
{
    const double size = sqrt(rate[0] * rate[0] + rate[1] * rate[1] + rate[2] * rate[2]) +
                        (kb_part_is_round(part) ? 0 : kb_part_reach(part) * fabs(rate[3]));
    return isfinite(size) ? size : 0;
}

/* By differences over two short steps. */
static void try_motion(kb_foreign_constants *c, double states[3][KB_MAX_COORDINATES],
                       const double *control)
{
    const double h = 1e-4;
    const kb_robot *robot = c->robot;
    double rate[KB_MAX_COORDINATES] = {0};
    for (size_t k = 0; k < 2; k++) {
        robot->model->derivative(c, states[k], control, rate);
        for (size_t i = 0; i < robot->states.size; i++)
            states[k + 1][i] = states[k][i] + h * rate[i];
    }
    for (size_t part = 0; part < robot->shape.part_count; part++) {
        double poses[3][4], velocity[4], acceleration[4];
        for (size_t k = 0; k < 3; k++)
            kb_foreign_pose(robot, states[k], part, poses[k]);
        for (size_t i = 0; i < 4; i++) {
            const double first = poses[1][i] - poses[0][i], second = poses[2][i] - poses[1][i];
            velocity[i] = (i == 3 ? kb_wrap(first) : first) / h;
            acceleration[i] = (i == 3 ? kb_wrap(second - first) : second - first) / (h * h);
        }
        const kb_part *shape = &robot->shape.parts[part];
        c->top_speed = fmax(c->top_speed, margin * size_of(shape, velocity));
        c->top_acceleration = fmax(c->top_acceleration, margin * size_of(shape, acceleration));
    }
}

void kb_foreign_prepare(kb_robot *robot)
{
    kb_foreign_constants *constants = (void *)robot->constants;
    *constants = (kb_foreign_constants){.robot = robot};
    kb_random random = kb_random_seeded(0, 0);
    for (size_t i = 0; i < SAMPLES; i++) {
        double states[3][KB_MAX_COORDINATES] = {{0}}, control[KB_MAX_COORDINATES];
        sample(&robot->states, &random, states[0]);
        sample(&robot->controls, &random, control);
        try_motion(constants, states, control);
    }
}

/* Lanes of any width. */
typedef struct block {
    _Alignas(8 * WIDEST) double numbers[KB_MAX_COORDINATES * WIDEST];
} block;

static bool lane_is(const block *lanes, size_t width, size_t lane, const double *numbers,
                    size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const double own = lanes->numbers[i * width + lane];
        if (own != numbers[i] && !(isnan(own) && isnan(numbers[i])))
            return false;
    }
    return true;
}

static bool agree_once(const kb_robot *robot, const kb_foreign_functions *lanes, size_t width,
                       kb_random *random)
{
    double states[WIDEST][KB_MAX_COORDINATES], controls[WIDEST][KB_MAX_COORDINATES];
    double scalar[KB_MAX_COORDINATES] = {0};
    block x = {{0}}, u = {{0}}, answer = {{0}};
    for (size_t lane = 0; lane < width; lane++) {
        sample(&robot->states, random, states[lane]);
        sample(&robot->controls, random, controls[lane]);
        for (size_t i = 0; i < robot->states.size; i++)
            x.numbers[i * width + lane] = states[lane][i];
        for (size_t i = 0; i < robot->controls.size; i++)
            u.numbers[i * width + lane] = controls[lane][i];
    }

    bool same = true;
    ((void (*)(const double *, const void *, const void *, void *))lanes->derivative)(
        robot->parameters, &x, &u, &answer);
    for (size_t lane = 0; lane < width; lane++) {
        robot->model->derivative(robot->constants, states[lane], controls[lane], scalar);
        same = same && lane_is(&answer, width, lane, scalar, robot->states.size);
    }
    for (size_t part = 0; lanes->place && part < robot->shape.part_count; part++) {
        answer = (block){{0}};
        ((void (*)(const double *, const void *, size_t, void *))lanes->place)(robot->parameters,
                                                                               &x, part, &answer);
        for (size_t lane = 0; lane < width; lane++) {
            kb_foreign_pose(robot, states[lane], part, scalar);
            same = same && lane_is(&answer, width, lane, scalar, 4);
        }
    }
    return same;
}

bool kb_foreign_lanes_agree(const kb_robot *robot, kb_isa isa)
{
    const kb_foreign_functions *lanes = &kb_foreign_model_of(robot->model)->lanes[isa];
    kb_random random = kb_random_seeded(0, 1);
    bool same = true;
    for (size_t i = 0; same && i < SAMPLES / WIDEST; i++)
        same = agree_once(robot, lanes, kb_foreign_width(isa), &random);
    return same;
}
