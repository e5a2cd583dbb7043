/* The robot in a scene: its path, and itself along that. */
#include "figures/scenes/scene.h"

#include "core/base/sort.h"
#include "core/search/via.h"

#include <stdlib.h>
#include <string.h>

/* How often along a plan a robot is shown: at most, if it travels; and if it swings in a plane. */
enum { TRAVEL_MOMENTS = 10, SWING_MOMENTS = 4 };

static kb_vector position_of(const kb_pose *pose)
{
    return (kb_vector){pose->x, pose->y, pose->z};
}

/* A tip of the robot's appearance; or its position; or, if it stays in place, the end of its last
 * part. */
static kb_vector traced_point(const kb_scene *scene, const double *state)
{
    const kb_problem *problem = scene->problem;
    const kb_robot *robot = problem->robot;
    if (kb_has_tips(robot->model)) {
        kb_vector tips[KB_MAX_TIPS];
        robot->model->appearance->place_tips(robot, state, tips);
        return tips[scene->tip];
    }
    if (problem->position_size == 3)
        return kb_vector_of(state);
    kb_pose poses[KB_MAX_PARTS];
    robot->model->place(robot->constants, state, poses);
    if (problem->position_size > 0)
        return position_of(poses);

    const size_t last = robot->shape.part_count - 1;
    poses[last].x += poses[last].cos * robot->shape.parts[last].half_length;
    poses[last].y += poses[last].sin * robot->shape.parts[last].half_length;
    return position_of(&poses[last]);
}

/* A robot that gives no z is on the ground. */
kb_vector kb_scene_traced_point(const kb_scene *scene, const double *state)
{
    kb_vector point = traced_point(scene, state);
    if (scene->scene_3d.world && scene->problem->robot->model->world_dimensions < 3)
        point.z = kb_terrain_height(scene->scene_3d.world->terrain, point.x, point.y);
    return point;
}

void kb_scene_trace(kb_scene *scene, kb_layer layer, const double *state)
{
    const kb_vector traced = kb_scene_traced_point(scene, state);
    for (size_t i = 0; i < scene->count; i++) {
        const kb_projection *projection = &scene->projections[i];
        const size_t *axes = projection->axes;
        kb_strokes *strokes = &scene->views[i].layers[layer];
        const kb_point point = projection->of_world ? kb_project(projection, traced)
                                                    : (kb_point){state[axes[0]], state[axes[1]]};
        const bool wraps =
            !projection->of_world && scene->problem->states.coordinates[axes[0]].kind == KB_ANGLE;
        if (wraps && strokes->count > 0 &&
            fabs(point.x - strokes->points[strokes->count - 1].x) > KB_PI)
            kb_strokes_end(strokes);
        kb_strokes_add(strokes, point.x, point.y);
    }
    if (scene->scene_3d.world && layer != KB_LAYER_TREE)
        kb_track_add(&scene->scene_3d.layers[layer], traced.x, traced.y, traced.z);
}

void kb_scene_end_stroke(kb_scene *scene, kb_layer layer)
{
    for (size_t i = 0; i < scene->count; i++)
        kb_strokes_end(&scene->views[i].layers[layer]);
    if (scene->scene_3d.world && layer != KB_LAYER_TREE)
        kb_track_end(&scene->scene_3d.layers[layer]);
}

typedef struct depth {
    double nearness;
    const kb_solid *solid;
} depth;

static int from_the_back(const void *first, const void *second)
{
    const depth *a = first, *b = second;
    return a->nearness != b->nearness ? KB_ORDER(a->nearness, b->nearness)
                                      : KB_ORDER(a->solid, b->solid);
}

