/* Dynobench's acrobot: ours with uniform links and no damping, in Euler steps. */
#include "models/acrobot.h"

/* Dynobench gives each link's inertia about its joint. */
#define INERTIA (0.33333 - 0.25)

static const kb_parameter parameters[] = {KB_ACROBOT_PARAMETERS(INERTIA, INERTIA, 9.81, 0, 10, 8),
                                          {0}};

static kb_status describe_weighted(kb_robot *robot, kb_error *error)
{
    KB_TRY(describe(robot, error));
    for (size_t i = 0; i < STATE_SIZE; i++)
        robot->states.coordinates[i].weight = i < OMEGA1 ? 0.5 : 0.2;
    return KB_OK;
}

static void step(const void *constants, const kb_lane *x, const kb_lane *u, kb_lane seconds,
                 kb_lane *next)
{
    kb_lane rate[STATE_SIZE];
    derivative(constants, x, u, rate);
    for (size_t i = 0; i < STATE_SIZE; i++)
        next[i] = x[i] + seconds * rate[i];
}

static kb_lane travel_at_old_rates(const void *constants, const kb_lane *before,
                                   const kb_lane *after, kb_lane seconds)
{
    (void)after;
    return seconds * fastest_point(constants, before);
}

KB_MODEL(acrobot_v0) = {
    .name = "acrobot_v0",
    .summary = "Dynobench's two links, driven at the elbow alone",
    .parameters = parameters,
    .state_size = STATE_SIZE,
    .control_size = 1,
    .world_dimensions = 2,
    .path_size = 2,
    .time_step = 0.01,
    .min_steps = 2,
    .max_steps = 20,
    .describe = describe_weighted,
    .step = step,
    .normalize = normalize,
    .place = place,
    .travel = travel_at_old_rates,
};
