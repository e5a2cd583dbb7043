/* A kinematic robot in a problem that adds to its state. Its own simulator answers each edge as if
 * nothing moved, and this one then follows the edge through the obstacles that do. Of the robot's
 * capabilities only free motion is left, since the others join states whatever the time. */
#include "core/geometry/traffic.h"
#include "core/search/added.h"
#include "core/search/via.h"
#include "physics/kinematic/kinematic.h"

#include <stdlib.h>

typedef struct carrier {
    kb_simulator base;
    const kb_kinematics *kinematics;
    kb_problem own_problem;
    kb_simulator *own;
    kb_traffic traffic;
} carrier;

static const kb_shape *place_along(const carrier *c, const kb_edge *edge, double seconds,
                                   kb_pose *poses)
{
    const kb_robot *robot = c->own_problem.robot;
    double state[KB_MAX_COORDINATES];
    c->kinematics->move(&c->own_problem, edge->from, edge->control, seconds, state);
    if (c->kinematics->outline)
        return c->kinematics->outline(c->own, state, poses);
    robot->model->place(robot->constants, state, poses);
    return &robot->shape;
}

/* Over the first `seconds` of the edge. A step that is in doubt is tried again in halves. */
static bool passes_traffic(const carrier *c, const kb_edge *edge, double seconds)
{
    if (c->traffic.count == 0)
        return true;
    const double speed = c->kinematics->speed(c->own, edge->control);
    const double start = kb_time_of(c->base.problem, edge->from),
                 longest = c->own_problem.time_step;
    kb_pose before[KB_MAX_PARTS], after[KB_MAX_PARTS];
    double done = 0, stride = longest;
    while (done < seconds) {
        const double end = kb_min(done + stride, seconds);
        const kb_shape *shape = place_along(c, edge, done, before);
        place_along(c, edge, end, after);
        const kb_passing step = {shape,        before,     after, speed * (end - done),
                                 start + done, start + end};
        kb_leeway leeway = {INFINITY, start + seconds};
        if (kb_traffic_lets_pass(&c->traffic, &step, &leeway))
            done = end + (leeway.distance > 0
                              ? kb_max(kb_min(leeway.distance / speed, leeway.until - step.end), 0)
                              : 0);
        else if ((stride /= 2) < longest / 16)
            return false;
    }
    return true;
}

/* Gives the regions passed by the edge's end, and in `done` when it has passed them all, if ever.
 */
static double pass_regions(const carrier *c, const kb_edge *edge, double *done)
{
    const kb_problem *problem = c->base.problem;
    const kb_steps steps = kb_steps_of(edge->duration, problem->time_step);
    const uint64_t total = steps.whole + (steps.rest > 0);
    double state[KB_MAX_COORDINATES], passed = edge->from[problem->via_at];
    *done = 0;
    for (uint64_t step = 1; step <= total && passed < (double)problem->via_count; step++) {
        *done = step == total ? edge->duration : (double)step * problem->time_step;
        c->kinematics->move(&c->own_problem, edge->from, edge->control, *done, state);
        state[problem->via_at] = passed;
        kb_via_advance(problem, state);
        passed = state[problem->via_at];
    }
    *done = passed < (double)problem->via_count ? INFINITY : *done;
    return passed;
}

/* The robot's own simulator knows no regions, so its arrival stands only if it comes after them. */
static void obey_via(const carrier *c, kb_edge *edge)
{
    const size_t at = c->base.problem->via_at;
    double done = INFINITY;
    if (edge->valid || edge->arrival.cost < INFINITY)
        edge->arrival.state[at] = edge->to[at] = pass_regions(c, edge, &done);
    if (!(edge->arrival.duration >= done))
        edge->arrival.cost = INFINITY;
}

static void gather_steps(carrier *c)
{
    c->base.steps += c->own->steps;
    c->own->steps = 0;
}

static void propagate(kb_simulator *simulator, kb_edges *edges)
{
    carrier *c = (carrier *)simulator;
    kb_propagate(c->own, edges);
    gather_steps(c);
    for (kb_edge *edge = edges->edge; edge < edges->edge + edges->count; edge++) {
        kb_arrival *arrival = &edge->arrival;
        if (arrival->cost < INFINITY) {
            kb_carry_added(simulator->problem, edge->from, arrival->duration, arrival->state);
            if (!passes_traffic(c, edge, arrival->duration))
                arrival->cost = INFINITY;
        }
        edge->valid = edge->valid && passes_traffic(c, edge, edge->duration);
        kb_carry_added(simulator->problem, edge->from, edge->duration, edge->to);
        if (simulator->problem->via_count > 0)
            obey_via(c, edge);
    }
}

static kb_simulator *own_of(const kb_simulator *simulator)
{
    return ((const carrier *)simulator)->own;
}

static void move(kb_simulator *simulator, const kb_motions *motions)
{
    kb_simulator *own = own_of(simulator);
    kb_move_carrying(simulator->problem, motions, own, kb_free_motion_of(own)->move);
    gather_steps((carrier *)simulator);
}

static kb_surroundings surroundings(const kb_simulator *simulator)
{
    kb_surroundings around = kb_free_motion_of(own_of(simulator))->surroundings(own_of(simulator));
    around.traffic = &((const carrier *)simulator)->traffic;
    return around;
}

static void place(const kb_simulator *simulator, const double *state, kb_pose *poses)
{
    kb_free_motion_of(own_of(simulator))->place(own_of(simulator), state, poses);
}

static double travel(const kb_simulator *simulator, const double *before, const double *after,
                     double seconds)
{
    return kb_free_motion_of(own_of(simulator))->travel(own_of(simulator), before, after, seconds);
}

static void explain_unreachable(kb_simulator *simulator, kb_error *why)
{
    if (own_of(simulator)->explain_unreachable)
        own_of(simulator)->explain_unreachable(own_of(simulator), why);
}

static void destroy(kb_simulator *simulator)
{
    kb_simulator_destroy(own_of(simulator));
    kb_traffic_free(&((carrier *)simulator)->traffic);
    free(simulator);
}

static kb_status build(carrier *c, kb_error *error)
{
    static const kb_free_motion free_motion = {move, surroundings, place, travel, NULL};
    static const kb_capability capabilities[] = {
        {KB_FREE_MOTION, KB_FREE_MOTION_VERSION, &free_motion}, {0}};
    KB_TRY(c->kinematics->create_simulator(&c->own_problem, &c->own, error));
    c->base.capabilities = kb_free_motion_of(c->own) ? capabilities : NULL;
    return c->own_problem.world ? kb_traffic_build(&c->traffic, c->own_problem.world, error)
                                : KB_OK;
}

kb_status kb_carrier_create(const kb_problem *problem, kb_simulator **simulator, kb_error *error)
{
    carrier *c = calloc(1, sizeof *c);
    if (!c)
        return kb_fail_memory(error);
    c->base = (kb_simulator){.problem = problem,
                             .state_size = problem->states.size,
                             .start = problem->start,
                             .propagate = propagate,
                             .destroy = destroy,
                             .explain_unreachable = explain_unreachable};
    c->kinematics = kb_kinematics_of(problem->robot->model);
    c->own_problem = kb_without_added(problem);
    return kb_simulator_finish(&c->base, build(c, error), simulator);
}
