/* A rigid-body engine for planners: one edge after another, each from its restored state. */
#include "physics/rigid/rigid.h"

#include "core/geometry/clearance.h"
#include "core/search/added.h"
#include "core/search/via.h"
#include "physics/free_motion.h"
#include "physics/rigid/self_collision.h"

#include <stdlib.h>

/* In m/s: stands for the top speed of a robot from an engine's own file, which gives none. */
static const double native_speed = 50;

typedef struct rigid_simulator {
    kb_simulator base;
    kb_rigid rigid;
    kb_broad_phase grid;       /* if the problem has a world */
    kb_terrain_pyramid ground; /* if the shape must keep off a terrain */
    kb_traffic traffic;
    kb_self_test *self; /* or NULL */
    double *whole;      /* room for a state */

    /* The edge under way. */
    kb_pose poses[2][KB_MAX_PARTS];
    size_t now;   /* which of the poses */
    double slack; /* a lower bound on the clearance there */
    double time, end_time;
    double safe_until; /* the slack holds against what moves */
    bool stale;        /* the robot has moved on from them, within its slack */
} rigid_simulator;

static double clearance_at(const rigid_simulator *s, const kb_pose *poses)
{
    const kb_shape *shape = &s->base.problem->robot->shape;
    const double clearance = kb_clearance(&s->grid, shape, poses, s->rigid.solids.dimensions, 1);
    return s->ground.terrain ? kb_min(clearance, kb_ground_clearance(&s->ground, shape, poses, 1))
                             : clearance;
}

/* An arc of up to half a turn is at most π/2 times its chord. */
static double travel_between(const kb_shape *shape, const kb_pose *before, const kb_pose *after)
{
    double max_travel = 0;
    for (size_t i = 0; i < shape->part_count; i++) {
        const kb_pose *a = &before[i], *b = &after[i];
        double travel = kb_norm((kb_vector){b->x - a->x, b->y - a->y, b->z - a->z});
        if (!kb_part_is_round(&shape->parts[i]))
            travel += KB_PI / 2 * kb_part_reach(&shape->parts[i]) *
                      kb_norm((kb_vector){b->cos - a->cos, b->sin - a->sin, 0});
        max_travel = kb_max(max_travel, travel);
    }
    return max_travel;
}

/* Far from obstacles, a native robot's shape need not be placed. */
static bool moved_within_slack(rigid_simulator *s)
{
    const kb_native_backend *native = s->rigid.backend->native;
    const double left = s->slack - native->travel(s->rigid.simulation);
    if (left > 0)
        s->slack = left;
    else if (s->stale)
        native->place(s->rigid.simulation, true, s->poses[s->now]);
    return s->stale = left > 0;
}

/* Each step spends its travel from the slack, and obstacles are looked at only when that runs out.
 */
static bool moved_freely(rigid_simulator *s, double seconds)
{
    if (s->rigid.backend->native && moved_within_slack(s))
        return true;
    const kb_robot *robot = s->base.problem->robot;
    const kb_pose *before = s->poses[s->now];
    kb_pose *after = s->poses[s->now = !s->now];
    kb_rigid_place(&s->rigid, after);
    const double travel = travel_between(&robot->shape, before, after), left = s->slack - travel;
    const kb_passing step = {&robot->shape, before, after, travel, s->time, s->time + seconds};
    s->time = step.end;
    s->slack = left > 0 ? left : clearance_at(s, after);
    if (!(s->slack > 0 && (left + s->slack > 0 || clearance_at(s, before) + s->slack > travel)))
        return false;
    if (s->traffic.count == 0 || (left > 0 && s->time <= s->safe_until))
        return true;
    kb_leeway leeway = {s->slack, s->end_time};
    const bool passes = kb_traffic_lets_pass(&s->traffic, &step, &leeway);
    s->slack = leeway.distance;
    s->safe_until = leeway.until;
    return passes;
}

