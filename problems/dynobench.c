#include "problems/dynobench.h"

#include "models/model.h"
#include "problems/yaml/overrides.h"

#include <string.h>

static const char *const types[] = {"unicycle1_v0",      "unicycle2_v0",  "car1_v0",
                                    "integrator2_2d_v0", "acrobot_v0",    "quad2d_v0",
                                    "quad3d_v0",         "quad2dpole_v0", "quad3d_omplapp",
                                    "unicycle1_v1",      "unicycle1_v2",  NULL};

/* What every problem of Dynobench's implies. */
static const char implied[] =
    "{goal: {radius: 0.03}, rules: {collision: steps, bounds: position, distance: grouped, "
    "start_tolerance: 0.03, step_tolerance: 0.01, bound_tolerance: 0.01, depth_tolerance: 0.01}}";

/* Where a coordinate of ours stands in a state of Dynobench's, whose quaternions end with w. */
static size_t source_of(const kb_space *states, size_t coordinate)
{
    const int attitude = kb_space_attitude(states);
    if (attitude < 0 || states->coordinates[coordinate].kind != KB_ATTITUDE)
        return coordinate;
    return coordinate == (size_t)attitude ? coordinate + 3 : coordinate - 1;
}

/* A list of the wrong length is left for the problem's reader to refuse. */
static kb_status translate_state(kb_document *document, const kb_space *states,
                                 const kb_yaml *robot, const char *key, const kb_yaml **state,
                                 kb_error *error)
{
    KB_TRY(kb_yaml_require(robot, key, "a robot", state, error));
    KB_TRY(kb_yaml_expect(*state, KB_YAML_LIST, error));
    if ((*state)->count != states->size)
        return KB_OK;
    kb_yaml *ours = kb_document_value(document, *state, KB_YAML_LIST, states->size);
    if (!ours)
        return kb_fail_memory(error);
    for (; ours->count < states->size; ours->count++)
        ours->items[ours->count] = (*state)->items[source_of(states, ours->count)];
    *state = ours;
    return KB_OK;
}

static kb_status find_robot(const kb_yaml *file, const kb_yaml **robot, kb_error *error)
{
    static const char *const known[] = {"type", "start", "goal", NULL};
    const kb_yaml *robots = NULL;
    KB_TRY(kb_yaml_require(file, "robots", "a Dynobench problem", &robots, error));
    KB_TRY(kb_yaml_expect(robots, KB_YAML_LIST, error));
    if (robots->count != 1)
        return kb_yaml_fail(robots, error, "robots: a problem has one robot, not %zu",
                            robots->count);
    *robot = robots->items[0];
    return kb_yaml_keys(*robot, "a robot", known, error);
}

/* Sets `robot`, `start` and the goal's `state`. */
static kb_status translate_robot(kb_document *document, const kb_yaml *file, const kb_yaml **ours,
                                 kb_error *error)
{
    const kb_yaml *entry = NULL, *type = NULL, *state = NULL, *goal = kb_yaml_get(*ours, "goal");
    size_t index = 0;
    kb_robot robot;
    KB_TRY(find_robot(file, &entry, error));
    KB_TRY(kb_yaml_require(entry, "type", "a robot", &type, error));
    KB_TRY(kb_yaml_name(type, "type", "a Dynobench robot", kb_name_in_array, types, &index, error));
    KB_TRY(kb_robot_init(&robot, kb_model_find(types[index]), NULL, error));
    KB_TRY(kb_yaml_set(document, ours, "robot", type, error));

    KB_TRY(translate_state(document, &robot.states, entry, "start", &state, error));
    KB_TRY(kb_yaml_set(document, ours, "start", state, error));
    KB_TRY(translate_state(document, &robot.states, entry, "goal", &state, error));
    KB_TRY(kb_yaml_set(document, &goal, "state", state, error));
    return kb_yaml_set(document, ours, "goal", goal, error);
}

/* Dynobench gives a sphere's radius as its `size`. */
static kb_status translate_obstacles(kb_document *document, const kb_yaml **world, kb_error *error)
{
    const kb_yaml *theirs = kb_yaml_get(*world, "obstacles");
    if (!theirs || theirs->kind != KB_YAML_LIST)
        return KB_OK;
    kb_yaml *ours = kb_document_value(document, theirs, KB_YAML_LIST, theirs->count);
    if (!ours)
        return kb_fail_memory(error);
    for (; ours->count < theirs->count; ours->count++) {
        const kb_yaml **obstacle = &ours->items[ours->count];
        *obstacle = theirs->items[ours->count];
        const kb_yaml *type = kb_yaml_get(*obstacle, "type"),
                      *size = kb_yaml_get(*obstacle, "size");
        if (!type || strcmp(type->text, "sphere") != 0 || kb_yaml_item_count(size) == 0 ||
            kb_yaml_get(*obstacle, "radius"))
            continue;
        KB_TRY(kb_yaml_set(document, obstacle, "radius", kb_yaml_item(size, 0), error));
        KB_TRY(kb_yaml_remove(document, obstacle, "size", error));
    }
    return kb_yaml_set(document, world, "obstacles", ours, error);
}

