#include "core/geometry/relief.h"

#include "core/base/hash.h"
#include "core/base/trig.h"

/* In [0, 1). */
static double unit_of(uint64_t hash)
{
    return (double)(int64_t)(hash >> 11) * 0x1p-53;
}

/* The plane through a lattice point, with that point's own unit gradient, at (x, y). */
static double ramp(uint64_t seed, double lattice_x, double lattice_y, double x, double y)
{
    const uint64_t hash = kb_hash_number(kb_hash_number(seed, (uint64_t)(int64_t)lattice_x),
                                         (uint64_t)(int64_t)lattice_y);
    const double angle = 2 * KB_PI * unit_of(hash);
    return kb_cos(angle) * (x - lattice_x) + kb_sin(angle) * (y - lattice_y);
}

static double blend(double from, double to, double t)
{
    return from + t * t * t * (t * (6 * t - 15) + 10) * (to - from);
}

/* Within ±1. The noise is 0 at each lattice point, so every octave shifts its lattice. */
static double octave(uint64_t seed, double x, double y)
{
    x += unit_of(kb_hash_number(~seed, 0));
    y += unit_of(kb_hash_number(~seed, 1));
    const double west = floor(x), south = floor(y);
    double rows[2];
    for (int i = 0; i < 2; i++)
        rows[i] = blend(ramp(seed, west, south + i, x, y), ramp(seed, west + 1, south + i, x, y),
                        x - west);
    return sqrt(2) * blend(rows[0], rows[1], y - south);
}

double kb_perlin_height(const kb_perlin *noise, double x, double y)
{
    double sum = 0, weights = 0, weight = 1, wavelength = noise->wavelength;
    for (uint64_t i = 0; i < noise->octaves; i++) {
        sum += weight * octave(kb_hash_number(noise->seed, i), x / wavelength, y / wavelength);
        weights += weight;
        weight *= noise->persistence;
        wavelength /= 2;
    }
    return noise->amplitude * sum / weights;
}

static double smooth_step(double t)
{
    return t < 1 ? t * t * (3 - 2 * t) : 1;
}

double kb_crater_height(const kb_crater *crater, double x, double y)
{
    const double east = x - crater->center[0], north = y - crater->center[1];
    const double radii = sqrt(east * east + north * north) / crater->radius;
    if (radii < 1)
        return (crater->depth + crater->rim) * smooth_step(radii) - crater->depth;
    return crater->rim * (1 - smooth_step(2 * (radii - 1)));
}
