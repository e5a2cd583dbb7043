/* The ugv's motion. Planners meet the inflated cost map; the checker meets the obstacles
 * themselves, and the slope of each cell that the robot's centre crosses. */
#include "models/ugv.h"

#include "physics/checker/sweep.h"
#include "physics/kinematic/kinematic.h"

#include <stdlib.h>

enum { V, OMEGA, STATE_SIZE = 3 };

/* A speed that was fitted to a limit may pass it by rounding. */
static const double rounding = 1 + 1e-9;

static kb_arc arc_of(const double *control, double seconds)
{
    return (kb_arc){control[V] * seconds, control[OMEGA] * seconds};
}

static bool skids(const kb_drive_limits *limits, const double *control)
{
    return fabs(control[V] * control[OMEGA]) > limits->lateral_acceleration * rounding;
}

static bool speeds(const kb_drive_limits *limits, const double *control, uint8_t share)
{
    return fabs(control[V]) * KB_FULL_SPEED > limits->speed * share * rounding;
}

typedef struct ugv_simulator {
    kb_simulator base;
    kb_driving driving;
    kb_cost_map own_map; /* unless the world brings one */
} ugv_simulator;

/* The share of the edge that comes before its first fault. */
static double valid_share(const kb_driving *driving, const kb_edge *edge)
{
    const kb_cost_map *map = driving->map;
    const kb_arc arc = arc_of(edge->control, edge->duration);
    if (skids(&driving->limits, edge->control))
        return 0;
    for (kb_arc_walk w = kb_arc_walk_of(kb_place_of(edge->from), arc, map->footprint.cell_size);
         kb_arc_walk_on(&w);) {
        if (speeds(&driving->limits, edge->control, map->limit[kb_cost_map_index(map, w.x, w.y)]))
            return w.begin;
    }
    return 1;
}

/* Whether the edge may come within a goal. */
static bool nears_a_goal(const kb_problem *problem, const kb_edge *edge)
{
    const kb_arc arc = arc_of(edge->control, edge->duration);
    return kb_problem_goal_distance(problem, edge->from) <= arc.length + fabs(arc.turn);
}

static void propagate_edge(ugv_simulator *simulator, kb_edge *edge)
{
    const kb_problem *problem = simulator->base.problem;
    const kb_place from = kb_place_of(edge->from);
    const double share = valid_share(&simulator->driving, edge);
    const kb_steps steps = kb_steps_of(share * edge->duration, problem->time_step);
    edge->valid = share == 1;
    edge->cost = edge->duration;
    edge->arrival.cost = INFINITY;
    simulator->base.steps += steps.whole + (steps.rest > 0 || !edge->valid);

    const uint64_t visits = nears_a_goal(problem, edge) ? steps.whole : 0;
    for (uint64_t step = 1; step <= visits; step++) {
        const double seconds = kb_min((double)step * problem->time_step, edge->duration);
        double state[STATE_SIZE];
        kb_place_store(kb_arc_end(from, arc_of(edge->control, seconds)), state);
        kb_edge_visit(edge, &simulator->base, state, seconds, seconds);
    }
    if (!edge->valid)
        return;
    kb_place_store(kb_arc_end(from, arc_of(edge->control, edge->duration)), edge->to);
    kb_edge_visit(edge, &simulator->base, edge->to, edge->duration, edge->duration);
}

static void propagate(kb_simulator *simulator, kb_edges *edges)
{
    for (size_t i = 0; i < edges->count; i++)
        propagate_edge((ugv_simulator *)simulator, &edges->edge[i]);
}

static void destroy_simulator(kb_simulator *simulator)
{
    kb_cost_map_free(&((ugv_simulator *)simulator)->own_map);
    free(simulator);
}

static const kb_driving *driving_of(const kb_simulator *simulator)
{
    return &((const ugv_simulator *)simulator)->driving;
}

/* Margins on the controls hold on slopes and in curves too. */
static kb_drive_limits planned_limits(const kb_problem *problem)
{
    const kb_drive_limits whole = kb_ugv_limits(problem->robot);
    const double speed = problem->controls.coordinates[V].max;
    const double turn_rate = problem->controls.coordinates[OMEGA].max;
    const double share = (speed / whole.speed) * (turn_rate / whole.turn_rate);
    return (kb_drive_limits){speed, turn_rate, share * whole.lateral_acceleration};
}

static kb_status create_simulator(const kb_problem *problem, kb_simulator **created,
                                  kb_error *error)
{
    static const kb_lattice lattice = {driving_of};
    static const kb_capability capabilities[] = {{KB_LATTICE, KB_LATTICE_VERSION, &lattice}, {0}};
    if (problem->cost != KB_COST_TIME)
        return kb_fail(error, KB_BAD_INPUT, "the ugv's cost is time, and cannot be %s",
                       kb_cost_name(problem->cost));
    ugv_simulator *simulator = calloc(1, sizeof *simulator);
    if (!simulator)
        return kb_fail_memory(error);
    simulator->base = (kb_simulator){.problem = problem,
                                     .state_size = STATE_SIZE,
                                     .start = problem->start,
                                     .capabilities = capabilities,
                                     .propagate = propagate,
                                     .destroy = destroy_simulator};
    const kb_cost_map *map = problem->world->cost_map;
    if (!map) {
        kb_cost_map *own = &simulator->own_map;
        const kb_status status =
            kb_cost_map_create(own, problem->world, kb_ugv_footprint(problem->robot), error);
        if (status != KB_OK)
            return kb_simulator_finish(&simulator->base, status, created);
        kb_cost_map_survey(own, problem->world);
        kb_cost_map_inflate(own, kb_cost_map_whole(own));
        map = own;
    }
    simulator->driving = (kb_driving){problem, map, planned_limits(problem), kb_arcs_between};
    *created = &simulator->base;
    return KB_OK;
}

