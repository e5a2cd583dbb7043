/* Shapes that a terrain can be made of. Each gives a height in metres at (x, y), with the same bits
 * on every machine. */
#ifndef KB_CORE_GEOMETRY_RELIEF_H
#define KB_CORE_GEOMETRY_RELIEF_H

#include <stdint.h>

/* Gradient noise (Perlin, 1985, with the quintic fade of Perlin, 2002), summed over octaves. */
typedef struct kb_perlin {
    uint64_t seed;
    double amplitude;   /* heights stay within plus and minus this */
    double wavelength;  /* of the first octave's lattice; each further octave halves it */
    uint64_t octaves;   /* at least 1 */
    double persistence; /* an octave's amplitude over that of the one before */
} kb_perlin;

double kb_perlin_height(const kb_perlin *noise, double x, double y);

/* A bowl that is level at its centre and on its rim, and steepest half way between: there its slope
 * is 1.5 (depth + rim) / radius. The rim falls back to 0 at one and a half radii. */
typedef struct kb_crater {
    double center[2];
    double radius;
    double depth, rim; /* below and above the ground around */
} kb_crater;

double kb_crater_height(const kb_crater *crater, double x, double y);

#endif
