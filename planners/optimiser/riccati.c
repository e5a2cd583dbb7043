#include "planners/optimiser/riccati.h"

#include "core/base/array.h"
#include "core/base/isa.h"

#include <stdlib.h>
#include <string.h>

KB_DECLARE_FOR_ISAS(kb_elimination, kb_eliminate);

kb_status kb_riccati_reset(kb_riccati *r, size_t axes, size_t controls, bool couples_controls,
                           size_t count, kb_error *error)
{
    static kb_elimination *const eliminations[] = KB_TABLE_FOR_ISAS(kb_eliminate);
    if (!r->eliminate) {
        kb_isa isa;
        KB_TRY(kb_isa_pick(&isa, error));
        r->eliminate = eliminations[isa];
    }
    r->axes = r->control_at = axes;
    r->controls = controls;
    r->count = count;
    r->first_at = axes + controls;
    r->time_at = r->first_at + axes;
    r->earlier_at = r->time_at + 1;
    r->size = r->earlier_at + (couples_controls ? controls : 0);
    r->width = (r->size + KB_ROW_BLOCK - 1) / KB_ROW_BLOCK * KB_ROW_BLOCK;

    const size_t rows = 2 * r->size + axes + count * (3 + r->first_at);
    if (!KB_RESERVE(r->block, r->capacity, rows * r->width + KB_ROW_BLOCK))
        return kb_fail_memory(error);
    r->hessian = r->block + -(uintptr_t)r->block / sizeof(double) % KB_ROW_BLOCK; /* aligned */
    r->carried = r->hessian + r->size * r->width;
    r->rows = r->carried + r->size * r->width;
    r->gradients = r->rows + axes * r->width;
    r->steps = r->gradients + count * r->width;
    r->pivots = r->steps + count * r->width;
    r->factors = r->pivots + count * r->width;
    memset(r->rows, 0, axes * r->width * sizeof *r->rows);
    return KB_OK;
}

void kb_riccati_free(kb_riccati *r)
{
    free(r->block);
}

/* What a variable that an interval keeps is to the interval before. */
static size_t earlier_name(const kb_riccati *r, size_t variable)
{
    return variable < r->time_at    ? variable - r->first_at
           : variable == r->time_at ? variable
                                    : variable - r->earlier_at + r->control_at;
}

static double *factor_of(const kb_riccati *r, size_t interval)
{
    return r->factors + interval * r->first_at * r->width;
}

void kb_riccati_open(kb_riccati *r, size_t interval)
{
    const size_t width = r->width;
    double *value = r->hessian;
    r->hessian = r->carried;
    r->carried = value;
    memset(r->hessian, 0, r->size * width * sizeof *value);
    memset(kb_riccati_gradient(r, interval), 0, width * sizeof *value);
    if (interval + 1 == r->count)
        return;

    for (size_t i = r->first_at; i < r->size; i++) {
        const size_t row = earlier_name(r, i);
        size_t k = i;
        for (; k < r->time_at; k++)
            r->hessian[row * width + k - r->first_at] = value[i * width + k];
        for (; k < r->size; k++) {
            const size_t column = earlier_name(r, k);
            r->hessian[row < column ? row * width + column : column * width + row] =
                value[i * width + k];
        }
    }
}

void kb_riccati_close(kb_riccati *r, size_t interval, const double *weights)
{
    r->eliminate(r, weights, factor_of(r, interval), r->pivots + interval * r->width);
    r->time_curvature = r->hessian[r->time_at * r->width + r->time_at];
}

/* Fills in the eliminated variables of a step, down to `last`, from the others. */
static void substitute(const kb_riccati *r, size_t interval, const double *gradient, size_t last,
                       double *step)
{
    const double *factor = factor_of(r, interval), *pivots = r->pivots + interval * r->width;
    double sums[2 * KB_MAX_COORDINATES];
    memcpy(sums, gradient, r->first_at * sizeof *sums);
    for (size_t k = r->size; k-- > last;) {
        if (k < r->first_at)
            step[k] = -sums[k] * pivots[k];
        const double known = step[k];
        for (size_t i = last, end = k < r->first_at ? k : r->first_at; i < end; i++)
            sums[i] += factor[i * r->width + k] * known;
    }
}

double kb_riccati_solve(kb_riccati *r, bool free_time, double *steps)
{
    const size_t width = r->width, size = r->size;
    double fall = 0;
    for (size_t interval = r->count; interval-- > 0;) {
        const double *factor = factor_of(r, interval), *pivots = r->pivots + interval * width;
        double *restrict gradient = kb_riccati_gradient(r, interval);
        for (size_t i = 0; i < r->first_at; i++) {
            const double scaled = gradient[i] * pivots[i];
            fall += scaled * gradient[i] / 2;
            for (size_t k = i + 1; k < size; k++)
                gradient[k] -= scaled * factor[i * width + k];
        }
        for (size_t i = r->first_at; interval > 0 && i < size; i++)
            (gradient - width)[earlier_name(r, i)] += gradient[i];
    }

    memset(steps, 0, width * sizeof *steps);
    if (free_time && r->time_curvature > 0) {
        steps[r->time_at] = -r->gradients[r->time_at] / r->time_curvature;
        fall -= steps[r->time_at] * r->gradients[r->time_at] / 2;
    }
    for (size_t interval = 0; interval < r->count; interval++) {
        double *step = steps + interval * width;
        for (size_t i = r->first_at; interval > 0 && i < size; i++)
            step[i] = (step - width)[earlier_name(r, i)];
        substitute(r, interval, kb_riccati_gradient(r, interval), 0, step);
    }
    return fall;
}

void kb_riccati_feedback(const kb_riccati *r, size_t interval, const double *deviation,
                         double *correction)
{
    static const double none[2 * KB_MAX_COORDINATES];
    double step[KB_MAX_VARIABLES] = {0};
    memcpy(step + r->first_at, deviation, r->axes * sizeof *step);
    substitute(r, interval, none, r->control_at, step);
    memcpy(correction, step + r->control_at, r->controls * sizeof *step);
}
