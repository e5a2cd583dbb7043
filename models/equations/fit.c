/* What a built-in model states by hand, worked out from the equations: how fast each coordinate can
 * change and bend, and how far it moves the shape. Stored runs depend on every number here. */
#include "models/equations/fit.h"

#include "models/equations/function.h"
#include "models/equations/intervals.h"
#include "models/equations/step.h"

#include <stdlib.h>

/* A processor predicts the jumps of no longer a tape. */
enum { MAX_QUICK_TAPE = 2000 };

typedef struct fitting {
    kb_equations *equations;
    const kb_space *states; /* with the world's bounds */
    double time_step;
    kb_interval box[KB_MAX_INPUTS]; /* of valid states and controls, none of which changes */
    kb_interval rates[KB_MAX_COORDINATES];
    kb_interval *terms;
    kb_random random;
} fitting;

static void bound_rates(const fitting *f, const kb_interval *inputs, kb_interval *rates)
{
    kb_intervals_of(&f->equations->graph, inputs, f->terms);
    for (size_t i = 0; i < f->states->size; i++)
        rates[i] = f->terms[f->equations->rates[i]];
}

static double speed_of(const void *size, const kb_interval *rates)
{
    double squares = 0;
    for (size_t i = 0; i < *(const size_t *)size; i++)
        squares += kb_interval_size(rates[i]) * kb_interval_size(rates[i]);
    return sqrt(squares);
}

static kb_status find_mobility(const fitting *f, kb_mobility *mobility, kb_error *error)
{
    const kb_equations *e = f->equations;
    const kb_coordinate *c = f->states->coordinates;
    uint64_t turning = 0; /* an angle may go either way round, so it and its rate get no drift */
    for (size_t i = 0; i < f->states->size; i++) {
        const kb_term_def *rate = &e->graph.terms[e->rates[i]];
        const size_t own = rate->operation == KB_OP_INPUT ? (size_t)rate->value : 0;
        if (own > i && own < f->states->size && c[own].kind == KB_LINEAR && c[own].min < c[own].max)
            mobility->rate_coordinates[i] = own;
        if (c[i].kind != KB_LINEAR)
            turning |= (uint64_t)1 << i | (uint64_t)1 << (own > i ? own : i);
        const kb_interval range = f->rates[i];
        if (!(kb_interval_size(range) < INFINITY))
            continue;
        mobility->drifts[i] = turning >> i & 1 ? 0 : (range.min + range.max) / 2;
        mobility->top_rates[i] =
            turning >> i & 1 ? kb_interval_size(range) : (range.max - range.min) / 2;
    }
    const size_t axes = e->robot.position_size;
    double speed = 0;
    if (axes > 0)
        KB_TRY(kb_intervals_maximize(&e->graph, e->rates, axes, f->box, speed_of, &axes, &speed,
                                     error));
    mobility->top_speed = speed < INFINITY ? speed : 0;
    return KB_OK;
}

static void find_ramps(kb_equations *e)
{
    for (size_t i = 0; i < e->model.state_size; i++) {
        const kb_term_def *rate = &e->graph.terms[e->rates[i]];
        if (rate->operation == KB_OP_INPUT && (size_t)rate->value >= e->model.state_size)
            e->ramps[e->ramp_count++] = (kb_ramp){i, (size_t)rate->value - e->model.state_size};
    }
}

/* Over all the states that a step's stages can probe. */
static void find_bends(const fitting *f)
{
    const size_t size = f->states->size;
    kb_interval probed[KB_MAX_INPUTS], rates[KB_MAX_COORDINATES] = {{0}};
    memcpy(probed, f->box, sizeof probed);
    for (size_t i = 0; i < size; i++) {
        const double move = kb_interval_size(f->rates[i]) * f->time_step;
        probed[i] = (kb_interval){f->box[i].min - move, f->box[i].max + move, 1};
    }
    bound_rates(f, probed, rates);
    for (size_t i = 0; i < size; i++) {
        f->equations->pace = kb_max(f->equations->pace, rates[i].change);
        probed[i].change = kb_interval_size(rates[i]);
    }
    bound_rates(f, probed, rates);
    for (size_t i = 0; i < size; i++)
        f->equations->bends[i] = rates[i].change;
}

static double part_speed(const kb_part *part, const kb_interval *pose)
{
    const double x = pose[0].change, y = pose[1].change, z = pose[2].change;
    return sqrt(x * x + y * y + z * z) +
           kb_bound_product(kb_part_reach(part), pose[KB_POSE_YAW].change);
}

