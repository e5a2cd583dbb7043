#include "figures/scenes/scene.h"

#include "figures/scenes/arm_views.h"

#include <stdio.h>

static void add_circle(kb_strokes *strokes, double x, double y, double radius)
{
    enum { SIDES = 48 };
    for (int i = 0; i <= SIDES; i++) {
        const double angle = 2 * KB_PI * i / SIDES;
        kb_strokes_add(strokes, x + radius * kb_cos(angle), y + radius * kb_sin(angle));
    }
    kb_strokes_end(strokes);
}

static void add_rectangle(kb_strokes *strokes, const kb_pose *pose, double half_x, double half_y)
{
    static const kb_point corners[] = {{1, 1}, {-1, 1}, {-1, -1}, {1, -1}, {1, 1}};
    for (size_t i = 0; i < 5; i++) {
        const double x = corners[i].x * half_x, y = corners[i].y * half_y;
        kb_strokes_add(strokes, pose->x + pose->cos * x - pose->sin * y,
                       pose->y + pose->sin * x + pose->cos * y);
    }
    kb_strokes_end(strokes);
}

/* Its silhouette. */
static void add_obstacle(kb_strokes *strokes, const kb_projection *projection,
                         const kb_obstacle *obstacle)
{
    const bool from_above = projection->axes[1] == 1;
    const double *size = obstacle->size, cos = kb_cos(obstacle->yaw), sin = kb_sin(obstacle->yaw);
    kb_pose pose = {.x = obstacle->center[projection->axes[0]],
                    .y = obstacle->center[projection->axes[1]]};
    if (obstacle->kind == KB_SPHERE || (obstacle->kind == KB_CYLINDER && from_above)) {
        add_circle(strokes, pose.x, pose.y, obstacle->radius);
    } else if (from_above) {
        pose.cos = cos;
        pose.sin = sin;
        add_rectangle(strokes, &pose, size[0] / 2, size[1] / 2);
    } else {
        const size_t along = projection->axes[0];
        const double box = (size[along] * fabs(cos) + size[1 - along] * fabs(sin)) / 2;
        pose.cos = 1;
        add_rectangle(strokes, &pose, obstacle->kind == KB_BOX ? box : obstacle->radius,
                      size[2] / 2);
    }
}

/* A disc where the goal names both axes, a band where it names one; again across an angle's seam.
 */
static void add_goal(kb_view *view, const kb_projection *projection, const kb_goal *goal)
{
    kb_strokes *strokes = &view->layers[KB_LAYER_GOAL];
    const size_t across = projection->axes[0], up = projection->axes[1];
    const bool has_x = goal->metric.weights[across] > 0, has_y = goal->metric.weights[up] > 0;
    const int turns = has_x && goal->metric.kinds[across] == KB_ANGLE;
    for (int turn = -turns; turn <= turns && (has_x || has_y); turn++) {
        const kb_pose centre = {.x = has_x ? goal->state[across] + 2 * KB_PI * turn : view->x.min,
                                .y = has_y ? goal->state[up] : view->y.min,
                                .cos = 1};
        if (has_x && has_y)
            add_circle(strokes, centre.x, centre.y, goal->radius);
        else
            add_rectangle(strokes, &centre, has_x ? goal->radius : view->x.max - view->x.min,
                          has_y ? goal->radius : view->y.max - view->y.min);
    }
}

static double ground_at(const kb_scene *scene, double x, double y)
{
    return kb_terrain_height(scene->scene_3d.world->terrain, x, y);
}

/* A line from a point in the air to the ground, which shows where the point is. */
static void add_stalk(kb_scene *scene, kb_layer layer, double x, double y, double z)
{
    kb_track *track = &scene->scene_3d.layers[layer];
    kb_track_add(track, x, y, z);
    kb_track_add(track, x, y, ground_at(scene, x, y));
    kb_track_end(track);
}

