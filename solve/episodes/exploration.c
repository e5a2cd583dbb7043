#include "solve/episodes/exploration.h"

#include "models/ugv.h"

#include <stdlib.h>

extern const kb_algorithm kb_keasl;

static const double steering_interval = 0.1; /* seconds */

static kb_place place_of(const kb_exploration *e)
{
    return e->vehicle->place(e->mission.trail.replay->state);
}

static kb_status sense(kb_mission *mission, kb_error *error)
{
    (void)error;
    kb_exploration *e = (kb_exploration *)mission;
    const kb_place robot = place_of(e);
    kb_sensor_scan(&e->sensor, robot);
    mission->cycle.x = robot.x;
    mission->cycle.y = robot.y;
    mission->cycle.theta = robot.theta;
    mission->cycle.sensed_cells = e->sensor.sensed_cells;
    return KB_OK;
}

static kb_status plan(kb_mission *mission, kb_error *error)
{
    kb_exploration *e = (kb_exploration *)mission;
    kb_sensor_inflate(&e->sensor);
    const kb_status status = kb_navigator_plan(&e->navigator, place_of(e), &mission->cycle, error);
    if (status != KB_BAD_INPUT)
        return status;
    mission->trail.ending = KB_MISLED;
    mission->trail.why = *error;
    return KB_OK;
}

static kb_status track(kb_exploration *e, const kb_course *course, kb_error *error)
{
    kb_mission *mission = &e->mission;
    const kb_problem *problem = mission->problem;
    const uint64_t interval = kb_mission_steps(mission, steering_interval);
    uint64_t left = kb_mission_steps(mission, problem->episode->period);
    e->tracker.progress = 0;
    while (left > 0 && mission->trail.ending == KB_UNDER_WAY) {
        const uint64_t steps = left < interval ? left : interval;
        const double seconds = (double)steps * problem->time_step;
        const kb_twist twist = kb_tracker_steer(&e->tracker, course, place_of(e), seconds);
        double control[KB_MAX_COORDINATES];
        e->vehicle->steer(problem->robot, mission->trail.replay->state, twist.speed,
                          twist.turn_rate, control);
        kb_space_clamp(&problem->controls, control);
        KB_TRY(kb_trail_hold(&mission->trail, control, seconds, true, error));
        left -= steps;
    }
    return KB_OK;
}

static kb_status follow(kb_mission *mission, kb_error *error)
{
    kb_exploration *e = (kb_exploration *)mission;
    const kb_navigator *navigator = &e->navigator;
    if (navigator->course.count > 0 && navigator->previous.count > 0)
        mission->cycle.mhd = kb_course_distance(&navigator->course, &navigator->previous);
    if (!mission->problem->episode->recorded)
        return track(e, &navigator->course, error);
    kb_cycle unrecorded = kb_cycle_blank();
    KB_TRY(kb_navigator_plan(&e->driver, place_of(e), &unrecorded, error));
    return track(e, &e->driver.course, error);
}

static void release(kb_mission *mission)
{
    kb_exploration *e = (kb_exploration *)mission;
    kb_navigator_free(&e->navigator);
    kb_navigator_free(&e->driver);
    kb_sensor_free(&e->sensor);
}

kb_status kb_exploration_create(const kb_problem *problem, const kb_searcher *searcher,
                                kb_mission **mission, kb_error *error)
{
    kb_exploration *e = calloc(1, sizeof *e);
    if (!e)
        return kb_fail_memory(error);
    e->mission = (kb_mission){.searcher = &e->navigator.searcher,
                              .sense = sense,
                              .plan = plan,
                              .follow = follow,
                              .release = release};
    *mission = &e->mission;
    e->vehicle = problem->robot->model->vehicle;
    e->tracker =
        (kb_tracker){problem->episode, &e->sensor.truth, kb_ugv_limits(searcher->problem.robot),
                     .random = kb_random_seeded(searcher->seed, 102)};
    kb_navigator_init(&e->navigator, searcher, &e->sensor.belief);

    /* With no limit of its own, it drives alike whatever the run's planner and budget. */
    kb_parameters_default(kb_keasl.parameters, &searcher->problem, e->driver_parameters);
    const kb_searcher driver = {&kb_keasl, e->driver_parameters, .engine = searcher->engine,
                                .problem = searcher->problem};
    kb_navigator_init(&e->driver, &driver, &e->sensor.belief);
    return kb_sensor_init(&e->sensor, problem, searcher->seed, error);
}
