#include "figures/scenes/scene_3d.h"

#include "core/base/array.h"
#include "core/base/trig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* From the south-west, so that x runs along the front and y up the left. A level floor hides
 * nothing, so it is seen from lower down, and further round, which opens the walls across x. */
static const double over_hills[2] = {28 * KB_PI / 180, 38 * KB_PI / 180};
static const double over_floor[2] = {38 * KB_PI / 180, 30 * KB_PI / 180};

/* The largest size of a view's bitmap, which is what a PNG shows of it. */
enum { MAX_COLUMNS = 1040, MAX_ROWS = 680 };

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
    scene_3d->first_is_goal = false;
    kb_scene_3d_clear_robots(scene_3d);
    free(scene_3d->robots);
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

void kb_scene_3d_add_robot(kb_scene_3d *scene_3d, kb_placed_robot robot)
{
    const size_t size = robot.model->body_count * sizeof *robot.poses;
    kb_transform *poses = malloc(size + 1);
    if (!poses ||
        !KB_RESERVE(scene_3d->robots, scene_3d->robot_capacity, scene_3d->robot_count + 1)) {
        scene_3d->layers[KB_LAYER_ROBOT].failed = true;
        free(poses);
        return;
    }
    robot.poses = memcpy(poses, robot.poses, size);
    scene_3d->robots[scene_3d->robot_count++] = robot;
}

void kb_scene_3d_clear_robots(kb_scene_3d *scene_3d)
{
    while (scene_3d->robot_count > scene_3d->first_is_goal)
        free((void *)scene_3d->robots[--scene_3d->robot_count].poses);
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
    const double apart = o->em * (axis == 0 ? letters + 1 : axis == 1 ? 2.8 : 1.6);
    const double step =
        kb_round_step((end - corner[axis]) * apart / hypot(last.x - first.x, last.y - first.y));
    const double half_width = 0.3 * letters * o->em;
    const kb_point gap = {out.x * (0.6 * o->em + half_width), out.y * 1.2 * o->em};

    /* The last tic of y would fall on the foot of z. */
    const double stop = axis == 1 ? end - step / 3 : end;
    const double start = axis == 2 ? o->shading->ground.min : corner[axis];
    for (int64_t i = (int64_t)ceil(start / step - 1e-9); (double)i * step <= stop; i++) {
        at[axis] = (double)i * step;
        const kb_point tic = kb_camera_project(&o->camera, at);
        kb_strokes_add(frame, tic.x, tic.y);
        kb_strokes_add(frame, tic.x + 0.35 * o->em * out.x, tic.y + 0.35 * o->em * out.y);
        kb_strokes_end(frame);
        snprintf(text, sizeof text, "%.10g", at[axis]);
        kb_view_add_label(o->view, (kb_point){tic.x + gap.x, tic.y + gap.y}, text);
        make_room(o, (kb_point){tic.x + gap.x, tic.y + gap.y}, half_width);
    }
    const kb_point title =
        axis == 2 ? (kb_point){last.x, last.y + 1.3 * o->em}
                  : (kb_point){(first.x + last.x) / 2 + 2 * gap.x + 2 * out.x * o->em,
                               (first.y + last.y) / 2 + (axis == 1 ? 3.2 : 2.4) * gap.y};
    snprintf(text, sizeof text, "%c (m)", "xyz"[axis]);
    kb_view_add_label(o->view, title, text);
    make_room(o, title, 1.8 * o->em);
}

/* Or for the part of it that is over the ground, and no higher than is shown. */
static void make_room_for_box(oblique *o, const double *middle, const double *half)
{
    const kb_world *world = o->shading->world;
    for (size_t i = 0; i < 8; i++) {
        double corner[3];
        for (size_t k = 0; k < 3; k++)
            corner[k] = fmin(fmax(middle[k] + (i >> k & 1 ? half[k] : -half[k]),
                                  k < 2 ? world->min[k] : o->shading->shown.min),
                             k < 2 ? world->max[k] : o->shading->shown.max);
        make_room(o, kb_camera_project(&o->camera, corner), 0);
    }
}

/* Draws the axes, and fits the view around them, the ground, the obstacles and the robot's paths.
 */
