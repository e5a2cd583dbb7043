#include "figures/player/player.h"

#include "core/geometry/facets/facets.h"
#include "core/geometry/moving_obstacle.h"
#include "figures/player/packing.h"

#include <stdlib.h>

enum { MAX_POSES = 20000 }; /* of a plan's bodies, over all its frames */
enum { MIN_FACETS = 2000, MAX_GROUND_CELLS = 400 };

static void write_strokes(kb_text *data, const char *key, const kb_strokes *strokes)
{
    kb_pack_table(data, key, (const double *)strokes->points, strokes->count, 2);
    data->failed |= strokes->failed;
}

static void write_track(kb_text *data, const char *key, const kb_track *track)
{
    kb_pack_table(data, key, (const double *)track->points, track->count, 3);
    data->failed |= track->failed;
}

/* Rows of x, y, z and a quaternion. */
static void write_poses(kb_text *data, const char *key, const kb_transform *poses, size_t count)
{
    _Static_assert(sizeof *poses == 7 * sizeof(double), "a pose is a row");
    kb_pack_table(data, key, (const double *)poses, count, 7);
}

void kb_player_point(kb_player *player, const double *state, double *point)
{
    kb_scene *scene = &player->scene;
    for (const kb_projection *p = scene->projections; p < scene->projections + scene->count; p++) {
        for (size_t k = 0; k < 2 && !p->of_world; k++)
            *point++ = state[p->axes[k]];
    }
    for (scene->tip = 0; scene->tip < player->tip_count; scene->tip++, point += 3)
        kb_vector_store(kb_scene_traced_point(scene, state), point);
    scene->tip = 0;
}

static void write_frames(kb_player *player, const kb_playback *playback, kb_text *data)
{
    const size_t columns = 1 + player->point_size;
    double *rows = calloc(playback->count * columns, sizeof *rows);
    data->failed |= !rows;
    for (size_t i = 0; rows && i < playback->count; i++) {
        kb_player_point(player, playback->moments[i].state, rows + i * columns);
        rows[i * columns + player->point_size] = playback->moments[i].seconds;
    }
    kb_pack_table(data, "frames", rows, rows ? playback->count : 0, columns);
    write_poses(data, "poses", playback->poses, playback->count * player->robot.body_count);
    free(rows);
}

kb_status kb_player_add_plan(kb_player *player, const kb_plan *plan, double until, kb_text *data,
                             kb_error *error)
{
    const size_t room = MAX_POSES / (player->robot.body_count + 1);
    kb_playback playback;
    const kb_status status =
        kb_playback_create(&playback, &player->robot, player->engine, plan, until,
                           room < player->detail.frames ? room : player->detail.frames, error);
    if (status == KB_OK) {
        write_frames(player, &playback, data);
        kb_json_rounded(
            data, "goalDistance",
            kb_problem_goal_distance(player->robot.problem, kb_playback_end(&playback)->state));
    }
    kb_playback_free(&playback);
    return status;
}

static void write_robot(const kb_visual_model *robot, const double *start, kb_text *data)
{
    kb_json_text(data, "robot", robot->problem->robot->model->name);
    kb_json_count(data, "bodies", robot->body_count);
    kb_json_rounded(data, "size", robot->size);
    kb_json_count(data, "travels", robot->problem->position_size > 0);
    kb_json_raw(data, "solids", "[");
    for (const kb_solid *s = robot->solids; s < robot->solids + robot->solid_count; s++) {
        kb_json_raw(data, NULL, "{");
        kb_json_count(data, "body", s->body);
        kb_json_count(data, "fixed", s->fixed);
        if (s->coloured) {
            kb_json_raw(data, "colour", "[");
            for (size_t i = 0; i < 3; i++)
                kb_json_rounded(data, NULL, s->colour[i]);
            kb_json_close(data, "]");
        }
        kb_pack_surface(data, "surface", &s->surface);
        kb_json_close(data, "}");
    }
    kb_json_close(data, "]");

    double goal[KB_MAX_COORDINATES] = {0};
    kb_transform poses[KB_MAX_BODIES];
    if (kb_scene_goal_state(robot->problem, start, goal)) {
        kb_visual_model_place(robot, goal, NULL, poses);
        write_poses(data, "goalPoses", poses, robot->body_count);
    }
}

/* Half as many pixels each way, and fewer shades, keep a terrain to about 100 kB. */
static void coarsen(kb_bitmap *ground)
{
    const size_t columns = ground->columns / 2, rows = ground->rows / 2;
    for (size_t i = 0; i < columns * rows; i++) {
        const size_t from = 2 * (i / columns * ground->columns + i % columns);
        for (size_t k = 0; k < 3; k++) {
            const int sum = ground->pixels[from][k] + ground->pixels[from + 1][k] +
                            ground->pixels[from + ground->columns][k] +
                            ground->pixels[from + ground->columns + 1][k];
            ground->pixels[i][k] = (unsigned char)(sum / 16 * 4);
        }
    }
    ground->columns = columns;
    ground->rows = rows;
}

