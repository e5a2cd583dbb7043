#include "solve/run.h"

#include "core/search/cheaper.h"
#include "core/search/replacement.h"
#include "physics/checker/checker.h"
#include "problems/plugins/planner.h"
#include "solve/episodes/driver.h"
#include "solve/execution/robustness.h"
#include "solve/programs/session.h"
#include "solve/refinement.h"
#include "solve/replays.h"

#include <stdio.h>
#include <stdlib.h>

struct kb_run {
    kb_job job; /* its problem is the searcher's */
    kb_observer observer;
    kb_tally *tally;
    kb_searcher searcher;
    kb_driver *driver;
    kb_refinement refinement;
    kb_census census;
    kb_checker_cache checker;

    bool started, over, invalid;
    bool holds_driver;
    kb_error rejection; /* of the plan that was invalid */
    kb_plan *plans;     /* checked */
    size_t plan_count;
    kb_report unchecked; /* if the job defers checks: the last round's, or one with no plans */
    bool is_refined;     /* the best plan is the optimiser's */
    uint64_t invalid_offers;
    bool runs_outside;      /* a user's planner or part, or a command */
    double outside_seconds; /* in that */

    /* Of the last round that counted. */
    uint64_t iterations, revision;
    const char *preparing;

    kb_measurement preparation;
    const char *names[2][KB_MAX_RUN_MEASUREMENTS]; /* that the tally's two rounds have copied */
    uint64_t sampled_rounds, rounds_per_sample;
    kb_tally own_tally;
};

static double best_cost(const kb_run *run)
{
    return run->plan_count > 0 ? run->plans[0].cost : INFINITY;
}

static bool is_worse_than_best(const kb_run *run, const kb_plan *plan)
{
    return run->plan_count > 0 && kb_is_cheaper(kb_run_objective(run, run->plans),
                                                kb_run_objective(run, plan), KB_BY_ANY_AMOUNT);
}

static void free_plans(kb_plan *plans, size_t count)
{
    for (size_t i = 0; i < count; i++)
        kb_plan_free(&plans[i]);
    free(plans);
}

static void replace_plans(kb_run *run, kb_plan *plans, size_t count)
{
    free_plans(run->plans, run->plan_count);
    run->plans = plans;
    run->plan_count = count;
}

static void hold_driver(kb_run *run, bool held)
{
    if (run->driver->hold && held != run->holds_driver)
        run->driver->hold(run->driver, held);
    run->holds_driver = held;
}

static void pause_clock(kb_run *run, double seconds)
{
    hold_driver(run, true);
    kb_tally_pause(run->tally, seconds);
}

static void resume_clock(kb_run *run)
{
    if (run->tally->phase == KB_PLANNING)
        return;
    kb_tally_resume(run->tally);
    if (!kb_refinement_is_due(&run->refinement, run->driver->over))
        hold_driver(run, false);
}

static kb_status reject(kb_run *run, const kb_plan *plan, size_t rank, const kb_verdict *verdict,
                        kb_error *error)
{
    const kb_observer *observer = &run->observer;
    run->invalid = true;
    kb_error_set(&run->rejection, "%s", verdict->reason);
    if (verdict->edge > 0)
        kb_error_prefix(&run->rejection, "edge %zu, at %.6g s: ", verdict->edge, verdict->seconds);
    kb_error_prefix(&run->rejection, "plan %zu failed its check: ", rank);
    return observer->failed_plan ? observer->failed_plan(observer->context, plan, error) : KB_OK;
}

static kb_status check_plan(kb_run *run, const kb_plan *plan, kb_verdict *verdict, kb_error *error)
{
    return kb_check_plan_cached(run->job.problem, run->job.engine, plan, &run->checker, verdict,
                                error);
}

/* Puts copies in `checked`, with the checker's costs, up to the first that is invalid. */
static kb_status check_plans(kb_run *run, const kb_report *report, kb_plan *checked,
                             kb_error *error)
{
    for (size_t i = 0; i < report->plan_count; i++) {
        kb_verdict verdict;
        KB_TRY(check_plan(run, &report->plans[i], &verdict, error));
        if (!verdict.valid)
            return reject(run, &report->plans[i], i + 1, &verdict, error);
        KB_TRY(kb_plan_copy(&checked[i], &report->plans[i], error));
        checked[i].cost = verdict.cost;
    }
    return KB_OK;
}

