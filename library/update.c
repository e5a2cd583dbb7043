/* A new start, goals or obstacles for a scenario. */
#include "library/scenario.h"

#include "core/geometry/moving_obstacle.h"
#include "core/geometry/risk.h"
#include "core/search/added.h"
#include "core/search/via.h"
#include "physics/checker/checker.h"
#include "problems/keys/forms.h"
#include "problems/keys/margins.h"
#include "solve/job/searcher.h"

static bool numbers_equal(const double *a, const double *b, size_t count)
{
    return memcmp(a, b, count * sizeof *a) == 0;
}

static kb_status set_start(kb_scenario *scenario, const kb_update_def *def, kb_error *error)
{
    kb_problem *problem = &scenario->current.problem;
    const kb_space *space = &problem->states;
    if (def->start_size != space->size && def->start_size != kb_own_size(problem))
        return kb_fail(error, KB_BAD_INPUT, "`start_size` is %zu, but the %s has %zu coordinates",
                       def->start_size, problem->robot->model->name, space->size);
    if (!def->start)
        return kb_fail(error, KB_BAD_INPUT, "`start` is NULL");
    KB_TRY(kb_check_numbers(def->start, 1, def->start_size, "start", error));
    double whole[KB_MAX_COORDINATES];
    kb_carry_added(problem, problem->start, def->elapsed, whole);
    memcpy(whole, def->start, def->start_size * sizeof *whole);
    KB_TRY(kb_check_states(scenario, whole, 1, space->size, "start", error));
    kb_take_state(space, whole, space->size, problem->start);
    if (problem->via_count > 0)
        kb_via_advance(problem, problem->start);
    for (size_t i = 0; i < space->size; i++) {
        const kb_coordinate *c = &space->coordinates[i];
        const double nearest = fmin(fmax(problem->start[i], c->min), c->max);
        if (c->kind == KB_LINEAR && fabs(nearest - problem->start[i]) <= def->clamp)
            problem->start[i] = nearest;
    }
    return KB_OK;
}

static kb_status take_goal(const kb_scenario *scenario, const kb_goal_def *def, kb_goal *goal,
                           kb_error *error)
{
    const kb_problem *problem = &scenario->current.problem;
    const size_t size = problem->states.size;
    if (def->state_size > size || !def->state)
        return kb_fail(error, KB_BAD_INPUT, "it needs a `state` of 1 to %zu coordinates", size);
    if (!(def->radius > 0 && isfinite(def->radius)))
        return kb_fail(error, KB_BAD_INPUT, "its radius must be above 0, not %g", def->radius);
    if (!(def->terminal_cost >= 0 && isfinite(def->terminal_cost)))
        return kb_fail(error, KB_BAD_INPUT, "its terminal cost cannot be %g", def->terminal_cost);

    double centre[KB_MAX_COORDINATES] = {0}, named[KB_MAX_COORDINATES] = {0}, named_count = 0;
    for (size_t i = 0; i < def->state_size; i++) {
        named[i] = !def->ignored || !def->ignored[i];
        centre[i] = named[i] > 0 ? def->state[i] : 0;
        named_count += named[i];
    }
    if (problem->via_count > 0 && named[problem->via_at] > 0)
        return kb_fail(error, KB_BAD_INPUT, "it cannot name the count of regions passed");
    if (problem->time_at && named[problem->time_at] > 0)
        return kb_fail(error, KB_BAD_INPUT, "it cannot name the time");
    if (named_count == 0)
        return kb_fail(error, KB_BAD_INPUT, "it must name a coordinate");
    const int at = kb_space_attitude(&problem->states);
    const double turning = at < 0 ? 4 : named[at] + named[at + 1] + named[at + 2] + named[at + 3];
    if (turning == 0)
        centre[at] = 1;
    else if (turning < 4)
        return kb_fail(error, KB_BAD_INPUT, "give all of qw, qx, qy and qz, or none of them");

    KB_TRY(kb_check_states(scenario, centre, 1, size, "state", error));
    kb_take_state(&problem->states, centre, size, goal->state);
    goal->metric = kb_goal_metric(problem, named);
    const kb_margins *margins = scenario->current.margins;
    goal->radius = def->radius * (margins ? 1 - margins->goal : 1);
    goal->terminal_cost = def->terminal_cost;
    return KB_OK;
}