static void add_frame(oblique *o, const kb_scene_3d *scene_3d)
{
    const kb_world *world = o->shading->world;
    const kb_range z = o->shading->shown;
    const kb_placed_robot *robot = scene_3d->robot_count > 0 ? scene_3d->robots : NULL;
    const double size = robot ? robot->magnification * robot->model->size : 0;
    double middle[3] = {0, 0, z.min};
    double half[3] = {INFINITY, INFINITY,
                      (world->moving_count > 0 ? z.max : o->shading->ground.max) - z.min};
    o->x = o->y = kb_range_empty();
    make_room_for_box(o, middle, half);
    for (size_t i = 0; i < world->obstacle_count; i++) {
        kb_obstacle_bounds(&world->obstacles[i], middle, half);
        half[2] = world->dimensions == 2 ? INFINITY : half[2];
        make_room_for_box(o, middle, half);
    }
    for (const kb_track *t = scene_3d->layers; t < scene_3d->layers + KB_LAYER_COUNT; t++) {
        for (size_t i = 0; i < t->count; i++) {
            if (isfinite(t->points[i][2]))
                make_room_for_box(o, t->points[i], (const double[]){size / 2, size / 2, size});
        }
    }
    o->em = fmax((o->x.max - o->x.min) / 36, (o->y.max - o->y.min) / 24);
    const double near[3] = {world->min[0], world->min[1], z.min};
    add_axis(o, 0, near, world->max[0], (kb_point){0.4, -0.92});
    add_axis(o, 1, near, world->max[1], (kb_point){-0.9, -0.44});
    add_axis(o, 2, (const double[]){world->min[0], world->max[1], z.min}, z.max, (kb_point){-1, 0});
    o->view->x = (kb_view_axis){NULL, o->x.min, o->x.max};
    o->view->y = (kb_view_axis){NULL, o->y.min, o->y.max};
}

/* Each piece goes to `seen` or to `hidden` by its end, or to neither if a robot covers that. */
static void project_track(const kb_canvas *canvas, const kb_track *track, kb_strokes *seen,
                          kb_strokes *hidden, bool on_top)
{
    kb_strokes *last = NULL;
    seen->failed |= track->failed;
    for (size_t i = 0; i < track->count; i++) {
        const double *at = track->points[i];
        const kb_point point = kb_camera_project(&canvas->camera, at);
        kb_strokes *strokes =
            !isfinite(point.x + point.y) || (!on_top && kb_canvas_covers(canvas, at)) ? NULL
            : kb_canvas_hides(canvas, at)                                             ? hidden
                                                                                      : seen;
        if (last && strokes != last) {
            if (strokes)
                kb_strokes_add(last, point.x, point.y);
            kb_strokes_end(last);
        }
        if (strokes)
            kb_strokes_add(strokes, point.x, point.y);
        last = strokes;
    }
}

/* Lines show through hills and walls, and plans do so in dashes. The marks of where a tip starts
 * and ends are inside the robot, so they show through that too. */
static void project_layers(const kb_canvas *canvas, const kb_scene_3d *scene_3d, kb_view *view)
{
    const bool marks_tips =
        scene_3d->robot_count > 0 && scene_3d->robots->model->problem->position_size == 0;
    for (size_t i = 0; i < KB_LAYER_COUNT; i++)
        view->layers[i].count = 0;
    for (size_t i = 0; i < KB_LAYER_COUNT; i++)
        project_track(canvas, &scene_3d->layers[i], &view->layers[i],
                      &view->layers[i - kb_is_plan_layer(i)],
                      marks_tips && (i == KB_LAYER_START || i == KB_LAYER_GOAL));
}

static void shade_robots(const kb_scene_3d *scene_3d, bool magnified, kb_canvas *canvas)
{
    for (kb_material material = KB_SHADOW; material <= KB_TINT; material++) {
        for (size_t i = 0; i < scene_3d->robot_count; i++) {
            kb_placed_robot robot = scene_3d->robots[i];
            robot.magnification = magnified ? robot.magnification : 1;
            canvas->material = material;
            canvas->opacity = 0.25;
            if ((material == KB_TINT) != (i == 0 && scene_3d->first_is_goal))
                continue;
            (material == KB_SHADOW ? kb_shade_shadow : kb_shade_robot)(&scene_3d->shading, &robot,
                                                                       canvas);
        }
    }
}

