/* The keys that give a number for each coordinate: the start, the goals and the metric. */
#include "core/base/json.h"
#include "models/metrics.h"
#include "problems/keys/keys.h"

#include <math.h>
#include <string.h>

/* One place more than a state has, for `yaw`. */
typedef struct coordinates {
    double values[KB_MAX_COORDINATES + 1];
    const kb_yaml *given[KB_MAX_COORDINATES + 1]; /* NULL where left out, and the value is 0 */
} coordinates;

/* The coordinate that `yaw` sets: the angle or the attitude that follows a position. Or -1. */
static int heading_of(const kb_problem *problem)
{
    const size_t next = problem->position_size;
    const bool turns = next >= 2 && next < problem->states.size &&
                       problem->states.coordinates[next].kind != KB_LINEAR;
    const int named = kb_find_name("yaw", kb_coordinate_name_at, &problem->states);
    return turns && named < 0 ? (int)next : -1;
}

static kb_status wrong_length(const kb_problem *problem, const kb_yaml *list, kb_error *error)
{
    kb_text names = {0};
    for (size_t i = 0; i < problem->states.size; i++)
        kb_text_printf(&names, "%s%s", i == 0 ? "" : ", ", problem->states.coordinates[i].name);
    const kb_status status = kb_yaml_fail(
        list, error, "%s%sexpected %zu numbers (%s), but found %zu", list->key ? list->key : "",
        list->key ? ": " : "", problem->states.size, kb_text_string(&names), list->count);
    kb_text_free(&names);
    return status;
}

/* A list of them all, or a map of some. A map that overrides a list changes what it names. */
static kb_status read_coordinates(const kb_problem *problem, const kb_yaml *value, bool with_yaw,
                                  coordinates *out, kb_error *error)
{
    const size_t size = problem->states.size;
    const bool is_map = value->kind == KB_YAML_MAP;
    const kb_yaml *list = is_map ? value->replaced : value;
    *out = (coordinates){0};
    KB_TRY(kb_yaml_expect(list, KB_YAML_LIST, error));
    if (list && list->count != size)
        return wrong_length(problem, list, error);

    const char *names[KB_MAX_COORDINATES + 2] = {0};
    for (size_t i = 0; i < size; i++) {
        names[i] = problem->states.coordinates[i].name;
        out->given[i] = list ? list->items[i] : NULL;
    }
    const int heading = with_yaw ? heading_of(problem) : -1;
    if (heading >= 0) {
        names[size] = "yaw";
        const size_t width = heading == kb_space_attitude(&problem->states) ? 4 : 1;
        if (kb_yaml_get(value, "yaw"))
            memset(out->given + heading, 0, width * sizeof *out->given);
    }
    for (size_t i = 0; is_map && i < value->count; i++) {
        size_t index = 0;
        KB_TRY(kb_yaml_name(value->keys[i], "coordinate", problem->robot->model->name,
                            kb_name_in_array, names, &index, error));
        out->given[index] = kb_yaml_is_unset(value->items[i]) ? NULL : value->items[i];
    }
    for (size_t i = 0; i <= size; i++) {
        KB_TRY(kb_yaml_number(out->given[i], &out->values[i], error));
        if (out->given[i] && fabs(out->values[i]) > KB_MAX_EXTENT)
            return kb_yaml_fail(out->given[i], error, "%s: %g is past the limit of %g", names[i],
                                out->values[i], KB_MAX_EXTENT);
    }
    return KB_OK;
}

static kb_status apply_yaw(const kb_problem *problem, coordinates *state, kb_error *error)
{
    const kb_yaml *yaw = state->given[problem->states.size];
    if (!yaw)
        return KB_OK;
    const double angle = kb_wrap(state->values[problem->states.size]);
    const int heading = heading_of(problem);
    const bool is_attitude = heading == kb_space_attitude(&problem->states);
    for (int i = heading; i < heading + (is_attitude ? 4 : 1); i++) {
        if (state->given[i])
            return kb_yaml_fail(yaw, error, "give either yaw or %s, not both",
                                problem->states.coordinates[i].name);
        state->given[i] = yaw;
    }
    state->values[heading] = is_attitude ? kb_cos(angle / 2) : angle;
    if (is_attitude)
        state->values[heading + 3] = kb_sin(angle / 2);
    return KB_OK;
}

static kb_status normalize_attitude(double *q, const kb_yaml **given, const kb_yaml *place,
                                    kb_error *error)
{
    size_t count = 0;
    double squares = 0;
    for (size_t i = 0; i < 4; i++) {
        count += given[i] != NULL;
        squares += q[i] * q[i];
    }
    if (count == 0) {
        q[0] = 1;
        return KB_OK;
    }
    if (count < 4)
        return kb_yaml_fail(place, error, "give all of qw, qx, qy and qz, or none of them");
    const double length = sqrt(squares);
    if (fabs(length - 1) > 0.02)
        return kb_yaml_fail(given[0], error,
                            "qw, qx, qy and qz must be a unit quaternion, but its length is %g",
                            length);
    /* Dividing again would change the last bit of one that was normalised before. */
    for (size_t i = 0; i < 4 && fabs(length - 1) > 1e-14; i++)
        q[i] /= length;
    return KB_OK;
}

