#include "figures/report/player.h"

#include "core/base/json.h"
#include "core/geometry/moving_obstacle.h"
#include "figures/scenes/scene.h"
#include "physics/checker/replay.h"
#include "results/stored_run.h"

#include <png.h>
#include <stdlib.h>

enum { LONGEST_DEFINITION = 20000, MAX_SOLID_FRAMES = 32 };

/* The group's member on the same version of the same problem, or NULL. */
static const kb_member *counterpart(const kb_group *group, const kb_member *shown)
{
    for (const kb_member *m = group->members; m < group->members + group->member_count; m++) {
        if (strcmp(m->problem_hash, shown->problem_hash) == 0)
            return m;
    }
    return NULL;
}

/* Of those that have runs, and if possible were not imported; or NULL. */
static const kb_member *choose_member(const kb_group *groups, size_t count)
{
    enum { MAX_TRIED = 50 };
    const kb_member *chosen = NULL;
    size_t best = 0;
    for (const kb_group *group = groups; group < groups + count && best < count + 2; group++) {
        for (size_t i = 0; i < group->member_count && (i < MAX_TRIED || !chosen); i++) {
            const kb_member *member = &group->members[i];
            size_t merit = member->series->run_count == 0 ? 0 : member->unchecked > 0 ? 1 : 2;
            for (size_t k = 0; k < count && merit >= 2; k++) {
                const kb_member *other = counterpart(&groups[k], member);
                merit += other && other->solved > 0;
            }
            chosen = merit > best ? member : chosen;
            best = merit > best ? merit : best;
        }
    }
    return chosen;
}

static void put_base64(const unsigned char *bytes, size_t size, kb_text *out)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t i = 0; i < size; i += 3) {
        uint32_t bits = 0;
        char four[4] = {'=', '=', '=', '='};
        for (size_t k = 0; k < 3; k++)
            bits = bits << 8 | (i + k < size ? bytes[i + k] : 0U);
        for (size_t k = 0; k < 4 && i + k <= size; k++)
            four[k] = digits[bits >> (18 - 6 * k) & 63];
        kb_text_append(out, four, sizeof four);
    }
}

static kb_status write_png(const kb_bitmap *bitmap, kb_text *data, kb_error *error)
{
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)bitmap->columns,
                       .height = (png_uint_32)bitmap->rows,
                       .format = PNG_FORMAT_RGB};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    unsigned char *bytes = malloc(size);
    const png_int_32 upwards = -3 * (png_int_32)bitmap->columns;
    const bool written =
        bytes && png_image_write_to_memory(&image, bytes, &size, 0, bitmap->pixels, upwards, NULL);
    kb_text address = {0};
    kb_text_printf(&address, "data:image/png;base64,");
    put_base64(bytes, written ? size : 0, &address);
    kb_json_take_text(data, "ground", &address);
    free(bytes);
    return written ? KB_OK : kb_fail_memory(error);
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

static kb_status write_ground(kb_scene *scene, kb_text *data, kb_error *error)
{
    kb_view *above = scene->views;
    KB_TRY(kb_scene_3d_shade(&scene->scene_3d, above, error));
    kb_json_text(data, "title", above->title);
    coarsen(&above->backdrop);
    return write_png(&above->backdrop, data, error);
}

/* To a thousandth, however far it is from 0. */
static void write_coordinate(kb_text *data, const char *key, double number)
{
    const double rounded = round(number * 1000) / 1000;
    if (isfinite(rounded))
        kb_json_number(data, key, rounded);
    else
        kb_json_rounded(data, key, rounded);
}

static void write_point(kb_point point, kb_text *data)
{
    kb_json_raw(data, NULL, "[");
    write_coordinate(data, NULL, point.x);
    write_coordinate(data, NULL, point.y);
    kb_json_close(data, "]");
}

static void write_strokes(const char *key, const kb_strokes *strokes, kb_text *data)
{
    kb_json_raw(data, key, "[");
    for (size_t i = 0; i < strokes->count; i++)
        write_point(strokes->points[i], data);
    kb_json_close(data, "]");
    data->failed |= strokes->failed;
}

static void write_axis(const char *key, const kb_scene *scene, size_t index, size_t which,
                       kb_text *data)
{
    const kb_projection *projection = &scene->projections[index];
    const kb_view_axis *axis = which == 0 ? &scene->views[index].x : &scene->views[index].y;
    kb_json_raw(data, key, "{");
    kb_json_text(data, "label", axis->label);
    write_coordinate(data, "min", axis->min);
    write_coordinate(data, "max", axis->max);
    kb_json_count(data, "index", projection->axes[which]);
    kb_json_count(data, "wraps",
                  !projection->of_world &&
                      scene->problem->states.coordinates[projection->axes[which]].kind == KB_ANGLE);
    kb_json_close(data, "}");
}