static kb_status announce_plans(kb_run *run, double earlier_cost, const kb_progress_sample *now,
                                kb_error *error)
{
    const kb_observer *observer = &run->observer;
    const kb_improvement improvement = {now->seconds, now->iterations, now->steps, best_cost(run)};
    if (!observer->plans)
        return KB_OK;
    return observer->plans(observer->context,
                           improvement.cost != earlier_cost ? &improvement : NULL, run->plans,
                           run->plan_count, error);
}

static void swap_plans(kb_plan *a, kb_plan *b)
{
    const kb_plan kept = *a;
    *a = *b;
    *b = kept;
}

/* The report's plans replace the run's, if they are valid and the best is no worse. If it is worse
 * than a refined plan, that one stays, with the report's alternates. */
static kb_status take_plans(kb_run *run, const kb_report *report, const kb_progress_sample *now,
                            kb_error *error)
{
    const double earlier_cost = best_cost(run);
    kb_plan *checked = calloc(report->plan_count, sizeof *checked);
    if (!checked)
        return kb_fail_memory(error);
    const kb_status status = check_plans(run, report, checked, error);
    const bool failed = status != KB_OK || run->invalid;
    const bool worse = !failed && is_worse_than_best(run, checked);
    const bool has_alternates = report->plan_count > 1 || run->plan_count > 1;
    if (failed || (worse && !(run->is_refined && has_alternates))) {
        free_plans(checked, report->plan_count);
        return status;
    }
    if (worse)
        swap_plans(checked, run->plans);
    run->is_refined = worse;
    replace_plans(run, checked, report->plan_count);
    return announce_plans(run, earlier_cost, now, error);
}

/* The optimiser's plan replaces the best, if it is valid and no worse. An invalid one is only
 * counted, since the search's plans are none the worse for it. */
static kb_status take_offer(kb_run *run, const kb_progress_sample *now, kb_error *error)
{
    const double earlier_cost = best_cost(run);
    kb_plan *offer = &run->refinement.offer;
    kb_verdict verdict;
    run->refinement.offers = false;
    if (run->invalid || is_worse_than_best(run, offer))
        return KB_OK;
    KB_TRY(check_plan(run, offer, &verdict, error));
    run->invalid_offers += !verdict.valid;
    offer->cost = verdict.cost;
    if (!verdict.valid || is_worse_than_best(run, offer))
        return KB_OK;
    if (run->plan_count == 0) {
        kb_plan *room = calloc(1, sizeof *room);
        if (!room)
            return kb_fail_memory(error);
        replace_plans(run, room, 1);
    }
    swap_plans(offer, run->plans);
    run->is_refined = true;
    return announce_plans(run, earlier_cost, now, error);
}

/* A round is the search's or the optimiser's. `report` is NULL for the latter. */
static kb_status take_plans_off_the_clock(kb_run *run, const kb_report *report,
                                          const kb_progress_sample *now, kb_error *error)
{
    pause_clock(run, now->seconds);
    const kb_status status =
        report ? take_plans(run, report, now, error) : take_offer(run, now, error);
    run->tally->check_seconds += kb_tally_seconds(run->tally) - now->seconds;
    resume_clock(run);
    return status;
}

/* Names are constant, and seldom need copying. */
static void add_measurement(kb_run *run, kb_round *round, kb_measurement given)
{
    const size_t side = (size_t)(round - run->tally->rounds), i = round->measurement_count++;
    kb_named_value *kept = &round->measurements[i];
    if (given.name != run->names[side][i])
        snprintf(kept->name, KB_GIVEN_NAME_BYTES, "%s", given.name);
    run->names[side][i] = given.name;
    kept->value = given.value;
}

static void measure_refinement(kb_run *run, kb_round *round)
{
    const double iterations = (double)kb_refinement_iterations(&run->refinement);
    add_measurement(run, round, (kb_measurement){"refine_iterations", iterations});
    add_measurement(run, round, (kb_measurement){"refine_invalid", (double)run->invalid_offers});
}

/* A planner's own measurement of that name stands. */
static void measure_outside(kb_run *run, kb_round *round)
{
    const kb_measurement share = {"outside_share", fmin(run->outside_seconds / round->seconds, 1)};
    for (size_t i = 0; i < round->measurement_count; i++) {
        if (strcmp(round->measurements[i].name, share.name) == 0)
            return;
    }
    add_measurement(run, round, share);
}