static const char *keyframe_name_at(const void *list, size_t index)
{
    return ((const kb_keyframe *)list)[index].name;
}

/* It gives the pose alone. A start has the rest of its keyframe from the robot. */
static kb_status read_keyframe(const kb_keyframes *keyframes, const kb_yaml *name,
                               coordinates *state, kb_error *error)
{
    size_t index = 0;
    if (!keyframes->list[0].name)
        return kb_yaml_fail(name, error, "expected coordinates, since the robot has no keyframes");
    KB_TRY(kb_yaml_name(name, "keyframe", NULL, keyframe_name_at, keyframes->list, &index, error));
    *state = (coordinates){0};
    for (size_t i = 0; i < keyframes->pose_size; i++) {
        state->values[i] = keyframes->list[index].state[i];
        state->given[i] = name;
    }
    return KB_OK;
}

static kb_status read_state(const kb_problem *problem, const kb_yaml *value, coordinates *state,
                            kb_error *error)
{
    if (problem->robot->keyframes && value->kind == KB_YAML_SCALAR)
        return read_keyframe(problem->robot->keyframes, value, state, error);
    KB_TRY(read_coordinates(problem, value, true, state, error));
    KB_TRY(apply_yaw(problem, state, error));
    for (size_t i = 0; i < problem->states.size; i++) {
        /* Rounding can leave an angle just past π, where the next reading would wrap it again. */
        if (problem->states.coordinates[i].kind == KB_ANGLE)
            state->values[i] = kb_wrap(kb_wrap(state->values[i]));
    }
    const int at = kb_space_attitude(&problem->states);
    return at < 0 ? KB_OK : normalize_attitude(state->values + at, state->given + at, value, error);
}

kb_status kb_read_start(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    kb_problem *problem = &in->resolved->problem;
    const kb_robot *robot = problem->robot;
    coordinates start = {0};
    if (value || !robot->keyframes) {
        KB_TRY(kb_yaml_require(in->map, "start", "a problem", &value, error));
        KB_TRY(read_state(problem, value, &start, error));
    }
    for (size_t i = 0; i < problem->states.size; i++) {
        const kb_coordinate *c = &problem->states.coordinates[i];
        if (!start.given[i] && robot->keyframes)
            start.values[i] = robot->keyframes->rest[i];
        const bool is_constant = !start.given[i] && c->min == c->max && c->min != 0;
        problem->start[i] = is_constant ? c->min : start.values[i];
    }
    if (robot->model->derive)
        robot->model->derive(robot, problem->start);
    return KB_OK;
}

void kb_write_start(const kb_resolved_problem *resolved, kb_text *json)
{
    kb_json_numbers(json, "start", resolved->problem.start, kb_own_size(&resolved->problem));
}

kb_status kb_read_ball(const kb_problem *problem, const kb_yaml *map, const char *what,
                       const char *const *known, kb_goal *goal, kb_error *error)
{
    const kb_yaml *state = NULL, *radius = NULL;
    KB_TRY(kb_yaml_keys(map, what, known, error));
    KB_TRY(kb_yaml_require(map, "state", what, &state, error));
    KB_TRY(kb_yaml_require(map, "radius", what, &radius, error));
    KB_TRY(kb_yaml_positive(radius, &goal->radius, error));
    KB_TRY(kb_yaml_not_negative(kb_yaml_get(map, "terminal_cost"), &goal->terminal_cost, error));

    coordinates centre;
    KB_TRY(read_state(problem, state, &centre, error));
    double weights[KB_MAX_COORDINATES] = {0}, named = 0;
    for (size_t i = 0; i < problem->states.size; i++) {
        goal->state[i] = centre.values[i];
        weights[i] = centre.given[i] != NULL;
        named += weights[i];
    }
    goal->metric = kb_goal_metric(problem, weights);
    return named > 0 ? KB_OK : kb_yaml_fail(state, error, "%s must name a coordinate", what);
}

kb_status kb_read_goals(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    static const char *const known[] = {"state", "radius", "terminal_cost", NULL};
    if (value && kb_yaml_get(in->map, "goal"))
        return kb_yaml_fail(value, error, "give either \"goal\" or \"goals\", not both");
    if (!value)
        KB_TRY(kb_yaml_require(in->map, "goal", "a problem", &value, error));
    const size_t count = kb_yaml_item_count(value);
    if (count == 0 || count > KB_MAX_GOALS)
        return kb_yaml_fail(value, error, "a problem has from 1 to %d goals, not %zu", KB_MAX_GOALS,
                            count);
    if (value->kind == KB_YAML_LIST && value->items[0]->kind == KB_YAML_SCALAR)
        return kb_yaml_fail(value, error, "a goal is written {state: [...], radius: R}");

    kb_problem *problem = &in->resolved->problem;
    kb_goal *goals = kb_document_allocate(&in->resolved->memory, count, sizeof *goals);
    if (!goals)
        return kb_fail_memory(error);
    for (size_t i = 0; i < count; i++)
        KB_TRY(kb_read_ball(problem, kb_yaml_item(value, i), "a goal", known, &goals[i], error));
    problem->goals = goals;
    problem->goal_count = count;
    return KB_OK;
}

