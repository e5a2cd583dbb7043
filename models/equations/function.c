#include "models/equations/function.h"

enum { MAX_WIDTH = 8 };

static kb_equations_constants constants_of(const kb_equations *equations)
{
    return (kb_equations_constants){equations, .state_size = equations->model.state_size};
}

/* physics/analytic/replay.c rounds in this order. */
void kb_function_step(const kb_equations *equations, kb_function_steps *s)
{
    const size_t size = equations->model.state_size;
    for (size_t stage = 0; stage < 4; stage++) {
        equations->function(equations->context, equations->robot.parameters, s->count,
                            stage == 0 ? s->from : s->to, s->controls, s->rates[stage]);
        for (size_t row = 0; stage < 3 && row < s->count; row++) {
            const double ahead = stage < 2 ? 0.5 * s->seconds[row] : s->seconds[row];
            for (size_t i = row * size; i < (row + 1) * size; i++)
                s->to[i] = s->from[i] + ahead * s->rates[stage][i];
        }
    }
    const kb_equations_constants constants = constants_of(equations);
    for (size_t row = 0; row < s->count; row++) {
        for (size_t i = row * size; i < (row + 1) * size; i++) {
            const double sum =
                s->rates[0][i] + 2 * s->rates[1][i] + 2 * s->rates[2][i] + s->rates[3][i];
            s->to[i] = s->from[i] + s->seconds[row] * (1.0 / 6) * sum;
        }
        equations->model.normalize_with(&constants, s->to + row * size);
    }
}

/* As models/equations/step.c has it where no bend is proven. */
double kb_function_travel(const kb_equations *equations, const kb_function_steps *s, size_t row)
{
    const size_t size = equations->model.state_size, first = row * size;
    double stray = 0;
    for (size_t i = 0; i < size; i++) {
        for (size_t stage = 1; stage < 4; stage++)
            stray += equations->levers[i] / 2 *
                     fabs(s->rates[stage][first + i] - s->rates[0][first + i]);
    }
    const kb_equations_constants constants = constants_of(equations);
    return equations->model.travel(&constants, s->from + first, s->to + first, 0) +
           stray * s->seconds[row];
}

static void transpose(const void *from, size_t rows, size_t columns, void *to)
{
    for (size_t i = 0; i < rows * columns; i++)
        memcpy((char *)to + (i % columns * rows + i / columns) * sizeof(double),
               (const char *)from + i * sizeof(double), sizeof(double));
}

void kb_function_rates(const kb_equations *equations, size_t width, const void *state,
                       const void *control, void *rate)
{
    double states[MAX_WIDTH * KB_MAX_COORDINATES], controls[MAX_WIDTH * KB_MAX_COORDINATES];
    double rates[MAX_WIDTH * KB_MAX_COORDINATES];
    transpose(state, equations->model.state_size, width, states);
    transpose(control, equations->model.control_size, width, controls);
    equations->function(equations->context, equations->robot.parameters, width, states, controls,
                        rates);
    transpose(rates, width, equations->model.state_size, rate);
}
