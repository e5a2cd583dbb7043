#include "figures/scenes/render.h"

#include <math.h>
#include <stdlib.h>

/* A pixel is the mean of this many samples each way, which smooths edges. */
enum { OVERSAMPLING = 2 };

typedef struct kb_canvas_sample {
    float nearness, wall; /* of what is opaque, and of the ground or a wall */
    unsigned char colour[3], material;
} sample;

static double dot(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

kb_camera kb_camera_make(double azimuth, double elevation, double exaggeration)
{
    const double east = sin(azimuth), north = cos(azimuth);
    const double down = sin(elevation), level = cos(elevation);
    return (kb_camera){.right = {north, -east, 0},
                       .up = {east * down, north * down, level * exaggeration},
                       .towards = {-east * level, -north * level, down * exaggeration}};
}

kb_point kb_camera_project(const kb_camera *camera, const double position[3])
{
    return (kb_point){dot(camera->right, position), dot(camera->up, position)};
}

kb_status kb_canvas_create(kb_canvas *canvas, kb_camera camera, const kb_view_axis *x,
                           const kb_view_axis *y, size_t columns, size_t rows, kb_error *error)
{
    columns *= OVERSAMPLING;
    rows *= OVERSAMPLING;
    *canvas = (kb_canvas){camera,
                          {x->min, y->min},
                          {(double)columns / (x->max - x->min), (double)rows / (y->max - y->min)},
                          columns,
                          rows,
                          .samples = calloc(columns * rows, sizeof(sample))};
    if (!canvas->samples)
        return kb_fail_memory(error);
    for (size_t i = 0; i < columns * rows; i++)
        canvas->samples[i] = (sample){-INFINITY, -INFINITY, {255, 255, 255}, KB_GROUND};
    return KB_OK;
}

void kb_canvas_free(kb_canvas *canvas)
{
    free(canvas->samples);
    canvas->samples = NULL;
}

/* In samples, with their centres at whole numbers. */
static kb_point locate(const kb_canvas *canvas, const double *position)
{
    const kb_point point = kb_camera_project(&canvas->camera, position);
    return (kb_point){(point.x - canvas->corner.x) * canvas->per_unit[0] - 0.5,
                      (point.y - canvas->corner.y) * canvas->per_unit[1] - 0.5};
}

/* A quantity that is linear across a triangle. */
typedef struct plane {
    double first, per_x, per_y; /* at the first corner, and for each sample from there */
} plane;

static double twice_area(const kb_point *p)
{
    return (p[1].x - p[0].x) * (p[2].y - p[0].y) - (p[2].x - p[0].x) * (p[1].y - p[0].y);
}

static plane plane_through(const kb_point *p, double a, double b, double c)
{
    return (plane){a, ((b - a) * (p[2].y - p[0].y) - (c - a) * (p[1].y - p[0].y)) / twice_area(p),
                   ((c - a) * (p[1].x - p[0].x) - (b - a) * (p[2].x - p[0].x)) / twice_area(p)};
}

static double value_at(plane f, kb_point offset)
{
    return f.first + f.per_x * offset.x + f.per_y * offset.y;
}

typedef struct face {
    plane second, third; /* the weights of those corners */
    plane nearness, height, colour[3];
    double contour, contour_reach; /* the latter is half a line's width, in z */
} face;

/* A point on a surface must not be hidden by it, though the surface is drawn coarsely. */
static double allowance_of(const kb_canvas *canvas)
{
    return 12 / canvas->per_unit[0];
}

static void paint(const kb_canvas *canvas, const face *f, kb_point offset, sample *s)
{
    const float nearness = (float)value_at(f->nearness, offset);
    if (canvas->material == KB_SHADOW) {
        if (s->material == KB_SHADOW || !(fabsf(nearness - s->nearness) < 3 * allowance_of(canvas)))
            return;
        s->material = KB_SHADOW;
        for (size_t i = 0; i < 3; i++)
            s->colour[i] = (unsigned char)(s->colour[i] * 13 / 16);
        return;
    }
    if (nearness < s->nearness)
        return;
    if ((canvas->material == KB_GROUND || canvas->material == KB_WALL_DEPTH) && nearness > s->wall)
        s->wall = nearness;
    if (canvas->material == KB_WALL_DEPTH)
        return;
    const bool opaque = canvas->material < KB_TINT;
    const bool is_inner = canvas->material == KB_WALL && nearness < s->wall;
    const bool on_contour = f->contour > 0 && fabs(remainder(value_at(f->height, offset),
                                                             f->contour)) < f->contour_reach;
    const double share = opaque ? 1 : is_inner ? canvas->opacity / 4 : canvas->opacity;
    for (size_t i = 0; i < 3; i++) {
        const double level = (on_contour ? 205 : 255) * value_at(f->colour[i], offset);
        const double own = level > 255 ? 255 : level > 0 ? level : 0;
        s->colour[i] = (unsigned char)(s->colour[i] + share * (own - s->colour[i]));
    }
    if (opaque) {
        s->nearness = nearness;
        s->material = (unsigned char)canvas->material;
    }
}

static size_t clamped(double index, size_t count)
{
    return index > (double)count ? count : index > 0 ? (size_t)index : 0;
}

/* Narrows a row's span, given from the first corner, to where a corner's weight is not negative. */
static void narrow(plane weight, double y, double span[2])
{
    const double at_zero = weight.first + weight.per_y * y + 1e-9;
    if (weight.per_x > 0 && -at_zero > span[0] * weight.per_x)
        span[0] = -at_zero / weight.per_x;
    else if (weight.per_x < 0 && -at_zero > span[1] * weight.per_x)
        span[1] = -at_zero / weight.per_x;
    else if (weight.per_x == 0 && at_zero < 0)
        span[1] = span[0] - 1;
}

void kb_canvas_triangle(kb_canvas *canvas, const kb_mesh_vertex *a, const kb_mesh_vertex *b,
                        const kb_mesh_vertex *c, double contour)
{
    const kb_point p[3] = {locate(canvas, a->position), locate(canvas, b->position),
                           locate(canvas, c->position)};
    const size_t bottom = clamped(ceil(fmin(fmin(p[0].y, p[1].y), p[2].y)), canvas->rows);
    const size_t top = clamped(fmax(fmax(p[0].y, p[1].y), p[2].y) + 1, canvas->rows);
    if (bottom >= top || !(fabs(twice_area(p)) > 1e-6))
        return;
    const double *towards = canvas->camera.towards;
    face f = {.second = plane_through(p, 0, 1, 0),
              .third = plane_through(p, 0, 0, 1),
              .nearness = plane_through(p, dot(towards, a->position), dot(towards, b->position),
                                        dot(towards, c->position)),
              .height = plane_through(p, a->position[2], b->position[2], c->position[2]),
              .contour = contour};
    f.contour_reach = 0.9 * hypot(f.height.per_x, f.height.per_y);
    for (size_t i = 0; i < 3; i++)
        f.colour[i] = plane_through(p, a->colour[i], b->colour[i], c->colour[i]);

    const plane first = {1, -f.second.per_x - f.third.per_x, -f.second.per_y - f.third.per_y};
    for (size_t y = bottom; y < top; y++) {
        const double up = (double)y - p[0].y;
        double span[2] = {-1 - p[0].x, (double)canvas->columns - p[0].x};
        narrow(first, up, span);
        narrow(f.second, up, span);
        narrow(f.third, up, span);
        const size_t right = clamped(span[1] + p[0].x + 1, canvas->columns);
        for (size_t x = clamped(ceil(span[0] + p[0].x), canvas->columns); x < right; x++)
            paint(canvas, &f, (kb_point){(double)x - p[0].x, up},
                  &canvas->samples[y * canvas->columns + x]);
    }
}

static const sample *sample_at(const kb_canvas *canvas, const double position[3])
{
    const kb_point p = locate(canvas, position);
    return &canvas->samples[clamped(round(p.y), canvas->rows - 1) * canvas->columns +
                            clamped(round(p.x), canvas->columns - 1)];
}

bool kb_canvas_hides(const kb_canvas *canvas, const double position[3])
{
    return sample_at(canvas, position)->wall >
           dot(canvas->camera.towards, position) + allowance_of(canvas);
}

bool kb_canvas_covers(const kb_canvas *canvas, const double position[3])
{
    const sample *s = sample_at(canvas, position);
    return s->material == KB_ROBOT && s->nearness > dot(canvas->camera.towards, position);
}

static void average(const kb_canvas *canvas, size_t column, size_t row, unsigned char *colour)
{
    for (size_t channel = 0; channel < 3; channel++) {
        unsigned sum = 0;
        for (size_t y = row * OVERSAMPLING; y < (row + 1) * OVERSAMPLING; y++) {
            for (size_t x = column * OVERSAMPLING; x < (column + 1) * OVERSAMPLING; x++)
                sum += canvas->samples[y * canvas->columns + x].colour[channel];
        }
        colour[channel] = (unsigned char)(sum / (OVERSAMPLING * OVERSAMPLING));
    }
}

kb_status kb_canvas_to_bitmap(const kb_canvas *canvas, kb_bitmap *bitmap, kb_error *error)
{
    const size_t columns = canvas->columns / OVERSAMPLING, rows = canvas->rows / OVERSAMPLING;
    *bitmap = (kb_bitmap){columns, rows, calloc(columns * rows, sizeof *bitmap->pixels)};
    if (!bitmap->pixels)
        return kb_fail_memory(error);
    for (size_t i = 0; i < columns * rows; i++)
        average(canvas, i % columns, i / columns, bitmap->pixels[i]);
    return KB_OK;
}