static bool goals_equal(const kb_goal *a, const kb_goal *b)
{
    return numbers_equal(a->state, b->state, b->metric.size) &&
           numbers_equal(a->metric.weights, b->metric.weights, b->metric.size) &&
           a->radius == b->radius && a->terminal_cost == b->terminal_cost;
}

/* Here and for the world: what is as it was stays in its place, where planners point to it. */
static kb_status set_goals(kb_scenario *scenario, const kb_update_def *def, kb_error *error)
{
    kb_problem *problem = &scenario->current.problem;
    if (!def->goals || def->goal_count < 1 || def->goal_count > KB_MAX_GOALS)
        return kb_fail(error, KB_BAD_INPUT, "`goals` and `goal_count` must give 1 to %d goals",
                       KB_MAX_GOALS);
    kb_goal *goals = kb_shared_create(def->goal_count * sizeof *goals, NULL);
    kb_status status = goals ? KB_OK : kb_fail_memory(error);
    bool same = def->goal_count == problem->goal_count;
    for (size_t i = 0; status == KB_OK && i < def->goal_count; i++) {
        kb_goal_def goal;
        status = kb_take_def_at(&goal, sizeof goal, def->goals, i, "kb_goal_def", error);
        if (status == KB_OK)
            status = take_goal(scenario, &goal, &goals[i], error);
        if (status != KB_OK)
            kb_error_prefix(error, "goals[%zu]: ", i);
        same = same && goals_equal(&goals[i], &problem->goals[i]);
    }
    if (status != KB_OK || same) {
        kb_release_shared(goals);
        return status;
    }
    kb_release_shared(scenario->goals);
    problem->goals = scenario->goals = goals;
    problem->goal_count = def->goal_count;
    return KB_OK;
}

static kb_status take_obstacle(const kb_world *world, const kb_obstacle_def *def,
                               kb_obstacle *obstacle, kb_error *error)
{
    size_t kind = 0;
    if (!def->type)
        return kb_fail(error, KB_BAD_INPUT, "it has no `type`");
    KB_TRY(
        kb_parse_name(def->type, "type", "an obstacle", kb_obstacle_kind_at, NULL, &kind, error));
    kb_obstacle_keys keys = {(kb_obstacle_kind)kind, .yaw = def->yaw, .radius = def->radius,
                             .height = def->height};
    memcpy(keys.center, def->center, sizeof keys.center);
    memcpy(keys.size, def->sides, sizeof keys.size);
    memcpy(keys.rpy, def->rpy, sizeof keys.rpy);
    memcpy(keys.quaternion, def->quaternion, sizeof keys.quaternion);
    KB_TRY(kb_obstacle_make(&keys, world->dimensions, obstacle, error));
    if (kind != KB_POLYGON && kind != KB_MESH)
        return KB_OK;
    KB_REQUIRE(def->points);
    if (kind == KB_POLYGON)
        return kb_form_polygon(obstacle, def->points, def->point_count, &(size_t){0}, error);
    KB_REQUIRE(def->triangles);
    return kb_form_mesh(obstacle, def->points, def->point_count, def->triangles,
                        def->triangle_count, def->hollow, KB_DEFAULT_SLICE, world->dimensions,
                        error);
}

static kb_status keep_obstacle(const kb_resolved_problem *loaded, size_t number,
                               kb_obstacle *obstacle, kb_error *error)
{
    const kb_world *world = &loaded->world;
    const size_t listed = world->obstacle_count - world->map_box_count - loaded->sources.tree_count;
    for (size_t i = 0; i < listed; i++) {
        if (kb_place_of_still(world, i) + 1 == number) {
            *obstacle = world->obstacles[i];
            kb_hold_shared(obstacle->form);
            return KB_OK;
        }
    }
    return kb_fail(error, KB_BAD_INPUT, "keep: the problem was loaded with no still obstacle %zu",
                   number);
}

