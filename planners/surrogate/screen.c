#include "planners/surrogate/screen.h"

#include "core/search/added.h"

#include <stdlib.h>

/* What a stride adds to a score. The first two are in the guide's units. */
static const double collision_penalty = 3; /* for that stride, and for each one after it */
static const double grazing_penalty = 1;   /* at no clearance; it falls to 0 at the margin */
static const double share_of_place = 0.2;  /* of the guide's penalty where it ends */

/* In footprints. The margin allows for the model's error. */
static const double margin_width = 0.15, test_spacing = 3;

/* Of an offset to a control, in halves of its range. Those of a fresh candidate reach past the
 * bounds, since the fastest motions lie on them. */
static const double fresh_spread = 2, varied_spread = 1;

enum { FIRST_PASSES = 3, MAX_TESTS = 4 };

kb_status kb_screen_init(kb_screen *screen, kb_screen_settings settings,
                         const kb_simulator *simulator, kb_guide *guide, kb_random random,
                         kb_error *error)
{
    const kb_problem *problem = simulator->problem;
    const size_t blocks = (settings.candidates + KB_PREDICTION_BLOCK - 1) / KB_PREDICTION_BLOCK;
    *screen = (kb_screen){.settings = settings,
                          .stride_seconds = (double)settings.stride * problem->time_step,
                          .simulator = simulator,
                          .guide = guide,
                          .random = random,
                          .motion = problem->world ? kb_free_motion_of(simulator) : NULL,
                          .width = blocks * KB_PREDICTION_BLOCK};
    if (screen->motion)
        screen->around = screen->motion->surroundings(simulator);
    screen->controls =
        calloc(settings.horizon * problem->controls.size * screen->width, sizeof(double));
    screen->states =
        calloc((settings.horizon + 1) * problem->states.size * screen->width, sizeof(double));
    if (!screen->controls || !screen->states)
        return kb_fail_memory(error);
    const double footprint = fmax(0.6 * guide->half_width, guide->unit / 100);
    return kb_learned_model_init(&screen->model, problem, footprint, error);
}

void kb_screen_free(kb_screen *screen)
{
    kb_learned_model_free(&screen->model);
    kb_heap_free(&screen->ranking);
    free(screen->controls);
    free(screen->states);
}

/* The rows of one stride. */
static double *controls_at(const kb_screen *screen, size_t stride)
{
    return screen->controls + stride * screen->model.problem->controls.size * screen->width;
}

static double *states_at(const kb_screen *screen, size_t stride)
{
    return screen->states + stride * screen->model.problem->states.size * screen->width;
}

static void read_state(const kb_screen *screen, size_t stride, size_t candidate, double *state)
{
    const double *rows = states_at(screen, stride) + candidate;
    for (size_t i = 0; i < screen->model.problem->states.size; i++)
        state[i] = rows[i * screen->width];
}

/* The best so far, or the middle of the controls, plus one offset up to some stride and another
 * after it. */
static void draw_candidate(kb_screen *screen, size_t candidate, bool fresh, double spread)
{
    const kb_space *space = &screen->model.problem->controls;
    const size_t change = 1 + kb_random_below(&screen->random, screen->settings.horizon);
    for (size_t i = 0; i < space->size; i++) {
        const kb_coordinate *c = &space->coordinates[i];
        const double half = kb_sample_width(c) / 2, middle = kb_sample_min(c) + half;
        const double early = spread * half * kb_random_between(&screen->random, -1, 1);
        const double late = spread * half * kb_random_between(&screen->random, -1, 1);
        for (size_t k = 0; k < screen->settings.horizon; k++) {
            const double value =
                (fresh ? middle : screen->best[k][i]) + (k < change ? early : late);
            controls_at(screen, k)[i * screen->width + candidate] =
                kb_min(kb_max(value, c->min), c->max);
        }
    }
}

/* The first is the best so far, and most variations of it are small. */
static void draw_candidates(kb_screen *screen, bool has_best, bool first)
{
    for (size_t n = 0; n < screen->settings.candidates; n++) {
        const bool fresh = !has_best || (first && n % 2 == 1);
        const double unit = kb_random_unit(&screen->random);
        draw_candidate(screen, n, fresh,
                       fresh    ? fresh_spread
                       : n == 0 ? 0
                                : varied_spread * unit * unit);
    }
}

static void roll_out(kb_screen *screen, const double *from)
{
    const kb_problem *problem = screen->model.problem;
    for (size_t i = 0; i < problem->states.size; i++) {
        for (size_t n = 0; n < screen->width; n++)
            screen->states[i * screen->width + n] = from[i];
    }
    for (size_t k = 0; k < screen->settings.horizon; k++)
        screen->model.predict(&screen->model, screen->width, states_at(screen, k),
                              controls_at(screen, k), states_at(screen, k + 1));
}

