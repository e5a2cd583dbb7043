/* The step of a robot by its equations: a part of physics/analytic/lane_step.h. One run of its tape
 * takes all the groups in flight through all four stages. */
#ifndef KB_PHYSICS_ANALYTIC_LANE_TAPE_H
#define KB_PHYSICS_ANALYTIC_LANE_TAPE_H

/* Of the widths that are compiled, the least that holds the groups. */
KB_INLINE size_t tape_width(size_t groups)
{
    return GROUPS > 4 ? groups + groups % 2 : groups;
}

static __attribute__((noinline)) void run_wide(const kb_tape *tape, kb_lane *registers,
                                               size_t width)
{
    const size_t unit = GROUPS > 4 ? 2 : 1;
    if (width == GROUPS)
        kb_tape_run(tape, registers, GROUPS);
    else if (GROUPS == 2 || width == unit)
        kb_tape_run(tape, registers, unit);
    else if (width == 2 * unit)
        kb_tape_run(tape, registers, 2 * unit);
    else
        kb_tape_run(tape, registers, 3 * unit);
}

/* Only the rates of watched coordinates are kept, and no `slopes`. */
KB_INLINE void integrate_by_tape(const kb_tape *tape, kb_lane *registers, const flight *f,
                                 size_t groups, size_t now, uint64_t watched, stages *taken)
{
    const size_t states = KB_MODEL_SIZE(f->constants, state_size);
    const size_t controls = KB_MODEL_SIZE(f->constants, control_size);
    const size_t width = tape_width(groups);
    for (size_t k = 0; k < width; k++) {
        const group *g = &f->groups[k < groups ? k : 0];
        for (size_t i = 0; i < states; i++)
            registers[i * width + k] = g->states[now][i];
        for (size_t i = 0; i < controls; i++)
            registers[(states + i) * width + k] = g->control[i];
        registers[(states + controls) * width + k] = g->seconds;
    }
    run_wide(tape, registers, width);
    for (size_t k = 0; k < groups; k++) {
        const uint32_t *output = tape->outputs + KB_STEP_COORDINATES;
        taken[k].travel = registers[tape->outputs[KB_STEP_TRAVEL] * width + k];
        for (size_t i = 0; i < states; i++, output += KB_STEP_STRIDE) {
            taken[k].next[i] = registers[output[0] * width + k];
            for (size_t stage = 0; watched >> i & 1 && stage < 4; stage++)
                taken[k].rates[stage][i] = registers[output[1 + stage] * width + k];
        }
    }
}

#endif
