#include "solve/job.h"

#include "core/base/clock.h"
#include "core/search/steering.h"
#include "physics/checker/checker.h"
#include "physics/rigid/threaded.h"
#include "planners/geometric/shorten.h"
#include "solve/episodes/run.h"
#include "solve/programs/program.h"
#include "solve/programs/session.h"
#include "solve/replays.h"
#include "solve/system/process_stats.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct run {
    const kb_job *job;
    kb_journal *journal;
    kb_tally *tally;
    kb_simulator *simulator;
    void *planner;

    double origin;  /* of the planner's clock; it moves on while that is paused */
    double held_at; /* its seconds, while an episode senses or follows */
    uint64_t rounds, rounds_a_sample;
    kb_report counted; /* the last within the budget; its plans may be gone */
    kb_plan best;      /* with the checker's cost, or an infinite one */
    kb_measurement preparation;
    kb_shortener shortener;
    bool invalid;
} run;

/* The process is the only writer, so this needs no locked instruction. */
static void beat(kb_tally *tally)
{
    const uint64_t beats = atomic_load_explicit(&tally->beats, memory_order_relaxed);
    atomic_store_explicit(&tally->beats, beats + 1, memory_order_relaxed);
}

static void pause_clock(run *r)
{
    if (r->job->program && r->planner)
        kb_session_hold(r->planner);
    r->tally->cpu_seconds = kb_tally_cpu_now(r->tally) - r->tally->cpu_origin;
    r->tally->phase = KB_CHECKING;
    beat(r->tally);
}

static void resume_clock(run *r, double seconds, double cpu_seconds)
{
    r->tally->cpu_origin = kb_tally_cpu_now(r->tally) - cpu_seconds;
    r->tally->clock_origin = r->origin = kb_now() - seconds;
    r->tally->phase = KB_PLANNING;
    beat(r->tally);
    if (r->job->program && r->planner)
        kb_session_release(r->planner);
}

/* Samples follow rounds, not seconds, so that they too repeat. When they fill their room, every
 * other one goes and they come half as often. One place stays free for the end of the run. */
static void sample_progress(run *r)
{
    kb_tally *tally = r->tally;
    if (r->rounds++ % r->rounds_a_sample != 0)
        return;
    tally->progress[tally->progress_count++] = tally->now;
    if (tally->progress_count < KB_MAX_PROGRESS_SAMPLES)
        return;
    tally->progress_count /= 2;
    for (size_t i = 0; i < tally->progress_count; i++)
        tally->progress[i] = tally->progress[2 * i];
    r->rounds_a_sample *= 2;
}

static void reject(run *r, size_t rank, const kb_verdict *verdict)
{
    r->invalid = true;
    kb_error_set(&r->tally->message, "%s", verdict->reason);
    if (verdict->edge > 0)
        kb_error_prefix(&r->tally->message, "edge %zu, at %.6g s: ", verdict->edge,
                        verdict->seconds);
    kb_error_prefix(&r->tally->message, "plan %zu failed its check: ", rank);
}

/* Checks the plans and writes them down with the checker's costs. One that fails is kept as it was
 * reported, for its author to look at. `plans` is a shallow copy of the planner's. */
static kb_status judge(run *r, kb_plan *plans, size_t count, kb_error *error)
{
    for (size_t i = 0; i < count; i++) {
        kb_verdict verdict;
        KB_TRY(kb_check_plan(r->job->problem, r->job->engine, &plans[i], &verdict, error));
        if (!verdict.valid) {
            reject(r, i + 1, &verdict);
            return kb_journal_add(r->journal, NULL, &plans[i], 1, error);
        }
        plans[i].cost = verdict.cost;
    }
    if (plans[0].cost > r->best.cost)
        return KB_OK;

    const kb_progress_sample *now = &r->tally->now;
    const kb_improvement improvement = {now->seconds, now->iterations, now->steps, plans[0].cost};
    const bool cheaper = plans[0].cost < r->best.cost;
    KB_TRY(kb_journal_add(r->journal, cheaper ? &improvement : NULL, plans, count, error));
    return kb_plan_copy(&r->best, &plans[0], error);
}

