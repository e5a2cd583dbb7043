#include "models/equations/equations.h"

#include "models/equations/function.h"

#define CONSTANTS(constants) ((const kb_equations_constants *)(constants))

/* For physics/analytic/lanes.c, which otherwise takes these from the model as it is compiled. */
#define KB_MODEL_SIZE(constants, member) (CONSTANTS(constants)->member)
#define KB_MODEL_NORMALIZE(constants, state) normalize(constants, state)
#define KB_MODEL_TAPES(constants) (CONSTANTS(constants)->equations->steps)
#define UNROLLED_FOR for

KB_DEFINE_TAPE_RUNNER(run_tape, 1)

#if KB_LANES == 1
void kb_tape_run(const kb_tape *tape, double *registers)
{
    run_tape(tape, registers);
}
#endif

static __attribute__((noinline)) void derivative(const void *constants, const kb_lane *x,
                                                 const kb_lane *u, kb_lane *rate)
{
    const kb_equations_constants *c = constants;
    if (c->equations->function) {
        kb_function_rates(c->equations, KB_LANES, x, u, rate);
        return;
    }
    const kb_tape *tape = &c->equations->derivative;
    kb_lane *registers = KB_TAPE_REGISTERS(tape, 1);
    for (size_t i = 0; i < c->state_size; i++)
        registers[i] = x[i];
    for (size_t i = 0; i < c->control_size; i++)
        registers[c->state_size + i] = u[i];
    run_tape(tape, registers);
    for (size_t i = 0; i < c->state_size; i++)
        rate[i] = registers[tape->outputs[i]];
}

static void normalize(const void *constants, kb_lane *x)
{
    const kb_space *states = &CONSTANTS(constants)->equations->robot.states;
    for (size_t i = 0; i < states->size; i++) {
        if (states->coordinates[i].kind == KB_ANGLE)
            x[i] = kb_wrap(x[i]);
        if (states->coordinates[i].kind == KB_ATTITUDE) {
            kb_rescale_attitude(x + i);
            i += 3;
        }
    }
}

/* A part whose pose is not finite goes outside every world. */
static __attribute__((noinline)) void place(const void *constants, const kb_lane *x, kb_pose *poses)
{
    const kb_equations_constants *c = constants;
    const kb_tape *tape = &c->equations->place;
    kb_lane *r = KB_TAPE_REGISTERS(tape, 1);
    for (size_t i = 0; i < c->state_size; i++)
        r[i] = x[i];
    run_tape(tape, r);
    const uint32_t *o = tape->outputs;
    for (size_t i = 0; i < c->equations->robot.shape.part_count; i++, o += 5) {
        const kb_mask finite = kb_abs(r[o[0]] + r[o[1]] + r[o[2]] + r[o[3]]) < INFINITY;
        const kb_lane zero = kb_splat(0);
        poses[i] =
            (kb_pose){kb_select(finite, r[o[0]], kb_splat(1e12)), kb_select(finite, r[o[1]], zero),
                      kb_select(finite, r[o[2]], zero), kb_select(finite, r[o[3]], kb_splat(1)),
                      kb_select(finite, r[o[4]], zero)};
    }
}

/* Given one state twice, this is the longest step. The lanes do not call it: a step's tape knows
 * the rates too, and gives a closer bound. */
static kb_lane travel(const void *constants, const kb_lane *before, const kb_lane *after,
                      kb_lane seconds)
{
    const kb_equations *e = CONSTANTS(constants)->equations;
    if (before == after)
        return e->top_point_speed * seconds;
    kb_lane squares = kb_splat(0), sum = e->stray * seconds;
    for (size_t i = 0; i < e->model.state_size; i++) {
        const bool wraps = e->robot.states.coordinates[i].kind == KB_ANGLE;
        const kb_lane gap = after[i] - before[i],
                      move = e->levers[i] * (wraps ? kb_wrap(gap) : gap);
        if (i < e->axes)
            squares += move * move;
        else
            sum += kb_abs(move);
    }
    return sum + kb_sqrt(squares);
}

KB_MODEL(equations) = {
    .summary = "a robot by its equations, written in the problem",
    .time_step = 0.02,
    .min_steps = 5,
    .max_steps = 50,
    .derivative = derivative,
    .normalize_with = normalize,
    .place = place,
    .travel = travel,
};
