#include "physics/checker/diagnosis.h"

#include "core/base/sort.h"
#include "core/search/via.h"
#include "physics/checker/replay.h"

#include <stdlib.h>

/* An engine that takes its edges one by one is some hundred times slower. */
static size_t affordable(const kb_engine *engine, size_t tries)
{
    return engine->batch > 1 ? tries : tries / 16;
}

/* Only the coordinates that place the robot vary: on the goal's rim or inside it if the goal names
 * them, and anywhere if not. */
static void scatter(const kb_problem *problem, const kb_goal *goal, kb_random *random,
                    double *state)
{
    double anywhere[KB_MAX_COORDINATES], offset[KB_MAX_COORDINATES] = {0}, squares = 0;
    kb_space_sample(&problem->states, random, anywhere);
    for (size_t i = 0; i < problem->states.size; i++) {
        if (i >= problem->mobility.path_size && problem->states.coordinates[i].kind != KB_ANGLE)
            continue;
        if (goal->metric.weights[i] > 0)
            offset[i] = kb_random_between(random, -1, 1);
        else
            state[i] = anywhere[i];
        squares += offset[i] * offset[i];
    }
    const double length = goal->radius * fmin(kb_random_between(random, 0, 2), 0.999);
    for (size_t i = 0; i < problem->states.size && squares > 0; i++)
        state[i] += offset[i] * length / sqrt(squares);
}

/* An engine may refuse to set the robot up there at all. */
static kb_status try_start(const kb_problem *problem, const kb_engine *engine, bool *faulty,
                           kb_error *why, kb_error *error)
{
    kb_replay *replay = NULL;
    const kb_status status = engine->create_replay(problem, &replay, error);
    *faulty = status != KB_OK || kb_replay_fault(replay, why);
    kb_replay_destroy(replay);
    if (status != KB_BAD_INPUT)
        return status;
    kb_error_set(why, "cannot be placed: %s", error->message);
    return KB_OK;
}

kb_status kb_diagnose_goal(const kb_problem *problem, const kb_engine *engine, size_t goal,
                           bool *blocked, kb_error *error)
{
    kb_problem moved = *problem;
    moved.goals = kb_target_at(problem, goal);
    moved.goal_count = 1;
    moved.via_count = 0;
    kb_world still; /* what moves may be gone by the time that the robot comes */
    if (problem->world) {
        still = *problem->world;
        still.moving_count = 0;
        moved.world = &still;
    }
    double centre[KB_MAX_COORDINATES];
    for (size_t i = 0; i < problem->states.size; i++)
        centre[i] = moved.goals->metric.weights[i] > 0 ? moved.goals->state[i] : problem->start[i];
    memcpy(moved.start, centre, problem->states.size * sizeof *centre);
    kb_error at_centre, elsewhere;
    KB_TRY(try_start(&moved, engine, blocked, &at_centre, error));

    kb_random random = kb_random_seeded(0, 0);
    for (size_t n = affordable(engine, 512); n > 0 && *blocked; n--) {
        memcpy(moved.start, centre, problem->states.size * sizeof *centre);
        scatter(problem, moved.goals, &random, moved.start);
        kb_space_clamp(&problem->states, moved.start);
        if (kb_problem_goal_at(&moved, moved.start) == 0)
            KB_TRY(try_start(&moved, engine, blocked, &elsewhere, error));
    }
    if (*blocked)
        *error = at_centre;
    return KB_OK;
}

/* A simulator with room for one edge. */
typedef struct trial {
    kb_simulator *simulator;
    kb_edges edges;
} trial;

static kb_status open_trial(trial *t, const kb_problem *problem, const kb_engine *engine,
                            kb_error *error)
{
    KB_TRY(engine->create_simulator(problem, &t->simulator, error));
    KB_TRY(kb_edges_create(&t->edges, 1, t->simulator, error));
    t->edges.count = 1;
    t->edges.edge->from = t->simulator->start;
    return KB_OK;
}