static kb_status judge_off_the_clock(run *r, const kb_report *report, kb_error *error)
{
    pause_clock(r);
    kb_plan *plans = calloc(report->plan_count, sizeof *plans);
    kb_status status = plans ? KB_OK : kb_fail_memory(error);
    if (status == KB_OK) {
        memcpy(plans, report->plans, report->plan_count * sizeof *plans);
        status = judge(r, plans, report->plan_count, error);
    }
    free(plans);

    const double seconds = r->tally->now.seconds;
    r->tally->check_seconds += kb_now() - (r->origin + seconds);
    resume_clock(r, seconds, r->tally->cpu_seconds);
    return status;
}

/* After every round, so that a crash keeps them. Names are constant, and seldom need copying. */
static void keep_measurements(run *r, const kb_report *report)
{
    size_t i = 0;
    for (; i < report->measurement_count && i < KB_MAX_MEASUREMENTS; i++) {
        kb_named_value *kept = &r->tally->measurements[i];
        if (report->measurements[i].name != r->counted.measurements[i].name)
            snprintf(kept->name, sizeof kept->name, "%s", report->measurements[i].name);
        kept->value = report->measurements[i].value;
    }
    r->tally->measurement_count = i;
}

/* Counts the round that has just ended, unless it passed the budget: then nothing of it counts, and
 * the recorded iterations alone repeat the run. Sets whether another may follow. */
static kb_status count_report(run *r, kb_report report, bool *go_on, kb_error *error)
{
    const kb_budget *budget = &r->job->budget;
    KB_TRY(kb_shorten_report(&r->shortener, r->simulator, r->job->seed, &report, error));
    const double seconds = kb_now() - r->origin;
    const uint64_t steps = r->simulator->steps;
    *go_on = false;
    if (budget->seconds > 0 && seconds > budget->seconds) {
        /* Even if it slept through most of it: that is how the run is seen to be short of CPU. */
        r->tally->seconds = budget->seconds;
        return KB_OK;
    }
    if ((budget->steps > 0 && steps > budget->steps) ||
        (budget->iterations > 0 && report.iterations > budget->iterations))
        return KB_OK;

    kb_tally *tally = r->tally;
    const char *prepared = r->counted.preparing;
    if (prepared)
        r->preparation = (kb_measurement){prepared, seconds};
    const bool idle = r->rounds > 0 && !prepared && report.iterations == r->counted.iterations;
    const bool exhausted = r->job->program ? kb_session_is_over(r->planner) : idle;
    const bool changed = report.plan_count > 0 && report.revision != r->counted.revision;
    if (r->preparation.name)
        kb_report_measure(&report, r->preparation.name, r->preparation.value);
    if (r->job->algorithm->one_edge_at_a_time)
        kb_report_measure(&report, "unbatched", 1);
    keep_measurements(r, &report);
    r->counted = report;
    tally->seconds = seconds;
    tally->now = (kb_progress_sample){seconds, report.iterations, steps, report.nodes,
                                      report.mean_node_cost};
    tally->goal_distance = report.goal_distance;
    beat(tally);
    if (!prepared && !idle)
        sample_progress(r);
    if (changed)
        KB_TRY(judge_off_the_clock(r, &report, error));
    if (r->job->program && r->best.cost < INFINITY) /* it may have asked for no edge */
        tally->goal_distance = 0;

    /* A program sends a plan after the batch that found it, so it is heard until it asks for more.
     */
    *go_on = !exhausted && !r->invalid && !tally->stop &&
             !(r->job->repeats && report.iterations >= r->job->repeated_iterations) &&
             !(budget->stop_first && r->best.cost < INFINITY) &&
             (budget->iterations == 0 || report.iterations < budget->iterations || r->job->program);
    return KB_OK;
}

static kb_status count_round(run *r, bool *go_on, kb_error *error)
{
    kb_report report = {0};
    r->job->algorithm->report(r->planner, &report);
    return count_report(r, report, go_on, error);
}

