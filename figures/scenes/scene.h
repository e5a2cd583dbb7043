/* A scene: a problem's world, goals and robot, and paths among them. Its views show the world from
 * up to three sides, or its terrain, and the robot's phase planes. */
#ifndef KB_FIGURES_SCENES_SCENE_H
#define KB_FIGURES_SCENES_SCENE_H

#include "figures/scenes/scene_3d.h"
#include "figures/solids/playback.h"

enum { KB_MAX_PROJECTIONS = 4 };

/* The detail that a figure has of a robot, and of a plan. */
enum { KB_FIGURE_TRIANGLES = 100000, KB_FIGURE_MOMENTS = 2000 };

typedef struct kb_projection {
    bool of_world;
    size_t axes[2]; /* of the world, or else coordinates of the state */
    char labels[2][64];
    const kb_problem *problem;
} kb_projection;

/* Where a point of the world is in a view of the world. */
static inline kb_point kb_project(const kb_projection *projection, kb_vector point)
{
    const double position[3] = {point.x, point.y, point.z};
    return (kb_point){position[projection->axes[0]], position[projection->axes[1]]};
}

/* The views point into their projections, so this must not move. */
typedef struct kb_scene {
    const kb_problem *problem;
    size_t count;
    kb_projection projections[KB_MAX_PROJECTIONS];
    kb_view views[KB_MAX_PROJECTIONS];
    kb_scene_3d scene_3d; /* if the world has a terrain; the one view is then from above */
    size_t tip;           /* which tip of the robot's appearance kb_scene_trace follows */
    bool staged;          /* that appearance has a stage: */
    kb_stage stage;       /* here with the goals and the obstacles on it */

    /* From kb_scene_set_robot. */
    const kb_visual_model *robot;
    double magnification; /* of one that would be too small to see; otherwise 1 */
    size_t goal_patches;  /* in each view of the world */
    bool has_fixed;       /* the solids that never move have been drawn */

    /* Of kb_scene_init_3d: the problem on a level floor. */
    kb_problem floored;
    kb_world world;
    kb_terrain floor;
    float floor_heights[4];
} kb_scene;

/* With the obstacles and the goals drawn. Lack of memory shows when its views are written. */
void kb_scene_init(kb_scene *scene, const kb_problem *problem);
void kb_scene_free(kb_scene *scene);

/* In place of kb_scene_init, for a robot that has a view of the world: on the problem's terrain,
 * or else on a level floor. */
void kb_scene_init_3d(kb_scene *scene, const kb_problem *problem);

/* Whether flat views show the problem better than one in three dimensions: the robot moves in one
 * plane, and has no terrain. */
bool kb_scene_is_flat(const kb_problem *problem);

/* Once its plans are traced: whether that is a side view which adds nothing, since obstacles fill
 * it, or nothing in it changes with height. */
bool kb_scene_view_is_blank(const kb_scene *scene, size_t view);

/* In place of kb_scene_init: the one plane of two coordinates of the state. */
void kb_scene_init_plane(kb_scene *scene, const kb_problem *problem, size_t across, size_t up);

/* For the above, in scene_stage.c: before the views are added, and after those of the world. */
void kb_scene_set_stage(kb_scene *scene, const kb_problem *problem);
void kb_scene_furnish_stage(kb_scene *scene);

/* In scene_moving.c. Adds the moving obstacles' tracks to the views, and they themselves as they
 * are at the start; and puts them where they are at another time. */
void kb_scene_add_moving(kb_scene *scene);
void kb_scene_move_obstacles(kb_scene *scene, double time);

void kb_strokes_add_obstacle(kb_strokes *strokes, const kb_projection *projection,
                             const kb_obstacle *obstacle);
void kb_strokes_add_mesh(kb_strokes *strokes, const kb_projection *projection,
                         const kb_obstacle *obstacle);

/* Continues the layer's stroke to a state, or ends it, in every view. */
void kb_scene_trace(kb_scene *scene, kb_layer layer, const double *state);
void kb_scene_end_stroke(kb_scene *scene, kb_layer layer);

/* The point of the robot that kb_scene_trace follows. */
kb_vector kb_scene_traced_point(const kb_scene *scene, const double *state);

/* The first goal as a state, with the rest from `start`. False unless it fixes a pose: some joint
 * of a robot that stays in place, or the position and the heading of one that travels. */
bool kb_scene_goal_state(const kb_problem *problem, const double *start, double *state);

/* Comes before the next three, and draws the robot at its goal. The model outlives the scene. */
void kb_scene_set_robot(kb_scene *scene, const kb_visual_model *model, const double *start);

/* Draws the robot in the views of the world, over those before it; and takes them all away. */
void kb_scene_show_robot(kb_scene *scene, const kb_transform *poses, kb_tint tint);
void kb_scene_clear_robots(kb_scene *scene);

/* The start, the path on that layer as far as `now`, which may be NULL, and for kb_scene_add_plan
 * the robot along all of it. */
void kb_scene_trace_plan(kb_scene *scene, kb_layer layer, const kb_playback *plan,
                         const kb_timed_state *now);
void kb_scene_add_plan(kb_scene *scene, kb_layer layer, const kb_playback *plan, kb_tint tint);

/* That of a plan that is drawn alone. */
#define KB_PLAN_TINT ((kb_tint){.colour = 0xD55E00})

/* Of kb_target_at that index. */
static inline kb_layer kb_layer_of_target(const kb_problem *problem, size_t index)
{
    return index < problem->goal_count ? KB_LAYER_GOAL : KB_LAYER_VIA;
}

#endif
