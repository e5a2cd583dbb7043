#include "solve/replays.h"

#include "core/base/json.h"
#include "core/system/clock.h"
#include "physics/checker/transfer.h"
#include "planners/geometric/path.h"

static const char *entry_at(const void *unused, size_t index)
{
    return index == 0 ? "fine" : kb_engine_name_at(unused, index - 1);
}

kb_status kb_read_replays(const kb_yaml *value, unsigned *engines, kb_error *error)
{
    *engines = 0;
    for (size_t i = 0; i < kb_yaml_item_count(value); i++) {
        size_t index = 0;
        const char *version;
        KB_TRY(kb_yaml_name(kb_yaml_item(value, i), "engine", NULL, entry_at, NULL, &index, error));
        if (index > 0)
            KB_TRY(kb_engine_version(kb_engine_at(index - 1), &version, error));
        *engines |= index > 0 ? 1U << (index - 1) : KB_REPLAY_FINE;
    }
    return KB_OK;
}

void kb_write_replays(kb_text *json, unsigned engines)
{
    if (engines == 0)
        return;
    kb_json_raw(json, "replay", "[");
    for (size_t i = 0; kb_engine_at(i); i++) {
        if (engines >> i & 1)
            kb_json_string(json, NULL, kb_engine_at(i)->name);
    }
    if (engines & KB_REPLAY_FINE)
        kb_json_string(json, NULL, entry_at(NULL, 0));
    kb_json_close(json, "]");
}

/* An engine that cannot take the robot or its world records nothing. */
static kb_status replay_on(const kb_job *job, const char *entry, const kb_problem *problem,
                           const kb_engine *engine, const kb_plan *plan, kb_tally *tally,
                           kb_error *error)
{
    kb_verdict verdict = {.valid = true, .cost = plan->cost}; /* its own engine has checked it */
    kb_drift drift = {0};
    kb_status status = kb_engine_check_model(engine, job->problem->robot->model, error);
    if (status == KB_OK && (engine != job->engine || problem != job->problem))
        status = kb_check_transfer(problem, engine, plan, &verdict, &drift, error);
    if (status != KB_OK)
        return status == KB_BAD_INPUT ? KB_OK : status;

    kb_tally_record(tally, verdict.valid, "replay_%s_valid", entry);
    if (verdict.valid)
        kb_tally_record(tally, verdict.cost, "replay_%s_cost", entry);
    if (!isnan(drift.max_gap))
        kb_tally_record(tally, drift.max_gap, "replay_%s_drift", entry);
    if (drift.edge > 0)
        kb_tally_record(tally, drift.seconds, "replay_%s_departure_seconds", entry);
    return KB_OK;
}

static kb_status replay(const kb_job *job, const kb_plan *plan, kb_tally *tally, kb_error *error)
{
    if (job->engine->find_backend) {
        kb_drift drift;
        KB_TRY(kb_measure_drift(job->problem, job->engine, plan, true, &drift, error));
        if (!isnan(drift.max_gap))
            kb_tally_record(tally, drift.max_gap, "open_loop_drift");
    }
    for (size_t i = 0; kb_engine_at(i); i++) {
        if (job->replays >> i & 1)
            KB_TRY(replay_on(job, kb_engine_at(i)->name, job->problem, kb_engine_at(i), plan, tally,
                             error));
    }
    if (!(job->replays & KB_REPLAY_FINE))
        return KB_OK;
    const kb_problem fine = kb_problem_at_fine_step(job->problem, job->engine);
    return replay_on(job, "fine", &fine, job->engine, plan, tally, error);
}

kb_status kb_measure_replays(const kb_job *job, const kb_simulator *simulator, const kb_plan *plan,
                             kb_tally *tally, kb_error *error)
{
    if (job->engine->find_backend)
        kb_tally_record(tally, (double)simulator->blowups, "blowups");
    const kb_paths *paths = kb_paths_of(simulator);
    if (paths)
        kb_tally_record(tally, (double)kb_tally_round(tally)->progress.steps, "collision_checks");
    if (!plan)
        return KB_OK;
    const double began = kb_now();
    if (paths) {
        const double useful = paths->useful_ratio(simulator, plan);
        kb_tally_record(tally, kb_plan_length(plan), "path_length");
        if (!isnan(useful))
            kb_tally_record(tally, useful, "useful_ratio");
    }
    const kb_status status = replay(job, plan, tally, error);
    tally->check_seconds += kb_now() - began;
    return status;
}
