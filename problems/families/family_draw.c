/* Draws a family's instance, as the text of a plain problem, so that the usual readers judge its
 * values and blame the rule that gave them. The start and the goal come first; then each obstacle,
 * again while it crowds either; then all again, if the two are walled off from each other. A list
 * of goals is not drawn: the nearest to the start stands for the goal, and none may be crowded. */
#include "core/base/array.h"
#include "core/search/via.h"
#include "problems/families/draws.h"
#include "problems/families/family.h"
#include "problems/families/passage.h"
#include "problems/keys/examination.h"
#include "problems/keys/keys.h"
#include "problems/keys/obstacle.h"
#include "problems/keys/path.h"
#include "problems/yaml/overrides.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { MAX_WORLDS = 100, MAX_PLACINGS = 10000, MAX_OBSTACLE_PLACINGS = 100, DEFAULT_SEED = 1 };
enum { START, GOAL, END_COUNT };

static const char *const end_names[END_COUNT] = {"start", "goal"};
static const char *const axis_names[] = {"x", "y", "z"};

typedef struct generator {
    kb_document *document;
    kb_files *files;
    const kb_yaml *rules;
    uint64_t instance, seed;
    double min_distance, clearance;
    kb_error *error;

    /* Of the world being drawn. */
    const kb_yaml *map;
    kb_resolved_problem *stage; /* the robot and the world */
    double radius;              /* of a ball that holds the robot, with the clearance */
    double ends[END_COUNT][3];
    const kb_yaml *fault; /* the rule that spoilt it, or NULL; `error` then says how */
} generator;

static kb_status read_rules(generator *g)
{
    static const char *const known[] = {"seed",   "obstacles",    "start",     "goal", "terrain",
                                        "forest", "min_distance", "clearance", NULL};
    kb_error *error = g->error;
    uint64_t seed = DEFAULT_SEED;
    KB_TRY(kb_yaml_keys(g->rules, "generate", known, error));
    KB_TRY(kb_yaml_count(kb_yaml_get(g->rules, "seed"), &seed, error));
    g->seed = kb_hash_number(kb_hash_number(0, seed), g->instance);
    KB_TRY(kb_yaml_not_negative(kb_yaml_get(g->rules, "min_distance"), &g->min_distance, error));
    return kb_yaml_not_negative(kb_yaml_get(g->rules, "clearance"), &g->clearance, error);
}

/* Of the ball around the robot's position that holds it in any attitude. */
static double reach_of(const kb_problem *problem)
{
    const kb_robot *robot = problem->robot;
    const int attitude = kb_space_attitude(&problem->states);
    double state[KB_MAX_COORDINATES] = {0}, reach = 0;
    if (attitude >= 0)
        state[attitude] = 1;
    kb_pose poses[KB_MAX_PARTS] = {0};
    robot->model->place(robot->constants, state, poses);
    for (size_t i = 0; i < robot->shape.part_count; i++) {
        const kb_pose *at = &poses[i];
        reach = fmax(reach, sqrt(at->x * at->x + at->y * at->y + at->z * at->z) +
                                kb_part_reach(&robot->shape.parts[i]));
    }
    return reach;
}

/* The world as a robot on the ground meets it: from above, with every obstacle in the way. */
static void flatten(kb_world *world)
{
    world->dimensions = 2;
    for (size_t i = 0; i < world->obstacle_count; i++)
        kb_obstacle_flatten(&world->obstacles[i]);
    for (size_t i = 0; i < world->moving_count; i++)
        kb_obstacle_flatten(&world->moving[i].shape);
}

static bool stays_on_the_ground(const kb_robot *robot)
{
    kb_mechanism mechanism = {0};
    if (robot->model->assemble)
        robot->model->assemble(robot, &mechanism);
    return mechanism.grounded || robot->model->world_dimensions == 2;
}