void kb_write_centre(const kb_problem *problem, const kb_goal *goal, kb_text *json)
{
    kb_json_raw(json, "state", "{");
    for (size_t i = 0; i < kb_own_size(problem); i++) {
        if (goal->metric.weights[i] > 0)
            kb_json_number(json, problem->states.coordinates[i].name, goal->state[i]);
    }
    kb_json_close(json, "}");
}

void kb_write_scaled_goals(const kb_problem *problem, double scale, kb_text *json)
{
    kb_json_raw(json, "goals", "[");
    for (const kb_goal *goal = problem->goals; goal < problem->goals + problem->goal_count;
         goal++) {
        kb_json_raw(json, NULL, "{");
        kb_write_centre(problem, goal, json);
        kb_json_number(json, "radius", scale * goal->radius);
        kb_json_number(json, "terminal_cost", goal->terminal_cost);
        kb_json_close(json, "}");
    }
    kb_json_close(json, "]");
}

void kb_write_goals(const kb_resolved_problem *resolved, kb_text *json)
{
    kb_write_scaled_goals(&resolved->problem, 1, json);
}

static kb_status read_weights(const kb_problem *problem, const kb_yaml *value, kb_metric *metric,
                              kb_error *error)
{
    const kb_space *space = &problem->states;
    const int attitude = kb_space_attitude(space);
    coordinates weights;
    KB_TRY(read_coordinates(problem, value, false, &weights, error));
    double sum = 0;
    for (size_t i = 0; i < space->size; i++) {
        double *weight = &weights.values[i];
        *weight = space->coordinates[i].weight;
        KB_TRY(kb_yaml_not_negative(weights.given[i], weight, error));
        if (space->coordinates[i].kind == KB_ATTITUDE) {
            if (kb_yaml_get(value, "qw") && !kb_yaml_get(value, space->coordinates[i].name))
                weights.given[i] = NULL; /* from a list that the map overrides */
            if (weights.given[i] && *weight != 0 && *weight != weights.values[attitude])
                return kb_yaml_fail(weights.given[i], error,
                                    "an attitude has one weight, that of qw; give %s the same or 0",
                                    space->coordinates[i].name);
            *weight = weights.values[attitude];
        }
        sum += *weight;
    }
    *metric = kb_metric_weighted(space, weights.values);
    return sum > 0 ? KB_OK : kb_yaml_fail(value, error, "a metric needs a weight above 0");
}

static const char *metric_name_at(const void *unused, size_t index)
{
    (void)unused;
    return kb_metric_name_at(index);
}

kb_status kb_read_metric_into(const kb_problem *problem, const kb_yaml *value, kb_metric *metric,
                              kb_error *error)
{
    static const char *const known[] = {"name", "weights", NULL};
    const bool bare = value && value->kind == KB_YAML_SCALAR;
    const kb_yaml *name = bare ? value : kb_yaml_get(value, "name");
    const kb_yaml *weights = kb_yaml_get(value, "weights");
    size_t index = 0;
    KB_TRY(kb_yaml_keys(bare ? NULL : value, "a metric", known, error));
    KB_TRY(kb_yaml_name(name, "metric", NULL, metric_name_at, NULL, &index, error));
    if (weights && !kb_metric_takes_weights(kb_metric_name_at(index)))
        return kb_yaml_fail(weights, error, "the metric %s takes no weights",
                            kb_metric_name_at(index));

    *metric = kb_metric_weighted(&problem->states, NULL);
    if (weights)
        KB_TRY(read_weights(problem, weights, metric, error));
    if (!name)
        return KB_OK;
    return kb_yaml_blame(name, kb_metric_choose(metric, index, problem->robot, error), error);
}

kb_status kb_read_metric(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    return kb_read_metric_into(&in->resolved->problem, value, &in->resolved->problem.metric, error);
}

void kb_write_metric_as(kb_text *json, const char *key, const kb_metric *metric)
{
    kb_json_raw(json, key, "{");
    if (metric->rule)
        kb_json_string(json, "name", metric->rule->name);
    if (!metric->rule || kb_metric_takes_weights(metric->rule->name))
        kb_json_numbers(json, "weights", metric->weights, metric->size - metric->added_size);
    kb_json_close(json, "}");
}

void kb_write_metric(const kb_resolved_problem *resolved, kb_text *json)
{
    kb_write_metric_as(json, "metric", &resolved->problem.metric);
}
