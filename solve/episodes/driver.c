#include "solve/episodes/driver.h"

#include "solve/episodes/mission.h"

#include <stdlib.h>

typedef struct episode_driver {
    kb_driver driver;
    kb_driver_setup setup;
    kb_mission *mission;
    kb_plan driven;
    uint64_t cycles, iterations, nodes, distances;
    double distance_sum, nearest;
    kb_ending counted_ending; /* as of the last round that counted */
} episode_driver;

static kb_status update_report(kb_driver *driver, kb_error *error)
{
    episode_driver *d = (episode_driver *)driver;
    const kb_trail *trail = &d->mission->trail;
    kb_report *report = &driver->report;
    d->nearest =
        fmin(d->nearest, kb_problem_goal_distance(d->mission->problem, trail->replay->state));
    *report = (kb_report){.iterations = d->iterations,
                          .nodes = d->nodes,
                          .mean_node_cost = NAN,
                          .goal_distance = d->nearest,
                          .plans = &d->driven,
                          .plan_count = trail->ending == KB_ARRIVED,
                          .revision = trail->ending == KB_ARRIVED};
    kb_report_measure(report, "cycles", (double)d->cycles);
    kb_report_measure(report, "collided", trail->ending == KB_COLLIDED);
    if (d->distances > 0)
        kb_report_measure(report, "mean_mhd", d->distance_sum / (double)d->distances);
    d->setup.searcher->simulator->steps = d->mission->searcher->steps;
    driver->over = trail->ending != KB_UNDER_WAY;
    return driver->over ? kb_trail_to_plan(trail, &d->driven, error) : KB_OK;
}

static kb_status off_the_clock(episode_driver *d, kb_status (*part)(kb_mission *, kb_error *),
                               kb_error *error)
{
    kb_tally *tally = d->setup.tally;
    kb_tally_pause(tally, kb_tally_seconds(tally));
    const kb_status status = part(d->mission, error);
    kb_tally_resume(tally);
    return status;
}

static kb_status advance(kb_driver *driver, uint64_t max_iterations, kb_error *error)
{
    (void)max_iterations; /* a cycle is not cut short */
    episode_driver *d = (episode_driver *)driver;
    const kb_cycle *cycle = &d->mission->cycle;
    KB_TRY(off_the_clock(d, kb_mission_sense, error));
    KB_TRY(kb_mission_plan(d->mission, error));
    KB_TRY(off_the_clock(d, kb_mission_follow, error));

    d->iterations += kb_mission_iterations(d->mission);
    d->cycles++;
    d->nodes = cycle->nodes;
    d->distances += isnan(cycle->mhd) ? 0 : 1;
    d->distance_sum += isnan(cycle->mhd) ? 0 : cycle->mhd;
    return update_report(driver, error);
}

/* A path that ends badly is passed on too, with no cost, to be drawn or checked. */
static kb_status count(kb_driver *driver, kb_round *round, bool solved, kb_error *error)
{
    (void)round, (void)solved;
    episode_driver *d = (episode_driver *)driver;
    const kb_observer *observer = d->setup.observer;
    if (d->counted_ending != KB_UNDER_WAY) /* the round was a refiner's */
        return KB_OK;
    d->counted_ending = d->mission->trail.ending;
    if (d->cycles > 0 && observer->cycle)
        KB_TRY(observer->cycle(observer->context, &d->mission->cycle, error));
    if (d->counted_ending != KB_ARRIVED && d->driven.edge_count > 0 && observer->failed_plan)
        return observer->failed_plan(observer->context, &d->driven, error);
    return KB_OK;
}

static bool explain(const kb_driver *driver, kb_error *why)
{
    const episode_driver *d = (const episode_driver *)driver;
    if (d->counted_ending == KB_UNDER_WAY) {
        kb_error_set(why, "the run ended before the episode did: its budget is for all the "
                          "cycles together, so raise it");
        return false;
    }
    *why = d->mission->trail.why;
    if (d->counted_ending != KB_MISLED)
        return false;
    kb_error_prefix(why,
                    "the plan of cycle %llu failed its check: ", (unsigned long long)d->cycles);
    return true;
}

/* Between the rounds of a cycle's search. */
static bool goes_on(void *context)
{
    const kb_driver_setup *setup = context;
    const double limit = setup->job->budget.seconds;
    kb_tally_beat(setup->tally);
    return !setup->tally->stop && (limit == 0 || kb_tally_seconds(setup->tally) <= limit);
}

static void destroy(kb_driver *driver)
{
    episode_driver *d = (episode_driver *)driver;
    kb_mission_destroy(d->mission);
    kb_plan_free(&d->driven);
    free(d);
}

kb_status kb_episode_driver_create(const kb_driver_setup *setup, kb_driver **driver,
                                   kb_error *error)
{
    episode_driver *d = malloc(sizeof *d);
    if (!d)
        return kb_fail_memory(error);
    *d = (episode_driver){{.start = update_report,
                           .advance = advance,
                           .destroy = destroy,
                           .count = count,
                           .explain = explain},
                          *setup,
                          .nearest = INFINITY,
                          .counted_ending = KB_UNDER_WAY};
    *driver = &d->driver;
    return kb_mission_create(setup->job, (kb_pulse){goes_on, &d->setup}, &d->mission, error);
}
