#include "figures/scenes/scene.h"

#include "core/geometry/moving_obstacle.h"
#include "core/search/via.h"

#include <stdio.h>
#include <string.h>

/* A disc where the goal names both axes, a band where it names one; again across an angle's seam.
 */
static void add_goal(kb_strokes *strokes, const kb_view *view, const kb_projection *projection,
                     const kb_goal *goal)
{
    const size_t across = projection->axes[0], up = projection->axes[1];
    const bool has_x = goal->metric.weights[across] > 0, has_y = goal->metric.weights[up] > 0;
    const int turns = has_x && goal->metric.kinds[across] == KB_ANGLE;
    for (int turn = -turns; turn <= turns && (has_x || has_y); turn++) {
        const kb_pose centre = {.x = has_x ? goal->state[across] + 2 * KB_PI * turn : view->x.min,
                                .y = has_y ? goal->state[up] : view->y.min,
                                .cos = 1};
        if (has_x && has_y)
            kb_strokes_add_circle(strokes, centre.x, centre.y, goal->radius);
        else
            kb_strokes_add_rectangle(strokes, &centre,
                                     has_x ? goal->radius : view->x.max - view->x.min,
                                     has_y ? goal->radius : view->y.max - view->y.min);
    }
}

/* Two upright rings, which with a level one make a ball, and a stalk. */
static void add_globe(kb_scene_3d *scene_3d, kb_layer layer, const double *centre, double radius)
{
    enum { SIDES = 32 };
    for (int ring = 0; ring < 2; ring++) {
        for (int i = 0; i <= SIDES; i++) {
            const double out = radius * cos(2 * KB_PI * i / SIDES);
            kb_track_add(&scene_3d->layers[layer], centre[0] + (ring == 0 ? out : 0),
                         centre[1] + (ring == 1 ? out : 0),
                         centre[2] + radius * sin(2 * KB_PI * i / SIDES));
        }
        kb_track_end(&scene_3d->layers[layer]);
    }
    kb_scene_3d_add_stalk(scene_3d, layer, centre[0], centre[1], centre[2]);
}

/* Whether the robot can pass over, under or behind an obstacle. */
static bool is_airy(const kb_problem *problem)
{
    return problem->robot->model->world_dimensions == 3 && !problem->mobility.follows_ground;
}

static void raise_goal(kb_scene *scene, kb_layer layer, const kb_goal *goal, size_t first)
{
    const double *weights = goal->metric.weights;
    const bool aloft =
        scene->problem->position_size == 3 && weights[2] > 0 && is_airy(scene->problem);
    kb_scene_3d_add_strokes(&scene->scene_3d, layer, &scene->views[0].layers[layer], first,
                            aloft ? goal->state[2] : NAN);
    if (aloft && weights[0] > 0 && weights[1] > 0)
        add_globe(&scene->scene_3d, layer, goal->state, goal->radius);
}

static kb_view_axis make_axis(const kb_problem *problem, kb_projection *projection, size_t which)
{
    const size_t axis = projection->axes[which];
    const kb_appearance *appearance = problem->robot->model->appearance;
    char *label = projection->labels[which];
    if (projection->of_world) {
        /* A stage is fitted to what happens on it, unless it is shaded. */
        const bool fitted =
            appearance && appearance->stage && problem->world && !problem->world->terrain;
        const kb_world *world = fitted ? NULL : problem->world;
        snprintf(label, sizeof projection->labels[0], "%c (m)", "xyz"[axis]);
        return (kb_view_axis){label, world ? world->min[axis] : NAN,
                              world ? world->max[axis] : NAN};
    }
    const kb_coordinate *c = &problem->states.coordinates[axis];
    snprintf(label, sizeof projection->labels[0], "%s (%s)", c->name, c->unit);
    const bool fitted = appearance && appearance->stage && c->kind == KB_LINEAR;
    return (kb_view_axis){label, fitted ? NAN : c->min, fitted ? NAN : c->max};
}

static void add_view(kb_scene *scene, const char *title, bool of_world, size_t across, size_t up)
{
    if (scene->count == KB_MAX_PROJECTIONS)
        return;
    const kb_problem *problem = scene->problem;
    kb_projection *projection = &scene->projections[scene->count];
    kb_view *view = &scene->views[scene->count++];
    *projection = (kb_projection){of_world, .axes = {across, up}, .problem = problem};
    *view = (kb_view){title, make_axis(problem, projection, 0), make_axis(problem, projection, 1),
                      .equal_aspect = of_world, .patches_on_top = problem->position_size > 0};

    bool has_mesh = false;
    for (size_t i = 0; of_world && problem->world && i < problem->world->obstacle_count; i++) {
        kb_strokes_add_obstacle(&view->layers[KB_LAYER_OBSTACLES], projection,
                                &problem->world->obstacles[i]);
        has_mesh |= problem->world->obstacles[i].kind == KB_MESH;
    }
    if (is_airy(problem) && !kb_scene_is_flat(problem))
        view->obstacles = has_mesh ? KB_PALE_OBSTACLES : KB_CLEAR_OBSTACLES;
    for (size_t i = 0; (!of_world || problem->position_size > 0) && i < kb_target_count(problem);
         i++) {
        const kb_layer layer = kb_layer_of_target(problem, i);
        const size_t first = view->layers[layer].count;
        add_goal(&view->layers[layer], view, projection, kb_target_at(problem, i));
        if (scene->scene_3d.world && of_world)
            raise_goal(scene, layer, kb_target_at(problem, i), first);
    }
}

