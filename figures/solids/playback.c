#include "figures/solids/playback.h"

#include "physics/rigid/rigid.h"

#include <stdlib.h>
#include <string.h>

static void keep(kb_playback *p, const kb_replay *replay)
{
    kb_timed_state *moment = &p->moments[p->count];
    moment->seconds = replay->seconds;
    memcpy(moment->state, replay->state, replay->problem->states.size * sizeof *moment->state);
    kb_visual_model_place(p->model, replay->state, kb_replay_joints(replay),
                          p->poses + p->count++ * p->model->body_count);
}

static bool is_sane(const kb_replay *replay)
{
    return !replay->blown_up &&
           kb_inner_product(replay->state, replay->state, replay->problem->states.size) < 1e30;
}

kb_status kb_playback_create(kb_playback *playback, const kb_visual_model *model,
                             const kb_engine *engine, const kb_plan *plan, double until,
                             size_t max_count, kb_error *error)
{
    const size_t room = plan->edge_count > 0 ? max_count + 2 : 1;
    *playback = (kb_playback){model, 0, calloc(room, sizeof *playback->moments),
                              calloc(room * model->body_count + 1, sizeof *playback->poses)};
    if (!playback->moments || !playback->poses)
        return kb_fail_memory(error);
    double duration = 0;
    for (size_t i = 0; i < plan->edge_count; i++)
        duration += plan->durations[i];
    const double spacing = fmin(duration, until) / (double)max_count;

    kb_replay *replay = NULL;
    KB_TRY(engine->create_replay(model->problem, &replay, error));
    keep(playback, replay);
    for (size_t edges = 0;
         replay->seconds < until && kb_replay_follow(replay, plan, &edges) && is_sane(replay);) {
        if (replay->seconds > kb_playback_end(playback)->seconds + spacing &&
            playback->count + 1 < room)
            keep(playback, replay);
    }
    if (replay->seconds > kb_playback_end(playback)->seconds && is_sane(replay))
        keep(playback, replay);
    kb_replay_destroy(replay);
    return KB_OK;
}

void kb_playback_free(kb_playback *playback)
{
    free(playback->moments);
    free(playback->poses);
    *playback = (kb_playback){0};
}

/* Of two quaternions, the short way round. */
static void blend_attitudes(const double *a, const double *b, double share, double *blend)
{
    const double sign = kb_inner_product(a, b, 4) < 0 ? -1 : 1;
    for (size_t i = 0; i < 4; i++)
        blend[i] = a[i] + share * (sign * b[i] - a[i]);
    kb_rescale_attitude(blend);
}

size_t kb_playback_at(const kb_playback *playback, double seconds, kb_timed_state *moment,
                      kb_transform *poses)
{
    const kb_problem *problem = playback->model->problem;
    size_t passed = 1;
    while (passed < playback->count && playback->moments[passed].seconds <= seconds)
        passed++;
    const size_t next = passed < playback->count ? passed : passed - 1;
    const kb_timed_state *a = &playback->moments[passed - 1], *b = &playback->moments[next];
    const double share = a == b ? 0 : (seconds - a->seconds) / (b->seconds - a->seconds);
    *moment = (kb_timed_state){.seconds = a == b ? a->seconds : seconds};
    for (size_t i = 0; i < problem->states.size; i++)
        moment->state[i] =
            a->state[i] + share * kb_problem_difference(problem, i, b->state[i], a->state[i]);

    const kb_transform *from = kb_playback_poses(playback, passed - 1),
                       *to = kb_playback_poses(playback, next);
    for (size_t i = 0; i < playback->model->body_count; i++) {
        double q[3][4];
        kb_rotation_store(from[i].attitude, q[0]);
        kb_rotation_store(to[i].attitude, q[1]);
        blend_attitudes(q[0], q[1], share, q[2]);
        poses[i] = (kb_transform){
            kb_plus(from[i].position, kb_times(share, kb_minus(to[i].position, from[i].position))),
            kb_rotation_of(q[2])};
    }
    return passed;
}
