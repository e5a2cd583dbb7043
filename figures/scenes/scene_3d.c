#include "figures/scenes/scene_3d.h"

#include "core/base/array.h"
#include "core/base/trig.h"
#include "figures/scenes/shading.h"

#include <stdio.h>
#include <stdlib.h>

/* From the south-south-west, so that x runs along the front and y up the left. */
static const double azimuth = 28 * KB_PI / 180, elevation = 38 * KB_PI / 180;

/* The largest size of a view's bitmap, which is what a PNG shows of it. */
enum { MAX_COLUMNS = 1040, MAX_ROWS = 680 };

typedef struct kb_placed_solid {
    kb_capsule capsule;
    double progress; /* NaN if it is fixed */
} kb_placed_solid;

void kb_track_add(kb_track *track, double x, double y, double z)
{
    if (KB_RESERVE(track->points, track->capacity, track->count + 1))
        memcpy(track->points[track->count++], (const double[]){x, y, z}, sizeof *track->points);
    else
        track->failed = true;
}

void kb_track_end(kb_track *track)
{
    kb_track_add(track, NAN, NAN, NAN);
}

void kb_scene_3d_free(kb_scene_3d *scene_3d)
{
    for (size_t i = 0; i < KB_LAYER_COUNT; i++)
        free(scene_3d->layers[i].points);
    free(scene_3d->solids);
    kb_view_free(&scene_3d->view);
    *scene_3d = (kb_scene_3d){0};
}

void kb_scene_3d_add_strokes(kb_scene_3d *scene_3d, kb_layer layer, const kb_strokes *strokes,
                             size_t first, double z)
{
    const kb_world *world = scene_3d->world;
    for (size_t i = first; i < strokes->count; i++) {
        const kb_point p = strokes->points[i];
        const double x = fmin(fmax(p.x, world->min[0]), world->max[0]);
        const double y = fmin(fmax(p.y, world->min[1]), world->max[1]);
        if (isfinite(p.x))
            kb_track_add(&scene_3d->layers[layer], x, y,
                         isnan(z) ? kb_terrain_height(world->terrain, x, y) : z);
        else
            kb_track_end(&scene_3d->layers[layer]);
    }
}

void kb_scene_3d_add_stalk(kb_scene_3d *scene_3d, kb_layer layer, double x, double y, double z)
{
    kb_track *track = &scene_3d->layers[layer];
    kb_track_add(track, x, y, z);
    kb_track_add(track, x, y, kb_terrain_height(scene_3d->world->terrain, x, y));
    kb_track_end(track);
}

void kb_scene_3d_add_solid(kb_scene_3d *scene_3d, const kb_solid *solid, double progress)
{
    if (KB_RESERVE(scene_3d->solids, scene_3d->solid_capacity, scene_3d->solid_count + 1))
        scene_3d->solids[scene_3d->solid_count++] =
            (kb_placed_solid){solid->capsule, solid->fixed ? NAN : progress};
    else
        scene_3d->layers[KB_LAYER_ROBOT].failed = true;
}

/* The view in three dimensions, while it is made. */
typedef struct oblique {
    const kb_shading *shading;
    kb_camera camera;
    double em; /* about the height of a letter, in the camera's units */
    kb_view *view;
    kb_range x, y; /* of all that is in the view */
} oblique;

static void make_room(oblique *o, kb_point point, double margin)
{
    for (int side = -1; side <= 1; side += 2) {
        kb_range_include(&o->x, point.x + side * margin);
        kb_range_include(&o->y, point.y + side * o->em);
    }
}

