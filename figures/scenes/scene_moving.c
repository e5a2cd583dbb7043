/* A scene's moving obstacles, and the tracks that they follow. */
#include "core/geometry/moving_obstacle.h"
#include "figures/scenes/scene.h"

static void add_corner(void *strokes, double across, double up)
{
    kb_strokes_add(strokes, across, up);
}

void kb_strokes_add_obstacle(kb_strokes *strokes, const kb_projection *projection,
                             const kb_obstacle *obstacle)
{
    if (obstacle->kind == KB_MESH)
        kb_strokes_add_mesh(strokes, projection, obstacle);
    kb_obstacle_outline(obstacle, projection->axes, add_corner, strokes);
    kb_strokes_end(strokes);
}

void kb_scene_move_obstacles(kb_scene *scene, double time)
{
    const kb_world *world = scene->problem->world;
    scene->scene_3d.time = time;
    for (size_t i = 0; world && i < scene->count; i++) {
        kb_strokes *strokes = &scene->views[i].layers[KB_LAYER_MOVING];
        strokes->count = 0;
        for (size_t k = 0; scene->projections[i].of_world && k < world->moving_count; k++) {
            const kb_obstacle now = kb_obstacle_at(&world->moving[k], time);
            kb_strokes_add_obstacle(strokes, &scene->projections[i], &now);
        }
    }
}

static void add_track(kb_scene *scene, const kb_moving_obstacle *obstacle)
{
    for (size_t i = 0; i < scene->count; i++) {
        const kb_projection *projection = &scene->projections[i];
        kb_strokes *track = &scene->views[i].layers[KB_LAYER_TRACKS];
        for (size_t k = 0; projection->of_world && k < obstacle->point_count; k++) {
            const double *center = obstacle->points[k].center;
            kb_strokes_add(track, center[projection->axes[0]], center[projection->axes[1]]);
        }
        kb_strokes_end(track);
    }
}

void kb_scene_add_moving(kb_scene *scene)
{
    const kb_problem *problem = scene->problem;
    for (size_t i = 0; problem->world && i < problem->world->moving_count; i++)
        add_track(scene, &problem->world->moving[i]);
    kb_scene_move_obstacles(scene, kb_time_of(problem, problem->start));
}