/* Puts a list of goals on the stage, which otherwise has none. */
static kb_status read_listed_goals(generator *g)
{
    const kb_yaml *goals = kb_yaml_get(g->map, "goals");
    if (!goals)
        return KB_OK;
    KB_TRY(kb_read_goals(&(kb_problem_reader){g->stage, g->map, g->files}, goals, g->error));
    const kb_problem *problem = &g->stage->problem;
    for (size_t i = 0; i < problem->goal_count; i++) {
        for (size_t axis = 0; axis < KB_COUNT(axis_names); axis++) {
            if (axis < g->stage->world.dimensions && problem->goals[i].metric.weights[axis] == 0)
                return kb_yaml_fail(kb_yaml_item(goals, i), g->error,
                                    "a family's listed goal needs its %s", axis_names[axis]);
        }
    }
    return KB_OK;
}

/* Reads the robot and the world as they now stand in the map. */
static kb_status set_stage(generator *g)
{
    kb_problem_free(g->stage);
    KB_TRY(kb_problem_read_stage(g->map, g->files, &g->stage, g->error));
    const kb_robot *robot = &g->stage->robot;
    if (g->stage->problem.position_size < 2)
        return kb_yaml_fail(g->rules, g->error,
                            "generate needs a robot that moves about a world, which %s does not",
                            robot->model->name);
    g->radius = reach_of(&g->stage->problem) + g->clearance;
    if (stays_on_the_ground(robot))
        flatten(&g->stage->world);

    /* Bounds that are left to their default would follow the start and the goal. */
    const kb_yaml *world = kb_yaml_get(g->map, "world"), *min = kb_yaml_get(world, "min");
    const size_t bounded = min                                                          ? min->count
                           : kb_yaml_get(world, "terrain") || kb_yaml_get(world, "map") ? 2
                                                                                        : 0;
    if (bounded < g->stage->world.dimensions)
        return kb_yaml_fail(world, g->error, "a family's world needs \"min\" and \"max\"%s",
                            bounded > 0 ? " in z too" : "");
    KB_TRY(kb_read_via(&(kb_problem_reader){g->stage, g->map, g->files}, kb_yaml_get(g->map, "via"),
                       g->error));
    return read_listed_goals(g);
}

static kb_digits anywhere(const kb_world *world, size_t axis, double margin, uint64_t seed)
{
    kb_random random = kb_random_seeded(seed, axis + 1);
    return kb_exact(
        kb_random_between(&random, world->min[axis] + margin, world->max[axis] - margin));
}

/* The problem's own state, overridden by the rule's. A position that neither gives is anywhere. */
static kb_status draw_end(generator *g, kb_document *document, size_t end, uint64_t seed,
                          const kb_yaml **state)
{
    const kb_world *world = &g->stage->world;
    const kb_yaml *own = kb_yaml_get(g->map, end_names[end]);
    kb_error *error = g->error;
    seed = kb_seed_of(seed, end_names[end]);
    KB_TRY(kb_draw(document, kb_yaml_get(g->rules, end_names[end]), seed, state, error));
    KB_TRY(kb_yaml_merge(document, end == GOAL ? kb_yaml_get(own, "state") : own, *state, state,
                         error));
    if (*state && (*state)->kind != KB_YAML_LIST)
        KB_TRY(kb_yaml_expect(*state, KB_YAML_MAP, error));

    for (size_t axis = 0; axis < KB_COUNT(axis_names) && axis < world->dimensions; axis++) {
        const kb_yaml *list = *state && (*state)->keys ? (*state)->replaced : *state;
        const kb_yaml *given = kb_yaml_get(*state, axis_names[axis]);
        if (!given && list && axis >= list->count)
            return kb_yaml_fail(list, error, "this state has no %s", axis_names[axis]);
        if (!given && list)
            given = list->items[axis];
        if (!given) {
            given =
                kb_document_scalar(document, g->rules, anywhere(world, axis, g->radius, seed).text);
            if (!given)
                return kb_fail_memory(error);
            KB_TRY(kb_yaml_set(document, state, axis_names[axis], given, error));
        }
        KB_TRY(kb_yaml_number(given, &g->ends[end][axis], error));
    }
    return KB_OK;
}

static double distance_between_ends(const generator *g)
{
    double squares = 0;
    for (size_t axis = 0; axis < 3; axis++) {
        const double apart = g->ends[GOAL][axis] - g->ends[START][axis];
        squares += apart * apart;
    }
    return sqrt(squares);
}