/* Beside the last round that counted. */
static kb_round *write_round(kb_run *run, kb_report *report, double seconds)
{
    if (run->preparing)
        run->preparation = (kb_measurement){run->preparing, seconds};
    if (run->preparation.name)
        kb_report_measure(report, run->preparation.name, run->preparation.value);
    if (run->job.algorithm->one_edge_at_a_time)
        kb_report_measure(report, "unbatched", 1);

    kb_round *round = &run->tally->rounds[(run->tally->round_count + 1) % 2];
    round->measurement_count = 0;
    for (size_t i = 0; i < report->measurement_count && i < KB_MAX_MEASUREMENTS; i++)
        add_measurement(run, round, report->measurements[i]);
    if (report->knows_path_distance)
        add_measurement(run, round,
                        (kb_measurement){"goal_path_distance", report->goal_path_distance});
    round->progress =
        (kb_progress_sample){seconds, report->iterations, run->searcher.simulator->steps,
                             report->nodes, report->mean_node_cost};
    round->seconds = seconds;
    round->goal_distance = report->goal_distance;
    return round;
}

/* Samples follow rounds, not seconds, so that they too repeat. When they fill their room, every
 * other one goes and they come half as often. One place stays free for the end of the run. */
static void sample_progress(kb_run *run, const kb_round *round)
{
    kb_tally *tally = run->tally;
    if (run->sampled_rounds++ % run->rounds_per_sample != 0)
        return;
    tally->progress[tally->progress_count++] = round->progress;
    if (tally->progress_count < KB_MAX_PROGRESS_SAMPLES)
        return;
    tally->progress_count /= 2;
    for (size_t i = 0; i < tally->progress_count; i++)
        tally->progress[i] = tally->progress[2 * i];
    run->rounds_per_sample *= 2;
}

/* The round counts only once its plans are checked and the observer has them. */
static kb_status count_round(kb_run *run, kb_report *report, double seconds, kb_error *error)
{
    kb_tally *tally = run->tally;
    kb_driver *driver = run->driver;
    kb_round *round = write_round(run, report, seconds);
    const bool changed =
        report->plan_count > 0 && report->revision != run->revision && !run->job.guesses;
    if (run->job.defers_checks && (changed || run->unchecked.plan_count > 0))
        run->unchecked = *report;
    else if (changed)
        KB_TRY(take_plans_off_the_clock(run, report, &round->progress, error));
    else if (run->refinement.offers && !run->job.defers_checks)
        KB_TRY(take_plans_off_the_clock(run, NULL, &round->progress, error));
    if (run->job.refiner)
        measure_refinement(run, round);
    if (run->runs_outside)
        measure_outside(run, round);
    if (driver->count)
        KB_TRY(driver->count(driver, round, run->plan_count > 0, error));
    const uint64_t earlier = tally->round_count;
    atomic_store_explicit(&tally->round_count, earlier + 1, memory_order_release);
    kb_tally_beat(tally);

    if (earlier == 0 || (!run->preparing && report->iterations != run->iterations))
        sample_progress(run, round);
    run->iterations = report->iterations;
    run->revision = report->revision;
    run->preparing = report->preparing;
    return KB_OK;
}

static bool has_more_to_do(const kb_run *run)
{
    const kb_job *job = &run->job;
    const bool may_iterate =
        job->budget.iterations == 0 || run->iterations < job->budget.iterations;
    const bool may_search = !run->driver->over && (may_iterate || run->driver->reports_late);
    return (may_search || (may_iterate && kb_refinement_has_work(&run->refinement))) &&
           !run->invalid && !(job->repeats && run->iterations >= job->repeated_iterations) &&
           !(job->budget.stop_first && run->plan_count > 0);
}

/* Nothing counts of a round that passed the budget, so the recorded iterations repeat the run. */
static kb_status end_round(kb_run *run, kb_error *error)
{
    const kb_budget *budget = &run->job.budget;
    kb_report *report = &run->driver->report, refined;
    /* The driver's own must last through the optimiser's rounds. */
    if (run->job.refiner || run->refinement.asked_for.refiner) {
        refined = *report;
        report = &refined;
        KB_TRY(kb_refinement_apply(&run->refinement, report, error));
    }
    const double seconds = kb_tally_seconds(run->tally);
    if (budget->seconds > 0 && seconds > budget->seconds) {
        /* Even if it slept through most of it: that is how the run is seen to be short of CPU. */
        kb_tally_round(run->tally)->seconds = budget->seconds;
        return KB_OK;
    }
    if ((budget->steps > 0 && run->searcher.simulator->steps > budget->steps) ||
        (budget->iterations > 0 && report->iterations > budget->iterations))
        return KB_OK;
    KB_TRY(count_round(run, report, seconds, error));
    run->over = !has_more_to_do(run);
    return KB_OK;
}