static double shape_speed(const void *shape, const kb_interval *poses)
{
    const kb_shape *own = shape;
    double speed = 0;
    for (size_t i = 0; i < own->part_count; i++)
        speed = kb_max(speed, part_speed(&own->parts[i], poses + i * KB_POSE_TERMS));
    return speed;
}

/* The first part that the coordinate may move without bound. */
static size_t fastest_part(const fitting *f, const kb_interval *inputs)
{
    const kb_equations *e = f->equations;
    kb_intervals_of(&e->graph, inputs, f->terms);
    for (size_t i = 0; i < e->robot.shape.part_count * KB_POSE_TERMS; i++) {
        if (!(f->terms[e->poses[i]].change < INFINITY))
            return i / KB_POSE_TERMS;
    }
    return 0;
}

/* Whether a part is elsewhere once the angle has wrapped, in a few random states. */
static bool jumps_at_wrap(fitting *f, size_t angle, size_t *part)
{
    const kb_equations *e = f->equations;
    const kb_equations_constants constants = {e, .state_size = f->states->size};
    for (int trial = 0; trial < 8; trial++) {
        double state[KB_MAX_COORDINATES];
        kb_pose before[KB_MAX_WRITTEN_PARTS], after[KB_MAX_PARTS];
        kb_space_sample(f->states, &f->random, state);
        state[angle] = KB_PI;
        e->model.place(&constants, state, before);
        state[angle] = -KB_PI;
        e->model.place(&constants, state, after);
        for (size_t i = 0; i < e->robot.shape.part_count; i++) {
            const kb_pose a = before[i], b = after[i];
            if (fabs(a.x - b.x) + fabs(a.y - b.y) + fabs(a.z - b.z) + fabs(a.cos - b.cos) +
                    fabs(a.sin - b.sin) >
                1e-5) {
                *part = i;
                return true;
            }
        }
    }
    return false;
}

static kb_status find_levers(fitting *f, size_t *part, kb_error *error)
{
    const kb_equations *e = f->equations;
    const size_t count = e->robot.shape.part_count * KB_POSE_TERMS;
    const uint64_t position = ((uint64_t)1 << e->robot.position_size) - 1;
    uint64_t used = 0, crossed = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t inputs = e->graph.terms[e->poses[i]].inputs;
        used |= inputs;
        crossed |= inputs & position & ~((uint64_t)1 << i % KB_POSE_TERMS);
    }
    f->equations->axes = crossed ? 0 : e->robot.position_size;

    for (size_t i = 0; i < f->states->size; i++) {
        const kb_coordinate *c = &f->states->coordinates[i];
        if (!(used >> i & 1))
            continue;
        kb_interval inputs[KB_MAX_INPUTS];
        memcpy(inputs, f->box, sizeof inputs);
        inputs[i].change = 1;
        KB_TRY(kb_intervals_maximize(&e->graph, e->poses, count, inputs, shape_speed,
                                     &e->robot.shape, &f->equations->levers[i], error));
        if (!(f->equations->levers[i] < INFINITY)) {
            *part = fastest_part(f, inputs);
            return kb_fail(error, KB_BAD_INPUT,
                           "this part may jump, or move without bound, as %s changes; place it "
                           "with continuous functions that are not infinitely steep",
                           c->name);
        }
        if (c->kind == KB_ANGLE && jumps_at_wrap(f, i, part))
            return kb_fail(error, KB_BAD_INPUT,
                           "this part jumps when the angle %s wraps from pi to -pi; give %s bounds "
                           "in place of \"angle\"",
                           c->name, c->name);
    }
    return KB_OK;
}

/* Over some random steps that stay within bounds: gives the longest travel, and sets the `stray`.
 */
static double sample_steps(fitting *f)
{
    kb_equations *e = f->equations;
    const kb_equations_constants constants = {e, .state_size = f->states->size};
    const kb_tape *tape = &e->steps[1];
    const size_t size = f->states->size;
    double *registers = KB_TAPE_REGISTERS(tape, 1), longest = 0, stray = 0;
    for (size_t trial = 0; trial < (e->graph.count < 2500 ? 512 : 32); trial++) {
        double before[KB_MAX_COORDINATES], after[KB_MAX_COORDINATES];
        kb_space_sample(f->states, &f->random, before);
        memcpy(registers, before, size * sizeof *before);
        kb_space_sample(&e->robot.controls, &f->random, registers + size);
        registers[size + e->robot.controls.size] = f->time_step;
        kb_tape_run(tape, registers);
        for (size_t i = 0; i < size; i++)
            after[i] = registers[tape->outputs[KB_STEP_COORDINATES + KB_STEP_STRIDE * i]];
        if (kb_space_violation(f->states, after) >= 0)
            continue;
        const double travel = registers[tape->outputs[KB_STEP_TRAVEL]];
        longest = kb_max(travel, longest);
        stray = kb_max(travel - e->model.travel(&constants, before, after, 0), stray);
    }
    e->stray = 2 * stray / f->time_step;
    return longest;
}

