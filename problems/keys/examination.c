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