/* Lays the strokes of the view from above, from `first` on, at height `z`; on the ground if that
 * is NaN. */
static void raise_strokes(kb_scene *scene, kb_layer layer, size_t first, double z)
{
    const kb_strokes *strokes = &scene->views[0].layers[layer];
    const kb_world *world = scene->scene_3d.world;
    for (size_t i = first; i < strokes->count; i++) {
        const kb_point p = strokes->points[i];
        const double x = fmin(fmax(p.x, world->min[0]), world->max[0]);
        const double y = fmin(fmax(p.y, world->min[1]), world->max[1]);
        if (isfinite(p.x))
            kb_track_add(&scene->scene_3d.layers[layer], x, y,
                         isnan(z) ? ground_at(scene, x, y) : z);
        else
            kb_track_end(&scene->scene_3d.layers[layer]);
    }
}

static void raise_goal(kb_scene *scene, const kb_goal *goal, size_t first)
{
    const double *weights = goal->metric.weights;
    const bool aloft = scene->problem->position_size == 3 && weights[2] > 0;
    raise_strokes(scene, KB_LAYER_GOAL, first, aloft ? goal->state[2] : NAN);
    if (aloft && weights[0] > 0 && weights[1] > 0)
        add_stalk(scene, KB_LAYER_GOAL, goal->state[0], goal->state[1], goal->state[2]);
}

static kb_view_axis make_axis(const kb_problem *problem, kb_projection *projection, size_t which)
{
    const size_t axis = projection->axes[which];
    char *label = projection->labels[which];
    if (projection->of_world) {
        const kb_world *world = problem->world;
        snprintf(label, sizeof projection->labels[0], "%c (m)", "xyz"[axis]);
        return (kb_view_axis){label, world ? world->min[axis] : NAN,
                              world ? world->max[axis] : NAN};
    }
    const kb_coordinate *c = &problem->states.coordinates[axis];
    snprintf(label, sizeof projection->labels[0], "%s (%s)", c->name, c->unit);
    return (kb_view_axis){label, c->min, c->max};
}

static void add_view(kb_scene *scene, const char *title, bool of_world, size_t across, size_t up)
{
    if (scene->count == KB_MAX_PROJECTIONS)
        return;
    const kb_problem *problem = scene->problem;
    kb_projection *projection = &scene->projections[scene->count];
    kb_view *view = &scene->views[scene->count++];
    *projection = (kb_projection){of_world, .axes = {across, up}};
    *view = (kb_view){title, make_axis(problem, projection, 0), make_axis(problem, projection, 1),
                      .equal_aspect = of_world};

    for (size_t i = 0; of_world && problem->world && i < problem->world->obstacle_count; i++)
        add_obstacle(&view->layers[KB_LAYER_OBSTACLES], projection, &problem->world->obstacles[i]);
    for (size_t i = 0; (!of_world || problem->position_size > 0) && i < problem->goal_count; i++) {
        const size_t first = view->layers[KB_LAYER_GOAL].count;
        add_goal(view, projection, &problem->goals[i]);
        if (scene->scene_3d.world)
            raise_goal(scene, &problem->goals[i], first);
    }
}

/* For a robot that stays in place: the axis along which no joint moves it, or 3 if there is none.
 */
static size_t still_axis(const kb_problem *problem)
{
    const kb_robot *robot = problem->robot;
    double state[KB_MAX_COORDINATES] = {0}, moved[3] = {0};
    kb_pose home[KB_MAX_PARTS], poses[KB_MAX_PARTS];
    if (problem->position_size > 0 || kb_arm_of(robot))
        return 3;
    robot->model->place(robot->constants, state, home);
    for (size_t i = problem->mobility.path_size; i-- > 0;) {
        state[i] = 1;
        robot->model->place(robot->constants, state, poses);
        for (size_t k = 0; k < robot->shape.part_count; k++) {
            moved[0] += fabs(poses[k].x - home[k].x);
            moved[1] += fabs(poses[k].y - home[k].y);
            moved[2] += fabs(poses[k].z - home[k].z);
        }
    }
    return moved[1] < 1e-6 ? 1 : moved[2] < 1e-6 ? 2 : moved[0] < 1e-6 ? 0 : 3;
}