/* What moves may pass over a goal, but not stop there, and must leave the start alone. */
static bool has_room(const generator *g, const kb_world *world, size_t end, const double centre[3])
{
    for (size_t i = 0; i < world->moving_count; i++) {
        const kb_moving_obstacle *o = &world->moving[i];
        const double since = end == START ? 0 : o->points[o->point_count - 1].time;
        if ((end == START || !o->repeats) && kb_ever_meets(world, o, since, g->radius, centre))
            return false;
    }
    return kb_room_at(world, g->radius, centre) > 0;
}

/* False for a region that leaves a coordinate of the position free. */
static bool place_region(const generator *g, size_t index, double centre[3])
{
    const kb_goal *region = &g->stage->problem.via[index];
    bool placed = g->stage->problem.position_size >= g->stage->world.dimensions;
    for (size_t axis = 0; axis < 3; axis++) {
        const bool counts = axis < g->stage->world.dimensions;
        placed = placed && (!counts || region->metric.weights[axis] > 0);
        centre[axis] = counts ? region->state[axis] : 0;
    }
    return placed;
}

static bool leaves_regions_clear(const generator *g, const kb_world *world)
{
    double centre[3];
    for (size_t i = 0; i < g->stage->problem.via_count; i++) {
        if (place_region(g, i, centre) && kb_room_at(world, g->radius, centre) <= 0)
            return false;
    }
    return true;
}

/* The first end that has no room in that world, or END_COUNT. */
static size_t crowded_end(const generator *g, const kb_world *world)
{
    size_t end = 0;
    while (end < END_COUNT && has_room(g, world, end, g->ends[end]))
        end++;
    const kb_problem *listed = &g->stage->problem;
    for (size_t i = 0; end == END_COUNT && i < listed->goal_count; i++) {
        double centre[3] = {0};
        memcpy(centre, listed->goals[i].state, world->dimensions * sizeof *centre);
        if (!has_room(g, world, GOAL, centre))
            end = GOAL;
    }
    return end;
}

static void take_nearest_goal(generator *g)
{
    const kb_problem *listed = &g->stage->problem;
    const size_t size = g->stage->world.dimensions * sizeof(double);
    const kb_goal *nearest = listed->goals;
    double nearest_distance = INFINITY;
    for (const kb_goal *goal = nearest; goal < listed->goals + listed->goal_count; goal++) {
        memcpy(g->ends[GOAL], goal->state, size);
        nearest = distance_between_ends(g) < nearest_distance ? goal : nearest;
        nearest_distance = fmin(distance_between_ends(g), nearest_distance);
    }
    memcpy(g->ends[GOAL], nearest->state, size);
}

/* Only to learn where the ends fall: the text is thrown away. */
static kb_status try_ends(generator *g, uint64_t seed)
{
    kb_document scratch = {0};
    const kb_yaml *state = NULL;
    kb_status status = draw_end(g, &scratch, START, seed, &state);
    if (g->stage->problem.goal_count > 0)
        take_nearest_goal(g);
    else if (status == KB_OK)
        status = draw_end(g, &scratch, GOAL, seed, &state);
    kb_document_free(&scratch);
    return status;
}

static kb_status keep_ends(generator *g, uint64_t seed)
{
    const kb_yaml *start = NULL, *state = NULL, *goal = kb_yaml_get(g->map, "goal");
    KB_TRY(draw_end(g, g->document, START, seed, &start));
    if (g->stage->problem.goal_count > 0)
        return kb_yaml_set(g->document, &g->map, "start", start, g->error);
    KB_TRY(draw_end(g, g->document, GOAL, seed, &state));
    KB_TRY(kb_yaml_set(g->document, &goal, "state", state, g->error));
    KB_TRY(kb_yaml_set(g->document, &g->map, "start", start, g->error));
    return kb_yaml_set(g->document, &g->map, "goal", goal, g->error);
}