/* An axis along an edge of the block, from `corner`. Its tics point `out` in the view. */
static void add_axis(oblique *o, size_t axis, const double *corner, double end, kb_point out)
{
    kb_strokes *frame = &o->view->frame;
    double at[3] = {corner[0], corner[1], corner[2]};
    const kb_point first = kb_camera_project(&o->camera, at);
    at[axis] = end;
    const kb_point last = kb_camera_project(&o->camera, at);
    kb_strokes_add(frame, first.x, first.y);
    kb_strokes_add(frame, last.x, last.y);
    kb_strokes_end(frame);

    char text[sizeof(kb_view_label){0}.text];
    const double letters =
        snprintf(text, sizeof text, "%.0f", fmax(fabs(corner[axis]), fabs(end))) + 1;
    const double apart = o->em * (axis == 0 ? letters + 1 : axis == 1 ? 2.4 : 1.3);
    const double step =
        kb_round_step((end - corner[axis]) * apart / hypot(last.x - first.x, last.y - first.y));
    const double half_width = 0.3 * letters * o->em;
    const kb_point gap = {out.x * (0.6 * o->em + half_width), out.y * 1.2 * o->em};

    /* The last tic of y would fall on the foot of z. */
    const double stop = axis == 1 ? end - step / 3 : end;
    for (int64_t i = (int64_t)ceil(corner[axis] / step); (double)i * step <= stop; i++) {
        at[axis] = (double)i * step;
        const kb_point tic = kb_camera_project(&o->camera, at);
        kb_strokes_add(frame, tic.x, tic.y);
        kb_strokes_add(frame, tic.x + 0.35 * o->em * out.x, tic.y + 0.35 * o->em * out.y);
        kb_strokes_end(frame);
        snprintf(text, sizeof text, "%.10g", at[axis]);
        kb_view_add_label(o->view, (kb_point){tic.x + gap.x, tic.y + gap.y}, text);
        make_room(o, (kb_point){tic.x + gap.x, tic.y + gap.y}, half_width);
    }
    const kb_point title = axis == 2
                               ? (kb_point){last.x, last.y + 1.3 * o->em}
                               : (kb_point){(first.x + last.x) / 2 + 2 * gap.x + out.x * o->em,
                                            (first.y + last.y) / 2 + 2.4 * gap.y};
    snprintf(text, sizeof text, "%c (m)", "xyz"[axis]);
    kb_view_add_label(o->view, title, text);
    make_room(o, title, 1.5 * o->em);
}

/* Draws the axes, and fits the view around them and the block. */
static void add_frame(oblique *o)
{
    const kb_world *world = o->shading->world;
    const kb_range z = o->shading->shown;
    o->x = o->y = kb_range_empty();
    for (size_t i = 0; i < 8; i++) {
        const double corner[3] = {(i & 1 ? world->max : world->min)[0],
                                  (i & 2 ? world->max : world->min)[1], i & 4 ? z.max : z.min};
        make_room(o, kb_camera_project(&o->camera, corner), 0);
    }
    o->em = fmax((o->x.max - o->x.min) / 36, (o->y.max - o->y.min) / 24);
    const double near[3] = {world->min[0], world->min[1], z.min};
    add_axis(o, 0, near, world->max[0], (kb_point){0.4, -0.92});
    add_axis(o, 1, near, world->max[1], (kb_point){-0.9, -0.44});
    add_axis(o, 2, (const double[]){world->min[0], world->max[1], z.min}, z.max, (kb_point){-1, 0});
    o->view->x = (kb_view_axis){NULL, o->x.min, o->x.max};
    o->view->y = (kb_view_axis){NULL, o->y.min, o->y.max};
}

/* Each piece goes to `seen` or to `hidden`, by its end. */
static void project_track(const kb_canvas *canvas, const kb_track *track, kb_strokes *seen,
                          kb_strokes *hidden)
{
    kb_strokes *last = seen;
    for (size_t i = 0; i < track->count; i++) {
        const kb_point point = kb_camera_project(&canvas->camera, track->points[i]);
        kb_strokes *strokes =
            isfinite(point.x) && kb_canvas_hides(canvas, track->points[i]) ? hidden : seen;
        if (strokes != last) {
            if (i > 0 && isfinite(track->points[i - 1][2]))
                kb_strokes_add(last, point.x, point.y);
            kb_strokes_end(last);
        }
        kb_strokes_add(strokes, point.x, point.y);
        last = strokes;
    }
    seen->failed |= track->failed;
}

/* Start, goal and alternates show through hills, and the plan does so in dashes. */
static void project_layers(const kb_canvas *canvas, const kb_scene_3d *scene_3d, kb_view *view)
{
    kb_strokes unseen = {0};
    for (size_t i = 0; i < KB_LAYER_COUNT; i++) {
        kb_strokes *seen = &view->layers[i];
        const bool shows = i == KB_LAYER_START || i == KB_LAYER_GOAL || i == KB_LAYER_VIA ||
                           i == KB_LAYER_ALTERNATES;
        kb_strokes *hidden = i == KB_LAYER_PLAN ? &view->layers[KB_LAYER_HIDDEN_PLAN]
                             : shows            ? seen
                                                : &unseen;
        project_track(canvas, &scene_3d->layers[i], seen, hidden);
    }
    free(unseen.points);
}

