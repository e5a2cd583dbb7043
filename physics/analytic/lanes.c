/* The fast path: one model's edges integrated side by side, with bounds, collision and goals tested
 * in the lanes at every step (physics/analytic/lane_step.h). Compiled once for each model and
 * instruction set.
 *
 * Up to SLOTS edges are in flight, packed into the first slots. When one ends, a waiting edge takes
 * its slot, or else the last in flight does, so that registers stay full. Nothing that a lane
 * computes depends on its neighbours, which is why every width gives the same bits. */

/* A processor looks too little ahead to overlap the long chains of a step, so GCC is asked to
 * interleave them. That reorders operations, and changes none. */
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#pragma GCC optimize("schedule-insns", "sched-pressure", "fp-contract=off", "no-math-errno")
#endif

#include KB_MODEL_FILE // NOLINT(bugprone-suspicious-include): inlined into the integrator

#include "core/search/added.h"
#include "physics/analytic/lane_move.h"
#include "physics/analytic/lane_overshoot.h"
#include "physics/analytic/lane_step.h"

enum { SORTED = 64 };

#define AT(flight, index, member) (flight)->groups[(index) / KB_LANES].member[(index) % KB_LANES]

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
    f->slots[index] = (slot){edge, (double)(int64_t)steps.whole, steps.rest, 0, .regions = 0};
    for (size_t i = 0; i < states; i++)
        AT(f, index, states[f->now][i]) = edge->from[i];
    for (size_t i = 0; i < controls; i++)
        AT(f, index, control[i]) = edge->control[i];
    AT(f, index, seconds) = time_step;
    AT(f, index, steps_left) = f->slots[index].steps;
    AT(f, index, path) = 0;
    AT(f, index, slack) = AT(f, index, alarm) = 0;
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
        AT(f, index, states[f->now][i]) = AT(f, last, states[f->now][i]);
    for (size_t i = 0; i < controls; i++)
        AT(f, index, control[i]) = AT(f, last, control[i]);
    AT(f, index, seconds) = AT(f, last, seconds);
    AT(f, index, steps_left) = AT(f, last, steps_left);
    AT(f, index, path) = AT(f, last, path);
    AT(f, index, slack) = AT(f, last, slack);
    AT(f, index, alarm) = AT(f, last, alarm);
    AT(f, index, reached) = AT(f, last, reached);
    AT(f, last, seconds) = 0;
}

static double elapsed_in(const flight *f, size_t index, double time_step)
{
    const slot *s = &f->slots[index];
    const double left = AT(f, index, steps_left);
    return left <= 0 && s->rest == 0 ? s->edge->duration : (s->steps - left) * time_step;
}

/* Of these slots, those that may have met a moving obstacle. One that has not `spent` its slack is
 * safe for a time, and its alarm is set for the step that goes past that. */
static __attribute__((noinline)) unsigned met_traffic(const kb_analytic *analytic, flight *f,
                                                      unsigned slots, unsigned spent)
{
    const kb_problem *problem = analytic->base.problem;
    const size_t states = KB_MODEL_SIZE(f->constants, state_size);
    unsigned met = 0;
    for (; slots; slots &= slots - 1) {
        const size_t index = (size_t)__builtin_ctz(slots);
        slot *s = &f->slots[index];
        const double start = s->edge->from[problem->time_at];
        kb_step_taken step;
        step.end = start + elapsed_in(f, index, problem->time_step);
        if (!(spent >> index & 1) && step.end <= s->safe_until)
            continue;
        for (size_t i = 0; i < states; i++) {
            step.before[i] = AT(f, index, states[!f->now][i]);
            step.after[i] = AT(f, index, states[f->now][i]);
        }
        step.travel = AT(f, index, travel);
        step.seconds = AT(f, index, seconds);
        kb_leeway leeway = {AT(f, index, slack), start + s->edge->duration};
        met |= (unsigned)!kb_analytic_passes_traffic(analytic, &step, &leeway) << index;
        s->safe_until = leeway.until;
        const double safe_steps = (leeway.until - step.end) / problem->time_step;
        AT(f, index, slack) = leeway.distance;
        AT(f, index, alarm) = fmax(AT(f, index, steps_left) - safe_steps, 0);
    }
    return met;
}