typedef struct ugv_replay {
    kb_replay base;
    double state[KB_MAX_COORDINATES];
    kb_place before; /* the last step's start, */
    kb_arc step;     /* and its motion */
    kb_world solids; /* the world without its terrain, which is driven on */
} ugv_replay;

static void integrate(kb_replay *base, double seconds)
{
    ugv_replay *replay = (ugv_replay *)base;
    replay->before = kb_place_of(replay->state);
    replay->step = arc_of(base->control, seconds);
    kb_place_store(kb_arc_end(replay->before, replay->step), replay->state);
}

static void place_at(const void *context, double share, kb_pose *poses)
{
    const ugv_replay *replay = context;
    const kb_place at = kb_arc_end(replay->before, kb_arc_share(replay->step, share));
    poses[0] = (kb_pose){.x = at.x, .y = at.y, .cos = 1};
}

/* Looks at the cell under the robot eight times a cell. */
static bool is_too_fast(const ugv_replay *replay, kb_error *why)
{
    const kb_problem *problem = replay->base.problem;
    const kb_world *world = problem->world;
    const kb_footprint footprint = kb_ugv_footprint(problem->robot);
    const kb_drive_limits limits = kb_ugv_limits(problem->robot);
    const double cell = footprint.cell_size;
    const size_t looks = (size_t)fmin(8 * fabs(replay->step.length) / cell, 1e6) + 1;
    for (size_t i = 0; i <= looks; i++) {
        kb_pose at;
        place_at(replay, (double)i / (double)looks, &at);
        const double x = world->min[0] + (floor((at.x - world->min[0]) / cell) + 0.5) * cell;
        const double y = world->min[1] + (floor((at.y - world->min[1]) / cell) + 0.5) * cell;
        const uint8_t share = kb_ground_share(world->terrain, x, y, footprint.max_slope);
        if (share == 0)
            kb_error_set(why, "is on ground that is too steep, or has no data");
        else if (speeds(&limits, replay->base.control, share))
            kb_error_set(why, "is too fast: %.6g m/s on a slope that allows %.6g",
                         replay->base.control[V], limits.speed * share / KB_FULL_SPEED);
        else
            continue;
        return true;
    }
    return false;
}

static bool collided(kb_replay *base, kb_error *why)
{
    const ugv_replay *replay = (const ugv_replay *)base;
    const kb_robot *robot = base->problem->robot;
    const kb_drive_limits limits = kb_ugv_limits(robot);
    if (skids(&limits, base->control)) {
        kb_error_set(why, "is too fast for its curve: %.6g m/s^2 sideways, past the limit of %.6g",
                     fabs(base->control[V] * base->control[OMEGA]), limits.lateral_acceleration);
        return true;
    }
    const kb_sweep sweep = {&base->obstacles, &robot->shape, 1, place_at, replay, &base->swept};
    return kb_sweep_collides(&sweep, why) ||
           kb_sweep_meets_moving(&base->moving, &sweep, base->step_time,
                                 kb_time_of(base->problem, base->state), why) ||
           (base->problem->world->terrain && is_too_fast(replay, why));
}

static void restart(kb_replay *base, bool whole)
{
    ugv_replay *replay = (ugv_replay *)base;
    (void)whole;
    replay->before = kb_place_of(replay->state);
    replay->step = (kb_arc){0};
}

static kb_status create_replay(const kb_problem *problem, kb_replay **created, kb_error *error)
{
    ugv_replay *replay = calloc(1, sizeof *replay);
    if (!replay)
        return kb_fail_memory(error);
    replay->before = kb_place_of(problem->start);
    memcpy(replay->state, problem->start, sizeof replay->state);
    kb_place_store(replay->before, replay->state);
    replay->solids = *problem->world;
    replay->solids.terrain = NULL;
    replay->base = (kb_replay){.problem = problem,
                               .state_size = problem->states.size,
                               .state = replay->state,
                               .integrate = integrate,
                               .collided = collided,
                               .restart = restart};
    return kb_replay_finish(&replay->base, &replay->solids, created, error);
}

static void drive(const kb_problem *problem, const double *from, const double *control,
                  double seconds, double *to)
{
    (void)problem;
    kb_place_store(kb_arc_end(kb_place_of(from), arc_of(control, seconds)), to);
}

static double speed(const kb_simulator *simulator, const double *control)
{
    (void)simulator;
    return fabs(control[V]);
}

const kb_kinematics kb_kinematics_ugv = {create_simulator, create_replay, drive, .speed = speed};
