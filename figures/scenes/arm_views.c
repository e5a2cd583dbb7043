#include "figures/scenes/arm_views.h"

enum { HALF_SIDES = 10 };

static kb_point project(const kb_projection *projection, kb_vector point)
{
    const double position[3] = {point.x, point.y, point.z};
    return (kb_point){position[projection->axes[0]], position[projection->axes[1]]};
}

static void add_capsule(kb_strokes *strokes, const kb_projection *projection,
                        const kb_capsule *capsule)
{
    const kb_point ends[2] = {project(projection, capsule->ends[0]),
                              project(projection, capsule->ends[1])};
    const double left = atan2(ends[1].y - ends[0].y, ends[1].x - ends[0].x) + KB_PI / 2;
    for (size_t i = 0; i <= 2 * (size_t)(HALF_SIDES + 1); i++) {
        const size_t end = i / (HALF_SIDES + 1) % 2, side = i % (HALF_SIDES + 1);
        const double angle = left + KB_PI * ((double)end + (double)side / HALF_SIDES);
        kb_strokes_add(strokes, ends[end].x + capsule->radius * cos(angle),
                       ends[end].y + capsule->radius * sin(angle));
    }
    kb_strokes_end(strokes);
}

void kb_scene_outline_arm(kb_scene *scene, const double *state)
{
    const kb_arm *arm = kb_arm_of(scene->problem->robot);
    kb_capsule capsules[KB_ARM_MAX_CAPSULES];
    kb_arm_place(arm, state, capsules);
    for (size_t i = 0; i < scene->count && scene->projections[i].of_world; i++) {
        for (size_t k = 0; k < arm->part_count; k++)
            add_capsule(&scene->views[i].layers[KB_LAYER_ROBOT], &scene->projections[i],
                        &capsules[k]);
    }
}

void kb_scene_pose_arm(kb_scene *scene, const double *state, double progress)
{
    const kb_arm *arm = kb_arm_of(scene->problem->robot);
    kb_capsule capsules[KB_ARM_MAX_CAPSULES];
    kb_arm_place(arm, state, capsules);
    for (size_t i = 0; i < arm->part_count && scene->scene_3d.world; i++) {
        kb_limb limb = {.radius = capsules[i].radius,
                        .progress = arm->parts[i].body == 0 ? NAN : progress};
        kb_vector_store(capsules[i].ends[0], limb.ends[0]);
        kb_vector_store(capsules[i].ends[1], limb.ends[1]);
        kb_limbs_add(&scene->scene_3d.limbs, limb);
    }
}

void kb_scene_mark_arm_goals(kb_scene *scene)
{
    const kb_problem *problem = scene->problem;
    const kb_arm *arm = kb_arm_of(problem->robot);
    for (const kb_goal *goal = problem->goals; goal < problem->goals + problem->goal_count;
         goal++) {
        bool whole = true;
        for (size_t i = 0; i < problem->states.size; i++)
            whole = whole && goal->metric.weights[i] > 0;
        for (size_t tip = 0; tip < arm->tip_count && whole; tip++) {
            const kb_vector at = kb_arm_tip(arm, tip, goal->state);
            for (size_t i = 0; i < scene->count; i++)
                add_capsule(&scene->views[i].layers[KB_LAYER_GOAL], &scene->projections[i],
                            &(kb_capsule){{at, at}, 0.05 * arm->reach});
        }
    }
}