/* `points` has room for them. */
static kb_status take_moving(const kb_world *world, kb_obstacle_def *def, kb_path_point *points,
                             kb_moving_obstacle *obstacle, kb_error *error)
{
    KB_TRY(kb_check_numbers(def->path, def->path_count, 4, "path", error));
    for (size_t i = 0; i < def->path_count; i++) {
        const double *row = def->path + 4 * i;
        points[i] = (kb_path_point){row[0], {row[1], row[2], world->dimensions == 3 ? row[3] : 0}};
    }
    *obstacle = (kb_moving_obstacle){.points = points,
                                     def->path_count,
                                     def->repeat,
                                     world->obstacle_count + world->moving_count};
    size_t point = 0;
    if (kb_check_path(obstacle, &point, error) != KB_OK) {
        kb_error_prefix(error, "point %zu of its path: ", point + 1);
        return KB_BAD_INPUT;
    }
    memcpy(def->center, points->center, sizeof def->center);
    KB_TRY(take_obstacle(world, def, &obstacle->shape, error));
    kb_moving_obstacle_raise(obstacle, world->min[2], world->max[2]);
    return KB_OK;
}

/* Of two worlds whose obstacles past the first `listed` are the same. Any that move count as
 * different. */
static bool obstacles_equal(const kb_world *first, const kb_world *second, size_t listed)
{
    bool same = first->obstacle_count == second->obstacle_count &&
                first->moving_count + second->moving_count == 0;
    for (size_t i = 0; same && i < listed; i++) {
        const kb_obstacle *a = &first->obstacles[i], *b = &second->obstacles[i];
        same = a->kind == b->kind && numbers_equal(a->center, b->center, 3) &&
               numbers_equal(a->size, b->size, 3) && a->radius == b->radius && a->yaw == b->yaw &&
               numbers_equal(a->attitude, b->attitude, 4) && a->facets == b->facets;
    }
    return same;
}

/* What a world needs room for, after itself. */
typedef struct census {
    size_t still, moving, points;
} census;

static kb_status take_census(const kb_problem *problem, const kb_update_def *def, census *found,
                             kb_error *error)
{
    for (size_t i = 0; i < def->obstacle_count; i++) {
        kb_obstacle_def given;
        if (kb_take_def_at(&given, sizeof given, def->obstacles, i, "kb_obstacle_def", error)) {
            kb_error_prefix(error, "obstacles[%zu]: ", i);
            return KB_BAD_INPUT;
        }
        if (given.path_count > KB_MAX_VALUES - found->points)
            return kb_fail(error, KB_BAD_INPUT, "the paths are past the limit of %d points",
                           KB_MAX_VALUES);
        *(given.path_count > 0 && !given.keep ? &found->moving : &found->still) += 1;
        found->points += given.path_count;
    }
    if (found->moving > KB_MAX_MOVING_OBSTACLES)
        return kb_fail(error, KB_BAD_INPUT, "%zu obstacles that move are past the limit of %d",
                       found->moving, KB_MAX_MOVING_OBSTACLES);
    if (found->moving > 0 && !problem->time_at)
        return kb_fail(error, KB_BAD_INPUT,
                       "the states of %s have no time, so no obstacle can move; load it with one "
                       "that has a `path`",
                       problem->name);
    return KB_OK;
}

static void destroy_world(void *world)
{
    kb_release_forms(world);
}

static kb_status fill_world(kb_world *world, const kb_resolved_problem *loaded, size_t fixed_count,
                            census room, const kb_update_def *def, kb_error *error)
{
    const kb_world *old = loaded->problem.world;
    *world = *old;
    world->obstacles = (kb_obstacle *)(world + 1);
    world->moving = (kb_moving_obstacle *)(world->obstacles + room.still);
    world->obstacle_count = world->moving_count = 0;
    kb_path_point *points = (kb_path_point *)(world->moving + room.moving);
    for (size_t i = 0; i < def->obstacle_count; i++) {
        kb_obstacle_def given;
        KB_TRY(kb_take_def_at(&given, sizeof given, def->obstacles, i, "kb_obstacle_def", error));
        kb_obstacle *still = &world->obstacles[world->obstacle_count];
        const bool moves = given.path_count > 0 && !given.keep;
        const kb_status status =
            given.keep ? keep_obstacle(loaded, given.keep, still, error)
            : moves ? take_moving(world, &given, points, &world->moving[world->moving_count], error)
                    : take_obstacle(world, &given, still, error);
        *(moves ? &world->moving_count : &world->obstacle_count) += 1;
        if (status != KB_OK) {
            kb_error_prefix(error, "obstacles[%zu]: ", i);
            return status;
        }
        if (!moves)
            kb_obstacle_raise(still, world->min[2], world->max[2]);
        points += given.path_count;
    }
    for (size_t i = old->obstacle_count - fixed_count; i < old->obstacle_count; i++)
        world->obstacles[world->obstacle_count++] = old->obstacles[i];
    return kb_finish_forms(world, error);
}

