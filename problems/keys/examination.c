#include "problems/keys/examination.h"

#include "core/system/clock.h"
#include "core/system/isolate.h"
#include "physics/checker/checker.h"
#include "physics/survey.h"
#include "problems/keys/moveit.h"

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

/* An arm's simulator refuses a start that the capsules around its meshes rule out. */
static bool only_capsules_touch(const kb_resolved_problem *resolved, const kb_goal *goal,
                                kb_error *why)
{
    kb_problem there = resolved->problem;
    for (size_t i = 0; i < kb_own_size(&there); i++) {
        if (goal->metric.weights[i] == 0)
            return false;
        there.start[i] = goal->state[i];
    }
    kb_simulator *simulator = NULL;
    const kb_status status = resolved->engine->create_simulator(&there, &simulator, why);
    if (status == KB_OK)
        kb_simulator_destroy(simulator);
    kb_error ignored;
    return status == KB_BAD_INPUT && kb_check_start(&there, resolved->engine, &ignored) == KB_OK;
}

kb_status kb_warn_of_covered_goal(const kb_problem_reader *in, kb_error *error)
{
    enum { MAX_GOALS = 16 };
    static const char prefix[] = "at the start, ";
    kb_resolved_problem *resolved = in->resolved;
    if (!resolved->meshes || resolved->engine->find_backend || resolved->problem.added_size > 0)
        return KB_OK;
    for (size_t i = 0; i < resolved->problem.goal_count && i < MAX_GOALS; i++) {
        kb_error why;
        if (only_capsules_touch(resolved, &resolved->problem.goals[i], &why) &&
            strncmp(why.message, prefix, strlen(prefix)) == 0)
            return kb_problem_warn(resolved, error,
                                   "goal %zu may be out of reach: at its centre the meshes are "
                                   "clear, but %s",
                                   i + 1, why.message + strlen(prefix));
    }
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