static void add_views(kb_scene *scene, const kb_problem *problem)
{
    const kb_model *model = problem->robot->model;
    scene->problem = problem;
    if (problem->world && problem->world->terrain) {
        scene->scene_3d.world = problem->world;
        add_view(scene, NULL, true, 0, 1);
    } else if (model->world_dimensions == 3) {
        static const char *const titles[] = {"from the front", "from the side", "from above"};
        const size_t still = still_axis(problem);
        for (size_t along = 3; along-- > 0;) {
            if (still == 3 || still == along)
                add_view(scene, titles[along], true, along == 0, along == 2 ? 1 : 2);
        }
    } else if (problem->world || kb_part_reach(problem->robot->shape.parts) > 0) {
        add_view(scene, NULL, true, 0, 1);
    }
    if (kb_arm_of(problem->robot)) {
        kb_scene_mark_arm_goals(scene);
        return;
    }
    /* A robot that stays in place has its joints first, and then their rates. */
    for (size_t i = 0; problem->position_size == 0 && i < problem->mobility.path_size; i++)
        add_view(scene, NULL, false, i, problem->mobility.path_size + i);
}

void kb_scene_init(kb_scene *scene, const kb_problem *problem)
{
    *scene = (kb_scene){0};
    add_views(scene, problem);
}

/* Only an arm can be without a world here, and it stays within its shape's one ball. */
static const kb_problem *lay_floor(kb_scene *scene, const kb_problem *problem)
{
    const double reach = fmax(problem->robot->shape.parts[0].radius, 0.01);
    kb_world *world = &scene->world;
    *world = problem->world ? *problem->world
                            : (kb_world){3, {-reach, -reach, -reach}, .max = {reach, reach, reach}};
    for (size_t i = 0; i < 4; i++)
        scene->floor_heights[i] = (float)world->min[2];
    scene->floor = (kb_terrain){2,
                                2,
                                {world->min[0], world->min[1]},
                                {world->max[0] - world->min[0], world->max[1] - world->min[1]},
                                .heights = scene->floor_heights};
    kb_terrain_measure(&scene->floor);
    world->terrain = &scene->floor;
    scene->floored = *problem;
    scene->floored.world = world;
    return &scene->floored;
}

void kb_scene_init_3d(kb_scene *scene, const kb_problem *problem)
{
    *scene = (kb_scene){0};
    add_views(scene,
              problem->world && problem->world->terrain ? problem : lay_floor(scene, problem));
}

void kb_scene_init_plane(kb_scene *scene, const kb_problem *problem, size_t across, size_t up)
{
    *scene = (kb_scene){.problem = problem};
    add_view(scene, NULL, problem->world && across < up && up < problem->position_size, across, up);
}

void kb_scene_free(kb_scene *scene)
{
    for (size_t i = 0; i < scene->count; i++)
        kb_view_free(&scene->views[i]);
    kb_scene_3d_free(&scene->scene_3d);
}

static kb_point project(const kb_projection *projection, const kb_pose *pose)
{
    const double position[3] = {pose->x, pose->y, pose->z};
    return (kb_point){position[projection->axes[0]], position[projection->axes[1]]};
}