/* For a robot that stays in place: the axis along which no joint moves it, or 3 if there is none.
 */
static size_t still_axis(const kb_problem *problem)
{
    const kb_robot *robot = problem->robot;
    double state[KB_MAX_COORDINATES] = {0}, moved[3] = {0};
    kb_pose home[KB_MAX_PARTS], poses[KB_MAX_PARTS];
    if (problem->position_size > 0 || kb_has_tips(robot->model))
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

bool kb_scene_is_flat(const kb_problem *problem)
{
    const kb_robot *robot = problem->robot;
    const kb_appearance *appearance = robot->model->appearance;
    if (problem->world && problem->world->terrain)
        return false;
    if (appearance && appearance->stage)
        return appearance->stage(robot, problem->start).still_axis < 3;
    return robot->model->world_dimensions < 3 || still_axis(problem) < 3;
}

/* How far from the origin a robot that stays in place can get. */
static double reach_of(const kb_robot *robot)
{
    double reach = 0;
    for (size_t i = 0; i < robot->shape.part_count; i++)
        reach += 2 * robot->shape.parts[i].half_length + robot->shape.parts[i].radius;
    return fmax(robot->reach > 0 ? robot->reach : reach, 0.01);
}

/* For a robot that stays in place: rings where its path is to end, with the coordinates that the
 * goal leaves out as they start. */
static void ring_tips(kb_scene *scene, kb_layer layer, const kb_goal *goal)
{
    const kb_problem *problem = scene->problem;
    const kb_robot *robot = problem->robot;
    const double radius = 0.04 * reach_of(robot);
    double state[KB_MAX_COORDINATES];
    kb_vector tips[KB_MAX_TIPS];
    bool names_a_joint = false;
    for (size_t i = 0; i < problem->mobility.path_size; i++)
        names_a_joint |= goal->metric.weights[i] > 0;
    if (!names_a_joint || scene->count == 0)
        return;
    memcpy(state, problem->start, sizeof state);
    kb_move_to_centre(goal, state);
    tips[0] = kb_scene_traced_point(scene, state);
    const size_t count =
        kb_has_tips(robot->model) ? robot->model->appearance->place_tips(robot, state, tips) : 1;
    for (size_t tip = 0; tip < count; tip++) {
        const size_t first = scene->views[0].layers[layer].count;
        for (size_t i = 0; i < scene->count; i++) {
            const kb_point at = kb_project(&scene->projections[i], tips[tip]);
            kb_strokes_add_circle(&scene->views[i].layers[layer], at.x, at.y, radius);
        }
        if (scene->scene_3d.world)
            kb_scene_3d_add_strokes(&scene->scene_3d, layer, &scene->views[0].layers[layer], first,
                                    tips[tip].z);
    }
}

/* A flyer's walls are drawn whole, so that a window in one is a hole. */
static double top_of_walls(const kb_problem *problem)
{
    const kb_world *world = problem->world;
    double top = NAN, middle[3], half[3];
    for (size_t i = 0; i < world->obstacle_count + world->moving_count; i++) {
        kb_obstacle_bounds(i < world->obstacle_count
                               ? &world->obstacles[i]
                               : &world->moving[i - world->obstacle_count].shape,
                           middle, half);
        top = fmax(top, fmin(middle[2] + half[2], world->max[2]));
    }
    return is_airy(problem) && problem->position_size > 0 ? top : NAN;
}

static void add_views(kb_scene *scene, const kb_problem *problem)
{
    const kb_model *model = problem->robot->model;
    scene->problem = problem;
    if (problem->world && problem->world->terrain) {
        scene->scene_3d =
            (kb_scene_3d){problem->world, .airy = is_airy(problem), .top = top_of_walls(problem)};
        add_view(scene, NULL, true, 0, 1);
    } else if (is_airy(problem)) {
        static const char *const titles[] = {"from the front", "from the side", "from above"};
        const size_t still = scene->staged ? scene->stage.still_axis : still_axis(problem);
        for (size_t along = 3; along-- > 0;) {
            if (still == 3 || still == along)
                add_view(scene, titles[along], true, along == 0, along == 2 ? 1 : 2);
        }
    } else if (problem->world || kb_part_reach(problem->robot->shape.parts) > 0) {
        add_view(scene, NULL, true, 0, 1);
    }
    if (scene->staged)
        kb_scene_furnish_stage(scene);
    for (size_t i = 0;
         problem->position_size == 0 && !scene->staged && i < kb_target_count(problem); i++)
        ring_tips(scene, kb_layer_of_target(problem, i), kb_target_at(problem, i));

    /* A robot that stays in place has its joints first, and then their rates. If it has no room for
     * those, its coordinates are drawn in pairs. */
    const size_t joints =
        problem->position_size == 0 && !kb_has_tips(model) ? problem->mobility.path_size : 0;
    const size_t size = problem->robot->states.size;
    const bool has_rates = 2 * joints <= size;
    for (size_t i = 0; i < joints; i += has_rates ? 1 : 2)
        add_view(scene, NULL, false, i, has_rates ? joints + i : (i + 1) % size);
    kb_scene_add_moving(scene);
}

void kb_scene_init(kb_scene *scene, const kb_problem *problem)
{
    *scene = (kb_scene){0};
    kb_scene_set_stage(scene, problem);
    add_views(scene, problem);
}

/* A robot without a world stays in place. One that stands on the ground does so at z = 0. */
static const kb_problem *lay_floor(kb_scene *scene, const kb_problem *problem)
{
    const double reach = reach_of(problem->robot);
    const size_t dimensions = problem->robot->model->world_dimensions;
    kb_world *world = &scene->world;
    *world = problem->world ? *problem->world
                            : (kb_world){dimensions,
                                         {-reach, -reach, dimensions == 3 ? -reach : 0},
                                         .max = {reach, reach, reach}};
    if (scene->staged) {
        memcpy(world->min, scene->stage.min, sizeof world->min);
        memcpy(world->max, scene->stage.max, sizeof world->max);
    }
    for (size_t i = 0; i < 4; i++)
        scene->floor_heights[i] = problem->mobility.follows_ground ? 0 : (float)world->min[2];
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
    kb_scene_set_stage(scene, problem);
    add_views(scene,
              problem->world && problem->world->terrain ? problem : lay_floor(scene, problem));
}

void kb_scene_init_plane(kb_scene *scene, const kb_problem *problem, size_t across, size_t up)
{
    *scene = (kb_scene){.problem = problem};
    add_view(scene, NULL, problem->world && across < up && up < problem->position_size, across, up);
    kb_scene_add_moving(scene);
}

/* The share of a grid of points over the view that lie in its obstacles' bounding boxes. */
static double share_in_obstacles(const kb_view *view)
{
    enum { GRID = 32 };
    const kb_strokes *strokes = &view->layers[KB_LAYER_OBSTACLES];
    bool inside[GRID][GRID] = {{false}};
    double share = 0;
    kb_range x = kb_range_empty(), y = kb_range_empty();
    for (const kb_point *p = strokes->points; p < strokes->points + strokes->count; p++) {
        kb_range_include(&x, GRID * (p->x - view->x.min) / (view->x.max - view->x.min) - 0.5);
        kb_range_include(&y, GRID * (p->y - view->y.min) / (view->y.max - view->y.min) - 0.5);
        if (isfinite(p->x))
            continue;
        for (size_t i = 0; i < (size_t)GRID * GRID; i++) {
            const size_t column = i % GRID, row = i / GRID;
            if (!inside[row][column] && (double)column >= x.min && (double)column <= x.max &&
                (double)row >= y.min && (double)row <= y.max) {
                inside[row][column] = true;
                share += 1.0 / (GRID * GRID);
            }
        }
        x = y = kb_range_empty();
    }
    return share;
}

bool kb_scene_view_is_blank(const kb_scene *scene, size_t view)
{
    const kb_view *v = &scene->views[view];
    const kb_projection *projection = &scene->projections[view];
    if (view == 0 || !projection->of_world || projection->axes[1] != 2 || !isfinite(v->y.min))
        return false;
    const double height = v->y.max - v->y.min;
    kb_range flown = kb_range_empty();
    bool has_ledge = false;
    for (size_t layer = 0; layer < KB_LAYER_COUNT; layer++) {
        for (size_t i = 0; i < v->layers[layer].count; i++) {
            const double z = v->layers[layer].points[i].y;
            if (kb_is_plan_layer(layer))
                kb_range_include(&flown, z);
            if (layer == KB_LAYER_OBSTACLES || layer == KB_LAYER_MOVING)
                has_ledge |= fabs(z - v->y.min - height / 2) < 0.49 * height;
        }
    }
    const bool is_level = flown.min <= flown.max && flown.max - flown.min < 0.02 * height;
    return (is_level && !has_ledge && scene->problem->position_size > 0) ||
           (share_in_obstacles(v) > 0.97 && !(has_ledge && v->obstacles == KB_CLEAR_OBSTACLES));
}

void kb_scene_free(kb_scene *scene)
{
    for (size_t i = 0; i < scene->count; i++)
        kb_view_free(&scene->views[i]);
    kb_scene_3d_free(&scene->scene_3d);
}