/* What became of the edges in these slots in the last step. */
KB_INLINE events look_closer(const kb_analytic *analytic, flight *f, unsigned slots)
{
    events happened = {0};
    while (slots) {
        const unsigned first = (unsigned)__builtin_ctz(slots) / KB_LANES * KB_LANES;
        const unsigned lanes = slots >> first & ALL_LANES;
        group *g = &f->groups[first / KB_LANES];
        slots ^= lanes << first;

        unsigned invalid = lanes & ~kb_bits(g->inside);
        if (invalid && analytic->watched.count) {
            const unsigned unsure =
                invalid & kb_bits(within_bounds(analytic, f->constants, g->states[f->now]));
            invalid ^= unsure ^ overshot(&analytic->watched, f->constants, g, f->now, unsure);
        }
        if (analytic->base.problem->world) {
            const unsigned spent = lanes & ~kb_bits(g->slack > 0);
            invalid |= collided(analytic, g, f->now, lanes & ~invalid);
            if (__builtin_expect(analytic->traffic.count > 0, 0))
                invalid |=
                    met_traffic(analytic, f, (lanes & ~invalid) << first, spent << first) >> first;
        }
        const unsigned near = lanes & ~invalid & ~kb_bits(g->far);
        if (near)
            happened.near_goal |= (near & near_goal(analytic, g, f->now)) << first;
        happened.invalid |= invalid << first;
        happened.ended |= (lanes & kb_bits(g->steps_left <= 0)) << first;
    }
    return happened;
}

static void read_state(const flight *f, size_t index, double *state)
{
    const size_t states = KB_MODEL_SIZE(f->constants, state_size);
    for (size_t i = 0; i < states; i++)
        state[i] = AT(f, index, states[f->now][i]);
}

static void visit_goal(const kb_simulator *simulator, flight *f, size_t index)
{
    const kb_problem *problem = simulator->problem;
    slot *s = &f->slots[index];
    const double duration = elapsed_in(f, index, problem->time_step);
    const double cost = kb_problem_cost(problem, s->edge->control, duration, AT(f, index, path));
    double state[KB_MAX_COORDINATES];
    read_state(f, index, state);
    kb_carry_added(problem, s->edge->from, duration, state);
    if (problem->via_count > 0) {
        state[problem->via_at] += s->regions;
        kb_via_advance(problem, state);
        s->regions = state[problem->via_at] - s->edge->from[problem->via_at];
    }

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
    kb_carry_added(problem, edge->from, edge->duration, edge->to);
    if (problem->via_count > 0)
        edge->to[problem->via_at] += f->slots[index].regions;
    edge->cost = kb_problem_cost(problem, edge->control, edge->duration, AT(f, index, path));
    return true;
}

/* Lanes without an edge are computed too, so they must hold numbers. */
static void clear(flight *f, size_t edges)
{
    const size_t controls = KB_MODEL_SIZE(f->constants, control_size);
    const size_t states = KB_MODEL_SIZE(f->constants, state_size);
    for (size_t i = 0; i < GROUPS && i / ABREAST * ABREAST * KB_LANES < edges; i++) {
        group *g = &f->groups[i];
        memset(g->states[0], 0, states * sizeof(kb_lane));
        memset(g->control, 0, controls * sizeof(kb_lane));
        g->seconds = g->steps_left = g->alarm = g->path = g->slack = g->reached = kb_splat(0);
    }
    f->count = f->now = 0;
}

/* The edges that wait for a slot. Lanes idle once there are none, until the longest edge in flight
 * is over, so the last few board in order of their length, roughly: the longest first. */
typedef struct line {
    kb_edge *edges;
    size_t count, boarded;
    size_t in_turn; /* so many board as they come */
    uint8_t order[SORTED];
} line;

static void line_up(line *l, const kb_edges *edges, const kb_problem *problem)
{
    enum { CLASSES = 8 };
    l->edges = edges->edge;
    l->count = l->in_turn = edges->count;
    l->boarded = 0;
    if (l->count <= SLOTS)
        return;
    l->in_turn = l->count > SORTED ? l->count - SORTED : 0;

    const double per_second = CLASSES / (problem->max_steps * problem->time_step);
    uint8_t classes[SORTED], starts[CLASSES + 1] = {0};
    for (size_t i = 0; i < l->count - l->in_turn; i++) {
        const double shortness = CLASSES - l->edges[l->in_turn + i].duration * per_second;
        classes[i] = (uint8_t)(shortness > 0 ? shortness < CLASSES ? shortness : CLASSES - 1 : 0);
        starts[classes[i] + 1]++;
    }
    for (size_t i = 1; i < CLASSES; i++)
        starts[i] += starts[i - 1];
    for (size_t i = 0; i < l->count - l->in_turn; i++)
        l->order[starts[classes[i]]++] = (uint8_t)i;
}

