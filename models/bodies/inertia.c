#include "models/bodies/inertia.h"

#include "core/base/elementary.h"

#include <stddef.h>

static const kb_vector units[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

/* The entry of a tensor for axes i and j of a frame that is turned by `axes`. */
static double entry_in(const double tensor[3][3], kb_rotation axes, size_t i, size_t j)
{
    const kb_vector b = kb_rotate(axes, units[j]);
    const kb_vector product = {kb_dot(kb_vector_of(tensor[0]), b),
                               kb_dot(kb_vector_of(tensor[1]), b),
                               kb_dot(kb_vector_of(tensor[2]), b)};
    return kb_dot(kb_rotate(axes, units[i]), product);
}

/* By the parallel-axis theorem, which for two bodies needs only their reduced mass. */
void kb_inertia_add(kb_inertia *whole, double mass, kb_vector center, kb_rotation axes,
                    const double tensor[3][3])
{
    const double share = mass > 0 ? mass / (whole->mass + mass) : 0, reduced = share * whole->mass;
    const kb_vector gap = kb_minus(center, whole->center);
    for (size_t i = 0; i < 3; i++) {
        for (size_t j = 0; j < 3; j++) {
            const double apart =
                (i == j ? kb_dot(gap, gap) : 0) - kb_dot(gap, units[i]) * kb_dot(gap, units[j]);
            whole->tensor[i][j] += entry_in(tensor, kb_inverse(axes), i, j) + reduced * apart;
        }
    }
    whole->mass += mass;
    whole->center = kb_plus(whole->center, kb_times(share, gap));
}

/* Jacobi's method: each turn about one axis clears the product of inertia of the other two. */
kb_vector kb_inertia_principal(const kb_inertia *inertia, kb_rotation *axes)
{
    enum { SWEEPS = 10 };
    *axes = (kb_rotation){.w = 1};
    for (size_t turn = 0; turn < (size_t)3 * SWEEPS; turn++) {
        const size_t i = (turn + 1) % 3, j = (turn + 2) % 3;
        const double product = entry_in(inertia->tensor, *axes, i, j);
        const double first = entry_in(inertia->tensor, *axes, i, i);
        const double second = entry_in(inertia->tensor, *axes, j, j);
        if (fabs(product) <= 1e-14 * fabs(first + second))
            continue;
        const double angle =
            kb_atan2(first < second ? -2 * product : 2 * product, fabs(first - second)) / 2;
        *axes = kb_compose(*axes, kb_turn(units[turn % 3], angle));
    }
    return (kb_vector){entry_in(inertia->tensor, *axes, 0, 0),
                       entry_in(inertia->tensor, *axes, 1, 1),
                       entry_in(inertia->tensor, *axes, 2, 2)};
}