static kb_status place_ends(generator *g, uint64_t seed)
{
    size_t furthest_on = START;
    double widest = 0;
    for (uint64_t placing = 0; placing < MAX_PLACINGS; placing++) {
        KB_TRY(try_ends(g, kb_hash_number(seed, placing)));
        const size_t crowded = crowded_end(g, &g->stage->world);
        furthest_on = crowded > furthest_on ? crowded : furthest_on;
        if (crowded < END_COUNT)
            continue;
        if (distance_between_ends(g) >= g->min_distance)
            return keep_ends(g, kb_hash_number(seed, placing));
        widest = fmax(widest, distance_between_ends(g));
    }
    if (furthest_on < END_COUNT)
        return kb_yaml_fail(g->rules, g->error,
                            "instance %" PRIu64 ": in %d tries the %s never had the %.3g m of room "
                            "that the robot and the clearance need",
                            g->instance, MAX_PLACINGS, end_names[furthest_on], g->radius);
    return kb_yaml_fail(kb_yaml_get(g->rules, "min_distance"), g->error,
                        "instance %" PRIu64 ": in %d tries the start and the goal were never %g m "
                        "apart, and at most %.3g m",
                        g->instance, MAX_PLACINGS, g->min_distance, widest);
}

/* A centre that the map leaves out is anywhere. */
static kb_status fill_center(generator *g, size_t axes, uint64_t seed, const kb_yaml **map)
{
    const kb_world *world = &g->stage->world;
    const kb_yaml *rule = *map;
    if (rule->kind != KB_YAML_MAP || kb_yaml_get(rule, "center"))
        return KB_OK;
    kb_yaml *centre = kb_document_value(g->document, rule, KB_YAML_LIST, axes);
    if (!centre)
        return kb_fail_memory(g->error);
    for (size_t axis = 0; axis < axes; axis++) {
        centre->items[axis] =
            kb_document_scalar(g->document, rule, anywhere(world, axis, 0, seed).text);
        if (!centre->items[axis])
            return kb_fail_memory(g->error);
    }
    centre->count = axes;
    return kb_yaml_set(g->document, map, "center", centre, g->error);
}

static kb_status draw_obstacle(generator *g, const kb_yaml *rule, uint64_t seed,
                               const kb_yaml **obstacle)
{
    KB_TRY(kb_draw(g->document, rule, seed, obstacle, g->error));
    const size_t axes = kb_obstacle_center_size(*obstacle, g->stage->world.dimensions);
    const kb_yaml *path = kb_yaml_get(*obstacle, "path");
    if (!path)
        return fill_center(g, axes, seed, obstacle);
    for (size_t i = 0; path->kind == KB_YAML_LIST && i < path->count; i++) /* a copy, by kb_draw */
        KB_TRY(fill_center(g, axes, kb_hash_number(seed, i), &path->items[i]));
    return KB_OK;
}

static kb_status place_obstacle(generator *g, const kb_yaml *rule, uint64_t seed,
                                const kb_yaml **obstacle)
{
    const size_t dimensions = g->stage->robot.model->world_dimensions;
    kb_moving_obstacle drawn = {0};
    kb_world alone = g->stage->world;
    alone.obstacles = &drawn.shape;
    alone.moving = &drawn;
    alone.moving_count = kb_has_path(rule);
    alone.obstacle_count = 1 - alone.moving_count;
    for (uint64_t placing = 0; placing < MAX_OBSTACLE_PLACINGS; placing++) {
        KB_TRY(draw_obstacle(g, rule, kb_hash_number(seed, placing), obstacle));
        const kb_yaml *keys = *obstacle;
        if (alone.moving_count > 0)
            KB_TRY(kb_read_path(g->document, &keys, dimensions, &drawn, g->error));
        const kb_problem_reader in = {g->stage, g->map, g->files};
        drawn.shape.form = NULL;
        kb_status status = kb_read_obstacle(&in, keys, dimensions, &drawn.shape, g->error);
        if (status == KB_OK) {
            kb_moving_obstacle_raise(&drawn, alone.min[2], alone.max[2]);
            status = kb_form_finish(&drawn.shape, alone.dimensions, g->error);
        }
        if (status == KB_OK && alone.dimensions == 2)
            kb_obstacle_flatten(&drawn.shape);
        const bool fits = status == KB_OK && crowded_end(g, &alone) == END_COUNT &&
                          leaves_regions_clear(g, &alone);
        kb_release_shared(drawn.shape.form);
        KB_TRY(status);
        if (fits)
            return KB_OK;
    }
    g->fault = rule;
    kb_error_set(g->error, "this obstacle finds no place clear of the start and the goal");
    return KB_OK;
}

