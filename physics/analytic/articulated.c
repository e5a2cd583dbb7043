#include "physics/analytic/articulated.h"

#include "models/equations/fit.h"
#include "models/mjcf/jointed.h"
#include "models/symbolic/derived.h"
#include "physics/analytic/analytic.h"
#include "physics/free_motion.h"
#include "physics/rigid/self_collision.h"

#include <stdlib.h>

typedef struct stand_in {
    kb_problem problem; /* first, so that a replay's leads here */
    kb_derived derived;
    kb_self_test *self; /* or NULL */

    /* Of a replay: the last step's start, and the functions that this file adds to. */
    double before[KB_MAX_COORDINATES];
    void (*integrate)(kb_replay *replay, double seconds);
    bool (*collided)(kb_replay *replay, kb_error *why);
    void (*restart)(kb_replay *replay, bool whole);
} stand_in;

typedef struct articulated_simulator {
    kb_simulator base;
    stand_in stand_in;
    kb_simulator *lanes;
} articulated_simulator;

bool kb_is_articulated(const kb_model *model)
{
    return model == &kb_model_urdf || model->name == kb_model_mjcf.name;
}

static kb_status derive(kb_derived *derived, const kb_problem *problem, kb_error *error)
{
    const kb_robot *robot = problem->robot;
    const kb_mjcf_robot *mjcf = kb_mjcf_robot_of(robot);
    if (!mjcf)
        return kb_derive_equations(derived, robot, robot->description, problem->time_step, error);
    kb_articulated *jointed = calloc(1, sizeof *jointed);
    kb_status status = jointed ? kb_mjcf_articulate(mjcf, jointed, error) : kb_fail_memory(error);
    if (status == KB_OK)
        status = kb_derive_equations(derived, robot, jointed, problem->time_step, error);
    free(jointed);
    return status;
}

/* Close it after a failure too. */
static kb_status open_stand_in(stand_in *s, const kb_problem *problem, bool for_checker,
                               kb_error *error)
{
    KB_TRY(derive(&s->derived, problem, error));
    s->problem = *problem;
    s->problem.robot = &s->derived.equations.robot;
    return kb_self_test_create(problem, for_checker, &s->self, error);
}

static void close_stand_in(stand_in *s)
{
    kb_self_test_destroy(s->self);
    kb_derived_free(&s->derived);
}

static kb_simulator *lanes_of(const kb_simulator *simulator)
{
    return ((const articulated_simulator *)simulator)->lanes;
}

/* An edge that is taken again, for its links to be tested against each other. */
typedef struct retraced {
    kb_edge *edge;
    double state[KB_MAX_COORDINATES];
    kb_steps steps;
    uint64_t taken;
} retraced;

/* Tests the edge's next step, and tells whether there is another. An arrival after a touch goes. */
static bool retrace_step(const articulated_simulator *s, retraced *r, const double *next)
{
    const size_t bytes = s->base.state_size * sizeof *next;
    const double began = (double)r->taken * s->base.problem->time_step;
    kb_edge *edge = r->edge;
    if (!kb_self_test_is_free(s->stand_in.self, r->state, next)) {
        edge->valid = false;
        if (edge->arrival.cost < INFINITY && edge->arrival.duration > began)
            edge->arrival.cost = INFINITY;
        return false;
    }
    memcpy(r->state, next, bytes);
    return ++r->taken < r->steps.whole + (r->steps.rest > 0);
}

enum { ABREAST = 16 };

/* A step of each in the lanes. Gives how many go on, which are then the first. */
static size_t retrace(const articulated_simulator *s, retraced *list, size_t count)
{
    const kb_problem *problem = s->base.problem;
    const size_t size = problem->states.size, controls = problem->controls.size;
    double from[ABREAST * KB_MAX_COORDINATES], to[ABREAST * KB_MAX_COORDINATES];
    double control[ABREAST * KB_MAX_COORDINATES], seconds[ABREAST];
    uint32_t steps[ABREAST];
    for (size_t i = 0; i < count; i++) {
        memcpy(from + i * size, list[i].state, size * sizeof *from);
        memcpy(control + i * controls, list[i].edge->control, controls * sizeof *control);
        seconds[i] = list[i].taken < list[i].steps.whole ? problem->time_step : list[i].steps.rest;
        steps[i] = 1;
    }
    kb_free_motion_of(s->lanes)->move(
        s->lanes, &(kb_motions){count, from, control, steps, seconds, to, NULL});
    for (size_t i = count; i-- > 0;) {
        if (!retrace_step(s, &list[i], to + i * size))
            list[i] = list[--count];
    }
    return count;
}

