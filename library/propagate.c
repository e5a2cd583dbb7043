/* A caller's batch of edges: through the planners' simulator, and on request through the checker's
 * replay, which alone sees each step and words a failure. */
#include "library/scenario.h"

#include "physics/checker/checker.h"
#include "physics/rigid/threaded.h"

typedef struct batch {
    kb_scenario *scenario;
    const kb_problem *problem;
    const kb_edges_def *def;
    size_t state_size; /* whole */
    kb_replay *replay; /* NULL if nothing needs one */
    kb_propagation *result;

    /* The result's arrays. A row of `states` holds its edge's start until that is answered. */
    bool *valid;
    double *states, *costs, *arrival_costs, *arrival_durations, *failure_times;
    const char **reasons;
    size_t *path_offsets;
    double *path_times, *path_states;
} batch;

/* Also counts the rows of a trace. */
static kb_status check_edges(const kb_scenario *scenario, const kb_edges_def *def,
                             size_t *path_rows, kb_error *error)
{
    const kb_problem *problem = &scenario->current.problem;
    if (def->control_size != problem->controls.size)
        return kb_fail(error, KB_BAD_INPUT, "`control_size` is %zu, but the %s has %zu controls",
                       def->control_size, problem->robot->model->name, problem->controls.size);
    KB_TRY(kb_check_states(scenario, def->states, def->count, def->state_size, "states", error));
    KB_TRY(kb_check_numbers(def->controls, def->count, def->control_size, "controls", error));
    KB_TRY(kb_check_numbers(def->durations, def->count, 1, "durations", error));
    for (size_t i = 0; i < def->count; i++) {
        const double duration = def->durations[i];
        if (duration <= 0 || duration > KB_MAX_PLAN_STEPS * problem->time_step)
            return kb_fail(error, KB_BAD_INPUT,
                           "durations[%zu] is %g; it must be above 0, and at most %d steps", i,
                           duration, KB_MAX_PLAN_STEPS);
        if (def->trace)
            *path_rows += kb_steps_of(duration, problem->time_step).whole + 2;
    }
    if (*path_rows > KB_MAX_PLAN_STEPS)
        return kb_fail(error, KB_BAD_INPUT, "a trace has at most %d states", KB_MAX_PLAN_STEPS);
    return KB_OK;
}

static kb_status allocate(batch *b, size_t path_rows, kb_error *error)
{
    kb_propagation *result = b->result;
    const size_t count = b->def->count, row = b->state_size * sizeof(double);
    *result = (kb_propagation){.count = count, .state_size = b->state_size};
    result->valid = b->valid = kb_answer_array(result, count, sizeof(bool));
    result->states = b->states = kb_answer_array(result, count, row);
    result->costs = b->costs = kb_answer_array(result, count, sizeof(double));
    result->arrival_costs = b->arrival_costs = kb_answer_array(result, count, sizeof(double));
    result->arrival_durations = b->arrival_durations =
        kb_answer_array(result, count, sizeof(double));
    if (b->def->explain || b->def->trace) {
        result->reasons = b->reasons = kb_answer_array(result, count, sizeof(char *));
        result->failure_times = b->failure_times = kb_answer_array(result, count, sizeof(double));
    }
    if (b->def->trace) {
        result->path_offsets = b->path_offsets = kb_answer_array(result, count + 1, sizeof(size_t));
        result->path_times = b->path_times = kb_answer_array(result, path_rows, sizeof(double));
        result->path_states = b->path_states = kb_answer_array(result, path_rows, row);
    }
    return kb_answer_status(result, error);
}

static kb_status prepare(batch *b, kb_error *error)
{
    kb_scenario *scenario = b->scenario;
    const kb_resolved_problem *current = &scenario->current;
    if (!scenario->simulator)
        KB_TRY(kb_threaded_create(b->problem, current->engine, current->threads, false,
                                  &scenario->simulator, error));
    if (!scenario->edges.edge)
        KB_TRY(kb_edges_create(&scenario->edges, KB_MAX_BATCH, scenario->simulator, error));
    if (b->reasons || b->def->state_size < b->state_size)
        return kb_scenario_replay(scenario, &b->replay, error);
    return KB_OK;
}

/* Puts the edge's whole start in `state`. */
static void take_start(const batch *b, size_t row, double *state)
{
    const size_t given = b->def->state_size;
    kb_take_state(&b->problem->states, b->def->states + row * given, given, state);
    if (!b->replay || given == b->state_size)
        return;
    kb_replay_restart(b->replay, state, given);
    memcpy(state, b->replay->state, b->state_size * sizeof *state);
}

