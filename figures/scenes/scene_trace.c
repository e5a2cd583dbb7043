/* The robot in a scene: its outlines, its solids and its path. */
#include "figures/scenes/scene.h"

#include "physics/checker/replay.h"

/* How often along a plan the robot is shown, by its shape or by its solids. */
enum { SHAPE_MOMENTS = 16, SOLID_MOMENTS = 6 };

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
    if (robot->model->appearance) {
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
static double height_of(const kb_scene *scene, kb_vector traced)
{
    return scene->problem->position_size == 3 || scene->problem->robot->model->appearance
               ? traced.z
               : kb_terrain_height(scene->scene_3d.world->terrain, traced.x, traced.y);
}

void kb_scene_trace(kb_scene *scene, kb_layer layer, const double *state)
{
    const kb_vector traced = traced_point(scene, state);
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
        kb_track_add(&scene->scene_3d.layers[layer], traced.x, traced.y, height_of(scene, traced));
}

void kb_scene_end_stroke(kb_scene *scene, kb_layer layer)
{
    for (size_t i = 0; i < scene->count; i++)
        kb_strokes_end(&scene->views[i].layers[layer]);
    if (scene->scene_3d.world && layer != KB_LAYER_TREE)
        kb_track_end(&scene->scene_3d.layers[layer]);
}

static void outline_solids(kb_scene *scene, const double *state)
{
    const kb_robot *robot = scene->problem->robot;
    kb_solid solids[KB_MAX_SOLIDS];
    const size_t count = robot->model->appearance->place_solids(robot, state, solids);
    for (size_t i = 0; i < scene->count && scene->projections[i].of_world; i++) {
        for (size_t k = 0; k < count; k++) {
            const kb_capsule *capsule = &solids[k].capsule;
            const kb_point ends[2] = {kb_project(&scene->projections[i], capsule->ends[0]),
                                      kb_project(&scene->projections[i], capsule->ends[1])};
            kb_strokes_add_capsule(&scene->views[i].layers[KB_LAYER_ROBOT], ends, capsule->radius);
        }
    }
}

static void outline_shape(kb_scene *scene, const double *state)
{
    const kb_robot *robot = scene->problem->robot;
    kb_pose poses[KB_MAX_PARTS];
    robot->model->place(robot->constants, state, poses);
    const kb_strokes *above = &scene->views[0].layers[KB_LAYER_ROBOT];
    const size_t first = above->count;
    for (size_t i = 0; i < scene->count && scene->projections[i].of_world; i++) {
        kb_strokes *strokes = &scene->views[i].layers[KB_LAYER_ROBOT];
        for (size_t k = 0; k < robot->shape.part_count; k++) {
            const kb_part *part = &robot->shape.parts[k];
            const kb_point centre = kb_project(&scene->projections[i], position_of(&poses[k]));
            if (kb_part_is_round(part))
                kb_strokes_add_circle(strokes, centre.x, centre.y, part->radius);
            else
                kb_strokes_add_rectangle(strokes, &poses[k], part->half_length, part->half_width);
        }
    }
    if (scene->scene_3d.world) {
        const kb_vector centre = traced_point(scene, state);
        const double z = height_of(scene, centre);
        kb_scene_3d_add_strokes(&scene->scene_3d, KB_LAYER_ROBOT, above, first, z);
        kb_scene_3d_add_stalk(&scene->scene_3d, KB_LAYER_ROBOT, centre.x, centre.y, z);
    }
}

void kb_scene_outline(kb_scene *scene, const double *state)
{
    if (scene->problem->robot->model->appearance)
        outline_solids(scene, state);
    else
        outline_shape(scene, state);
}

/* Solids have so many outlines that they get them only at both ends of the plan, unless they lie in
 * a plane. */
static void show_robot(kb_scene *scene, const double *state, int moment)
{
    const kb_robot *robot = scene->problem->robot;
    const kb_appearance *appearance = robot->model->appearance;
    if (scene->tip > 0)
        return;
    const bool flat = scene->staged && scene->stage.still_axis < 3;
    if (!appearance || flat || moment % SOLID_MOMENTS == 0)
        kb_scene_outline(scene, state);
    if (appearance && scene->scene_3d.world) {
        kb_solid solids[KB_MAX_SOLIDS];
        const size_t count = appearance->place_solids(robot, state, solids);
        for (size_t i = 0; i < count; i++)
            kb_scene_3d_add_solid(&scene->scene_3d, &solids[i], (double)moment / SOLID_MOMENTS);
    }
}

static kb_status trace_path(kb_scene *scene, const kb_engine *engine, const kb_plan *plan,
                            int moments, kb_error *error)
{
    kb_replay *replay;
    KB_TRY(engine->create_replay(scene->problem, &replay, error));
    double spacing = 0, shown = 0;
    int moment = 0;
    for (size_t i = 0; i < plan->edge_count; i++)
        spacing += plan->durations[i] / moments;

    kb_scene_trace(scene, KB_LAYER_START, replay->state);
    show_robot(scene, replay->state, 0);
    if (plan->edge_count > 0)
        kb_scene_trace(scene, KB_LAYER_PLAN, replay->state);
    for (size_t edges = 0; kb_replay_follow(replay, plan, &edges);) {
        kb_scene_trace(scene, KB_LAYER_PLAN, replay->state);
        if (replay->seconds >= shown + spacing * (1 - 1e-9)) {
            show_robot(scene, replay->state, ++moment);
            shown += spacing;
        }
    }
    kb_replay_destroy(replay);
    return KB_OK;
}

kb_status kb_scene_trace_plan(kb_scene *scene, const kb_engine *engine, const kb_plan *plan,
                              kb_error *error)
{
    const kb_robot *robot = scene->problem->robot;
    const kb_appearance *appearance = robot->model->appearance;
    if (!appearance)
        return trace_path(scene, engine, plan, SHAPE_MOMENTS, error);
    kb_vector tips[KB_MAX_TIPS];
    for (size_t tip = appearance->place_tips(robot, scene->problem->start, tips); tip-- > 0;) {
        scene->tip = tip;
        KB_TRY(trace_path(scene, engine, plan, SOLID_MOMENTS, error));
        kb_scene_end_stroke(scene, KB_LAYER_PLAN);
    }
    return KB_OK;
}
