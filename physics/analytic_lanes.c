/* The fast path: one model's edges integrated side by side, with bounds, collision and goals tested
 * in the lanes at every step. Compiled once for each model and instruction set.
 *
 * Up to SLOTS edges are in flight, packed into the first slots. When one ends, a waiting edge takes
 * its slot, or else the last in flight does, so that registers stay full. Nothing that a lane
 * computes depends on its neighbours, which is why every width gives the same bits. */
#include "physics/analytic.h"

#include "core/clearance.h"

#include KB_MODEL_FILE // NOLINT(bugprone-suspicious-include): inlined into the integrator

#define MODEL kb_lane_model

/* models/foreign.c defines these, since a plugin's robot is known only at run time. */
#ifndef KB_MODEL_SIZE
#define KB_MODEL_SIZE(constants, member) ((void)(constants), MODEL.member)
#define KB_MODEL_NORMALIZE(constants, state) (MODEL.normalize ? MODEL.normalize(state) : (void)0)
#define UNROLLED_FOR _Pragma("GCC unroll 32") for
#endif

/* More than one register's worth: a step is a long chain of dependent operations, and the
 * processor overlaps the chains of several groups. */
enum { SLOTS = 16, GROUPS = SLOTS / KB_LANES, ALL_LANES = (1 << KB_LANES) - 1 };

typedef struct group {
    kb_lane state[KB_MAX_COORDINATES], control[KB_MAX_COORDINATES];
    kb_lane seconds;    /* of the next step */
    kb_lane steps_left; /* of that length */
    kb_lane path;       /* so far, if the cost needs it */
    kb_lane slack;      /* a lower bound on the clearance */
    kb_lane reached;    /* only a goal with a lower terminal cost can improve the arrival */
    kb_lane probe[KB_MAX_COORDINATES], slopes[KB_MAX_COORDINATES]; /* inside a step */
} group;

typedef struct slot {
    kb_edge *edge;
    double steps; /* in all, once steps_left is 0 */
    double rest;  /* a shorter last step still to take, or 0 */
} slot;

typedef struct flight {
    group groups[GROUPS];
    slot slots[SLOTS];
    size_t count;
    double constants[KB_MAX_CONSTANTS];
} flight;

/* What happened in a step, as one bit a slot. */
typedef struct events {
    unsigned invalid, near_goal, ended;
} events;

#define AT(flight, index, member) (flight)->groups[(index) / KB_LANES].member[(index) % KB_LANES]

/* The three stages of RK4 that lead to another. physics/analytic_replay.c rounds in this order. */
KB_INLINE void take_stage(const double *constants, group *g, int stage)
{
    const size_t states = KB_MODEL_SIZE(constants, state_size);
    kb_lane rate[KB_MAX_COORDINATES];
    MODEL.derivative(constants, stage == 0 ? g->state : g->probe, g->control, rate);
    const kb_lane ahead = stage == 2 ? g->seconds : 0.5 * g->seconds;
    UNROLLED_FOR (size_t i = 0; i < states; i++) {
        g->slopes[i] = stage == 0 ? rate[i] : g->slopes[i] + (rate[i] + rate[i]);
        g->probe[i] = g->state[i] + ahead * rate[i];
    }
}

/* Leaves the next state in `probe`. */
KB_INLINE void take_last_stage(const double *constants, group *g)
{
    const size_t states = KB_MODEL_SIZE(constants, state_size);
    kb_lane rate[KB_MAX_COORDINATES];
    MODEL.derivative(constants, g->probe, g->control, rate);
    const kb_lane sixth = g->seconds * (1.0 / 6);
    UNROLLED_FOR (size_t i = 0; i < states; i++) {
        g->probe[i] = g->state[i] + sixth * (g->slopes[i] + rate[i]);
    }
    KB_MODEL_NORMALIZE(constants, g->probe);
}

/* Leaves the next states in `probe`. */
KB_INLINE void integrate(flight *f, size_t groups)
{
    if (MODEL.step) {
        for (group *g = f->groups; g < f->groups + groups; g++) {
            MODEL.step(f->constants, g->state, g->control, g->seconds, g->probe);
            KB_MODEL_NORMALIZE(f->constants, g->probe);
        }
        return;
    }
    UNROLLED_FOR (int stage = 0; stage < 3; stage++) {
        for (size_t i = 0; i < groups; i++)
            take_stage(f->constants, &f->groups[i], stage);
    }
    for (size_t i = 0; i < groups; i++)
        take_last_stage(f->constants, &f->groups[i]);
}

