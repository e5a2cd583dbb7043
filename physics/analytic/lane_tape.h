/* The step of a robot by its equations: a part of physics/analytic/lane_step.h. One run of its tape
 * takes all the groups in flight through all four stages. */
#ifndef KB_PHYSICS_ANALYTIC_LANE_TAPE_H
#define KB_PHYSICS_ANALYTIC_LANE_TAPE_H

KB_DEFINE_TAPE_RUNNER(run_tape_on_half, GROUPS / 2)
KB_DEFINE_TAPE_RUNNER(run_tape_on_most, GROUPS * 3 / 4)
KB_DEFINE_TAPE_RUNNER(run_tape_on_all, GROUPS)

/* The tape runs on `width` groups, a constant; any past the last repeat the first. Only the rates
 * of watched coordinates are kept, and no `slopes`. */
KB_INLINE void integrate_at_width(void (*run)(const kb_tape *, kb_lane *), size_t width,
                                  const kb_tape *tape, kb_lane *registers, const flight *f,
                                  size_t groups, size_t now, uint64_t watched, stages *taken)
{
    const size_t states = KB_MODEL_SIZE(f->constants, state_size);
    const size_t controls = KB_MODEL_SIZE(f->constants, control_size);
    const group *own[GROUPS];
    KB_UNROLLED own[i] = &f->groups[i < groups ? i : 0];
    for (size_t c = 0; c < states; c++)
        KB_UNROLLED KB_REGISTER(c)[i] = own[i]->states[now][c];
    for (size_t c = 0; c < controls; c++)
        KB_UNROLLED KB_REGISTER(states + c)[i] = own[i]->control[c];
    KB_UNROLLED KB_REGISTER(states + controls)[i] = own[i]->seconds;

    run(tape, registers);

    const kb_lane *travel = KB_REGISTER(tape->outputs[KB_STEP_TRAVEL]);
    const uint32_t *output = tape->outputs + KB_STEP_COORDINATES;
    KB_UNROLLED taken[i].travel = travel[i];
    for (size_t c = 0; c < states; c++, output += KB_STEP_STRIDE) {
        const kb_lane *next = KB_REGISTER(output[0]);
        KB_UNROLLED taken[i].next[c] = next[i];
        for (size_t stage = 0; watched >> c & 1 && stage < 4; stage++) {
            const kb_lane *rate = KB_REGISTER(output[1 + stage]);
            KB_UNROLLED taken[i].rates[stage][c] = rate[i];
        }
    }
}

/* As models/equations/step.c has it where no bend is proven. */
KB_INLINE kb_lane travel_by_stages(const kb_equations *e, kb_lane seconds, const stages *s)
{
    kb_lane squares = kb_splat(0), sum = kb_splat(0);
    for (size_t c = 0; c < e->model.state_size; c++) {
        if (e->levers[c] == 0)
            continue;
        const kb_lane speed = e->levers[c] / 6 * s->slopes[c];
        if (c < e->axes)
            squares += speed * speed;
        else
            sum += kb_abs(speed);
        for (size_t stage = 1; stage < 4; stage++)
            sum += e->levers[c] / 2 * kb_abs(s->rates[stage][c] - s->rates[0][c]);
    }
    return (sum + kb_sqrt(squares)) * seconds;
}

/* The same step by the tape of the derivative, which is a quarter as long. */
static __attribute__((noinline)) void integrate_by_stages(void (*run)(const kb_tape *, kb_lane *),
                                                          size_t width, const flight *f,
                                                          size_t groups, size_t now, stages *taken)
{
    const kb_equations *e = CONSTANTS(f->constants)->equations;
    const size_t states = e->model.state_size;
    kb_lane *registers = KB_TAPE_REGISTERS(&e->derivative, width);
    for (int stage = 0; stage < 4; stage++) {
        for (size_t i = 0; i < width; i++) {
            const size_t own = i < groups ? i : 0;
            const kb_lane *probe = stage == 0 ? f->groups[own].states[now] : taken[own].next;
            for (size_t c = 0; c < states; c++)
                KB_REGISTER(c)[i] = probe[c];
            for (size_t c = 0; c < e->model.control_size; c++)
                KB_REGISTER(states + c)[i] = f->groups[own].control[c];
        }
        run(&e->derivative, registers);
        for (size_t i = 0; i < groups; i++) {
            for (size_t c = 0; c < states; c++)
                taken[i].rates[stage][c] = KB_REGISTER(e->derivative.outputs[c])[i];
            end_stage(states, &f->groups[i], f->groups[i].states[now], stage, &taken[i]);
        }
    }
    for (size_t i = 0; i < groups; i++) {
        KB_MODEL_NORMALIZE(f->constants, taken[i].next);
        taken[i].travel = travel_by_stages(e, f->groups[i].seconds, &taken[i]);
    }
}

KB_INLINE void integrate_by_tape(const kb_tape *tape, kb_lane *registers, const flight *f,
                                 size_t groups, size_t now, uint64_t watched, stages *taken)
{
#define AT_WIDTH(run, width)                                                                       \
    (CONSTANTS(f->constants)->equations->by_stages                                                 \
         ? integrate_by_stages(run, width, f, groups, now, taken)                                  \
         : integrate_at_width(run, width, tape, registers, f, groups, now, watched, taken))
    if (groups == 1)
        AT_WIDTH(run_tape, 1);
    else if (groups <= GROUPS / 2)
        AT_WIDTH(run_tape_on_half, GROUPS / 2);
    else if (groups <= GROUPS * 3 / 4)
        AT_WIDTH(run_tape_on_most, GROUPS * 3 / 4);
    else
        AT_WIDTH(run_tape_on_all, GROUPS);
}

#endif
