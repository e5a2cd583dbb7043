#include "solve/execution/nominal.h"

#include "core/search/via.h"
#include "problems/keys/margins.h"

#include <stdlib.h>
#include <string.h>

static void move(kb_simulator *simulator, const kb_motions *motions)
{
    kb_replay *replay = ((kb_nominal *)simulator)->replay;
    const size_t size = simulator->problem->states.size;
    const size_t controls = simulator->problem->controls.size;
    double *trace = motions->trace;
    for (size_t i = 0; i < motions->count; i++) {
        kb_replay_restart(replay, motions->from + i * size, size);
        for (uint32_t step = 0; step < motions->steps[i]; step++) {
            kb_replay_hold(replay, motions->controls + i * controls, motions->seconds[i]);
            while (kb_replay_step(replay))
                continue;
            if (trace)
                trace = (double *)memcpy(trace, replay->state, size * sizeof *trace) + size;
        }
        memcpy(motions->to + i * size, replay->state, size * sizeof *trace);
    }
}

static kb_surroundings surroundings(const kb_simulator *simulator)
{
    return (kb_surroundings){.shape = &simulator->problem->robot->shape};
}

kb_status kb_nominal_init(kb_nominal *nominal, const kb_resolved_problem *resolved, kb_error *error)
{
    static const kb_free_motion free_motion = {move, .surroundings = surroundings};
    static const kb_capability capabilities[] = {
        {KB_FREE_MOTION, KB_FREE_MOTION_VERSION, &free_motion}, {0}};
    *nominal = (kb_nominal){0};
    kb_problem *problem = &nominal->problem;
    nominal->targets = calloc(kb_target_count(&resolved->problem), sizeof(kb_goal));
    if (!nominal->targets)
        return kb_fail_memory(error);
    *problem = kb_without_margins(resolved, nominal->targets);
    if (problem->world) {
        nominal->world = *problem->world;
        nominal->world.clearance = 0;
        problem->world = &nominal->world;
    }
    KB_TRY(resolved->engine->create_simulator(problem, &nominal->simulator, error));
    KB_TRY(resolved->engine->create_replay(problem, &nominal->replay, error));

    nominal->by_replay =
        (kb_simulator){problem, problem->states.size, problem->start, .capabilities = capabilities};
    kb_plant_measure(&nominal->plant, kb_free_motion_of(nominal->simulator) ? nominal->simulator
                                                                            : &nominal->by_replay);
    nominal->axes = nominal->plant.tangent.size - problem->added_size;
    return KB_OK;
}

void kb_nominal_free(kb_nominal *nominal)
{
    kb_replay_destroy(nominal->replay);
    kb_simulator_destroy(nominal->simulator);
    free(nominal->targets);
}