/* To the player a capsule is two balls, the second of which is joined to the first. */
static void write_solids(const kb_robot *robot, const double *state, kb_text *data)
{
    kb_solid solids[KB_MAX_SOLIDS];
    const size_t count = robot->model->appearance->place_solids(robot, state, solids);
    for (size_t i = 0; i < 2 * count; i++) {
        kb_json_raw(data, NULL, "{");
        kb_json_count(data, "halfLength", 0);
        kb_json_count(data, "halfWidth", 0);
        kb_json_rounded(data, "radius", solids[i / 2].capsule.radius);
        kb_json_text(data, "end", i % 2 == 0 ? "first" : "second");
        kb_json_close(data, "}");
    }
}

static void write_solid_poses(const kb_robot *robot, const double *state, kb_text *data)
{
    kb_solid solids[KB_MAX_SOLIDS];
    const size_t count = robot->model->appearance->place_solids(robot, state, solids);
    for (size_t i = 0; i < 2 * count; i++) {
        double position[3];
        kb_vector_store(solids[i / 2].capsule.ends[i % 2], position);
        kb_json_raw(data, NULL, "[");
        for (size_t k = 0; k < 3; k++)
            kb_json_rounded(data, NULL, round(position[k] * 1000) / 1000);
        kb_json_close(data, "]");
    }
}

/* A frame: the time, the traced point in each view, and each part's x, y, z and heading. */
static void write_frame(kb_scene *scene, double seconds, const double *state, kb_text *data)
{
    const kb_robot *robot = scene->problem->robot;
    kb_pose poses[KB_MAX_PARTS] = {0};
    robot->model->place(robot->constants, state, poses);
    kb_scene_trace(scene, KB_LAYER_TREE, state);
    kb_json_raw(data, NULL, "[");
    write_coordinate(data, NULL, seconds);
    for (size_t i = 0; i < scene->count; i++) {
        kb_strokes *traced = &scene->views[i].layers[KB_LAYER_TREE];
        write_point(traced->count > 0 ? traced->points[0] : (kb_point){0}, data);
        data->failed |= traced->failed;
        traced->count = 0;
    }
    const bool has_solids = robot->model->appearance;
    if (has_solids)
        write_solid_poses(robot, state, data);
    for (const kb_pose *pose = poses; !has_solids && pose < poses + robot->shape.part_count;
         pose++) {
        const double numbers[] = {pose->x, pose->y, pose->z, atan2(pose->sin, pose->cos)};
        kb_json_raw(data, NULL, "[");
        for (size_t i = 0; i < 4; i++)
            write_coordinate(data, NULL, numbers[i]);
        kb_json_close(data, "]");
    }
    kb_json_close(data, "]");
}

/* An empty plan gives the one frame of the start. */
static kb_status write_frames(kb_scene *scene, const kb_engine *engine, const kb_plan *plan,
                              size_t frames, kb_text *data, kb_error *error)
{
    kb_replay *replay = NULL;
    KB_TRY(engine->create_replay(scene->problem, &replay, error));
    double spacing = 0, written = 0;
    if (scene->problem->robot->model->appearance && frames > MAX_SOLID_FRAMES)
        frames = MAX_SOLID_FRAMES;
    for (size_t i = 0; i < plan->edge_count; i++)
        spacing += plan->durations[i] / (double)frames;
    kb_json_raw(data, "frames", "[");
    write_frame(scene, 0, replay->state, data);
    for (size_t edges = 0; kb_replay_follow(replay, plan, &edges);) {
        if (replay->seconds < written + spacing)
            continue;
        write_frame(scene, replay->seconds, replay->state, data);
        written = replay->seconds;
    }
    if (replay->seconds > written)
        write_frame(scene, replay->seconds, replay->state, data);
    kb_json_close(data, "]");
    kb_replay_destroy(replay);
    return KB_OK;
}

static kb_status write_plan(kb_store *store, kb_scene *scene, const kb_member *member,
                            size_t frames, kb_text *data, kb_error *error)
{
    kb_stored_run run;
    kb_status status =
        kb_stored_run_load(store, kb_best_run(member->series, 1)->run_id, &run, error);
    if (status == KB_OK && !run.origin.plan)
        status = kb_fail(error, KB_BAD_INPUT, "the database does not hold it");
    kb_json_raw(data, NULL, "{");
    kb_json_text(data, "planner", member->series->planner);
    kb_json_count(data, "run", (uint64_t)run.id);
    kb_json_rounded(data, "cost", run.origin.cost);
    if (status == KB_OK)
        status = write_frames(scene, run.problem->engine, &run.plan, frames, data, error);
    if (status != KB_OK)
        kb_json_text(data, "missing", error->message);
    kb_json_close(data, "}");
    kb_stored_run_free(&run);
    return status == KB_NO_MEMORY ? status : KB_OK;
}