KB_INLINE unsigned out_of_bounds(const kb_analytic *analytic, const kb_lane *state)
{
    const size_t states = KB_MODEL_SIZE(analytic->base.problem->robot->constants, state_size);
    kb_mask inside = ~(kb_mask){0};
    UNROLLED_FOR (size_t i = 0; i < states; i++) {
        inside &= (state[i] >= analytic->min[i]) & (state[i] <= analytic->max[i]);
    }
    if (MODEL.excess)
        inside &= MODEL.excess(analytic->base.problem->robot->constants, state) <= 0;
    return ~kb_bits(inside);
}

static __attribute__((noinline, flatten)) kb_lane
clearance_at(const kb_analytic *analytic, const kb_lane *state, unsigned wanted)
{
    const kb_robot *robot = analytic->base.problem->robot;
    const size_t dimensions = KB_MODEL_SIZE(robot->constants, world_dimensions);
    kb_pose poses[KB_MAX_PARTS];
    MODEL.place(robot->constants, state, poses);
    const kb_lane clearance =
        kb_clearance(&analytic->grid, &robot->shape, poses, dimensions, wanted);
    if (dimensions < 3 || !analytic->ground.terrain)
        return clearance;
    return kb_min(clearance, kb_ground_clearance(&analytic->ground, &robot->shape, poses, wanted));
}

/* Each step spends its travel from the slack, and obstacles are looked at only when that runs out.
 */
KB_INLINE unsigned collided(const kb_analytic *analytic, const double *constants, group *g,
                            unsigned live)
{
    const kb_lane travel = MODEL.travel(constants, g->state, g->probe, g->seconds);
    const kb_lane left = g->slack - travel;
    const unsigned spent = ~kb_bits(left > 0) & live;
    g->slack = left;
    if (!spent)
        return 0;

    const kb_lane after = clearance_at(analytic, g->probe, spent);
    g->slack = kb_select(left > 0, left, after);
    const unsigned touching = spent & ~kb_bits(after > 0);
    const unsigned doubtful = spent & ~touching & ~kb_bits(left + after > 0);
    if (!doubtful || analytic->base.problem->rules.steps_only)
        return touching;

    const kb_lane before = clearance_at(analytic, g->state, doubtful);
    return touching | (doubtful & ~kb_bits(before + after > travel));
}

KB_INLINE unsigned near_goal(const kb_analytic *analytic, const group *g)
{
    const kb_problem *problem = analytic->base.problem;
    unsigned near = 0;
    for (size_t i = 0; i < problem->goal_count; i++) {
        const kb_goal *goal = &problem->goals[i];
        const kb_goal_screen *screen = &analytic->screens[i];
        kb_lane sum = kb_splat(0);
        for (size_t k = 0; k < screen->count; k++) {
            const size_t c = screen->coordinates[k];
            const kb_lane gap =
                goal->metric.weights[c] *
                kb_problem_difference(problem, c, g->probe[c], kb_splat(goal->state[c]));
            sum += gap * gap;
        }
        near |= kb_bits((sum <= screen->radius_squared) & (g->reached > goal->terminal_cost));
    }
    return near;
}

KB_INLINE events take_step(const kb_analytic *analytic, flight *f)
{
    const size_t path_size = KB_MODEL_SIZE(f->constants, path_size);
    const size_t states = KB_MODEL_SIZE(f->constants, state_size);
    const kb_problem *problem = analytic->base.problem;
    const size_t groups = (f->count + KB_LANES - 1) / KB_LANES;
    integrate(f, groups);

    events happened = {0};
    for (size_t i = 0; i < groups; i++) {
        group *g = &f->groups[i];
        const size_t first = i * KB_LANES;
        const unsigned live = ((1U << f->count) - 1) >> first & ALL_LANES;
        unsigned invalid = out_of_bounds(analytic, g->probe) & live;
        if (problem->world)
            invalid |= collided(analytic, f->constants, g, live & ~invalid);
        if (kb_problem_measures_path(problem))
            g->path += kb_problem_step_length(problem, path_size, g->state, g->probe);
        g->steps_left -= 1;

        happened.invalid |= invalid << first;
        happened.near_goal |= (near_goal(analytic, g) & live & ~invalid) << first;
        happened.ended |= (kb_bits(g->steps_left <= 0) & live) << first;
        UNROLLED_FOR (size_t k = 0; k < states; k++) {
            g->state[k] = g->probe[k];
        }
    }
    return happened;
}

static void start_rest(flight *f, size_t index)
{
    slot *s = &f->slots[index];
    AT(f, index, seconds) = s->rest;
    AT(f, index, steps_left) = 1;
    s->steps += 1;
    s->rest = 0;
}

