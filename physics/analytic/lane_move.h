/* Free motion (core/search/free_motion.h) in the lanes: a part of physics/analytic/lanes.c. Its
 * steps are those of an edge, to the bit. */
#ifndef KB_PHYSICS_ANALYTIC_LANE_MOVE_H
#define KB_PHYSICS_ANALYTIC_LANE_MOVE_H

#include "physics/analytic/lane_step.h"

/* Lanes past the last motion repeat it. Gives the most steps that any takes. */
KB_INLINE uint32_t load_motions(const void *constants, const kb_motions *motions, size_t first,
                                group *g)
{
    const size_t controls = KB_MODEL_SIZE(constants, control_size);
    const size_t states = KB_MODEL_SIZE(constants, state_size);
    const double *from[KB_LANES], *control[KB_LANES], *seconds[KB_LANES];
    uint32_t longest = 0;
    for (size_t lane = 0; lane < KB_LANES; lane++) {
        const size_t index = first + lane < motions->count ? first + lane : motions->count - 1;
        from[lane] = motions->from + index * states;
        control[lane] = motions->controls + index * controls;
        seconds[lane] = motions->seconds + index;
        longest = motions->steps[index] > longest ? motions->steps[index] : longest;
    }
    for (size_t i = 0; i < states; i++)
        g->states[0][i] = kb_gather(from, i);
    for (size_t i = 0; i < controls; i++)
        g->control[i] = kb_gather(control, i);
    g->seconds = kb_gather(seconds, 0);
    return longest;
}

KB_INLINE void store_state(const group *groups, size_t states, size_t index, double *state)
{
    UNROLLED_FOR (size_t i = 0; i < states; i++)
        state[i] = kb_lane_at(&groups[index / KB_LANES].states[0][i], (int)(index % KB_LANES));
}

kb_mover KB_FOR_ISA(KB_JOIN(KB_KERNEL, freely));

__attribute__((flatten)) void KB_FOR_ISA(KB_JOIN(KB_KERNEL, freely))(kb_simulator *simulator,
                                                                     const kb_motions *motions)
{
    flight f;
    const void *constants =
        memcpy(f.constants, simulator->problem->robot->constants, sizeof f.constants);
    const size_t states = KB_MODEL_SIZE(constants, state_size);
    group *groups = f.groups;
    size_t traced = 0;
#ifdef KB_MODEL_TAPES
    const kb_tape *tape = KB_MODEL_TAPES(constants);
    kb_lane *registers = KB_TAPE_REGISTERS(tape, GROUPS);
#endif

    for (size_t first = 0; first < motions->count; first += SLOTS) {
        const size_t count = motions->count - first < SLOTS ? motions->count - first : SLOTS;
        const uint32_t *steps = motions->steps + first;
        size_t starts[SLOTS];
        uint32_t longest = 0, shortest = UINT32_MAX;
        for (size_t index = 0; index < count; index++) {
            starts[index] = traced;
            traced += steps[index];
            shortest = steps[index] < shortest ? steps[index] : shortest;
        }
        for (size_t i = 0; i * KB_LANES < count; i++) {
            const uint32_t own = load_motions(constants, motions, first + i * KB_LANES, &groups[i]);
            longest = own > longest ? own : longest;
        }
        for (uint32_t step = 1; step <= longest; step++) {
            const size_t used = (count + KB_LANES - 1) / KB_LANES;
            stages taken[GROUPS];
#ifdef KB_MODEL_TAPES
            integrate_by_tape(tape, registers, &f, used, 0, 0, taken);
#else
            for (size_t k = 0; k < used; k++)
                integrate(constants, &groups[k], 1, 0, &taken[k]);
#endif
            for (size_t k = 0; k < used; k++) {
                UNROLLED_FOR (size_t i = 0; i < states; i++)
                    groups[k].states[0][i] = taken[k].next[i];
            }
            for (size_t index = 0; motions->trace && index < count; index++) {
                if (step <= steps[index])
                    store_state(groups, states, index,
                                motions->trace + (starts[index] + step - 1) * states);
            }
            for (size_t index = 0; step >= shortest && index < count; index++) {
                if (step == steps[index])
                    store_state(groups, states, index, motions->to + (first + index) * states);
            }
        }
    }
    simulator->steps += traced;
}

#endif
