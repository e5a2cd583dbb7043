/* The surroundings of a robot whose appearance has a stage: its floor, and where its tip is to go.
 */
#include "figures/scenes/scene.h"

#include "core/search/via.h"

#include <string.h>

static bool has_stage(const kb_problem *problem)
{
    return problem->robot->model->appearance && problem->robot->model->appearance->stage;
}

static void widen_stage(kb_stage *stage, const double center[3], const double half[3])
{
    for (size_t axis = 0; axis < 3; axis++) {
        if (!isfinite(center[axis] + half[axis]))
            continue;
        stage->max[axis] = fmax(stage->max[axis], center[axis] + half[axis]);
        if (axis < 2 || !stage->has_floor)
            stage->min[axis] = fmin(stage->min[axis], center[axis] - half[axis]);
    }
}

void kb_scene_set_stage(kb_scene *scene, const kb_problem *problem)
{
    const kb_robot *robot = problem->robot;
    kb_stage *stage = &scene->stage;
    scene->staged = has_stage(problem);
    if (!scene->staged)
        return;
    *stage = robot->model->appearance->stage(robot, problem->start);
    const double room = (stage->max[2] - stage->min[2]) / 2;
    double center[3], half[3];
    for (size_t target = 0; target < kb_target_count(problem); target++) {
        const kb_goal *goal = kb_target_at(problem, target);
        robot->model->appearance->aim(robot, goal->state, goal->metric.weights, center);
        widen_stage(stage, center, (const double[]){room, room, 0});
    }
    for (size_t i = 0; problem->world && i < problem->world->obstacle_count; i++) {
        double middle[3];
        kb_obstacle_bounds(&problem->world->obstacles[i], middle, half);
        half[2] = half[2] > 4 * room ? INFINITY : half[2]; /* as high as the world */
        widen_stage(stage, middle, half);
    }
    /* A robot that roams may well take a way round. */
    const double span = fmax(stage->max[0] - stage->min[0], stage->max[1] - stage->min[1]);
    const double margin = problem->position_size > 0 ? span / 4 : room / 2;
    for (size_t axis = 0; axis < 2; axis++) {
        stage->min[axis] -= margin;
        stage->max[axis] += margin;
    }
}

/* Where the tip is to go: a disc, or a band where the goal leaves one axis free. It has the goal's
 * radius if that is a length. */
static void mark_aim(kb_scene *scene, kb_layer layer, const kb_goal *goal)
{
    const kb_robot *robot = scene->problem->robot;
    const kb_stage *stage = &scene->stage;
    double tip[3], radius = goal->radius;
    robot->model->appearance->aim(robot, goal->state, goal->metric.weights, tip);
    for (size_t i = 0; i < robot->states.size; i++) {
        if (goal->metric.weights[i] > 0 && i < scene->problem->position_size)
            return;
        if (goal->metric.weights[i] > 0 && strcmp(robot->states.coordinates[i].unit, "m") != 0)
            radius = 0.03 * (stage->max[2] - stage->min[2]);
    }
    for (size_t i = 0; i < scene->count; i++) {
        const size_t *axes = scene->projections[i].axes;
        kb_strokes *strokes = &scene->views[i].layers[layer];
        const size_t first = strokes->count, free = isnan(tip[axes[0]]) ? axes[0] : axes[1];
        double center[3] = {tip[0], tip[1], tip[2]}, half[3] = {radius, radius, radius};
        if (isnan(tip[free])) {
            center[free] = (stage->min[free] + stage->max[free]) / 2;
            half[free] = stage->max[free] - center[free];
        }
        const kb_pose at = {.x = center[axes[0]], .y = center[axes[1]], .cos = 1};
        if (!isnan(tip[free]))
            kb_strokes_add_circle(strokes, at.x, at.y, radius);
        else if (!isnan(at.x + at.y) && (stage->still_axis == 3 || scene->count == 1))
            kb_strokes_add_rectangle(strokes, &at, half[axes[0]], half[axes[1]]);
        if (scene->scene_3d.world)
            kb_scene_3d_add_strokes(&scene->scene_3d, layer, strokes, first, tip[2]);
    }
}

void kb_scene_furnish_stage(kb_scene *scene)
{
    const kb_stage *stage = &scene->stage;
    for (size_t i = 0; i < kb_target_count(scene->problem); i++)
        mark_aim(scene, kb_layer_of_target(scene->problem, i), kb_target_at(scene->problem, i));
    for (size_t i = 0; stage->has_floor && i < scene->count; i++) {
        const size_t across = scene->projections[i].axes[0];
        const double half = (stage->max[across] - stage->min[across]) / 2;
        const double depth = 0.01 * (stage->max[2] - stage->min[2]);
        if (scene->projections[i].axes[1] == 2)
            kb_strokes_add_rectangle(
                &scene->views[i].layers[KB_LAYER_OBSTACLES],
                &(kb_pose){.x = stage->min[across] + half, .y = stage->min[2] - depth, .cos = 1},
                half, depth);
    }
}
