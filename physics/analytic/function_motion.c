/* Free motion for a robot whose rates come from a program's function. */
#include "models/equations/function.h"
#include "physics/analytic/analytic.h"

/* The motions from `first` to `end`. Gives their number of steps. */
static size_t move_rows(const kb_equations *equations, kb_function_steps *s, const kb_motions *m,
                        size_t first, size_t end, double *trace)
{
    const size_t size = equations->model.state_size, controls = equations->model.control_size;
    const size_t bytes = size * sizeof(double);
    memcpy(m->to + first * size, m->from + first * size, (end - first) * bytes);
    for (size_t step = 0;; step++) {
        s->count = 0;
        for (size_t i = first; i < end; i++) {
            if (step >= m->steps[i])
                continue;
            memcpy(s->from + s->count * size, m->to + i * size, bytes);
            memcpy(s->controls + s->count * controls, m->controls + i * controls,
                   controls * sizeof(double));
            s->seconds[s->count++] = m->seconds[i];
        }
        if (s->count > 0)
            kb_function_step(equations, s);
        size_t traced = 0;
        for (size_t i = first, row = 0; i < end; traced += m->steps[i++]) {
            if (step >= m->steps[i])
                continue;
            memcpy(m->to + i * size, s->to + row++ * size, bytes);
            if (trace)
                memcpy(trace + (traced + step) * size, m->to + i * size, bytes);
        }
        if (s->count == 0)
            return traced;
    }
}

void kb_move_by_function(kb_simulator *simulator, const kb_motions *motions)
{
    const kb_equations *equations = kb_equations_of(simulator->problem->robot->model);
    size_t steps = 0;
    for (size_t first = 0, end; first < motions->count; first = end) {
        end = motions->count - first < KB_MAX_RATE_ROWS ? motions->count : first + KB_MAX_RATE_ROWS;
        double *trace = motions->trace ? motions->trace + steps * simulator->state_size : NULL;
        steps += move_rows(equations, ((kb_analytic *)simulator)->function_steps, motions, first,
                           end, trace);
    }
    simulator->steps += steps;
}
