#include "figures/scenes/limbs.h"

#include "core/base/array.h"
#include "core/base/trig.h"

enum { SIDES = 20, CAP_RINGS = 6, RINGS = 2 * CAP_RINGS };

static const double start_colour[3] = {0.2, 0.5, 0.9}, goal_colour[3] = {0.1, 0.72, 0.45};
static const double way_colour[3] = {0.98, 0.95, 0.88}, fixed_colour[3] = {0.36, 0.38, 0.45};

void kb_limbs_add(kb_limbs *limbs, kb_limb limb)
{
    if (KB_RESERVE(limbs->limbs, limbs->capacity, limbs->count + 1))
        limbs->limbs[limbs->count++] = limb;
    else
        limbs->failed = true;
}

/* Strong at both ends and pale on the way, so that start and goal stand out. */
static void colour_of(double progress, double *colour)
{
    const double *end = progress < 0.5 ? start_colour : goal_colour;
    const double strength = progress == 0 || progress == 1 ? 1 : fabs(progress - 0.5);
    for (size_t i = 0; i < 3; i++)
        colour[i] =
            isnan(progress) ? fixed_colour[i] : way_colour[i] + strength * (end[i] - way_colour[i]);
}

/* Three unit vectors at right angles, the last along the limb. */
static void axes_of(const kb_limb *limb, double axes[3][3])
{
    const double *from = limb->ends[0], *to = limb->ends[1];
    const double turn = atan2(to[1] - from[1], to[0] - from[0]);
    const double rise = atan2(to[2] - from[2], hypot(to[0] - from[0], to[1] - from[1]));
    const double made[3][3] = {{-sin(turn), cos(turn), 0},
                               {-sin(rise) * cos(turn), -sin(rise) * sin(turn), cos(rise)},
                               {cos(rise) * cos(turn), cos(rise) * sin(turn), sin(rise)}};
    memcpy(axes, made, sizeof made);
}

static void draw_limb(const kb_limb *limb, const kb_shading *shading, kb_canvas *canvas)
{
    double axes[3][3], colour[3];
    kb_mesh_vertex mesh[RINGS][SIDES];
    axes_of(limb, axes);
    colour_of(limb->progress, colour);
    for (size_t ring = 0; ring < RINGS; ring++) {
        const size_t end = ring / CAP_RINGS;
        const double polar = KB_PI / 2 * (double)(ring - end) / (CAP_RINGS - 1);
        for (size_t side = 0; side < SIDES; side++) {
            const double around = 2 * KB_PI * (double)side / SIDES;
            double normal[3];
            for (size_t i = 0; i < 3; i++) {
                normal[i] = sin(polar) * (cos(around) * axes[0][i] + sin(around) * axes[1][i]) -
                            cos(polar) * axes[2][i];
                mesh[ring][side].position[i] = limb->ends[end][i] + limb->radius * normal[i];
            }
            kb_shade_vertex(shading, colour, normal, &mesh[ring][side]);
        }
    }
    for (size_t ring = 1; ring < RINGS; ring++) {
        for (size_t side = 0; side < SIDES; side++) {
            const size_t next = (side + 1) % SIDES;
            const kb_mesh_vertex *low = mesh[ring - 1], *high = mesh[ring];
            kb_canvas_triangle(canvas, &low[side], &low[next], &high[next], 0);
            kb_canvas_triangle(canvas, &low[side], &high[next], &high[side], 0);
        }
    }
}

void kb_limbs_draw(const kb_limbs *limbs, const kb_shading *shading, kb_canvas *canvas)
{
    for (size_t i = 0; i < limbs->count; i++)
        draw_limb(&limbs->limbs[i], shading, canvas);
}