/* Only as far as an edge is still of use: to its end, or to its arrival. */
static void test_self_collision(const articulated_simulator *s, kb_edges *edges)
{
    retraced list[ABREAST];
    size_t count = 0;
    for (kb_edge *edge = edges->edge; edge < edges->edge + edges->count; edge++) {
        if (!edge->valid && !(edge->arrival.cost < INFINITY))
            continue;
        const double duration = edge->valid ? edge->duration : edge->arrival.duration;
        list[count] = (retraced){edge, .steps = kb_steps_of(duration, s->base.problem->time_step)};
        memcpy(list[count++].state, edge->from, s->base.state_size * sizeof *edge->from);
        while (count == ABREAST)
            count = retrace(s, list, count);
    }
    while (count > 0)
        count = retrace(s, list, count);
}

static void propagate(kb_simulator *simulator, kb_edges *edges)
{
    const articulated_simulator *s = (const articulated_simulator *)simulator;
    s->lanes->steps = 0;
    s->lanes->propagate(s->lanes, edges);
    simulator->steps += s->lanes->steps;
    if (s->stand_in.self)
        test_self_collision(s, edges);
}

static void move(kb_simulator *simulator, const kb_motions *motions)
{
    kb_simulator *lanes = lanes_of(simulator);
    lanes->steps = 0;
    kb_free_motion_of(lanes)->move(lanes, motions);
    simulator->steps += lanes->steps;
}

static kb_surroundings surroundings(const kb_simulator *simulator)
{
    return kb_free_motion_of(lanes_of(simulator))->surroundings(lanes_of(simulator));
}

static double travel(const kb_simulator *simulator, const double *before, const double *after,
                     double seconds)
{
    const kb_simulator *lanes = lanes_of(simulator);
    return kb_free_motion_of(lanes)->travel(lanes, before, after, seconds);
}

static const kb_free_motion free_motion = {move, surroundings, kb_model_place, travel, NULL};
static const kb_capability capabilities[] = {{KB_FREE_MOTION, KB_FREE_MOTION_VERSION, &free_motion},
                                             {0}};

static void destroy(kb_simulator *simulator)
{
    kb_simulator_destroy(lanes_of(simulator));
    close_stand_in(&((articulated_simulator *)simulator)->stand_in);
    free(simulator);
}

static kb_status build(articulated_simulator *s, kb_error *error)
{
    const kb_problem *problem = s->base.problem;
    KB_TRY(open_stand_in(&s->stand_in, problem, false, error));
    kb_space own = problem->states;
    own.size = kb_own_size(problem);
    KB_TRY(kb_equations_fit_steps(&s->stand_in.derived.equations, &own, problem->time_step, error));
    return kb_analytic_create(&s->stand_in.problem, &s->lanes, error);
}

kb_status kb_articulated_create(const kb_problem *problem, kb_simulator **simulator,
                                kb_error *error)
{
    articulated_simulator *s = calloc(1, sizeof *s);
    if (!s)
        return kb_fail_memory(error);
    s->base = (kb_simulator){.problem = problem,
                             .state_size = problem->states.size,
                             .start = problem->start,
                             .capabilities = capabilities,
                             .propagate = propagate,
                             .destroy = destroy};
    return kb_simulator_finish(&s->base, build(s, error), simulator);
}

/* The cast is for this file alone, which owns it. */
static stand_in *stand_in_of(const kb_replay *replay)
{
    return (stand_in *)replay->problem;
}

static void note_state(const kb_replay *replay)
{
    memcpy(stand_in_of(replay)->before, replay->state, replay->state_size * sizeof *replay->state);
}

static void integrate(kb_replay *replay, double seconds)
{
    note_state(replay);
    stand_in_of(replay)->integrate(replay, seconds);
}

static bool collided(kb_replay *replay, kb_error *why)
{
    const stand_in *s = stand_in_of(replay);
    return s->collided(replay, why) ||
           (s->self && !kb_self_test_check(s->self, s->before, replay->state, why));
}

static void restart(kb_replay *replay, bool whole)
{
    note_state(replay);
    stand_in_of(replay)->restart(replay, whole);
}

static void destroy_replay(kb_replay *replay)
{
    close_stand_in(stand_in_of(replay));
    free(stand_in_of(replay));
    free(replay);
}

kb_status kb_articulated_create_replay(const kb_problem *problem, kb_replay **created,
                                       kb_error *error)
{
    stand_in *s = calloc(1, sizeof *s);
    if (!s)
        return kb_fail_memory(error);
    kb_status status = open_stand_in(s, problem, true, error);
    if (status == KB_OK)
        status = kb_analytic_create_replay(&s->problem, created, error);
    if (status != KB_OK) {
        close_stand_in(s);
        free(s);
        return status;
    }
    kb_replay *replay = *created;
    s->integrate = replay->integrate;
    s->collided = replay->collided;
    s->restart = replay->restart;
    replay->integrate = integrate;
    replay->collided = collided;
    replay->restart = restart;
    replay->destroy = destroy_replay;
    note_state(replay);
    return KB_OK;
}
