/* The edges of a robot whose rates come from a program's function: a part of
 * physics/analytic/lanes.c. Many flights take each step together, so that a call has many rows. */
#ifndef KB_PHYSICS_ANALYTIC_LANE_FUNCTION_H
#define KB_PHYSICS_ANALYTIC_LANE_FUNCTION_H

#include "models/equations/function.h"

enum { FLIGHTS = KB_MAX_RATE_ROWS / SLOTS };

static void add_rows(const flight *f, kb_function_steps *steps)
{
    const size_t controls = KB_MODEL_SIZE(f->constants, control_size);
    const size_t states = KB_MODEL_SIZE(f->constants, state_size);
    for (size_t index = 0; index < f->count; index++) {
        const size_t row = steps->count++;
        read_state(f, index, steps->from + row * states);
        for (size_t i = 0; i < controls; i++)
            steps->controls[row * controls + i] = AT(f, index, control[i]);
        steps->seconds[row] = AT(f, index, seconds);
    }
}

/* Takes a flight to where the rows from `first` on have stepped. Returns the slots that need a
 * closer look. Lanes without an edge repeat the last. */
static unsigned take_rows(const kb_analytic *analytic, flight *f, size_t first)
{
    const kb_function_steps *steps = analytic->function_steps;
    const kb_equations *equations = CONSTANTS(f->constants)->equations;
    const size_t states = KB_MODEL_SIZE(f->constants, state_size);
    unsigned calm = 0;
    for (size_t index = 0; index < f->count; index += KB_LANES) {
        stages taken;
        for (size_t lane = 0; lane < KB_LANES; lane++) {
            const size_t row = first + (index + lane < f->count ? index + lane : f->count - 1);
            taken.travel[lane] = kb_function_travel(equations, steps, row);
            for (size_t i = 0; i < states; i++) {
                taken.next[i][lane] = steps->to[row * states + i];
                for (size_t stage = 0; stage < 4; stage++)
                    taken.rates[stage][i][lane] = steps->rates[stage][row * states + i];
            }
        }
        calm |= arrive(analytic, f->constants, &f->groups[index / KB_LANES], f->now, &taken,
                       analytic->watched.count > 0)
                << index;
    }
    f->now = !f->now;
    return ((1U << f->count) - 1) & ~calm;
}

static __attribute__((noinline)) void propagate_by_function(kb_analytic *analytic, kb_edges *edges)
{
    const kb_problem *problem = analytic->base.problem;
    kb_function_steps *steps = analytic->function_steps;
    flight flights[FLIGHTS], *end = flights;
    line waiting;
    line_up(&waiting, edges, problem);
    for (; end < flights + FLIGHTS && waiting.boarded < waiting.count; end++) {
        memcpy(end->constants, problem->robot->constants, sizeof end->constants);
        clear(end, SLOTS);
        for (kb_edge *edge; end->count < SLOTS && (edge = next_in(&waiting, analytic));)
            board(end, end->count++, edge, problem->time_step);
    }
    for (;;) {
        steps->count = 0;
        for (const flight *f = flights; f < end; f++)
            add_rows(f, steps);
        if (steps->count == 0)
            return;
        kb_function_step(kb_equations_of(problem->robot->model), steps);
        analytic->base.steps += steps->count;
        size_t first = 0;
        for (flight *f = flights; f < end; f++) {
            const unsigned slots = take_rows(analytic, f, first);
            first += f->count;
            settle(analytic, f, slots, &waiting);
        }
    }
}

#endif