/* Each solid is its convex hull, over those whose nearest points are further off. */
static void add_silhouette(kb_view *view, const kb_projection *projection,
                           const kb_placed_robot *robot)
{
    const kb_visual_model *model = robot->model;
    const size_t along = 3 - projection->axes[0] - projection->axes[1];
    depth *order = calloc(model->solid_count + 1, sizeof *order);
    view->corners.failed |= !order;
    if (!order)
        return;
    for (size_t i = 0; i < model->solid_count; i++) {
        order[i] = (depth){-INFINITY, &model->solids[i]};
        for (size_t k = 0; k < order[i].solid->corner_count; k++) {
            double at[3];
            kb_vector_store(kb_robot_point(robot, order[i].solid, order[i].solid->corners[k]), at);
            order[i].nearness = fmax(order[i].nearness, along == 1 ? -at[1] : at[along]);
        }
    }
    qsort(order, model->solid_count, sizeof *order, from_the_back);
    for (size_t i = 0; i < model->solid_count; i++) {
        const kb_solid *solid = order[i].solid;
        kb_point points[KB_MAX_CORNERS], hull[2 * KB_MAX_CORNERS];
        double colour[3];
        unsigned fill = 0, border = 0;
        for (size_t k = 0; k < solid->corner_count; k++)
            points[k] = kb_project(projection, kb_robot_point(robot, solid, solid->corners[k]));
        kb_tint_solid(solid, robot->tint, colour);
        for (size_t k = 0; k < 3; k++) {
            fill = fill << 8 | (unsigned)(255 * fmin(fmax(colour[k], 0), 1));
            border = border << 8 | (unsigned)((fill & 255) * (0.5 + 0.3 * robot->tint.fade));
        }
        if (robot->with_fixed || !solid->fixed)
            kb_view_add_patch(view, hull, kb_convex_hull(points, solid->corner_count, hull), fill,
                              border);
    }
    free(order);
}

void kb_scene_show_robot(kb_scene *scene, const kb_transform *poses, kb_tint tint)
{
    kb_vector min, max;
    kb_visual_model_bounds(scene->robot, poses, &min, &max);
    kb_placed_robot robot = {scene->robot, poses, tint, !scene->has_fixed,
                             .magnification = scene->magnification};
    if (scene->magnification > 1)
        robot.centre = (kb_vector){(min.x + max.x) / 2, (min.y + max.y) / 2, min.z};
    scene->has_fixed = true;
    for (size_t i = 0; i < scene->count && scene->projections[i].of_world; i++)
        add_silhouette(&scene->views[i], &scene->projections[i], &robot);
    if (scene->scene_3d.world)
        kb_scene_3d_add_robot(&scene->scene_3d, robot);
}

void kb_scene_clear_robots(kb_scene *scene)
{
    for (size_t i = 0; i < scene->count; i++)
        kb_view_keep_patches(&scene->views[i], scene->goal_patches);
    kb_scene_3d_clear_robots(&scene->scene_3d);
    scene->has_fixed = false;
}

bool kb_scene_goal_state(const kb_problem *problem, const double *start, double *state)
{
    if (problem->goal_count == 0)
        return false;
    const kb_robot *robot = problem->robot;
    const double *named = problem->goals->metric.weights;
    const size_t position = problem->position_size;
    memcpy(state, start, problem->states.size * sizeof *state);
    kb_move_to_centre(problem->goals, state);
    if (position > 0) {
        const kb_terrain *terrain = problem->world ? problem->world->terrain : NULL;
        const bool rests = position == 3 && problem->mobility.follows_ground;
        if (rests && terrain && !(named[2] > 0))
            state[2] += kb_terrain_height(terrain, state[0], state[1]) -
                        kb_terrain_height(terrain, start[0], start[1]);
        return position >= 2 && position < robot->states.size && named[0] > 0 && named[1] > 0 &&
               (position == 2 || rests ? isfinite(state[position - 1]) : named[2] > 0) &&
               named[position] > 0 && robot->states.coordinates[position].kind != KB_LINEAR;
    }
    const size_t joints =
        robot->keyframes ? robot->keyframes->pose_size : problem->mobility.path_size;
    size_t count = 0;
    for (size_t i = 0; i < joints; i++)
        count += named[i] > 0;
    return 2 * count > joints;
}