static void board(flight *f, size_t index, kb_edge *edge, double time_step)
{
    const size_t controls = KB_MODEL_SIZE(f->constants, control_size);
    const size_t states = KB_MODEL_SIZE(f->constants, state_size);
    const kb_steps steps = kb_steps_of(edge->duration, time_step);
    f->slots[index] = (slot){edge, (double)(int64_t)steps.whole, steps.rest};
    for (size_t i = 0; i < states; i++)
        AT(f, index, state[i]) = edge->from[i];
    for (size_t i = 0; i < controls; i++)
        AT(f, index, control[i]) = edge->control[i];
    AT(f, index, seconds) = time_step;
    AT(f, index, steps_left) = f->slots[index].steps;
    AT(f, index, path) = 0;
    AT(f, index, slack) = 0;
    AT(f, index, reached) = INFINITY;
    edge->arrival.cost = INFINITY;
    if (steps.whole == 0)
        start_rest(f, index);
}

/* Moves the last edge in flight into a freed slot. The slot that it leaves stands still. */
static void close_gap(flight *f, size_t index)
{
    const size_t controls = KB_MODEL_SIZE(f->constants, control_size);
    const size_t states = KB_MODEL_SIZE(f->constants, state_size);
    const size_t last = --f->count;
    f->slots[index] = f->slots[last];
    for (size_t i = 0; i < states; i++)
        AT(f, index, state[i]) = AT(f, last, state[i]);
    for (size_t i = 0; i < controls; i++)
        AT(f, index, control[i]) = AT(f, last, control[i]);
    AT(f, index, seconds) = AT(f, last, seconds);
    AT(f, index, steps_left) = AT(f, last, steps_left);
    AT(f, index, path) = AT(f, last, path);
    AT(f, index, slack) = AT(f, last, slack);
    AT(f, index, reached) = AT(f, last, reached);
    AT(f, last, seconds) = 0;
}

static void read_state(const flight *f, size_t index, double *state)
{
    const size_t states = KB_MODEL_SIZE(f->constants, state_size);
    for (size_t i = 0; i < states; i++)
        state[i] = AT(f, index, state[i]);
}

static void visit_goal(const kb_simulator *simulator, flight *f, size_t index)
{
    const kb_problem *problem = simulator->problem;
    const slot *s = &f->slots[index];
    const double left = AT(f, index, steps_left);
    const double duration =
        left <= 0 && s->rest == 0 ? s->edge->duration : (s->steps - left) * problem->time_step;
    const double cost = kb_problem_cost(problem, s->edge->control, duration, AT(f, index, path));
    double state[KB_MAX_COORDINATES];
    read_state(f, index, state);

    const kb_goal *goal = kb_edge_visit(s->edge, simulator, state, duration, cost);
    if (goal)
        AT(f, index, reached) = goal->terminal_cost;
}

/* Returns whether the edge is over. */
static bool land(const kb_problem *problem, flight *f, size_t index, bool valid)
{
    kb_edge *edge = f->slots[index].edge;
    if (valid && f->slots[index].rest > 0) {
        start_rest(f, index);
        return false;
    }
    edge->valid = valid;
    read_state(f, index, edge->to);
    edge->cost = kb_problem_cost(problem, edge->control, edge->duration, AT(f, index, path));
    return true;
}

/* Lanes without an edge are computed too, so they must hold numbers. */
static void clear(flight *f)
{
    const size_t controls = KB_MODEL_SIZE(f->constants, control_size);
    const size_t states = KB_MODEL_SIZE(f->constants, state_size);
    for (size_t i = 0; i < GROUPS; i++) {
        group *g = &f->groups[i];
        memset(g->state, 0, states * sizeof(kb_lane));
        memset(g->control, 0, controls * sizeof(kb_lane));
        g->seconds = g->steps_left = g->path = g->slack = g->reached = kb_splat(0);
    }
    f->count = 0;
}

kb_kernel KB_FOR_ISA(KB_KERNEL);

__attribute__((flatten)) void KB_FOR_ISA(KB_KERNEL)(kb_simulator *simulator, kb_edges *edges)
{
    const kb_problem *problem = simulator->problem;
    flight f;
    memcpy(f.constants, problem->robot->constants, sizeof f.constants);
    clear(&f);
    size_t boarded = 0;
    while (f.count < SLOTS && boarded < edges->count)
        board(&f, f.count++, &edges->edge[boarded++], problem->time_step);

    while (f.count > 0) {
        simulator->steps += f.count;
        const events happened = take_step((const kb_analytic *)simulator, &f);
        for (unsigned near = happened.near_goal; near; near &= near - 1)
            visit_goal(simulator, &f, (size_t)__builtin_ctz(near));

        /* From the last slot down, so that closing a gap moves only edges that go on. */
        for (unsigned over = happened.invalid | happened.ended; over;) {
            const size_t index = (size_t)(31 - __builtin_clz(over));
            over ^= 1U << index;
            if (!land(problem, &f, index, !(happened.invalid >> index & 1)))
                continue;
            if (boarded < edges->count)
                board(&f, index, &edges->edge[boarded++], problem->time_step);
            else
                close_gap(&f, index);
        }
    }
}