static bool take_step(rigid_simulator *s, const double *control, double seconds, unsigned substeps)
{
    const kb_problem *problem = s->base.problem;
    s->base.steps++;
    for (unsigned i = 0; i < substeps; i++) {
        double before[KB_MAX_COORDINATES];
        if (s->self)
            memcpy(before, s->rigid.named, sizeof before);
        const kb_fault fault =
            kb_rigid_advance(&s->rigid, control, substeps > 1 ? seconds / substeps : seconds);
        s->base.blowups += fault == KB_BLEW_UP;
        if (fault != KB_NO_FAULT || (problem->world && !moved_freely(s, seconds / substeps)))
            return false;
        if ((i + 1 == substeps || !problem->rules.bounds_at_ends) &&
            kb_space_violation(&problem->states, s->rigid.named) >= 0)
            return false;
        if (s->self && !kb_self_test_is_free(s->self, before, s->rigid.named))
            return false;
    }
    return true;
}

/* One coordinate mostly shows that a state is outside a goal, for less than its distance costs. */
static bool may_be_in_goal(const kb_problem *problem, const double *state)
{
    for (const kb_goal *goal = problem->goals; goal < problem->goals + problem->goal_count;
         goal++) {
        bool near = true;
        for (size_t i = 0; near && i < problem->states.size; i++)
            near = goal->metric.weights[i] == 0 || goal->metric.kinds[i] == KB_ATTITUDE ||
                   fabs(kb_problem_difference(problem, i, state[i], goal->state[i])) <=
                       goal->radius * (1 + 1e-9);
        if (near)
            return true;
    }
    return false;
}

static void propagate_edge(rigid_simulator *s, kb_edge *edge)
{
    const kb_problem *problem = s->base.problem;
    const kb_steps steps = kb_steps_of(edge->duration, problem->time_step);
    const uint64_t total = steps.whole + (steps.rest > 0);
    const bool measured = kb_problem_measures_path(problem);
    const double *named = s->rigid.named;
    double path = 0, before[KB_MAX_COORDINATES];

    kb_rigid_restore(&s->rigid, edge->from);
    if (problem->world)
        kb_rigid_place(&s->rigid, s->poses[s->now]);
    s->slack = 0;
    s->time = kb_time_of(problem, edge->from);
    s->end_time = s->time + edge->duration;
    s->stale = false;
    edge->arrival.cost = INFINITY;
    edge->valid = true;
    for (uint64_t step = 1; step <= total && edge->valid; step++) {
        if (measured)
            memcpy(before, named, sizeof before);
        edge->valid = step <= steps.whole
                          ? take_step(s, edge->control, problem->time_step, s->rigid.substeps)
                          : take_step(s, edge->control, steps.rest,
                                      kb_rigid_substeps(problem, &s->rigid.mechanism, steps.rest));
        const double elapsed = step == total ? edge->duration : (double)step * problem->time_step;
        if (problem->time_at)
            s->time = s->rigid.named[problem->time_at] = edge->from[problem->time_at] + elapsed;
        if (problem->via_count > 0)
            kb_via_advance(problem, s->rigid.named);
        if (measured)
            path += kb_problem_step_length(problem, problem->mobility.path_size, before, named);
        if (edge->valid && may_be_in_goal(problem, named)) {
            kb_rigid_save(&s->rigid, s->whole);
            kb_edge_visit(edge, &s->base, s->whole, elapsed,
                          kb_problem_cost(problem, edge->control, elapsed, path));
        }
    }
    kb_rigid_save(&s->rigid, edge->to);
    edge->cost = kb_problem_cost(problem, edge->control, edge->duration, path);
}

static void propagate(kb_simulator *simulator, kb_edges *edges)
{
    for (size_t i = 0; i < edges->count; i++)
        propagate_edge((rigid_simulator *)simulator, &edges->edge[i]);
}

/* Gives false if the simulation diverged. No other fault stops it. */
static bool step_freely(rigid_simulator *s, const double *control, double seconds)
{
    s->base.steps++;
    kb_carry_added(s->base.problem, s->rigid.named, seconds, s->rigid.named);
    for (unsigned i = 0; i < s->rigid.substeps; i++) {
        if (kb_rigid_advance(&s->rigid, control, seconds / s->rigid.substeps) == KB_BLEW_UP)
            return false;
    }
    return true;
}