/* Replaces `*list` by a longer one. */
static kb_status add_obstacles(generator *g, const kb_yaml *rule, uint64_t seed,
                               const kb_yaml **list)
{
    const size_t before = *list ? (*list)->count : 0;
    const kb_yaml *shape = rule;
    uint64_t count = 1;
    KB_TRY(kb_yaml_expect(rule, KB_YAML_MAP, g->error));
    KB_TRY(kb_draw_count(kb_yaml_get(rule, "count"), seed, &count, g->error));
    if (before + count > KB_MAX_OBSTACLES)
        return kb_yaml_fail(rule, g->error, "this takes the world past the limit of %d obstacles",
                            KB_MAX_OBSTACLES);
    KB_TRY(kb_yaml_remove(g->document, &shape, "count", g->error));

    kb_yaml *longer = kb_document_value(g->document, rule, KB_YAML_LIST, before + count);
    if (!longer)
        return kb_fail_memory(g->error);
    for (; longer->count < before; longer->count++)
        longer->items[longer->count] = (*list)->items[longer->count];
    *list = longer;
    for (uint64_t i = 1; i <= count && !g->fault; i++) {
        const kb_yaml **obstacle = &longer->items[longer->count++];
        KB_TRY(place_obstacle(g, shape, kb_hash_number(seed, i), obstacle));
    }
    return KB_OK;
}

/* A map that names no seed gets one for each world. */
static kb_status fill_seed(generator *g, uint64_t seed, const kb_yaml **map)
{
    if (kb_yaml_get(*map, "seed"))
        return KB_OK;
    return kb_yaml_set_text(g->document, map, "seed", kb_exact((double)(seed >> 32)).text, *map,
                            g->error);
}

/* Draws the rule `key`, which overrides the world's own. Its seed is in its map `seeded`, or in
 * itself if that is NULL. */
static kb_status draw_world_key(generator *g, const char *key, const char *seeded, uint64_t seed)
{
    const kb_yaml *world = kb_yaml_get(g->map, "world"), *drawn = NULL;
    seed = kb_seed_of(seed, key);
    KB_TRY(kb_draw(g->document, kb_yaml_get(g->rules, key), seed, &drawn, g->error));
    if (!drawn)
        return KB_OK;
    KB_TRY(kb_yaml_expect(drawn, KB_YAML_MAP, g->error));
    const kb_yaml *inner = seeded ? kb_yaml_get(drawn, seeded) : NULL;
    if (!seeded) {
        KB_TRY(fill_seed(g, seed, &drawn));
    } else if (inner && inner->kind == KB_YAML_MAP) {
        KB_TRY(fill_seed(g, seed, &inner));
        KB_TRY(kb_yaml_set(g->document, &drawn, seeded, inner, g->error));
    }
    KB_TRY(kb_yaml_merge(g->document, kb_yaml_get(world, key), drawn, &drawn, g->error));
    KB_TRY(kb_yaml_set(g->document, &world, key, drawn, g->error));
    return kb_yaml_set(g->document, &g->map, "world", world, g->error);
}

/* Geometry does not tell whether a slope tips the robot over or a bump lifts its belly. */
static kb_status try_footing(generator *g)
{
    if (!g->stage->world.terrain || g->stage->world.dimensions == 3)
        return KB_OK;
    kb_resolved_problem *trial = NULL;
    KB_TRY(kb_problem_read_stage(g->map, g->files, &trial, g->error));
    kb_status status = kb_read_start(&(kb_problem_reader){trial, g->map, g->files}, NULL, g->error);
    if (status == KB_OK) {
        status = kb_check_start_apart(trial, g->files, g->error);
        g->fault = status == KB_BAD_INPUT ? g->rules : NULL;
    }
    kb_problem_free(trial);
    return g->fault ? KB_OK : status;
}