static void write_axis(kb_text *data, const kb_scene *scene, size_t view, size_t which)
{
    const kb_projection *projection = &scene->projections[view];
    const kb_view_axis *axis = which == 0 ? &scene->views[view].x : &scene->views[view].y;
    const size_t index = projection->axes[which];
    kb_json_raw(data, which == 0 ? "x" : "y", "{");
    kb_json_text(data, "label", axis->label);
    kb_json_finite(data, "min", axis->min);
    kb_json_finite(data, "max", axis->max);
    kb_json_count(data, "index", index);
    kb_json_count(data, "wraps",
                  !projection->of_world &&
                      scene->problem->states.coordinates[index].kind == KB_ANGLE);
    kb_json_close(data, "}");
}

static void write_view(const kb_scene *scene, size_t index, kb_text *data)
{
    const kb_view *view = &scene->views[index];
    const kb_projection *projection = &scene->projections[index];
    const kb_world *world = projection->of_world ? scene->problem->world : NULL;
    kb_json_raw(data, NULL, "{");
    kb_json_text(data, "title", projection->of_world ? view->title : "phase plane");
    if (view->backdrop.pixels)
        kb_pack_bitmap(data, "ground", &view->backdrop);
    kb_json_count(data, "ofWorld", projection->of_world);
    kb_json_count(data, "seeThrough", view->obstacles != KB_SOLID_OBSTACLES);
    write_axis(data, scene, index, 0);
    write_axis(data, scene, index, 1);
    write_strokes(data, "obstacles", &view->layers[KB_LAYER_OBSTACLES]);
    write_strokes(data, "goal", &view->layers[KB_LAYER_GOAL]);
    write_strokes(data, "via", &view->layers[KB_LAYER_VIA]);
    kb_json_raw(data, "moving", "[");
    for (size_t i = 0; world && i < world->moving_count; i++) {
        kb_strokes outline = {0};
        kb_strokes_add_obstacle(&outline, projection, &world->moving[i].shape);
        write_strokes(data, NULL, &outline);
        free(outline.points);
    }
    kb_json_close(data, "]");
    kb_json_close(data, "}");
}

/* Of the obstacles that move: a time and a shift for each point. */
static void write_paths(const kb_problem *problem, kb_text *data)
{
    kb_json_number(data, "startTime", kb_time_of(problem, problem->start));
    kb_json_raw(data, "paths", "[");
    for (size_t i = 0; problem->world && i < problem->world->moving_count; i++) {
        const kb_moving_obstacle *o = &problem->world->moving[i];
        kb_json_raw(data, NULL, "{");
        kb_json_count(data, "repeats", o->repeats);
        kb_json_raw(data, "path", "[");
        for (const kb_path_point *p = o->points; p < o->points + o->point_count; p++) {
            double point[4] = {p->time};
            kb_vector_store(kb_minus(kb_vector_of(p->center), kb_vector_of(o->shape.center)),
                            point + 1);
            kb_json_numbers(data, NULL, point, 4);
        }
        kb_json_close(data, "]");
        kb_json_close(data, "}");
    }
    kb_json_close(data, "]");
}

/* Heights on a grid over the world's box, row by row from the south. */
static void write_ground(const kb_world *world, size_t triangles, kb_text *data)
{
    size_t samples[2];
    for (size_t k = 0; k < 2; k++) {
        const double own = (world->max[k] - world->min[k]) / world->terrain->spacing[k];
        const double most = fmin(sqrt((double)triangles) + 60, MAX_GROUND_CELLS);
        samples[k] = (size_t)fmin(fmax(ceil(own - 1e-6), 1), most) + 1;
    }
    double *heights = calloc(samples[0] * samples[1], sizeof *heights);
    data->failed |= !heights;
    for (size_t i = 0; heights && i < samples[0] * samples[1]; i++) {
        const size_t place[2] = {i % samples[0], i / samples[0]};
        double at[2];
        for (size_t k = 0; k < 2; k++)
            at[k] = world->min[k] +
                    (world->max[k] - world->min[k]) * (double)place[k] / (double)(samples[k] - 1);
        heights[i] = kb_terrain_height(world->terrain, at[0], at[1]);
    }
    kb_json_count(data, "columns", samples[0]);
    kb_pack_table(data, "heights", heights, heights ? samples[0] * samples[1] : 0, 1);
    free(heights);
}

static const kb_obstacle *obstacle_at(const kb_world *world, size_t index)
{
    return index < world->obstacle_count ? &world->obstacles[index]
                                         : &world->moving[index - world->obstacle_count].shape;
}

