/* Takes a caller's states, and tests them. */
#include "library/scenario.h"

static double length_of(const double *q)
{
    return sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
}

kb_status kb_check_states(const kb_scenario *scenario, const double *states, size_t count,
                          size_t state_size, const char *name, kb_error *error)
{
    KB_TRY(kb_check_loan(scenario, error));
    const kb_problem *problem = &scenario->current.problem;
    const size_t named = problem->states.size, whole = scenario->loaded->state_size;
    if (state_size != named && state_size != whole)
        return kb_fail(error, KB_BAD_INPUT,
                       "`state_size` is %zu, but the %s has %zu coordinates, and %zu in a whole "
                       "state",
                       state_size, problem->robot->model->name, named, whole);
    KB_TRY(kb_check_numbers(states, count, state_size, name, error));
    const int attitude = kb_space_attitude(&problem->states);
    for (size_t i = 0; attitude >= 0 && i < count; i++) {
        const size_t at = i * state_size + (size_t)attitude;
        if (fabs(length_of(states + at) - 1) > 0.02)
            return kb_fail(error, KB_BAD_INPUT,
                           "%s[%zu] must begin a unit quaternion, but its length is %g", name, at,
                           length_of(states + at));
    }
    return KB_OK;
}

/* A state that the library gave keeps its bits. */
void kb_take_state(const kb_space *space, const double *given, size_t size, double *state)
{
    memcpy(state, given, size * sizeof *state);
    for (size_t i = 0; i < space->size; i++) {
        const kb_coordinate_kind kind = space->coordinates[i].kind;
        if (kind == KB_ANGLE && fabs(state[i]) > KB_PI + 1e-14)
            state[i] = kb_wrap(kb_wrap(state[i]));
        if (kind != KB_ATTITUDE)
            continue;
        const double length = length_of(state + i);
        for (size_t k = 0; k < 4 && fabs(length - 1) > 1e-14; k++)
            state[i + k] /= length;
        i += 3;
    }
}

static kb_status test_each(kb_replay *replay, const kb_states_def *def, kb_validity *result,
                           kb_error *error)
{
    bool *valid = kb_answer_array(result, def->count, sizeof *valid);
    double *clearances = kb_answer_array(result, def->count, sizeof *clearances);
    const char **reasons = kb_answer_array(result, def->count, sizeof *reasons);
    KB_TRY(kb_answer_status(result, error));
    *result = (kb_validity){def->count, valid, clearances, reasons};

    for (size_t i = 0; i < def->count; i++) {
        kb_error why;
        kb_take_state(&replay->problem->states, def->states + i * def->state_size, def->state_size,
                      replay->state);
        kb_replay_restart(replay, replay->state, def->state_size);
        valid[i] = !kb_replay_fault(replay, &why);
        clearances[i] = kb_replay_clearance(replay);
        if (!valid[i]) {
            kb_error_prefix(&why, "the robot ");
            reasons[i] = kb_answer_text(result, why.message);
        }
    }
    return KB_OK;
}

kb_status kb_scenario_test_states(const kb_scenario *scenario, const kb_states_def *given,
                                  kb_validity **validity, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE_OUTPUT(validity);
    KB_REQUIRE(scenario);
    KB_TAKE_DEF(kb_states_def, def, given);
    KB_TRY(kb_check_states(scenario, def.states, def.count, def.state_size, "states", error));
    kb_replay *replay = NULL;
    KB_TRY(kb_scenario_replay(scenario, &replay, error));
    kb_validity *result = kb_answer_create(sizeof *result);
    kb_status status = result ? test_each(replay, &def, result, error) : kb_fail_memory(error);
    kb_replay_destroy(replay);
    *validity = kb_answer_finish(result, &status, error);
    return status;
}

void kb_validity_free(kb_validity *validity)
{
    kb_answer_free(validity);
}