static void close_trial(trial *t)
{
    kb_edges_free(&t->edges);
    kb_simulator_destroy(t->simulator);
}

/* The maneuvers first. Of the random edges, every other one is as long and as hard as can be. */
static void choose_edge(const kb_problem *problem, size_t number, kb_random *random, kb_edge *edge)
{
    if (number < problem->maneuver_count) {
        kb_edge_maneuver(edge, problem, &problem->maneuvers[number]);
        return;
    }
    kb_edge_randomize(edge, problem, random);
    if (number % 2 == 0)
        return;
    edge->duration = problem->max_steps * problem->time_step;
    for (size_t i = 0; i < problem->controls.size; i++) {
        const kb_coordinate *c = &problem->controls.coordinates[i];
        edge->control[i] = 2 * edge->control[i] < c->min + c->max ? c->min : c->max;
    }
}

kb_status kb_diagnose_reach(const kb_problem *problem, const kb_engine *engine, double enough,
                            double *reach, kb_error *error)
{
    trial t = {0};
    kb_random random = kb_random_seeded(0, 0);
    const kb_status status = open_trial(&t, problem, engine, error);
    const size_t tries = problem->maneuver_count + affordable(engine, 1024);
    *reach = 0;
    for (size_t n = 0; status == KB_OK && n < tries && *reach <= enough; n++) {
        kb_edge *edge = t.edges.edge;
        choose_edge(problem, n, &random, edge);
        kb_propagate(t.simulator, &t.edges);
        if (edge->valid)
            *reach = fmax(*reach, kb_metric_distance(&problem->metric, edge->from, edge->to));
    }
    close_trial(&t);
    return status;
}

enum { COMPARED_EDGES = 7, MAX_TRIES = 32 };

/* The walk follows the finer simulation. `state` has room for one of its states. */
static double compare_steps(trial *coarse, trial *fine, double *state)
{
    const kb_problem *problem = coarse->simulator->problem;
    kb_edge *rough = coarse->edges.edge, *edge = fine->edges.edge;
    kb_random random = kb_random_seeded(0, 0);
    double shares[COMPARED_EDGES];
    size_t count = 0;
    for (size_t n = 0; n < MAX_TRIES && count < COMPARED_EDGES; n++) {
        kb_edge_randomize(edge, problem, &random);
        rough->from = edge->from;
        rough->duration = edge->duration;
        memcpy(rough->control, edge->control, problem->controls.size * sizeof(double));
        const uint64_t blowups = coarse->simulator->blowups;
        kb_propagate(coarse->simulator, &coarse->edges);
        if (coarse->simulator->blowups > blowups)
            shares[count++] = INFINITY;
        if (!rough->valid)
            continue;

        kb_propagate(fine->simulator, &fine->edges);
        if (!edge->valid)
            continue;
        const double length = kb_metric_distance(&problem->metric, edge->from, edge->to);
        if (length > 0)
            shares[count++] = kb_metric_distance(&problem->metric, rough->to, edge->to) / length;
        edge->from = memcpy(state, edge->to, fine->simulator->state_size * sizeof *state);
    }
    kb_sort(shares, count);
    return count > 0 ? shares[count / 2] : 0;
}

kb_status kb_diagnose_step(const kb_problem *problem, const kb_engine *engine, double *share,
                           kb_error *error)
{
    kb_problem halved = *problem;
    halved.time_step /= 2;
    trial coarse = {0}, fine = {0};
    double *state = NULL;
    kb_status status = open_trial(&coarse, problem, engine, error);
    if (status == KB_OK)
        status = open_trial(&fine, &halved, engine, error);
    if (status == KB_OK) {
        state = calloc(fine.simulator->state_size, sizeof *state);
        status = state ? KB_OK : kb_fail_memory(error);
    }
    if (status == KB_OK)
        *share = compare_steps(&coarse, &fine, state);
    free(state);
    close_trial(&fine);
    close_trial(&coarse);
    return status;
}