/* The run is over unless the round ends well. */
static void begin_round(kb_run *run)
{
    run->started = run->over = true;
    resume_clock(run);
}

kb_status kb_run_advance(kb_run *run, uint64_t max_iterations, kb_error *error)
{
    if (run->over)
        return KB_OK;
    kb_driver *driver = run->driver;
    const bool first = !run->started;
    const uint64_t limit = run->job.budget.iterations > 0 ? run->job.budget.iterations : UINT64_MAX;
    if (max_iterations > limit - run->iterations)
        max_iterations = limit - run->iterations;

    begin_round(run);
    const bool refines = kb_refinement_is_due(&run->refinement, driver->over) && max_iterations > 0;
    hold_driver(run, refines); /* or another program would search on, on a second core */
    if (first)
        KB_TRY(driver->start(driver, error));
    else if (refines)
        KB_TRY(kb_refinement_advance(&run->refinement, max_iterations, error));
    else
        KB_TRY(driver->advance(driver, max_iterations, error));
    return end_round(run, error);
}

kb_status kb_run_change(kb_run *run, const kb_problem *problem, unsigned changes, kb_error *error)
{
    if (!run->driver->change)
        return kb_fail(error, KB_BAD_INPUT,
                       "the problem of a command or of an episode cannot change during its run");
    begin_round(run);
    replace_plans(run, NULL, 0);
    run->unchecked.plan_count = 0;
    run->invalid = run->is_refined = false;
    run->revision = 0;
    memset((void *)run->names, 0, sizeof run->names);
    kb_refinement_free(&run->refinement); /* while its simulator lives */
    kb_checker_cache_clear(&run->checker);
    run->searcher.problem = *problem;
    KB_TRY(run->driver->change(run->driver, changes, error));
    kb_refinement_reset(&run->refinement, &run->job, run->searcher.simulator);
    return end_round(run, error);
}

const kb_plan *kb_run_unchecked(const kb_run *run, size_t *count)
{
    const kb_plan *offer = &run->refinement.offer;
    *count = run->unchecked.plan_count;
    if (run->refinement.offers &&
        (*count == 0 ||
         kb_run_objective(run, offer) < kb_run_objective(run, run->unchecked.plans))) {
        *count = 1;
        return offer;
    }
    return *count > 0 ? run->unchecked.plans : NULL;
}

kb_status kb_run_check(kb_run *run, kb_error *error)
{
    const kb_report report = run->unchecked;
    run->unchecked.plan_count = 0;
    kb_run_pause(run);
    const kb_progress_sample *now = &kb_run_round(run)->progress;
    kb_status status = report.plan_count > 0 ? take_plans(run, &report, now, error) : KB_OK;
    if (status == KB_OK && run->refinement.offers)
        status = take_offer(run, now, error);
    run->over |= run->invalid;
    return status;
}

void kb_run_pause(kb_run *run)
{
    if (run->tally->phase == KB_PLANNING)
        pause_clock(run, kb_tally_seconds(run->tally));
}

bool kb_run_is_over(const kb_run *run)
{
    return run->over || (run->started && run->tally->stop);
}

kb_status kb_run_complete(kb_run *run, kb_error *error)
{
    kb_status status = KB_OK;
    while (status == KB_OK && !kb_run_is_over(run))
        status = kb_run_advance(run, UINT64_MAX, error);
    kb_run_pause(run);
    return status;
}

void kb_run_stop(kb_run *run, bool stop)
{
    run->tally->stop = stop;
}

const kb_plan *kb_run_plans(const kb_run *run, size_t *count)
{
    if (count)
        *count = run->plan_count;
    return run->plans;
}

double kb_run_objective(const kb_run *run, const kb_plan *plan)
{
    return kb_refinement_objective(&run->refinement, plan);
}

const kb_round *kb_run_round(const kb_run *run)
{
    return kb_tally_round(run->tally);
}

const kb_searcher *kb_run_searcher(const kb_run *run)
{
    return &run->searcher;
}

