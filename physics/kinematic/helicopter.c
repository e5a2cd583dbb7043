/* The helicopter's simulator, which offers steering. The checker takes the model's steps one by
 * one, as for any analytic robot. */
#include "models/helicopter.h"

#include "core/base/elementary.h"
#include "core/geometry/clearance.h"
#include "core/geometry/risk.h"
#include "physics/free_motion.h"
#include "physics/kinematic/kinematic.h"

#include <stdlib.h>

/* The least clearance, in m, that a glide keeps where it is tested, and twice the least between. */
static const double margin = 0.1;

/* An estimate takes at least this many points, so that it is exact for a short enough motion. */
static const double min_points = 4;

typedef struct helicopter {
    kb_simulator base;
    kb_broad_phase grid;
    kb_terrain_pyramid ground;
    kb_robot steered; /* with the limits of the problem, which margins may have narrowed */
} helicopter;

static const kb_helicopter *constants_of(const kb_simulator *simulator)
{
    return kb_helicopter_of(simulator->problem->robot);
}

/* A glide for a duration, in the checker's steps. */
typedef struct segment {
    kb_glide glide;
    const double *control;
    double duration, time_step;
    double end; /* the duration, but for a sliver that is no step */
    int64_t steps;
} segment;

static segment segment_of(const kb_simulator *simulator, const double *from, const double *control,
                          double duration)
{
    const double time_step = simulator->problem->time_step;
    const kb_steps steps = kb_steps_of(duration, time_step);
    return (segment){kb_glide_of(constants_of(simulator), from, control),
                     control,
                     duration,
                     time_step,
                     (double)steps.whole * time_step + steps.rest,
                     (int64_t)steps.whole + (steps.rest > 0)};
}

static double end_of_step(const segment *s, int64_t step)
{
    return kb_min((double)step * s->time_step, s->end);
}

static double clearance_at(const kb_simulator *simulator, const double *state)
{
    const helicopter *h = (const helicopter *)simulator;
    const kb_shape *shape = &simulator->problem->robot->shape;
    const kb_pose pose = {.x = state[0], .y = state[1], .z = state[2], .cos = 1};
    const double min_distance = kb_clearance(&h->grid, shape, &pose, 3, 1);
    if (!h->ground.terrain)
        return min_distance;
    return kb_min(kb_ground_clearance(&h->ground, shape, &pose, 1), min_distance);
}

/* For how long the segment is known to be free: each point clears the way to the next. */
static double free_seconds(kb_simulator *simulator, const segment *s)
{
    double seconds = 0;
    while (seconds < s->end) {
        double state[KB_HELICOPTER_STATE_SIZE];
        kb_glide_at(&s->glide, seconds, state);
        const double clearance = clearance_at(simulator, state);
        simulator->steps++;
        if (!(clearance >= margin))
            break;
        seconds += (clearance - margin / 2) / constants_of(simulator)->airspeed;
    }
    return seconds;
}

/* The obstacle cost of a segment's steps, from one distance for every `stride` of them. The others
 * are taken to be as far (`side` 1) or as near (-1) as the transform's slope allows. Steps that
 * cannot be in range are skipped, which changes no exact cost, unless `full_trace` forbids it. */
static double risk_along(kb_simulator *simulator, const segment *s, int64_t stride, double side)
{
    const kb_risk *risk = simulator->problem->risk;
    const double drift = risk->slope * constants_of(simulator)->airspeed;
    const double steps_a_metre = 1 / (drift * s->time_step);
    const bool skips = !constants_of(simulator)->full_trace;
    double sum = 0;
    for (int64_t first = 1; first <= s->steps;) {
        const int64_t last = first + stride - 1 < s->steps ? first + stride - 1 : s->steps;
        const int64_t middle = (first + last) / 2;
        const double when = end_of_step(s, middle);
        double state[KB_HELICOPTER_STATE_SIZE];
        kb_glide_at(&s->glide, when, state);
        const double distance = kb_risk_distance(risk, state);
        simulator->steps++;
        const double clear = kb_min((distance - risk->range) * steps_a_metre, (double)s->steps);
        if (skips && clear >= (double)(last - middle)) {
            first = middle + (int64_t)clear + 1;
            continue;
        }
        for (double begin = end_of_step(s, first - 1); first <= last; first++) {
            const double end = end_of_step(s, first);
            sum += (end - begin) * kb_risk_rate(risk, distance + side * drift * kb_abs(end - when));
            begin = end;
        }
    }
    return sum;
}