/* Each has its outline at its first point, and then a time and a shift for each point. */
static void write_moving(const kb_world *world, const kb_projection *projection, kb_text *data)
{
    kb_json_raw(data, "moving", "[");
    for (const kb_moving_obstacle *o = world->moving; o < world->moving + world->moving_count;
         o++) {
        kb_strokes outline = {0};
        kb_strokes_add_obstacle(&outline, projection, &o->shape);
        kb_json_raw(data, NULL, "{");
        write_strokes("outline", &outline, data);
        free(outline.points);
        kb_json_count(data, "repeats", o->repeats);
        kb_json_raw(data, "path", "[");
        for (const kb_path_point *p = o->points; p < o->points + o->point_count; p++) {
            kb_json_raw(data, NULL, "[");
            kb_json_number(data, NULL, p->time);
            for (const size_t *axis = projection->axes; axis < projection->axes + 2; axis++)
                write_coordinate(data, NULL, p->center[*axis] - o->shape.center[*axis]);
            kb_json_close(data, "]");
        }
        kb_json_close(data, "]");
        kb_json_close(data, "}");
    }
    kb_json_close(data, "]");
}

static kb_status write_views(kb_scene *scene, kb_text *data, kb_error *error)
{
    kb_json_raw(data, "views", "[");
    for (size_t i = 0; i < scene->count; i++) {
        const kb_view *view = &scene->views[i];
        kb_json_raw(data, NULL, "{");
        if (i == 0 && scene->scene_3d.world)
            KB_TRY(write_ground(scene, data, error));
        else
            kb_json_text(data, "title",
                         scene->projections[i].of_world ? view->title : "phase plane");
        kb_json_count(data, "ofWorld", scene->projections[i].of_world);
        write_axis("x", scene, i, 0, data);
        write_axis("y", scene, i, 1, data);
        write_strokes("obstacles", &view->layers[KB_LAYER_OBSTACLES], data);
        if (view->layers[KB_LAYER_MOVING].count > 0)
            write_moving(scene->problem->world, &scene->projections[i], data);
        write_strokes("goal", &view->layers[KB_LAYER_GOAL], data);
        write_strokes("via", &view->layers[KB_LAYER_VIA], data);
        kb_json_close(data, "}");
    }
    kb_json_close(data, "]");
    return KB_OK;
}

static kb_status write_problem(kb_scene *scene, const kb_stored_run *run, kb_text *data,
                               kb_error *error)
{
    const kb_robot *robot = scene->problem->robot;
    kb_json_text(data, "robot", robot->model->name);
    if (strlen(run->origin.problem) <= LONGEST_DEFINITION)
        kb_json_text(data, "definition", run->origin.problem);
    kb_json_raw(data, "parts", "[");
    const bool has_solids = robot->model->appearance;
    if (has_solids)
        write_solids(robot, scene->problem->start, data);
    for (size_t i = 0; !has_solids && i < robot->shape.part_count; i++) {
        const kb_part *part = &robot->shape.parts[i];
        kb_json_raw(data, NULL, "{");
        kb_json_rounded(data, "halfLength", part->half_length);
        kb_json_rounded(data, "halfWidth", part->half_width);
        kb_json_rounded(data, "radius", part->radius);
        kb_json_close(data, "}");
    }
    kb_json_close(data, "]");
    KB_TRY(write_views(scene, data, error));
    return write_frames(scene, run->problem->engine, &(kb_plan){0}, 1, data, error);
}

kb_status kb_report_scene(kb_store *store, const kb_group *groups, size_t count, size_t frames,
                          kb_text *data, kb_error *error)
{
    const kb_member *shown = choose_member(groups, count);
    if (!shown)
        return kb_fail(error, KB_BAD_INPUT, "there are no runs yet");
    if (shown->unchecked > 0)
        return kb_fail(error, KB_BAD_INPUT, "imported runs come without their world and plans");

    kb_stored_run run;
    kb_scene scene = {0};
    kb_status status =
        kb_stored_run_load(store, kb_best_run(shown->series, 1)->run_id, &run, error);
    if (status == KB_OK) {
        kb_scene_init(&scene, &run.problem->problem);
        kb_json_text(data, "problem", shown->series->problem);
        status = write_problem(&scene, &run, data, error);
    }
    kb_json_raw(data, "plans", "[");
    for (size_t i = 0; i < count && status == KB_OK; i++) {
        const kb_member *member = counterpart(&groups[i], shown);
        if (member && member->solved > 0)
            status = write_plan(store, &scene, member, frames, data, error);
    }
    kb_json_close(data, "]");
    kb_scene_free(&scene);
    kb_stored_run_free(&run);
    return status;
}