void kb_scene_set_robot(kb_scene *scene, const kb_visual_model *model, const double *start)
{
    const kb_world *world = model->problem->world;
    const double span = world && model->problem->position_size > 0 && !scene->staged
                            ? fmax(world->max[0] - world->min[0], world->max[1] - world->min[1])
                            : 0;
    scene->robot = model;
    scene->magnification = span > 70 * model->size ? kb_round_step(span / 50 / model->size) : 1;

    double state[KB_MAX_COORDINATES] = {0};
    kb_transform poses[KB_MAX_BODIES];
    if (!kb_scene_goal_state(model->problem, start, state))
        return;
    kb_visual_model_place(model, state, NULL, poses);
    scene->has_fixed = true;
    kb_scene_show_robot(scene, poses,
                        (kb_tint){0x009E73, 1, .fade = scene->scene_3d.world ? 0.4 : 0.7});
    scene->has_fixed = false;
    scene->goal_patches = scene->views[0].patch_count;
    scene->scene_3d.first_is_goal = scene->scene_3d.robot_count > 0;
}

void kb_scene_trace_plan(kb_scene *scene, kb_layer layer, const kb_playback *plan,
                         const kb_timed_state *now)
{
    const kb_robot *robot = scene->problem->robot;
    kb_vector tips[KB_MAX_TIPS];
    size_t count = kb_has_tips(robot->model)
                       ? robot->model->appearance->place_tips(robot, plan->moments->state, tips)
                       : 1;
    while (count-- > 0) {
        scene->tip = count;
        kb_scene_trace(scene, KB_LAYER_START, plan->moments->state);
        kb_scene_end_stroke(scene, KB_LAYER_START);
        for (size_t i = 0; plan->count > 1 && i < plan->count; i++) {
            const bool past = now && plan->moments[i].seconds > now->seconds;
            kb_scene_trace(scene, layer, past ? now->state : plan->moments[i].state);
            if (past)
                break;
        }
        kb_scene_end_stroke(scene, layer);
    }
}

static kb_vector centre_at(const kb_playback *plan, size_t moment)
{
    kb_vector min, max;
    kb_visual_model_bounds(plan->model, kb_playback_poses(plan, moment), &min, &max);
    return kb_times(0.5, kb_plus(min, max));
}

/* A robot is paler the earlier it is. One that travels is shown only where it has room. */
void kb_scene_add_plan(kb_scene *scene, kb_layer layer, const kb_playback *plan, kb_tint tint)
{
    const size_t last = plan->count - 1;
    const kb_vector end = centre_at(plan, last);
    const double size = scene->magnification * plan->model->size;
    const bool travels = scene->problem->position_size > 0 ||
                         kb_norm(kb_minus(end, centre_at(plan, 0))) > 1.5 * size;
    size_t moments = travels ? TRAVEL_MOMENTS : 1;
    if (!travels && layer == KB_LAYER_PLAN)
        moments = scene->scene_3d.world                    ? 2
                  : kb_scene_is_flat(plan->model->problem) ? SWING_MOMENTS
                                                           : 1;
    kb_scene_trace_plan(scene, layer, plan, NULL);
    kb_vector shown = {INFINITY, 0, 0};
    for (size_t i = 0; i <= moments; i++) {
        const size_t moment = i * last / moments;
        const kb_vector centre = centre_at(plan, moment);
        const double room = fmin(kb_norm(kb_minus(centre, shown)), kb_norm(kb_minus(centre, end)));
        if (i < moments && (moment == last || (i > 0 && travels && room < 1.3 * size)))
            continue;
        tint.fade = i == moments ? 0 : (travels ? 0.5 : 0.7) - 0.3 * (double)i / (double)moments;
        kb_scene_show_robot(scene, kb_playback_poses(plan, moment), tint);
        shown = centre;
    }
}