/* Moves `state` to the end of a step, and gives that step's share of kb_problem_cost's length. */
static double take_step(kb_simulator *simulator, const segment *s, int64_t step, double *state)
{
    const kb_problem *problem = simulator->problem;
    double before[KB_HELICOPTER_STATE_SIZE];
    memcpy(before, state, sizeof before);
    kb_glide_at(&s->glide, end_of_step(s, step), state);
    simulator->steps++;
    if (problem->risk)
        return (end_of_step(s, step) - end_of_step(s, step - 1)) *
               kb_risk_rate(problem->risk, kb_risk_distance(problem->risk, state));
    return kb_problem_step_length(problem, 3, before, state);
}

static double segment_cost(kb_simulator *simulator, const segment *s, int64_t stride, double side)
{
    const kb_problem *problem = simulator->problem;
    double length = problem->risk ? risk_along(simulator, s, stride, side) : 0;
    if (kb_problem_measures_path(problem)) {
        double state[KB_HELICOPTER_STATE_SIZE];
        memcpy(state, s->glide.from, sizeof state);
        for (int64_t step = 1; step <= s->steps; step++)
            length += take_step(simulator, s, step, state);
    }
    return kb_problem_cost(problem, s->control, s->duration, length);
}

/* A motion's segments, each from the end of the one before. It must not move. */
typedef struct chain {
    segment segments[KB_MAX_SEGMENTS];
    double joints[KB_MAX_SEGMENTS][KB_HELICOPTER_STATE_SIZE];
} chain;

static void lay_chain(const kb_simulator *simulator, const double *from,
                      const kb_steering_motion *motion, chain *c)
{
    for (size_t i = 0; i < motion->count; i++) {
        if (i > 0)
            kb_glide_at(&c->segments[i - 1].glide, c->segments[i - 1].end, c->joints[i]);
        c->segments[i] = segment_of(simulator, i > 0 ? c->joints[i] : from, motion->controls[i],
                                    motion->durations[i]);
    }
}

static double motion_cost(kb_simulator *simulator, const double *from,
                          const kb_steering_motion *motion, int64_t stride, double side)
{
    chain c;
    double sum = 0;
    lay_chain(simulator, from, motion, &c);
    for (size_t i = 0; i < motion->count; i++)
        sum += segment_cost(simulator, &c.segments[i], stride, side);
    return sum;
}

static bool connect(kb_simulator *simulator, const double *from, const double *to,
                    kb_steering_motion *motion)
{
    return kb_glide_curve(&((const helicopter *)simulator)->steered, from, to, motion);
}

static double cost(kb_simulator *simulator, const double *from, const kb_steering_motion *motion)
{
    return motion_cost(simulator, from, motion, 1, 0);
}

static double estimate(kb_simulator *simulator, const double *from,
                       const kb_steering_motion *motion, kb_outlook kind, double spacing)
{
    double whole = 0;
    for (size_t i = 0; i < motion->count; i++)
        whole += motion->durations[i];
    const double seconds = kb_min(spacing / constants_of(simulator)->airspeed, whole / min_points);
    const double stride = kb_max(seconds / simulator->problem->time_step, 1);
    return motion_cost(simulator, from, motion, (int64_t)stride, kind == KB_OPTIMISTIC ? 1 : -1);
}

static bool is_free(kb_simulator *simulator, const double *from, const kb_steering_motion *motion)
{
    chain c;
    lay_chain(simulator, from, motion, &c);
    /* The last is the lowest, and the likeliest to strike. */
    for (size_t i = motion->count; i-- > 0;) {
        if (free_seconds(simulator, &c.segments[i]) < c.segments[i].end)
            return false;
    }
    return true;
}

