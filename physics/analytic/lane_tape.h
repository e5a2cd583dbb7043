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

KB_INLINE void integrate_by_tape(const kb_tape *tape, kb_lane *registers, const flight *f,
                                 size_t groups, size_t now, uint64_t watched, stages *taken)
{
#define AT_WIDTH(run, width)                                                                       \
    integrate_at_width(run, width, tape, registers, f, groups, now, watched, taken)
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
