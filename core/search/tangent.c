#include "core/search/tangent.h"

kb_tangent kb_tangent_of(const kb_space *states)
{
    kb_tangent tangent = {.state_size = states->size, .attitude = states->size};
    for (size_t i = 0; i < states->size; i++) {
        const kb_coordinate_kind kind = states->coordinates[i].kind;
        tangent.coordinates[tangent.size++] = i;
        if (states->coordinates[i].counts)
            tangent.counter = tangent.size;
        if (kind == KB_ANGLE)
            tangent.angles[tangent.angle_count++] = i;
        if (kind == KB_ATTITUDE) {
            tangent.coordinates[tangent.size++] = i;
            tangent.coordinates[tangent.size++] = tangent.attitude = i;
            i += 3;
        }
    }
    return tangent;
}

static void wrap(double *angle)
{
    // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): an angle is among the coordinates
    if (fabs(*angle) > KB_PI)
        *angle = kb_wrap(*angle);
}

static void multiply(const double *a, const double *b, double *product)
{
    const double w = a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3];
    const double x = a[0] * b[1] + a[1] * b[0] + a[2] * b[3] - a[3] * b[2];
    const double y = a[0] * b[2] - a[1] * b[3] + a[2] * b[0] + a[3] * b[1];
    const double z = a[0] * b[3] + a[1] * b[2] - a[2] * b[1] + a[3] * b[0];
    product[0] = w;
    product[1] = x;
    product[2] = y;
    product[3] = z;
}

void kb_tangent_between(const kb_tangent *tangent, const double *from, const double *to,
                        double *change)
{
    const size_t q = tangent->attitude;
    for (size_t i = 0; i < q; i++)
        change[i] = to[i] - from[i];
    if (q < tangent->state_size) {
        double turn[4];
        multiply((const double[]){from[q], -from[q + 1], -from[q + 2], -from[q + 3]}, to + q, turn);
        const double scale = 4 / (turn[0] + (turn[0] < 0 ? -1 : 1));
        for (size_t i = 0; i < 3; i++)
            change[q + i] = scale * turn[1 + i];
        for (size_t i = q + 4; i < tangent->state_size; i++)
            change[i - 1] = to[i] - from[i];
    }
    for (size_t i = 0; i < tangent->angle_count; i++)
        wrap(&change[tangent->angles[i] - (tangent->angles[i] > q)]);
    if (tangent->counter)
        change[tangent->counter - 1] = 0;
}

void kb_tangent_apply(const kb_tangent *tangent, const double *from, const double *change,
                      double share, double *to)
{
    const size_t q = tangent->attitude;
    for (size_t i = 0; i < q; i++)
        to[i] = from[i] + share * change[i];
    if (q < tangent->state_size) {
        const double x = share * change[q], y = share * change[q + 1], z = share * change[q + 2];
        const double squared = (x * x + y * y + z * z) / 16, scale = 0.5 / (1 + squared);
        const double turn[4] = {2 * scale * (1 - squared), scale * x, scale * y, scale * z};
        multiply(from + q, turn, to + q);
        for (size_t i = q + 4; i < tangent->state_size; i++)
            to[i] = from[i] + share * change[i - 1];
    }
    for (size_t i = 0; i < tangent->angle_count; i++)
        wrap(&to[tangent->angles[i]]);
}

void kb_tangent_blend(const kb_tangent *tangent, const double *from, const double *to, double share,
                      double *between)
{
    double change[KB_MAX_COORDINATES];
    kb_tangent_between(tangent, from, to, change);
    kb_tangent_apply(tangent, from, change, share, between);
}