typedef enum picture { FROM_ABOVE, WHOLE, CLOSE_UP } picture;

static kb_camera camera_of(const kb_scene_3d *scene_3d, picture kind)
{
    const double *angles = scene_3d->shading.contour > 0 ? over_hills : over_floor;
    return kind == FROM_ABOVE ? kb_camera_make(0, KB_PI / 2, 1)
                              : kb_camera_make(angles[0], angles[1],
                                               kind == WHOLE ? scene_3d->shading.exaggeration : 1);
}

/* The view from above has its obstacles, robots and lines already. */
static kb_status paint(const kb_scene_3d *scene_3d, picture kind, double columns, kb_view *view,
                       kb_error *error)
{
    const double width = view->x.max - view->x.min, height = view->y.max - view->y.min;
    const double scale =
        columns > 0 ? columns / width : fmin(MAX_COLUMNS / width, MAX_ROWS / height);
    kb_canvas canvas;
    kb_status status = kb_canvas_create(&canvas, camera_of(scene_3d, kind), &view->x, &view->y,
                                        (size_t)fmax(round(width * scale), 2),
                                        (size_t)fmax(round(height * scale), 2), error);
    if (status == KB_OK) {
        kb_shade_ground(&scene_3d->shading, &canvas);
        if (kind != FROM_ABOVE) {
            shade_robots(scene_3d, kind == WHOLE, &canvas);
            kb_shade_obstacles(&scene_3d->shading, scene_3d->time, scene_3d->airy ? 0.45 : 0.8,
                               &canvas);
            project_layers(&canvas, scene_3d, view);
        }
        free(view->backdrop.pixels);
        status = kb_canvas_to_bitmap(&canvas, &view->backdrop, error);
    }
    kb_canvas_free(&canvas);
    return status;
}

/* The heights of all that has been added. */
static kb_range height_range(const kb_scene_3d *scene_3d)
{
    kb_range z = kb_range_empty();
    kb_range_include(&z, scene_3d->top);
    for (size_t layer = 0; layer < KB_LAYER_COUNT; layer++) {
        for (size_t i = 0; i < scene_3d->layers[layer].count; i++)
            kb_range_include(&z, scene_3d->layers[layer].points[i][2]);
    }
    for (const kb_placed_robot *r = scene_3d->robots; r < scene_3d->robots + scene_3d->robot_count;
         r++) {
        kb_vector min, max;
        kb_visual_model_bounds(r->model, r->poses, &min, &max);
        kb_range_include(&z, r->centre.z + r->magnification * (max.z - r->centre.z));
    }
    return z;
}

kb_status kb_scene_3d_shade(kb_scene_3d *scene_3d, kb_view *above, kb_error *error)
{
    const kb_shading shading = scene_3d->shading =
        kb_shading_make(scene_3d->world, height_range(scene_3d));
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

    add_frame(&(oblique){&shading, camera_of(scene_3d, WHOLE), .view = view}, scene_3d);
    KB_TRY(paint(scene_3d, WHOLE, 0, view, error));
    return paint(scene_3d, FROM_ABOVE, 0, above, error);
}

kb_status kb_scene_3d_repaint(kb_scene_3d *scene_3d, double columns, kb_error *error)
{
    return paint(scene_3d, WHOLE, columns, &scene_3d->view, error);
}

kb_status kb_scene_3d_close_up(const kb_scene_3d *scene_3d, kb_vector centre, double width,
                               double columns, kb_view *view, kb_error *error)
{
    const kb_camera camera = camera_of(scene_3d, CLOSE_UP);
    const kb_point middle = kb_camera_project(&camera, (double[]){centre.x, centre.y, centre.z});
    view->title = "following the robot";
    view->equal_aspect = view->own_frame = true;
    view->x = (kb_view_axis){NULL, middle.x - width / 2, middle.x + width / 2};
    view->y = (kb_view_axis){NULL, middle.y - 0.4 * width, middle.y + 0.4 * width};
    return paint(scene_3d, CLOSE_UP, columns, view, error);
}