static kb_status remake_risk(kb_scenario *scenario, kb_error *error)
{
    kb_problem *problem = &scenario->current.problem;
    kb_risk layout;
    const size_t size =
        kb_risk_lay_out(&layout, problem->world, problem->risk->range, problem->risk->weight);
    kb_release_shared(scenario->risk);
    problem->risk = scenario->risk = kb_shared_create(size, NULL);
    if (!scenario->risk)
        return kb_fail_memory(error);
    *scenario->risk = layout;
    return kb_risk_fill(scenario->risk, problem->world, error);
}

static kb_status set_obstacles(kb_scenario *scenario, const kb_update_def *def, kb_error *error)
{
    kb_problem *problem = &scenario->current.problem;
    const kb_world *old = problem->world;
    if (!old && def->obstacle_count == 0)
        return KB_OK;
    if (!old)
        return kb_fail(error, KB_BAD_INPUT,
                       "%s has no world for obstacles to be in; load it with a `world`",
                       problem->name);
    if (def->obstacle_count > KB_MAX_OBSTACLES)
        return kb_fail(error, KB_BAD_INPUT, "%zu obstacles are past the limit of %d",
                       def->obstacle_count, KB_MAX_OBSTACLES);
    if (def->obstacle_count > 0)
        KB_REQUIRE(def->obstacles);

    const size_t fixed_count = old->map_box_count + scenario->current.sources.tree_count;
    census room = {.still = fixed_count};
    KB_TRY(take_census(problem, def, &room, error));
    kb_world *world = kb_shared_create(sizeof *world + room.still * sizeof(kb_obstacle) +
                                           room.moving * sizeof(kb_moving_obstacle) +
                                           room.points * sizeof(kb_path_point),
                                       destroy_world);
    const kb_status status =
        world ? fill_world(world, &scenario->current, fixed_count, room, def, error)
              : kb_fail_memory(error);
    if (status != KB_OK || obstacles_equal(world, old, def->obstacle_count)) {
        kb_release_shared(world);
        return status;
    }
    kb_release_shared(scenario->world);
    problem->world = scenario->world = world;
    return problem->risk ? remake_risk(scenario, error) : KB_OK;
}

static kb_status apply(kb_scenario *scenario, const kb_update_def *def, kb_error *error)
{
    KB_TRY(kb_refuse_episode(scenario, "be updated", error));
    if (!(def->clamp >= 0) || !(def->elapsed >= 0))
        return kb_fail(error, KB_BAD_INPUT, "`clamp` and `elapsed` must be 0 or more");
    if (def->start || def->start_size > 0)
        KB_TRY(set_start(scenario, def, error));
    if (def->goals || def->goal_count > 0)
        KB_TRY(set_goals(scenario, def, error));
    if (def->obstacle_count > 0 || def->clear_obstacles)
        KB_TRY(set_obstacles(scenario, def, error));
    kb_viewer_init(&scenario->viewer, &scenario->current.problem);
    return kb_check_start(&scenario->current.problem, scenario->current.engine, error);
}

kb_status kb_scenario_updated(const kb_scenario *scenario, const kb_update_def *def,
                              kb_scenario **updated, unsigned *changes, kb_error *error)
{
    KB_TRY(kb_scenario_copy(scenario, updated, error));
    const kb_status status = apply(*updated, def, error);
    if (status != KB_OK) {
        kb_scenario_free(*updated);
        *updated = NULL;
        return status;
    }
    const kb_problem *before = &scenario->current.problem, *after = &(*updated)->current.problem;
    *changes = (numbers_equal(before->start, after->start, after->states.size) ? 0 : KB_NEW_START) |
               (before->goals == after->goals ? 0 : KB_NEW_GOALS) |
               (before->world == after->world ? 0 : KB_NEW_WORLD);
    return KB_OK;
}

kb_status kb_scenario_update(kb_scenario *scenario, const kb_update_def *given, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE(scenario);
    KB_TAKE_DEF(kb_update_def, def, given);
    kb_scenario *updated;
    unsigned changes;
    KB_TRY(kb_scenario_updated(scenario, &def, &updated, &changes, error));
    kb_scenario_replace(scenario, updated);
    return KB_OK;
}