/* The same tree, with every value at `where`, so that messages name the user's file. */
static const kb_yaml *placed_at(kb_document *document, const kb_yaml *value, const kb_yaml *where)
{
    kb_yaml *copy = kb_document_value(document, where, value->kind, value->count);
    if (!copy)
        return NULL;
    copy->key = value->key;
    copy->text = value->text;
    for (; copy->count < value->count; copy->count++) {
        copy->keys[copy->count] = value->keys[copy->count];
        copy->items[copy->count] = placed_at(document, value->items[copy->count], where);
        if (!copy->items[copy->count])
            return NULL;
    }
    return copy;
}

kb_status kb_dynobench_translate(kb_document *document, const kb_yaml **map, kb_error *error)
{
    const kb_yaml *file = *map, *ours = NULL, *world = NULL, *bound = NULL;
    /* Beside a `start`, one of its keys alone is a slip in a problem of ours. */
    const int marks =
        (kb_yaml_find(file, "environment") >= 0) + (kb_yaml_find(file, "robots") >= 0);
    if (marks < (kb_yaml_get(file, "start") ? 2 : 1))
        return KB_OK;

    KB_TRY(kb_document_parse(document, file->file, implied, strlen(implied), &ours, error));
    ours = placed_at(document, ours, file);
    if (!ours)
        return kb_fail_memory(error);
    KB_TRY(translate_robot(document, file, &ours, error));
    KB_TRY(kb_yaml_require(file, "environment", "a Dynobench problem", &world, error));
    KB_TRY(kb_yaml_require(world, "min", "an environment", &bound, error));
    KB_TRY(translate_obstacles(document, &world, error));
    KB_TRY(kb_yaml_set(document, &ours, "world", world, error));

    KB_TRY(kb_yaml_remove(document, &file, "robots", error));
    KB_TRY(kb_yaml_remove(document, &file, "environment", error));
    return kb_yaml_merge(document, ours, file, map, error);
}

bool kb_is_dynobench_trajectory(const kb_yaml *root)
{
    return kb_yaml_find(root, "edges") < 0 &&
           (kb_yaml_find(root, "actions") >= 0 || kb_yaml_find(root, "states") >= 0);
}

static kb_status read_state(const kb_yaml *row, const kb_space *states, double *state,
                            kb_error *error)
{
    double theirs[KB_MAX_COORDINATES];
    KB_TRY(kb_yaml_numbers(row, states->size, theirs, error));
    for (size_t i = 0; i < states->size; i++)
        state[i] = theirs[source_of(states, i)];
    return KB_OK;
}

/* The other keys are its authors' notes and their own verdict, which counts for nothing here. */
kb_status kb_dynobench_read_trajectory(const kb_yaml *root, const kb_problem *problem,
                                       kb_plan *plan, kb_error *error)
{
    const kb_yaml *states = NULL, *actions = kb_yaml_get(root, "actions");
    KB_TRY(kb_yaml_require(root, "states", "a Dynobench trajectory", &states, error));
    KB_TRY(kb_yaml_expect(states, KB_YAML_LIST, error));
    KB_TRY(kb_yaml_expect(actions, KB_YAML_LIST, error));
    const size_t count = kb_yaml_item_count(actions);
    if (states->count != count + 1)
        return kb_yaml_fail(states, error,
                            "states: there must be one more than the actions, so %zu, not %zu",
                            count + 1, states->count);

    KB_TRY(kb_plan_reset(plan, count, problem->controls.size, problem->states.size, error));
    if (problem->cost == KB_COST_TIME)
        KB_TRY(kb_yaml_number(kb_yaml_get(root, "cost"), &plan->cost, error));
    KB_TRY(read_state(states->items[0], &problem->robot->states, plan->start, error));
    for (size_t i = 0; i < count; i++) {
        plan->durations[i] = problem->time_step;
        KB_TRY(kb_yaml_numbers(actions->items[i], plan->control_size, kb_plan_control(plan, i),
                               error));
        KB_TRY(read_state(states->items[i + 1], &problem->robot->states, kb_plan_state(plan, i),
                          error));
    }
    return KB_OK;
}