kb_run_status kb_run_outcome(const kb_run *run, kb_error *why)
{
    *why = run->invalid ? run->rejection : (kb_error){0};
    if (run->invalid)
        return KB_RUN_INVALID;
    if (run->plan_count > 0)
        return KB_RUN_SOLVED;
    if (run->driver->explain && run->driver->explain(run->driver, why))
        return KB_RUN_INVALID;
    kb_simulator *simulator = run->searcher.simulator;
    if (simulator->explain_unreachable)
        simulator->explain_unreachable(simulator, why);
    return KB_RUN_UNSOLVED;
}

kb_status kb_run_measure(kb_run *run, kb_error *error)
{
    return kb_measure_replays(&run->job, run->searcher.simulator, run->invalid ? NULL : run->plans,
                              run->tally, error);
}

kb_status kb_run_execute(kb_run *run, kb_error *error)
{
    if (!run->job.execution || run->invalid || run->plan_count == 0)
        return KB_OK;
    return kb_measure_robustness(run->job.execution, run->plans, run->job.seed, run->tally, error);
}

kb_status kb_run_diagnose(const kb_run *run, kb_diagnosis *diagnosis, kb_error *error)
{
    if (!run->census.rows || run->plan_count > 0 || run->invalid)
        return KB_OK;
    return kb_diagnose_search(&run->searcher, &run->census, &run->driver->report, diagnosis, error);
}

static kb_driver_create *driver_for(const kb_job *job)
{
    if (job->program)
        return kb_session_create;
    return job->problem->episode ? kb_episode_driver_create : kb_planner_driver_create;
}

static kb_status load(const kb_loader *loader, kb_error *error)
{
    return loader->load ? loader->load(loader->source, error) : KB_OK;
}

/* Parts that share a source load it once. */
static kb_status load_code(const kb_algorithm *algorithm, kb_error *error)
{
    const kb_replacement *const *parts = algorithm->replacements;
    for (size_t i = 0; parts && i < KB_PART_KINDS; i++) {
        bool due = parts[i] != NULL;
        for (size_t j = 0; due && j < i; j++)
            due = !parts[j] || parts[j]->loader.source != parts[i]->loader.source;
        if (due)
            KB_TRY(load(&parts[i]->loader, error));
    }
    return load(&algorithm->loader, error);
}

static kb_status set_up(kb_run *run, kb_error *error)
{
    const kb_job *job = &run->job;
    const kb_driver_setup setup = {job, &run->searcher, run->tally, &run->observer};
    KB_TRY(load_code(job->algorithm, error));
    KB_TRY(kb_searcher_create_simulator(&run->searcher, error));
    if (job->diagnoses && !job->problem->episode) {
        kb_simulator *simulator = run->searcher.simulator;
        KB_TRY(
            kb_census_init(&run->census, simulator, kb_diagnosis_sample_size(job->engine), error));
        simulator->census = &run->census;
    }
    kb_refinement_reset(&run->refinement, job, run->searcher.simulator);
    return driver_for(job)(&setup, &run->driver, error);
}

kb_status kb_run_create(const kb_job *job, const kb_observer *observer, kb_tally *tally,
                        kb_run **created, kb_error *error)
{
    kb_run *run = calloc(1, sizeof *run);
    *created = NULL;
    if (!run)
        return kb_fail_memory(error);
    run->searcher = (kb_searcher){job->algorithm,
                                  job->parameters,
                                  job->seed,
                                  job->engine,
                                  .threads = job->threads,
                                  .unpinned = job->unpinned,
                                  .problem = *job->problem};
    run->job = *job;
    run->job.problem = &run->searcher.problem;
    run->job.outside_seconds = run->searcher.outside_seconds = &run->outside_seconds;
    run->runs_outside =
        job->program || kb_is_plugin_planner(job->algorithm) || job->algorithm->replacements;
    run->observer = observer ? *observer : (kb_observer){0};
    run->tally = tally ? tally : &run->own_tally;
    run->tally->rounds[0].goal_distance = NAN;
    run->rounds_per_sample = 1;
    const kb_status status = set_up(run, error);
    if (status == KB_OK)
        *created = run;
    else
        kb_run_destroy(run);
    return status;
}

void kb_run_destroy(kb_run *run)
{
    if (!run)
        return;
    kb_refinement_free(&run->refinement);
    if (run->driver)
        run->driver->destroy(run->driver);
    kb_searcher_free(&run->searcher);
    kb_census_free(&run->census);
    kb_checker_cache_clear(&run->checker);
    replace_plans(run, NULL, 0);
    free(run);
}