/* The robot's position or, if it stays in place, the tip of its last link. */
static kb_pose traced_point(const kb_scene *scene, const double *state)
{
    const kb_problem *problem = scene->problem;
    const kb_robot *robot = problem->robot;
    if (kb_arm_of(robot)) {
        const kb_vector tip = kb_arm_tip(kb_arm_of(robot), scene->tip, state);
        return (kb_pose){.x = tip.x, .y = tip.y, .z = tip.z};
    }
    if (problem->position_size == 3)
        return (kb_pose){.x = state[0], .y = state[1], .z = state[2]};
    kb_pose poses[KB_MAX_PARTS];
    robot->model->place(robot->constants, state, poses);
    if (problem->position_size > 0)
        return poses[0];

    const size_t last = robot->shape.part_count - 1;
    poses[last].x += poses[last].cos * robot->shape.parts[last].half_length;
    poses[last].y += poses[last].sin * robot->shape.parts[last].half_length;
    return poses[last];
}

/* A robot whose state has no z is on the ground. */
static double height_of(const kb_scene *scene, const kb_pose *pose)
{
    return scene->problem->position_size == 3 || kb_arm_of(scene->problem->robot)
               ? pose->z
               : ground_at(scene, pose->x, pose->y);
}

void kb_scene_trace(kb_scene *scene, kb_layer layer, const double *state)
{
    const kb_pose traced = traced_point(scene, state);
    for (size_t i = 0; i < scene->count; i++) {
        const kb_projection *projection = &scene->projections[i];
        kb_strokes *strokes = &scene->views[i].layers[layer];
        const kb_point point = projection->of_world ? project(projection, &traced)
                                                    : (kb_point){state[projection->axes[0]],
                                                                 state[projection->axes[1]]};
        const bool wraps = !projection->of_world &&
                           scene->problem->states.coordinates[projection->axes[0]].kind == KB_ANGLE;
        if (wraps && strokes->count > 0 &&
            fabs(point.x - strokes->points[strokes->count - 1].x) > KB_PI)
            kb_strokes_end(strokes);
        kb_strokes_add(strokes, point.x, point.y);
    }
    if (scene->scene_3d.world && layer != KB_LAYER_TREE)
        kb_track_add(&scene->scene_3d.layers[layer], traced.x, traced.y, height_of(scene, &traced));
}

void kb_scene_lift(kb_scene *scene, kb_layer layer)
{
    for (size_t i = 0; i < scene->count; i++)
        kb_strokes_end(&scene->views[i].layers[layer]);
    if (scene->scene_3d.world && layer != KB_LAYER_TREE)
        kb_track_end(&scene->scene_3d.layers[layer]);
}

void kb_scene_outline(kb_scene *scene, const double *state)
{
    const kb_robot *robot = scene->problem->robot;
    if (kb_arm_of(robot)) {
        kb_scene_outline_arm(scene, state);
        return;
    }
    kb_pose poses[KB_MAX_PARTS];
    robot->model->place(robot->constants, state, poses);
    const size_t first = scene->views[0].layers[KB_LAYER_ROBOT].count;
    for (size_t i = 0; i < scene->count && scene->projections[i].of_world; i++) {
        kb_strokes *strokes = &scene->views[i].layers[KB_LAYER_ROBOT];
        for (size_t k = 0; k < robot->shape.part_count; k++) {
            const kb_part *part = &robot->shape.parts[k];
            const kb_point centre = project(&scene->projections[i], &poses[k]);
            if (kb_part_is_round(part))
                add_circle(strokes, centre.x, centre.y, part->radius);
            else
                add_rectangle(strokes, &poses[k], part->half_length, part->half_width);
        }
    }
    if (scene->scene_3d.world) {
        const kb_pose centre = traced_point(scene, state);
        raise_strokes(scene, KB_LAYER_ROBOT, first, height_of(scene, &centre));
        add_stalk(scene, KB_LAYER_ROBOT, centre.x, centre.y, height_of(scene, &centre));
    }
}

kb_status kb_scene_draw(const kb_scene *scene, const char *title, kb_figure_format format,
                        kb_text *image, kb_error *error)
{
    if (scene->scene_3d.world)
        return kb_scene_3d_draw(title, &scene->scene_3d, scene->views, format, image, error);
    return kb_view_draw(title, scene->views, scene->count, format, image, error);
}
