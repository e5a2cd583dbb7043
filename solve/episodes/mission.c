#include "solve/episodes/mission.h"

#include "core/system/clock.h"

#include <stdlib.h>

kb_status kb_mission_create(const kb_job *job, kb_pulse pulse, kb_mission **mission,
                            kb_error *error)
{
    const kb_episode *episode = job->problem->episode;
    const kb_resolved_problem *stand_in = episode->stand_in;
    kb_searcher searcher = {.algorithm = job->algorithm,
                            .parameters = job->parameters,
                            .seed = job->seed,
                            .iterations = episode->cycle_iterations,
                            .seconds = episode->cycle_time,
                            .pulse = pulse,
                            .outside_seconds = job->outside_seconds,
                            .engine = stand_in ? stand_in->engine : job->engine,
                            .problem = stand_in ? stand_in->problem : *job->problem};
    *mission = NULL;
    KB_TRY(stand_in ? kb_exploration_create(job->problem, &searcher, mission, error)
                    : kb_replanning_create(&searcher, mission, error));
    (*mission)->problem = job->problem;
    return kb_trail_init(&(*mission)->trail, job->problem, job->engine, error);
}

void kb_mission_destroy(kb_mission *mission)
{
    if (!mission)
        return;
    mission->release(mission);
    kb_trail_free(&mission->trail);
    free(mission);
}

kb_status kb_mission_sense(kb_mission *mission, kb_error *error)
{
    mission->cycle = kb_cycle_blank();
    mission->cycle.time = mission->trail.replay->seconds;
    return mission->sense ? mission->sense(mission, error) : KB_OK;
}

kb_status kb_mission_plan(kb_mission *mission, kb_error *error)
{
    const double began = kb_now();
    const kb_status status = mission->plan(mission, error);
    mission->cycle.seconds = kb_now() - began;
    return status;
}

kb_status kb_mission_follow(kb_mission *mission, kb_error *error)
{
    return mission->trail.ending == KB_UNDER_WAY ? mission->follow(mission, error) : KB_OK;
}

kb_status kb_mission_cycle(kb_mission *mission, kb_error *error)
{
    KB_TRY(kb_mission_sense(mission, error));
    KB_TRY(kb_mission_plan(mission, error));
    return kb_mission_follow(mission, error);
}