static void follow(kb_simulator *simulator, const double *from, const double *control,
                   double duration, double *to)
{
    const segment s = segment_of(simulator, from, control, duration);
    kb_glide_at(&s.glide, s.end, to);
}

static bool is_valid(kb_simulator *simulator, const double *state)
{
    return clearance_at(simulator, state) >= margin;
}

static kb_cone reach(kb_simulator *simulator, const double *state, bool ahead)
{
    (void)state;
    const double *weights = simulator->problem->metric.weights;
    const double slope = constants_of(simulator)->min_slope;
    const double angle = kb_atan2(kb_max(weights[0], weights[1]), weights[2] * slope);
    return (kb_cone){{0, 0, ahead ? -1 : 1}, kb_max(angle, 1e-3)};
}

static bool may_reach(kb_simulator *simulator, const double *from, const double *to, double slack)
{
    const double slope = constants_of(simulator)->min_slope;
    const double x = isnan(to[0]) ? 0 : to[0] - from[0], y = isnan(to[1]) ? 0 : to[1] - from[1];
    const double drop = from[2] - (isnan(to[2]) ? simulator->problem->world->min[2] : to[2]);
    return sqrt(x * x + y * y) * slope - drop <= slack * sqrt(1 + slope * slope);
}

/* The ways to one goal keep within an ellipse, whose foci are their ends. */
static void enclose(kb_simulator *simulator, const double *from, double min[3], double max[3])
{
    const kb_problem *problem = simulator->problem;
    const double slope = constants_of(simulator)->min_slope;
    for (size_t i = 0; i < 3; i++)
        min[i] = max[i] = from[i];
    for (const kb_goal *goal = problem->goals; goal < problem->goals + problem->goal_count;
         goal++) {
        double centre[3];
        for (size_t i = 0; i < 3; i++)
            centre[i] = goal->metric.weights[i] > 0 ? goal->state[i] : NAN;
        if (!may_reach(simulator, from, centre, goal->radius))
            continue;
        const double lowest = isnan(centre[2]) ? problem->world->min[2] : centre[2] - goal->radius;
        const double track = (from[2] - lowest) / slope + goal->radius;
        min[2] = kb_min(lowest, min[2]);
        for (size_t i = 0; i < 2; i++) {
            const double middle = isnan(centre[i]) ? from[i] : (from[i] + centre[i]) / 2;
            const double half = isnan(centre[i]) ? track : track / 2;
            min[i] = kb_min(middle - half, min[i]);
            max[i] = kb_max(middle + half, max[i]);
        }
    }
}

static void propagate_edge(kb_simulator *simulator, kb_edge *edge)
{
    const segment s = segment_of(simulator, edge->from, edge->control, edge->duration);
    const double clear = free_seconds(simulator, &s);
    double length = 0;
    edge->valid = clear >= s.end;
    edge->arrival.cost = INFINITY;
    memcpy(edge->to, edge->from, KB_HELICOPTER_STATE_SIZE * sizeof *edge->to);
    for (int64_t step = 1; step <= s.steps && end_of_step(&s, step) <= clear; step++) {
        const double seconds = step == s.steps ? s.duration : end_of_step(&s, step);
        length += take_step(simulator, &s, step, edge->to);
        edge->cost = kb_problem_cost(simulator->problem, edge->control, seconds, length);
        kb_edge_visit(edge, simulator, edge->to, seconds, edge->cost);
    }
}

static void propagate(kb_simulator *simulator, kb_edges *edges)
{
    for (size_t i = 0; i < edges->count; i++)
        propagate_edge(simulator, &edges->edge[i]);
}

static void destroy(kb_simulator *simulator)
{
    kb_broad_phase_free(&((helicopter *)simulator)->grid);
    kb_terrain_pyramid_free(&((helicopter *)simulator)->ground);
    free(simulator);
}