static void move(kb_simulator *simulator, const kb_motions *motions)
{
    rigid_simulator *s = (rigid_simulator *)simulator;
    const size_t size = simulator->problem->states.size;
    double *trace = motions->trace;
    for (size_t i = 0; i < motions->count; i++) {
        const double *control = motions->controls + i * simulator->problem->controls.size;
        double *to = motions->to + i * size;
        memcpy(s->whole, motions->from + i * size, size * sizeof *to);
        kb_rigid_complete(&s->rigid, s->whole);
        kb_rigid_restore(&s->rigid, s->whole);
        bool sound = true;
        for (uint32_t step = 0; step < motions->steps[i]; step++) {
            sound = sound && step_freely(s, control, motions->seconds[i]);
            for (size_t k = 0; k < size; k++)
                to[k] = sound ? s->rigid.named[k] : NAN;
            if (trace)
                trace = (double *)memcpy(trace, to, size * sizeof *to) + size;
        }
    }
}

static kb_surroundings surroundings(const kb_simulator *simulator)
{
    const rigid_simulator *s = (const rigid_simulator *)simulator;
    return kb_surroundings_of(simulator, &s->grid, &s->ground, &s->traffic);
}

static double travel(const kb_simulator *simulator, const double *before, const double *after,
                     double seconds)
{
    kb_pose poses[2][KB_MAX_PARTS];
    kb_model_place(simulator, before, poses[0]);
    kb_model_place(simulator, after, poses[1]);
    return travel_between(&simulator->problem->robot->shape, poses[0], poses[1]) *
           ((const rigid_simulator *)simulator)->rigid.setup.step / seconds;
}

static const kb_free_motion free_motion = {move, surroundings, kb_model_place, travel, NULL};
static const kb_capability capabilities[] = {{KB_FREE_MOTION, KB_FREE_MOTION_VERSION, &free_motion},
                                             {0}};

static void destroy(kb_simulator *simulator)
{
    rigid_simulator *s = (rigid_simulator *)simulator;
    kb_broad_phase_free(&s->grid);
    kb_terrain_pyramid_free(&s->ground);
    kb_traffic_free(&s->traffic);
    kb_self_test_destroy(s->self);
    kb_rigid_close(&s->rigid);
    free(s->whole);
    free(s);
}

/* The horizon covers a step at the robot's highest speed, so the grid alone refuses no motion. */
static kb_status build_grid(rigid_simulator *s, kb_error *error)
{
    const kb_problem *problem = s->base.problem;
    const kb_shape *shape = &problem->robot->shape;
    double reach = 0, length = 0, speed = 0;
    for (size_t i = 0; i < shape->part_count; i++) {
        reach = fmax(reach, kb_part_reach(&shape->parts[i]));
        length += 2 * kb_part_reach(&shape->parts[i]);
    }
    for (size_t i = problem->mobility.path_size; i < kb_own_size(problem); i++) {
        const kb_coordinate *c = &problem->states.coordinates[i];
        if (c->kind == KB_LINEAR)
            speed = fmax(speed, fmax(-c->min, c->max));
    }
    speed = s->rigid.backend->native ? native_speed : speed;
    const double step = 2 * speed * fmax(length, 1) * s->rigid.setup.step;
    if (s->rigid.solids.terrain)
        KB_TRY(kb_terrain_pyramid_build(&s->ground, s->rigid.solids.terrain, reach + step,
                                        problem->world->clearance, error));
    KB_TRY(kb_traffic_build(&s->traffic, &s->rigid.solids, error));
    return kb_broad_phase_build(&s->grid, &s->rigid.solids, reach, step, error);
}

static kb_status build(rigid_simulator *s, kb_backend_finder *find, kb_error *error)
{
    KB_TRY(kb_rigid_open(&s->rigid, s->base.problem, find, error));
    KB_TRY(kb_self_test_create(s->base.problem, false, &s->self, error));
    s->base.state_size = s->rigid.state_size;
    s->base.start = s->rigid.start;
    s->whole = calloc(s->base.state_size, sizeof *s->whole);
    if (!s->whole)
        return kb_fail_memory(error);
    return s->base.problem->world ? build_grid(s, error) : KB_OK;
}

kb_status kb_rigid_create(const kb_problem *problem, kb_backend_finder *find,
                          kb_simulator **simulator, kb_error *error)
{
    rigid_simulator *s = calloc(1, sizeof *s);
    if (!s)
        return kb_fail_memory(error);
    s->base = (kb_simulator){.problem = problem,
                             .capabilities = capabilities,
                             .propagate = propagate,
                             .destroy = destroy};
    return kb_simulator_finish(&s->base, build(s, find, error), simulator);
}
