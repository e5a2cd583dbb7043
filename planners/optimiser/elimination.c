/* The inner loops of planners/optimiser/riccati.h, compiled for each instruction set. Lanes lie
 * along a row and are never summed, so every width gives the same bits. */
#include "core/base/lanes.h"
#include "planners/optimiser/riccati.h"

enum { PER_BLOCK = KB_ROW_BLOCK / KB_LANES };

/* The rows that are added to one, each times its factor. */
typedef struct terms {
    size_t count;
    const double *rows[3 * KB_MAX_COORDINATES];
    double factors[3 * KB_MAX_COORDINATES];
} terms;

KB_INLINE void add_term(terms *t, const double *row, double factor)
{
    t->rows[t->count] = row;
    t->factors[t->count] = factor;
    t->count += factor != 0;
}

KB_INLINE void sum_blocks(const terms *t, size_t first, size_t blocks, const double *from,
                          double *to)
{
    kb_lane sums[3 * PER_BLOCK];
    memcpy(sums, from + first, blocks * KB_ROW_BLOCK * sizeof(double));
    for (size_t i = 0; i < t->count; i++) {
#pragma GCC unroll 12
        for (size_t k = 0; k < blocks * PER_BLOCK; k++) {
            kb_lane entries;
            // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): add_term set it
            memcpy(&entries, t->rows[i] + first + k * KB_LANES, sizeof entries);
            sums[k] += t->factors[i] * entries;
        }
    }
    memcpy(to + first, sums, blocks * KB_ROW_BLOCK * sizeof(double));
}

kb_elimination KB_FOR_ISA(kb_eliminate);

void KB_FOR_ISA(kb_eliminate)(const kb_riccati *r, const double *weights, double *factor,
                              double *pivots)
{
    const size_t width = r->width, eliminated = r->first_at, axes = r->axes, size = r->size;
    terms t;
    for (size_t i = 0; i < size; i++) {
        /* A defect depends on one axis of the last knot alone. */
        t.count = 0;
        for (size_t k = i < axes ? i : 0; k < (i < axes ? i + 1 : axes); k++)
            add_term(&t, r->rows + k * width, weights[k] * r->rows[k * width + i]);
        for (size_t k = 0; k < i && k < eliminated; k++)
            add_term(&t, factor + k * width, -pivots[k] * factor[k * width + i]);

        double *from = r->hessian + i * width, *to = i < eliminated ? factor + i * width : from;
        const double diagonal = from[i];
        for (size_t first = i / KB_ROW_BLOCK * KB_ROW_BLOCK; first < width;
             first += 3 * (size_t)KB_ROW_BLOCK) {
            if (width - first == KB_ROW_BLOCK)
                sum_blocks(&t, first, 1, from, to);
            else if (width - first == 2 * (size_t)KB_ROW_BLOCK)
                sum_blocks(&t, first, 2, from, to);
            else
                sum_blocks(&t, first, 3, from, to);
        }
        /* Rounding must not make the model concave. */
        if (i < eliminated)
            pivots[i] = 1 / (to[i] > 1e-12 * fabs(diagonal) ? to[i] : fabs(diagonal) + 1e-300);
    }
}