static double clearance_at(const kb_screen *screen, const double *state)
{
    const kb_shape *shape = screen->around.shape;
    const double time = kb_time_of(screen->model.problem, state);
    kb_pose poses[KB_MAX_PARTS];
    screen->motion->place(screen->simulator, state, poses);
    double least = INFINITY;
    for (size_t i = 0; i < shape->part_count && least > 0; i++) {
        kb_gaps gaps;
        kb_find_gaps(&screen->around, &shape->parts[i], &poses[i], time, 0, false, &gaps);
        least = kb_min(gaps.clearance, least);
    }
    return least;
}

/* At the end of a stride; and on the way, if that is long enough to jump over a thin wall. */
static double clearance_over(const kb_screen *screen, const double *from, const double *to)
{
    const kb_problem *problem = screen->model.problem;
    double least = clearance_at(screen, to), between[KB_MAX_COORDINATES];
    const double length = kb_euclidean_distance(from, to, problem->position_size);
    const int pieces =
        1 + (int)kb_min(length / (screen->model.footprint * test_spacing), MAX_TESTS - 1);
    memcpy(between, to, problem->states.size * sizeof *to);
    for (int n = 1; n < pieces && least > 0; n++) {
        for (size_t i = 0; i < problem->position_size; i++)
            between[i] = from[i] + (to[i] - from[i]) * n / pieces;
        least = kb_min(clearance_at(screen, between), least);
    }
    return least;
}

/* Lower is better: the way left where the candidate ends, plus its penalties. One that meets a goal
 * gains by each stride that it has to spare. Only a `thorough` score looks for collisions. */
static kb_status score(kb_screen *screen, size_t candidate, const double *from, bool thorough,
                       double *total, kb_error *error)
{
    const kb_problem *problem = screen->model.problem;
    const double unit = screen->guide->unit, margin = margin_width * screen->model.footprint;
    double rows[2][KB_MAX_COORDINATES] = {0};
    const double *last = from;
    *total = 0;
    for (size_t k = 1; k <= screen->settings.horizon; k++) {
        double *state = rows[k % 2];
        read_state(screen, k, candidate, state);
        kb_carry_added(problem, last, screen->stride_seconds, state);
        double clearance = kb_space_violation(&problem->states, state) < 0 ? margin : 0;
        if (thorough && clearance > 0)
            clearance = kb_min(clearance_over(screen, last, state), margin);
        const double spare = (double)(screen->settings.horizon - k);
        if (!(clearance > 0)) {
            *total += collision_penalty * unit * (spare + 1);
            break;
        }
        *total += grazing_penalty * unit * (1 - clearance / margin);
        if (problem->via_count > 0)
            kb_via_advance(problem, state);
        if (kb_problem_goal_at(problem, state) >= 0) {
            *total -= unit * spare;
            return KB_OK;
        }
        *total += share_of_place * kb_guide_penalty(screen->guide, state);
        last = state;
    }
    double way;
    KB_TRY(kb_guide_way_left(screen->guide, last, &way, error));
    *total += way;
    return KB_OK;
}

/* Collisions seldom lower a score, so they are looked for only in the candidate that leads. */
static kb_status pick_best(kb_screen *screen, const double *from, kb_error *error)
{
    screen->ranking.count = 0;
    kb_heap_entry entry = {0};
    for (kb_id n = 0; n < screen->settings.candidates; n++) {
        entry = (kb_heap_entry){.id = n, .stamp = !screen->motion};
        KB_TRY(score(screen, n, from, false, &entry.key, error));
        KB_TRY(kb_heap_push(&screen->ranking, entry, error));
    }
    while (kb_heap_pop(&screen->ranking, &entry) && !entry.stamp) {
        entry.stamp = true;
        KB_TRY(score(screen, entry.id, from, true, &entry.key, error));
        KB_TRY(kb_heap_push(&screen->ranking, entry, error));
    }
    for (size_t k = 0; k < screen->settings.horizon; k++) {
        for (size_t i = 0; i < screen->model.problem->controls.size; i++)
            screen->best[k][i] = controls_at(screen, k)[i * screen->width + entry.id];
    }
    read_state(screen, 1, entry.id, screen->expected);
    kb_carry_added(screen->model.problem, from, screen->stride_seconds, screen->expected);
    return KB_OK;
}

kb_status kb_screen_choose(kb_screen *screen, const double *from, bool follows, kb_error *error)
{
    memmove(screen->best[0], screen->best[1],
            (screen->settings.horizon - 1) * sizeof *screen->best);
    for (int pass = 0; pass < (follows ? 1 : FIRST_PASSES); pass++) {
        draw_candidates(screen, follows || pass > 0, pass == 0);
        roll_out(screen, from);
        KB_TRY(pick_best(screen, from, error));
    }
    return KB_OK;
}