/* It only sets how far the grid of obstacles looks. A step that is longer is refused, never let
 * through, so a bound that is far above the samples gives way to them. */
static double top_point_speed(fitting *f)
{
    double proven = 0;
    for (size_t i = 0; i < f->states->size; i++)
        proven += kb_bound_product(f->equations->levers[i], kb_interval_size(f->rates[i]));
    const double sampled = sample_steps(f) / f->time_step;
    if (sampled == 0)
        return proven < 1e9 ? proven : 1 / f->time_step;
    return kb_min(kb_max(kb_min(proven, 8 * sampled), sampled), 1e9);
}

/* Nothing is proven of a program's function, so its steps are only sampled. */
static kb_status fit_function(fitting *f, size_t *part, kb_error *error)
{
    kb_equations *e = f->equations;
    const kb_equations_constants constants = {e, .state_size = f->states->size};
    const size_t size = f->states->size;
    KB_TRY(find_levers(f, part, error));
    kb_function_steps *s = malloc(sizeof *s);
    if (!s)
        return kb_fail_memory(error);
    for (s->count = 0; s->count < KB_MAX_RATE_ROWS; s->count++) {
        kb_space_sample(f->states, &f->random, s->from + s->count * size);
        kb_space_sample(&e->robot.controls, &f->random,
                        s->controls + s->count * e->robot.controls.size);
        s->seconds[s->count] = f->time_step;
    }
    kb_function_step(e, s);
    double longest = 0, stray = 0;
    for (size_t row = 0; row < s->count; row++) {
        const double *before = s->from + row * size, *after = s->to + row * size;
        const double travel = kb_function_travel(e, s, row);
        if (kb_space_violation(f->states, after) >= 0 || !isfinite(travel))
            continue;
        longest = kb_max(travel, longest);
        stray = kb_max(travel - e->model.travel(&constants, before, after, 0), stray);
    }
    free(s);
    for (size_t i = 0; i < size; i++)
        e->bends[i] = INFINITY;
    e->stray = 2 * stray / f->time_step;
    e->top_point_speed = kb_min((longest > 0 ? 8 * longest : 1) / f->time_step, 1e9);
    return KB_OK;
}

static kb_status fit(fitting *f, kb_mobility *mobility, size_t *part, kb_error *error)
{
    const size_t size = f->states->size;
    const kb_space *controls = &f->equations->robot.controls;
    for (size_t i = 0; i < size + controls->size; i++) {
        const kb_coordinate *c =
            i < size ? &f->states->coordinates[i] : &controls->coordinates[i - size];
        f->box[i] = (kb_interval){c->min, c->max, 0};
    }
    if (f->equations->function)
        return fit_function(f, part, error);
    bound_rates(f, f->box, f->rates);
    find_bends(f);
    KB_TRY(find_mobility(f, mobility, error));
    if (mobility->top_speed > 0)
        find_ramps(f->equations);
    KB_TRY(find_levers(f, part, error));
    KB_TRY(kb_equations_compile_steps(f->equations, f->time_step, error));
    f->equations->top_point_speed = top_point_speed(f);
    return KB_OK;
}

kb_status kb_equations_fit(kb_equations *equations, const kb_space *states, double time_step,
                           kb_mobility *mobility, size_t *part, kb_error *error)
{
    fitting f = {equations, states, time_step,
                 .terms = calloc(equations->graph.count, sizeof *f.terms),
                 .random = kb_random_seeded(0, 0)};
    const kb_status status = f.terms ? fit(&f, mobility, part, error) : kb_fail_memory(error);
    free(f.terms);
    return status;
}

kb_status kb_equations_fit_steps(kb_equations *equations, const kb_space *states, double time_step,
                                 kb_error *error)
{
    fitting f = {equations, states, time_step, .random = kb_random_seeded(0, 0)};
    for (size_t i = 0; i < states->size; i++) {
        equations->bends[i] = INFINITY;
        f.rates[i] = (kb_interval){-INFINITY, INFINITY, INFINITY};
    }
    KB_TRY(kb_equations_compile_steps(equations, time_step, error));
    equations->top_point_speed = top_point_speed(&f);
    equations->by_stages = equations->steps[1].length > MAX_QUICK_TAPE;
    return KB_OK;
}