static void explain_unreachable(kb_simulator *simulator, kb_error *why)
{
    if (!kb_steering_may_arrive(simulator, simulator->start))
        kb_error_set(why, "no landing zone is in reach, even by the flattest glide");
}

static const kb_steering steering = {.connect = connect,
                                     .cost = cost,
                                     .is_free = is_free,
                                     .follow = follow,
                                     .is_valid = is_valid,
                                     .estimate = estimate,
                                     .reach = reach,
                                     .may_reach = may_reach,
                                     .enclose = enclose};

static void move(kb_simulator *simulator, const kb_motions *motions)
{
    enum { SIZE = KB_HELICOPTER_STATE_SIZE };
    double *trace = motions->trace;
    for (size_t i = 0; i < motions->count; i++) {
        const kb_glide glide = kb_glide_of(constants_of(simulator), motions->from + i * SIZE,
                                           motions->controls + 2 * i);
        for (uint32_t step = 1; trace && step <= motions->steps[i]; step++, trace += SIZE)
            kb_glide_at(&glide, step * motions->seconds[i], trace);
        kb_glide_at(&glide, motions->steps[i] * motions->seconds[i], motions->to + i * SIZE);
        simulator->steps += 1 + (trace ? motions->steps[i] : 0);
    }
}

static kb_surroundings surroundings(const kb_simulator *simulator)
{
    const helicopter *h = (const helicopter *)simulator;
    return kb_surroundings_of(simulator, &h->grid, &h->ground, NULL);
}

/* A glide is tested all along, so the ends of a step need room for what lies between. */
static double travel(const kb_simulator *simulator, const double *before, const double *after,
                     double seconds)
{
    (void)before;
    (void)after;
    (void)seconds;
    return constants_of(simulator)->airspeed * simulator->problem->time_step / 2 + 2 * margin;
}

static const kb_free_motion free_motion = {move, surroundings, kb_model_place, travel, NULL};
static const kb_capability capabilities[] = {{KB_STEERING, KB_STEERING_VERSION, &steering},
                                             {KB_FREE_MOTION, KB_FREE_MOTION_VERSION, &free_motion},
                                             {0}};

/* At one angle of descent, next to no two states are joined by a shortest curve. */
static const kb_capability *capabilities_of(const kb_problem *problem)
{
    const kb_coordinate *descent = &problem->controls.coordinates[KB_DESCENT];
    return descent->min < descent->max ? capabilities : capabilities + 1;
}

static kb_status create(const kb_problem *problem, kb_simulator **simulator, kb_error *error)
{
    helicopter *h = calloc(1, sizeof *h);
    if (!h)
        return kb_fail_memory(error);
    h->base = (kb_simulator){.problem = problem,
                             .state_size = KB_HELICOPTER_STATE_SIZE,
                             .start = problem->start,
                             .capabilities = capabilities_of(problem),
                             .propagate = propagate,
                             .destroy = destroy,
                             .explain_unreachable = explain_unreachable};
    h->steered = *problem->robot;
    kb_helicopter_limit(&h->steered, &problem->controls);
    const double radius = problem->robot->shape.parts[0].radius;
    const double horizon = radius + constants_of(&h->base)->airspeed * problem->time_step + 1;
    kb_status status = kb_broad_phase_build(&h->grid, problem->world, radius, horizon, error);
    if (status == KB_OK && problem->world->terrain)
        status = kb_terrain_pyramid_build(&h->ground, problem->world->terrain, horizon,
                                          problem->world->clearance, error);
    return kb_simulator_finish(&h->base, status, simulator);
}

static void glide(const kb_problem *problem, const double *from, const double *control,
                  double seconds, double *to)
{
    const kb_glide way = kb_glide_of(kb_helicopter_of(problem->robot), from, control);
    kb_glide_at(&way, seconds, to);
}

static double speed(const kb_simulator *simulator, const double *control)
{
    (void)control;
    return constants_of(simulator)->airspeed;
}

const kb_kinematics kb_kinematics_helicopter = {create, NULL, glide, .speed = speed};