/* Adds the edge to the simulator's batch, unless it fails before its first step. */
static void ask(const batch *b, size_t row, kb_edges *edges)
{
    const double *control = b->def->controls + row * b->def->control_size;
    double *from = b->states + row * b->state_size;
    take_start(b, row, from);
    b->costs[row] = b->arrival_costs[row] = b->arrival_durations[row] = INFINITY;
    if (kb_space_violation(&b->problem->states, from) >= 0 ||
        kb_space_violation(&b->problem->controls, control) >= 0)
        return;
    kb_edge *edge = &edges->edge[edges->count++];
    edge->from = from;
    edge->duration = b->def->durations[row];
    edge->tag = (uint32_t)row;
    memcpy(edge->control, control, b->def->control_size * sizeof *control);
}

static void answer(const batch *b, const kb_edge *edge)
{
    const size_t row = edge->tag;
    b->valid[row] = edge->valid;
    b->arrival_costs[row] = edge->arrival.cost;
    if (edge->arrival.cost < INFINITY)
        b->arrival_durations[row] = edge->arrival.duration;
    if (edge->valid) {
        b->costs[row] = edge->cost;
        memcpy(b->states + row * b->state_size, edge->to, b->state_size * sizeof(double));
    }
}

static void trace_step(const batch *b, size_t row)
{
    if (!b->path_offsets)
        return;
    const size_t at = b->path_offsets[row + 1]++;
    b->path_times[at] = b->replay->seconds;
    memcpy(b->path_states + at * b->state_size, b->replay->state, b->state_size * sizeof(double));
}

/* Gives whether the replay found why the edge fails. */
static bool replay_edge(const batch *b, size_t row, kb_error *why)
{
    kb_replay *replay = b->replay;
    const double *control = b->def->controls + row * b->def->control_size;
    const bool fails = !b->valid[row];
    take_start(b, row, replay->state);
    kb_replay_restart(replay, replay->state, b->state_size);
    trace_step(b, row);
    const int at = kb_space_violation(&b->problem->controls, control);
    if (at >= 0) {
        kb_error_set(why, "the control %s is past its limits",
                     b->problem->controls.coordinates[at].name);
        return true;
    }

    bool faulty = fails && kb_replay_fault(replay, why);
    kb_replay_hold(replay, control, b->def->durations[row]);
    while (!faulty && kb_replay_step(replay)) {
        trace_step(b, row);
        faulty = fails && kb_replay_fault(replay, why);
    }
    if (faulty)
        kb_error_prefix(why, "the robot ");
    return faulty;
}

static void explain(const batch *b, size_t row)
{
    kb_error why;
    if (b->path_offsets)
        b->path_offsets[row + 1] = b->path_offsets[row];
    const bool found = (b->path_offsets || !b->valid[row]) && replay_edge(b, row, &why);
    b->failure_times[row] = b->valid[row] ? INFINITY : b->replay->seconds;
    if (!b->valid[row])
        b->reasons[row] = found ? kb_answer_text(b->result, why.message)
                                : "the robot comes nearer to an obstacle or a bound than the "
                                  "planners' test allows";
}

static kb_status fail_if_cancelled(const batch *b, kb_error *error)
{
    if (kb_is_cancelled(b->def->cancel))
        return kb_fail(error, KB_FAILED, "the propagation was cancelled");
    return KB_OK;
}

static kb_status propagate(batch *b, size_t path_rows, kb_error *error)
{
    KB_TRY(allocate(b, path_rows, error));
    KB_TRY(prepare(b, error));
    kb_edges *edges = &b->scenario->edges;
    for (size_t row = 0; row < b->def->count;) {
        KB_TRY(fail_if_cancelled(b, error));
        for (edges->count = 0; edges->count < edges->capacity && row < b->def->count;)
            ask(b, row++, edges);
        if (edges->count > 0)
            kb_propagate(b->scenario->simulator, edges);
        for (size_t i = 0; i < edges->count; i++)
            answer(b, &edges->edge[i]);
    }
    for (size_t row = 0; row < b->def->count; row++) {
        for (size_t i = 0; !b->valid[row] && i < b->state_size; i++)
            b->states[row * b->state_size + i] = NAN;
        if (!b->reasons)
            continue;
        KB_TRY(fail_if_cancelled(b, error));
        explain(b, row);
    }
    return KB_OK;
}

kb_status kb_scenario_propagate(kb_scenario *scenario, const kb_edges_def *given,
                                kb_propagation **propagation, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE_OUTPUT(propagation);
    KB_REQUIRE(scenario);
    KB_TAKE_DEF(kb_edges_def, def, given);
    size_t path_rows = 0;
    KB_TRY(check_edges(scenario, &def, &path_rows, error));
    batch b = {scenario, &scenario->current.problem, &def, scenario->loaded->state_size,
               .result = kb_answer_create(sizeof *b.result)};
    kb_status status = b.result ? propagate(&b, path_rows, error) : kb_fail_memory(error);
    kb_replay_destroy(b.replay);
    *propagation = kb_answer_finish(b.result, &status, error);
    return status;
}

void kb_propagation_free(kb_propagation *propagation)
{
    kb_answer_free(propagation);
}