/* Mixes into the view's backdrop some of `behind`, a bitmap of the same size. */
static void show_through(const kb_bitmap *behind, kb_bitmap *backdrop)
{
    for (size_t i = 0; i < behind->columns * behind->rows; i++) {
        for (size_t k = 0; k < 3; k++)
            backdrop->pixels[i][k] =
                (unsigned char)((5 * backdrop->pixels[i][k] + 3 * behind->pixels[i][k]) / 8);
    }
}

/* `scene_3d` is NULL for the view from above, which has its obstacles and lines already. */
static kb_status paint(const kb_shading *shading, kb_camera camera, const kb_scene_3d *scene_3d,
                       kb_view *view, kb_error *error)
{
    const double width = view->x.max - view->x.min, height = view->y.max - view->y.min;
    const double scale = fmin(MAX_COLUMNS / width, MAX_ROWS / height);
    kb_canvas canvas;
    kb_status status =
        kb_canvas_create(&canvas, camera, &view->x, &view->y, (size_t)fmax(round(width * scale), 2),
                         (size_t)fmax(round(height * scale), 2), error);
    kb_bitmap behind = {0};
    if (status == KB_OK)
        kb_shade_ground(shading, &canvas);
    if (status == KB_OK && scene_3d && scene_3d->solid_count > 0) {
        for (size_t i = 0; i < scene_3d->solid_count; i++)
            kb_shade_capsule(shading, &scene_3d->solids[i].capsule, scene_3d->solids[i].progress,
                             &canvas);
        status = kb_canvas_to_bitmap(&canvas, &behind, error);
    }
    if (status == KB_OK) {
        if (scene_3d) {
            kb_shade_obstacles(shading, &canvas);
            project_layers(&canvas, scene_3d, view);
        }
        status = kb_canvas_to_bitmap(&canvas, &view->backdrop, error);
    }
    if (status == KB_OK)
        show_through(&behind, &view->backdrop);
    free(behind.pixels);
    kb_canvas_free(&canvas);
    return status;
}

static kb_range action_of(const kb_scene_3d *scene_3d)
{
    kb_range z = kb_range_empty();
    for (size_t layer = 0; layer < KB_LAYER_COUNT; layer++) {
        for (size_t i = 0; i < scene_3d->layers[layer].count; i++)
            kb_range_include(&z, scene_3d->layers[layer].points[i][2]);
    }
    for (size_t i = 0; i < scene_3d->solid_count; i++) {
        const kb_capsule *capsule = &scene_3d->solids[i].capsule;
        kb_range_include(&z, fmax(capsule->ends[0].z, capsule->ends[1].z) + capsule->radius);
    }
    return z;
}

kb_status kb_scene_3d_shade(kb_scene_3d *scene_3d, kb_view *above, kb_error *error)
{
    const kb_shading shading = kb_shading_make(scene_3d->world, action_of(scene_3d));
    kb_view *view = &scene_3d->view;
    *view = (kb_view){"from the south-west", .equal_aspect = true, .own_frame = true};
    above->title = "from above";
    if (shading.exaggeration != 1) {
        snprintf(scene_3d->titles[0], sizeof *scene_3d->titles, "%s, heights × %g", view->title,
                 shading.exaggeration);
        view->title = scene_3d->titles[0];
    }
    if (shading.contour > 0) {
        snprintf(scene_3d->titles[1], sizeof *scene_3d->titles, "%s, contours every %g m",
                 above->title, shading.contour);
        above->title = scene_3d->titles[1];
    }

    const kb_camera camera = kb_camera_make(azimuth, elevation, shading.exaggeration);
    add_frame(&(oblique){&shading, camera, .view = view});
    KB_TRY(paint(&shading, camera, scene_3d, view, error));
    return paint(&shading, kb_camera_make(0, KB_PI / 2, 1), NULL, above, error);
}
