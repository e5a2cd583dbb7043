#include "problems/keys/examination.h"

#include "core/system/clock.h"
#include "core/system/isolate.h"
#include "physics/checker/checker.h"
#include "physics/survey.h"
#include "problems/keys/robots/moveit.h"

kb_status kb_examine(const kb_resolved_problem *resolved, const kb_yaml *map, kb_examination *found,
                     kb_error *error)
{
    const kb_engine *engine = resolved->engine;
    kb_problem problem = resolved->problem;
    problem.rules.bounds_at_ends = true; /* for the survey */
    if (resolved->moveit)
        KB_TRY(kb_check_request(resolved, error));
    const kb_yaml *start = kb_yaml_get(map, "start");
    KB_TRY(kb_yaml_blame(start ? start : kb_yaml_get(map, "robot"),
                         kb_check_start(&problem, engine, error), error));

    kb_simulator *simulator = NULL;
    const double before = kb_clock(CLOCK_THREAD_CPUTIME_ID);
    KB_TRY(kb_yaml_blame(map, engine->create_simulator(&problem, &simulator, error), error));
    const double seconds = kb_clock(CLOCK_THREAD_CPUTIME_ID) - before;
    kb_extent visited;
    const kb_status status = kb_survey_on(simulator, &problem, engine, &visited, error);
    *found = (kb_examination){problem.batch, problem.edge_length, simulator->capabilities, seconds,
                              visited};
    kb_simulator_destroy(simulator);
    return status;
}

void kb_examination_apply(const kb_examination *found, kb_resolved_problem *resolved)
{
    resolved->problem.batch = found->batch;
    resolved->problem.edge_length = found->edge_length;
    resolved->capabilities = found->capabilities;
    resolved->setup_seconds = found->setup_seconds;
    kb_narrow_controls(&resolved->problem);
    kb_narrow_states(&resolved->problem, &found->visited);
}

static const char *after(const char *prefix, const kb_error *error)
{
    const size_t length = strlen(prefix);
    return error->message + (strncmp(error->message, prefix, length) == 0 ? length : 0);
}

/* Tries the centre as a start: the checker goes by the triangles, the simulator by the capsules. */
static kb_status warn_of_goal(kb_resolved_problem *resolved, size_t index, kb_error *error)
{
    kb_problem there = resolved->problem;
    for (size_t i = 0; i < kb_own_size(&there); i++) {
        if (there.goals[index].metric.weights[i] == 0)
            return KB_OK;
        there.start[i] = there.goals[index].state[i];
    }
    kb_error why;
    if (kb_check_start(&there, resolved->engine, &why) == KB_BAD_INPUT)
        return kb_problem_warn(resolved, error, "goal %zu may be out of reach: its centre %s",
                               index + 1, after("the start ", &why));
    kb_simulator *simulator = NULL;
    const kb_status status = resolved->engine->create_simulator(&there, &simulator, &why);
    if (status == KB_OK)
        kb_simulator_destroy(simulator);
    if (status != KB_BAD_INPUT)
        return KB_OK;
    return kb_problem_warn(
        resolved, error, "goal %zu may be out of reach: at its centre the meshes are clear, but %s",
        index + 1, after("at the start, ", &why));
}

kb_status kb_warn_of_covered_goal(const kb_problem_reader *in, kb_error *error)
{
    enum { MAX_GOALS = 16 };
    kb_resolved_problem *resolved = in->resolved;
    if (!resolved->meshes || resolved->robot.model->assemble || resolved->problem.added_size > 0)
        return KB_OK;
    for (size_t i = 0; i < resolved->problem.goal_count && i < MAX_GOALS; i++)
        KB_TRY(warn_of_goal(resolved, i, error));
    return KB_OK;
}

static kb_status check_start(const void *context, size_t index, void *results, kb_error *error)
{
    (void)index, (void)results;
    const kb_resolved_problem *resolved = context;
    return kb_check_start(&resolved->problem, resolved->engine, error);
}

kb_status kb_check_start_apart(const kb_resolved_problem *resolved, kb_files *files,
                               kb_error *error)
{
    if (!files->engines_apart)
        return check_start(resolved, 0, NULL, error);
    const kb_status status = kb_isolate(&(kb_isolated){.call = check_start, .context = resolved},
                                        &(size_t){0}, 1, error);
    files->engine_failed = status == KB_FAILED;
    return status;
}