/* The next three are an episode's kb_referee. */
static void hold_clock(void *context, bool held)
{
    run *r = context;
    if (held) {
        r->held_at = kb_now() - r->origin;
        pause_clock(r);
    } else {
        resume_clock(r, r->held_at, r->tally->cpu_seconds);
    }
}

static bool goes_on(void *context)
{
    const run *r = context;
    const double limit = r->job->budget.seconds;
    beat(r->tally);
    return !r->tally->stop && (limit == 0 || kb_now() - r->origin <= limit);
}

static kb_status count_cycle(void *context, const kb_report *report, bool *counted, bool *go_on,
                             kb_error *error)
{
    run *r = context;
    KB_TRY(count_report(r, *report, go_on, error));
    *counted = r->counted.iterations == report->iterations;
    return KB_OK;
}

/* Creating the planner is on its clock; creating the simulator is not. */
static kb_status search(run *r, kb_error *error)
{
    const kb_job *job = r->job;
    const kb_planner_setup setup = {r->simulator, job->parameters, job->seed, job->algorithm};
    const uint64_t limit = job->budget.iterations > 0 ? job->budget.iterations : UINT64_MAX;
    bool go_on;

    if (job->problem->episode)
        return kb_episode_run(job, r->simulator, r->journal,
                              &(kb_referee){r, hold_clock, goes_on, count_cycle}, &r->invalid,
                              error);
    KB_TRY(job->program ? kb_session_open(job, r->simulator, r->tally, &r->planner, error)
                        : job->algorithm->create(&setup, &r->planner, error));
    KB_TRY(count_round(r, &go_on, error));
    while (go_on) {
        KB_TRY(job->algorithm->advance(r->planner, limit - r->counted.iterations, error));
        KB_TRY(count_round(r, &go_on, error));
    }
    return KB_OK;
}

static void conclude(run *r, kb_status status, const kb_error *error)
{
    kb_tally *tally = r->tally;
    tally->peak_bytes = kb_tally_own_bytes(tally, kb_process_stats_of(getpid()).peak_bytes);
    if (status != KB_OK) {
        tally->status = status == KB_NO_MEMORY ? KB_RUN_OUT_OF_MEMORY : KB_RUN_CRASHED;
        tally->message = *error;
    } else if (r->invalid) {
        tally->status = KB_RUN_INVALID;
    } else {
        tally->status = r->best.cost < INFINITY ? KB_RUN_SOLVED : KB_RUN_UNSOLVED;
        if (tally->status == KB_RUN_UNSOLVED &&
            !kb_steering_may_arrive(r->simulator, r->simulator->start))
            kb_error_set(&tally->message,
                         "no landing zone is in reach, even by the flattest glide");
    }
    tally->phase = KB_FINISHED;
    beat(tally);
}

void kb_job_perform(const kb_job *job, kb_journal *journal)
{
    run r = {.job = job,
             .journal = journal,
             .tally = journal->tally,
             .rounds_a_sample = 1,
             .best = {.cost = INFINITY}};
    kb_error error;
    kb_status status =
        kb_threaded_create(job->problem, job->engine, job->threads, &r.simulator, &error);
    if (status == KB_OK && job->program)
        status = kb_program_verify(job->program, &error);
    if (status == KB_OK) {
        resume_clock(&r, 0, 0);
        status = search(&r, &error);
        pause_clock(&r);
    }
    if (status == KB_OK)
        status = kb_measure_replays(job, r.simulator,
                                    r.best.cost < INFINITY && !r.invalid ? &r.best : NULL, r.tally,
                                    &error);
    conclude(&r, status, &error);

    if (job->epilogue && status == KB_OK) {
        const kb_finished finished = {job->algorithm, r.planner, r.simulator, r.counted.nodes,
                                      r.best.cost < INFINITY ? &r.best : NULL};
        r.tally->epilogue_status =
            kb_fail(&r.tally->epilogue_error, KB_FAILED, "the process died after its run");
        r.tally->epilogue_status = job->epilogue(job->context, &finished, &r.tally->epilogue_error);
    }
    if (r.planner)
        job->algorithm->destroy(r.planner);
    kb_simulator_destroy(r.simulator);
    kb_plan_free(&r.best);
    kb_plan_free(&r.shortener.plan);
}
