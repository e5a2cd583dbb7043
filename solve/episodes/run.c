#include "solve/episodes/run.h"

#include "solve/episodes/mission.h"

typedef struct episode_run {
    const kb_referee *referee;
    kb_simulator *simulator;
    kb_journal *journal;
    kb_mission *mission;
    kb_plan driven;
    uint64_t cycles, iterations, nodes, distances;
    double distance_sum, nearest;
    bool counted, go_on; /* of the last round */
} episode_run;

static kb_status count(episode_run *r, kb_error *error)
{
    const kb_trail *trail = &r->mission->trail;
    r->nearest =
        fmin(r->nearest, kb_problem_goal_distance(r->mission->problem, trail->replay->state));
    kb_report report = {.iterations = r->iterations,
                        .nodes = r->nodes,
                        .mean_node_cost = NAN,
                        .goal_distance = r->nearest,
                        .plans = &r->driven,
                        .plan_count = trail->ending == KB_ARRIVED,
                        .revision = trail->ending == KB_ARRIVED};
    kb_report_measure(&report, "cycles", (double)r->cycles);
    kb_report_measure(&report, "collided", trail->ending == KB_COLLIDED);
    if (r->distances > 0)
        kb_report_measure(&report, "mean_mhd", r->distance_sum / (double)r->distances);
    r->simulator->steps = r->mission->searcher->steps;
    if (trail->ending != KB_UNDER_WAY)
        KB_TRY(kb_trail_to_plan(trail, &r->driven, error));
    return r->referee->count(r->referee->context, &report, &r->counted, &r->go_on, error);
}

static kb_status off_the_clock(episode_run *r, kb_status (*part)(kb_mission *, kb_error *),
                               kb_error *error)
{
    r->referee->hold_clock(r->referee->context, true);
    const kb_status status = part(r->mission, error);
    r->referee->hold_clock(r->referee->context, false);
    return status;
}

static kb_status take_cycle(episode_run *r, kb_error *error)
{
    const kb_cycle *cycle = &r->mission->cycle;
    KB_TRY(off_the_clock(r, kb_mission_sense, error));
    KB_TRY(kb_mission_plan(r->mission, error));
    KB_TRY(off_the_clock(r, kb_mission_follow, error));

    r->iterations += kb_mission_iterations(r->mission);
    r->cycles++;
    r->nodes = cycle->nodes;
    r->distances += isnan(cycle->mhd) ? 0 : 1;
    r->distance_sum += isnan(cycle->mhd) ? 0 : cycle->mhd;
    KB_TRY(count(r, error));
    return r->counted ? kb_journal_add_cycle(r->journal, cycle, error) : KB_OK;
}

/* A path that ends badly is stored too, with no cost, to be drawn or checked. */
static kb_status explain(episode_run *r, bool *invalid, kb_error *error)
{
    const kb_trail *trail = &r->mission->trail;
    kb_error *message = &r->journal->tally->message;
    if (r->counted && trail->ending == KB_ARRIVED)
        return KB_OK;
    if (!r->counted || trail->ending == KB_UNDER_WAY) {
        kb_error_set(message, "the run ended before the episode did: its budget is for all the "
                              "cycles together, so raise it");
        return KB_OK;
    }
    *message = trail->why;
    *invalid = trail->ending == KB_MISLED;
    if (*invalid)
        kb_error_prefix(message,
                        "the plan of cycle %llu failed its check: ", (unsigned long long)r->cycles);
    return r->driven.edge_count > 0 ? kb_journal_add(r->journal, NULL, &r->driven, 1, error)
                                    : KB_OK;
}

static kb_status perform(episode_run *r, const kb_job *job, bool *invalid, kb_error *error)
{
    const kb_referee *referee = r->referee;
    referee->hold_clock(referee->context, true);
    const kb_status status =
        kb_mission_create(job, (kb_pulse){referee->goes_on, referee->context}, &r->mission, error);
    referee->hold_clock(referee->context, false);
    KB_TRY(status);
    KB_TRY(count(r, error));
    while (r->go_on && r->mission->trail.ending == KB_UNDER_WAY)
        KB_TRY(take_cycle(r, error));
    return explain(r, invalid, error);
}

kb_status kb_episode_run(const kb_job *job, kb_simulator *simulator, kb_journal *journal,
                         const kb_referee *referee, bool *invalid, kb_error *error)
{
    episode_run r = {referee, simulator, journal, .nearest = INFINITY};
    const kb_status status = perform(&r, job, invalid, error);
    kb_mission_destroy(r.mission);
    kb_plan_free(&r.driven);
    return status;
}