/* One surface for all that stand still, and then one for each that moves. */
static void write_obstacles(const kb_world *world, const double *min, const double *max,
                            size_t triangles, kb_text *data)
{
    const size_t count = world->obstacle_count + world->moving_count;
    double facets = 1;
    for (size_t i = 0; i < count; i++)
        facets += obstacle_at(world, i)->facets
                      ? (double)obstacle_at(world, i)->facets->mesh.triangle_count
                      : 0;
    kb_surface surface = {0};
    kb_json_raw(data, "obstacles", "[");
    for (size_t i = 0; i <= count; i++) {
        if (i >= world->obstacle_count) {
            kb_pack_surface(data, NULL, &surface);
            kb_surface_free(&surface);
        }
        const kb_obstacle *o = i < count ? obstacle_at(world, i) : NULL;
        if (!o)
            break;
        const size_t share =
            o->facets ? MIN_FACETS +
                            (size_t)((double)(triangles * o->facets->mesh.triangle_count) / facets)
                      : triangles / 4 / count;
        kb_surface_add_obstacle(&surface, o, world->dimensions, min, max, share);
    }
    kb_json_close(data, "]");
}

/* Around a robot on the ground, walls are cut off a little above it. */
static void write_space(const kb_player *player, const kb_playback *start, kb_text *data)
{
    const kb_problem *problem = player->robot.problem;
    kb_scene scene;
    kb_scene_init_3d(&scene, problem);
    const kb_scene_3d *scene_3d = &scene.scene_3d;
    const kb_world *world = scene_3d->world;
    const kb_shading shading = kb_shading_make(world, kb_range_empty());
    kb_vector low, high;
    kb_visual_model_bounds(&player->robot, start->poses, &low, &high);
    const double rise = fmax(high.z - low.z, 0) + shading.shown.max - shading.ground.max;
    const double min[3] = {world->min[0], world->min[1], shading.ground.min};
    const double max[3] = {world->max[0], world->max[1],
                           scene_3d->airy ? world->max[2] : shading.ground.max + rise};
    kb_json_raw(data, "space", "{");
    kb_json_numbers(data, "min", min, 3);
    kb_json_numbers(data, "max", max, 3);
    kb_json_count(data, "preferred", !kb_scene_is_flat(problem));
    kb_json_count(data, "airy", scene_3d->airy);
    kb_json_rounded(data, "contour", shading.contour);
    write_ground(world, player->detail.triangles / 2, data);
    write_obstacles(world, min, max, player->detail.triangles, data);
    write_track(data, "goal", &scene_3d->layers[KB_LAYER_GOAL]);
    write_track(data, "via", &scene_3d->layers[KB_LAYER_VIA]);
    kb_json_close(data, "}");
    kb_scene_free(&scene);
}

static kb_status write_problem(kb_player *player, const kb_playback *start, kb_text *data,
                               kb_error *error)
{
    kb_scene *scene = &player->scene;
    if (scene->scene_3d.world) {
        KB_TRY(kb_scene_3d_shade(&scene->scene_3d, scene->views, error));
        coarsen(&scene->views->backdrop);
    }
    write_robot(&player->robot, start->moments->state, data);
    kb_json_count(data, "tips", player->tip_count);
    kb_json_raw(data, "start", "{");
    write_frames(player, start, data);
    kb_json_close(data, "}");
    kb_json_raw(data, "views", "[");
    for (size_t i = 0; i < scene->count; i++) {
        if (!kb_scene_view_is_blank(scene, i))
            write_view(scene, i, data);
    }
    kb_json_close(data, "]");
    write_paths(scene->problem, data);
    if (scene->count > 0 && scene->projections->of_world)
        write_space(player, start, data);
    return KB_OK;
}

kb_status kb_player_begin(kb_player *player, const kb_problem *problem, const kb_engine *engine,
                          kb_player_detail detail, const kb_log *log, kb_text *data,
                          kb_error *error)
{
    const kb_robot *robot = problem->robot;
    *player = (kb_player){engine, detail, .tip_count = 1};
    KB_TRY(kb_visual_model_create(&player->robot, problem, detail.triangles / 3, log, error));
    kb_scene_init(&player->scene, problem);
    kb_vector tips[KB_MAX_TIPS];
    if (kb_has_tips(robot->model))
        player->tip_count = robot->model->appearance->place_tips(robot, problem->start, tips);
    player->tip_count = player->tip_count < KB_PLAYER_TIPS ? player->tip_count : KB_PLAYER_TIPS;
    player->point_size = 3 * player->tip_count;
    for (size_t i = 0; i < player->scene.count; i++)
        player->point_size += player->scene.projections[i].of_world ? 0 : 2;

    kb_playback start;
    kb_status status =
        kb_playback_create(&start, &player->robot, engine, &(kb_plan){0}, 0, 1, error);
    if (status == KB_OK)
        status = write_problem(player, &start, data, error);
    kb_playback_free(&start);
    return status;
}

void kb_player_free(kb_player *player)
{
    kb_scene_free(&player->scene);
    kb_visual_model_free(&player->robot);
}