static kb_status draw_world(generator *g, uint64_t seed)
{
    KB_TRY(draw_world_key(g, "terrain", "perlin", seed));
    KB_TRY(draw_world_key(g, "forest", NULL, seed));
    const kb_yaml *rules = kb_yaml_get(g->rules, "obstacles");
    const kb_yaml *world = kb_yaml_get(g->map, "world"), *list = kb_yaml_get(world, "obstacles");
    g->fault = NULL;
    KB_TRY(set_stage(g));
    KB_TRY(place_ends(g, kb_seed_of(seed, "ends")));
    for (size_t i = 0; rules && i < kb_yaml_item_count(rules) && !g->fault; i++)
        KB_TRY(add_obstacles(g, kb_yaml_item(rules, i), kb_hash_number(seed, i), &list));
    if (g->fault)
        return KB_OK;
    if (list)
        KB_TRY(kb_yaml_set(g->document, &world, "obstacles", list, g->error));
    KB_TRY(kb_yaml_set(g->document, &g->map, "world", world, g->error));
    KB_TRY(set_stage(g));

    bool open = false;
    KB_TRY(kb_find_passage(&g->stage->world, g->radius, g->ends[START], g->ends[GOAL], &open,
                           g->error));
    double centre[3];
    for (size_t i = 0; open && i < g->stage->problem.via_count; i++) {
        if (place_region(g, i, centre))
            KB_TRY(kb_find_passage(&g->stage->world, g->radius, g->ends[START], centre, &open,
                                   g->error));
    }
    if (open)
        return try_footing(g);
    g->fault = g->rules;
    kb_error_set(g->error,
                 "the goal is walled off from the start; ask for fewer or smaller obstacles");
    return KB_OK;
}

static kb_status name_instance(generator *g)
{
    const char *family = g->stage->problem.name;
    const char *name = kb_document_printf(g->document, "%s#%" PRIu64, family, g->instance);
    if (!name)
        return kb_fail_memory(g->error);
    KB_TRY(kb_yaml_set_text(g->document, &g->map, "name", name, g->map, g->error));
    KB_TRY(kb_yaml_set_text(g->document, &g->map, "family", family, g->map, g->error));
    return kb_yaml_set_text(g->document, &g->map, "instance", kb_instance_suffix(name) + 1, g->map,
                            g->error);
}

static kb_status check_frame(const kb_yaml *map, kb_error *error)
{
    const kb_yaml *value = kb_yaml_get(map, "goals");
    if (value && kb_yaml_get(kb_yaml_get(map, "generate"), "goal"))
        return kb_yaml_fail(value, error,
                            "a family that draws its goal has one \"goal\", not \"goals\"");
    if (!value) {
        KB_TRY(kb_yaml_require(map, "goal", "a family, for the radius,", &value, error));
        KB_TRY(kb_yaml_expect(value, KB_YAML_MAP, error));
    }
    KB_TRY(kb_yaml_require(map, "world", "a family", &value, error));
    return kb_yaml_expect(value, KB_YAML_MAP, error);
}

static kb_status generate(generator *g, const kb_yaml *family)
{
    KB_TRY(read_rules(g));
    KB_TRY(check_frame(family, g->error));
    for (uint64_t attempt = 0; attempt < MAX_WORLDS; attempt++) {
        kb_document_free(g->document);
        g->map = family;
        KB_TRY(draw_world(g, kb_hash_number(g->seed, attempt)));
        if (!g->fault)
            return name_instance(g);
    }
    kb_error_prefix(g->error, "instance %" PRIu64 ": none of %d worlds would do: ", g->instance,
                    MAX_WORLDS);
    return kb_yaml_blame(g->fault, KB_BAD_INPUT, g->error);
}

kb_status kb_family_draw(kb_document *document, kb_files *files, const kb_yaml **map,
                         kb_error *error)
{
    generator g = {.document = document,
                   .files = files,
                   .rules = kb_yaml_get(*map, "generate"),
                   .error = error};
    uint64_t count = 0;
    KB_TRY(kb_family_range(*map, &g.instance, &count, error));
    if (!g.rules)
        return KB_OK;
    const kb_status status = generate(&g, *map);
    kb_problem_free(g.stage);
    *map = g.map;
    return status;
}