KB_INLINE bool ramps_past_bound(const kb_analytic *analytic, const kb_edge *edge, size_t coordinate,
                                size_t control)
{
    const double from = edge->from[coordinate],
                 end = from + edge->control[control] * edge->duration;
    const double margin = 1e-5 * (fabs(end) + fabs(from)); /* for kb_steps_of's slip */
    return (end < analytic->min[coordinate] - margin) | (end > analytic->max[coordinate] + margin);
}

/* Whether an edge will ramp a coordinate past its bound, and starts too far off to meet a goal
 * first. It needs no steps then. */
static bool is_doomed(const kb_analytic *analytic, const kb_edge *edge)
{
    const kb_problem *problem = analytic->base.problem;
    bool overruns = false, far = false;
#ifdef KB_MODEL_TAPES
    const kb_equations *equations = (const kb_equations *)problem->robot->model;
    for (const kb_ramp *r = equations->ramps; r < equations->ramps + equations->ramp_count; r++)
        overruns |= ramps_past_bound(analytic, edge, r->coordinate, r->control);
#else
    if (!MODEL.controls_are_rates)
        return false;
    for (size_t i = 0; i < MODEL.control_size; i++)
        overruns |= ramps_past_bound(analytic, edge, MODEL.state_size - MODEL.control_size + i, i);
#endif
    const double range = problem->mobility.top_speed * edge->duration * (1 + 1e-5);
    for (const kb_goal_fence *f = analytic->fences; f < analytic->fences + KB_GOAL_FENCES; f++)
        far |= (f->coordinate < problem->position_size) &
               (fabs(edge->from[f->coordinate] - f->centre) > f->near + range);
    return overruns & far;
}

/* The next edge that needs a slot, or NULL. */
static kb_edge *next_in(line *l, const kb_analytic *analytic)
{
    while (l->boarded < l->count) {
        const size_t place = l->boarded++;
        kb_edge *edge =
            &l->edges[place < l->in_turn ? place : l->in_turn + l->order[place - l->in_turn]];
        if (!is_doomed(analytic, edge))
            return edge;
        edge->valid = false;
        edge->arrival.cost = INFINITY;
    }
    return NULL;
}

/* Looks closer at these slots after a step. An edge that is over gives its slot to one that waits.
 */
KB_INLINE void settle(kb_analytic *analytic, flight *f, unsigned slots, line *waiting)
{
    const kb_problem *problem = analytic->base.problem;
    const events happened = look_closer(analytic, f, slots);
    for (unsigned near = happened.near_goal; near; near &= near - 1)
        visit_goal(&analytic->base, f, (size_t)__builtin_ctz(near));

    /* From the last slot down, so that closing a gap moves only edges that go on. */
    for (unsigned over = happened.invalid | happened.ended; over;) {
        const size_t index = (size_t)(31 - __builtin_clz(over));
        over ^= 1U << index;
        if (!land(problem, f, index, !(happened.invalid >> index & 1)))
            continue;
        kb_edge *edge = next_in(waiting, analytic);
        if (edge)
            board(f, index, edge, problem->time_step);
        else
            close_gap(f, index);
    }
}

#ifdef KB_MODEL_TAPES
#include "physics/analytic/lane_function.h"
#endif

kb_kernel KB_FOR_ISA(KB_KERNEL);

__attribute__((flatten)) void KB_FOR_ISA(KB_KERNEL)(kb_simulator *simulator, kb_edges *edges)
{
    const kb_problem *problem = simulator->problem;
    kb_analytic *analytic = (kb_analytic *)simulator;
#ifdef KB_MODEL_TAPES
    if (analytic->function_steps) {
        propagate_by_function(analytic, edges);
        return;
    }
#endif
    flight f;
    memcpy(f.constants, problem->robot->constants, sizeof f.constants);
    clear(&f, edges->count);
    line waiting;
    line_up(&waiting, edges, problem);
    for (kb_edge *edge; f.count < SLOTS && (edge = next_in(&waiting, analytic));)
        board(&f, f.count++, edge, problem->time_step);

    while (f.count > 0) {
        const unsigned slots =
            analytic->watched.count ? cruise_watching(analytic, &f) : cruise_freely(analytic, &f);
        settle(analytic, &f, slots, &waiting);
    }
}
