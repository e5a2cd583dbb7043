#include "physics/arm/tester.h"

#include <stdio.h>
#include <stdlib.h>

static size_t batch_bytes(const kb_arm_tester *tester)
{
    return tester->problem->states.size * sizeof *tester->kept_states;
}

static void *kept_states(const kb_arm_tester *tester, size_t index)
{
    return tester->kept_states + index * tester->problem->states.size;
}

static float to_float(const kb_space *space, const double *state, size_t i)
{
    return (float)(space->coordinates[i].kind == KB_ANGLE ? kb_wrap(state[i]) : state[i]);
}

/* The checker knows only the triangles, so it passes a start from which no planner could move, and
 * one with a small obstacle inside a link. */
static kb_status check_start_of_meshes(const kb_arm_tester *tester, kb_error *error)
{
    const kb_problem *problem = tester->problem;
    const kb_arm *arm = kb_arm_of(problem->robot);
    kb_arm_batch batch = {.enough = KB_ARM_MIN_LEEWAY};
    for (size_t i = 0; i < problem->states.size * KB_ARM_BATCH; i++)
        batch.states[i / KB_ARM_BATCH][i % KB_ARM_BATCH] =
            to_float(&problem->states, problem->start, i / KB_ARM_BATCH);
    if (tester->test(&tester->geometry, &batch, true))
        return KB_OK;

    kb_arm_geometry alone = tester->geometry;
    alone.pair_count = 0;
    if (!tester->test(&alone, &batch, true))
        return kb_fail(error, KB_BAD_INPUT,
                       "at the start, the capsules around the meshes touch an obstacle or the "
                       "world's edge; move it, or lower \"mesh_tolerance\"");
    kb_text pairs = {0};
    for (alone.pair_count = 1; alone.pairs < tester->geometry.pairs + tester->geometry.pair_count;
         alone.pairs++) {
        char pair[2 * KB_URDF_NAME_BYTES + 8];
        snprintf(pair, sizeof pair, ", [%s, %s]", arm->parts[alone.pairs->other].link,
                 arm->parts[alone.pairs->one].link);
        if (!strstr(kb_text_string(&pairs), pair) && !tester->test(&alone, &batch, true))
            kb_text_printf(&pairs, "%s", pair);
    }
    kb_error_set(error,
                 "at the start, the capsules around the meshes touch each other; lower "
                 "\"mesh_tolerance\", or add to \"allowed\": %s",
                 pairs.size > 0 ? pairs.data + 2 : "");
    kb_text_free(&pairs);
    return KB_BAD_INPUT;
}

kb_status kb_arm_tester_init(kb_arm_tester *tester, const kb_problem *problem, uint64_t *checks,
                             kb_error *error)
{
    static kb_arm_test *const tests[] = KB_TABLE_FOR_ISAS(kb_arm_test_batch);
    static kb_arm_sweep_test *const sweep_tests[] = KB_TABLE_FOR_ISAS(kb_arm_sweep_batch);
    kb_isa isa;
    KB_TRY(kb_isa_pick(&isa, error));
    tester->problem = problem;
    tester->test = tests[isa];
    tester->resolution = kb_arm_settings_of(problem->robot)->resolution;
    tester->checks = checks;
    tester->kept_states = malloc(KB_ARM_KEPT_BATCHES * batch_bytes(tester));
    if (!tester->kept_states)
        return kb_fail_memory(error);
    /* Touched now, so that a measurement's page faults are not on the planner's clock. */
    memset(tester->kept_states, 1, KB_ARM_KEPT_BATCHES * batch_bytes(tester));
    memset(tester->kept, 1, sizeof tester->kept);
    KB_TRY(kb_arm_geometry_init(&tester->geometry, problem, error));
    if (tester->geometry.nodes)
        return check_start_of_meshes(tester, error);
    tester->sweep_test = sweep_tests[isa];
    tester->always_sweeps = kb_arm_settings_of(problem->robot)->sweep_test;
    return kb_arm_sweep_init(&tester->sweep, kb_arm_of(problem->robot), &tester->geometry, error);
}

void kb_arm_tester_free(kb_arm_tester *tester)
{
    kb_arm_geometry_free(&tester->geometry);
    kb_arm_sweep_free(&tester->sweep);
    free(tester->kept_states);
}

void kb_arm_tester_warm_up(const kb_arm_tester *tester)
{
    enum { BATCHES = 16 };
    const kb_space *space = &tester->problem->states;
    kb_random random = kb_random_seeded(0, 0);
    for (int round = 0; round < BATCHES; round++) {
        kb_arm_batch batch = {.enough = KB_ARM_MIN_LEEWAY};
        for (size_t k = 0; k < KB_ARM_BATCH; k++) {
            double state[KB_MAX_COORDINATES];
            kb_space_sample(space, &random, state);
            for (size_t i = 0; i < space->size; i++)
                batch.states[i][k] = to_float(space, state, i);
        }
        tester->test(&tester->geometry, &batch, false);
        batch.enough = 0;
        if (tester->sweep_test)
            tester->sweep_test(&tester->sweep, &batch, 0);
    }
}

static void thin(kb_arm_tester *tester)
{
    size_t count = 0;
    tester->thinning = 2 * tester->thinning + 1;
    for (size_t i = 0; i < tester->kept_count; i++) {
        if (tester->kept[i].ticket & tester->thinning)
            continue;
        memmove(kept_states(tester, count), kept_states(tester, i), batch_bytes(tester));
        tester->kept[count++] = tester->kept[i];
    }
    tester->kept_count = count;
}

/* The places past `count` repeat one of the others. */
static void count_batch(kb_arm_tester *tester, const kb_arm_batch *batch, size_t count)
{
    const uint64_t ticket = kb_hash_number(0, tester->batches++);
    if (!(ticket & tester->thinning)) {
        memcpy(kept_states(tester, tester->kept_count), batch->states, batch_bytes(tester));
        tester->kept[tester->kept_count++] = (struct kb_kept_batch){ticket, count};
        while (tester->kept_count == KB_ARM_KEPT_BATCHES)
            thin(tester);
    }
    *tester->checks += count;
}

/* As kb_arm_sweep_test, of the states alone, and by the sweep test only if `sweeps`. */
static unsigned find_blocked(kb_arm_tester *tester, kb_arm_batch *batch, size_t count,
                             unsigned fatal, bool sweeps)
{
    count_batch(tester, batch, count);
    batch->enough = sweeps ? 0 : KB_ARM_MIN_LEEWAY;
    if (sweeps)
        return tester->sweep_test(&tester->sweep, batch, fatal);
    const bool hasty = fatal == KB_ARM_WHOLE_BATCH;
    if (tester->test(&tester->geometry, batch, hasty))
        return 0;
    unsigned blocked = 0;
    for (size_t k = 0; k < KB_ARM_BATCH && !hasty; k++)
        blocked |= (unsigned)(batch->leeway[k] < KB_ARM_MIN_LEEWAY) << k;
    return hasty || (blocked & fatal) ? KB_ARM_WHOLE_BATCH : blocked;
}

void kb_arm_test_states(kb_arm_tester *tester, const double *states, size_t count, bool *valid)
{
    const kb_space *space = &tester->problem->states;
    kb_arm_batch batch;
    for (size_t first = 0; first < count; first += KB_ARM_BATCH) {
        const size_t filled = count - first < KB_ARM_BATCH ? count - first : KB_ARM_BATCH;
        const double *own = states + first * space->size;
        for (size_t i = 0; i < space->size; i++) {
            const float spare = to_float(space, own, i);
            for (size_t k = 0; k < KB_ARM_BATCH; k++)
                batch.states[i][k] = spare;
            for (size_t k = 1; k < filled; k++)
                batch.states[i][k] = to_float(space, own + k * space->size, i);
        }
        const unsigned blocked = find_blocked(
            tester, &batch, filled, filled == 1 ? KB_ARM_WHOLE_BATCH : 0, tester->always_sweeps);
        for (size_t k = 0; k < filled; k++)
            valid[first + k] =
                !(blocked >> k & 1) && kb_space_violation(space, own + k * space->size) < 0;
    }
}

size_t kb_arm_screen_motion(kb_arm_tester *tester, const double *from, const double *change,
                            size_t wanted)
{
    const kb_space *space = &tester->problem->states;
    kb_arm_batch batch;
    for (size_t i = 0; i < space->size; i++) {
        const float start = to_float(space, from, i), step = (float)change[i] / KB_ARM_BATCH;
        for (int k = 0; k < KB_ARM_BATCH; k++)
            batch.states[i][k] = start + (float)(k + 1) * step;
    }
    const unsigned blocked =
        find_blocked(tester, &batch, KB_ARM_BATCH, (1U << wanted) - 1, tester->sweep_test != NULL);
    return (size_t)__builtin_ctz(blocked | 1U << KB_ARM_BATCH);
}

/* A stretch of a line, by the distances of its middle from the line's start and from its own ends.
 * It is free if the state in its middle has that much leeway. */
typedef struct stretch {
    float middle, half;
} stretch;

/* Stretches are at most 1 long, and halve at least each time that they are split, so 15 splits
 * reach the least leeway. Splitting the newest first adds at most a batch to the stack for each. */
enum { CROWDED = 128, MAX_STRETCHES = CROWDED + 18 * KB_ARM_BATCH };

typedef struct line {
    float start[KB_MAX_COORDINATES], direction[KB_MAX_COORDINATES];
    size_t waiting;
    stretch stack[MAX_STRETCHES];
} line;

static void place_on_line(const kb_arm_tester *tester, const line *l, const float *distances,
                          kb_arm_batch *batch)
{
    for (size_t i = 0; i < tester->problem->states.size; i++) {
        const float start = l->start[i], direction = l->direction[i];
        for (size_t k = 0; k < KB_ARM_BATCH; k++)
            batch->states[i][k] = start + distances[k] * direction;
    }
}

/* Tests the newest stretches, and leaves in their place what their leeways do not cover. */
static bool test_stretches(kb_arm_tester *tester, line *l, size_t count, kb_arm_batch *batch)
{
    float middles[KB_ARM_BATCH], halves[KB_ARM_BATCH];
    l->waiting -= count;
    for (size_t k = 0; k < KB_ARM_BATCH; k++) {
        const stretch *s = &l->stack[l->waiting + (k < count ? k : 0)];
        middles[k] = s->middle;
        halves[k] = s->half;
    }
    place_on_line(tester, l, middles, batch);
    count_batch(tester, batch, count);
    if (!tester->test(&tester->geometry, batch, true))
        return false;

    for (size_t k = 0; k < count; k++) {
        const float half = (halves[k] - batch->leeway[k]) / 2, away = halves[k] - half;
        if (half > 0) {
            l->stack[l->waiting++] = (stretch){middles[k] - away, half};
            l->stack[l->waiting++] = (stretch){middles[k] + away, half};
        }
    }
    return true;
}

static bool work_off(kb_arm_tester *tester, line *l, size_t left, kb_arm_batch *batch)
{
    while (l->waiting > left) {
        if (!test_stretches(tester, l, l->waiting < KB_ARM_BATCH ? l->waiting : KB_ARM_BATCH,
                            batch))
            return false;
    }
    return true;
}

/* Each batch is spread over the whole line, so the first one meets most obstacles. */
static bool test_line(kb_arm_tester *tester, line *l, double length)
{
    const size_t count = (size_t)(length / tester->resolution * (1 - 1e-9)) + 1;
    const size_t batches = (count + KB_ARM_BATCH - 1) / KB_ARM_BATCH;
    const float half = (float)(length / (double)(2 * count));
    kb_arm_batch batch;
    batch.enough = half > KB_ARM_MIN_LEEWAY ? half : KB_ARM_MIN_LEEWAY;
    l->waiting = 0;
    for (size_t first = 0; first < batches; first++) {
        const size_t before = l->waiting;
        for (size_t i = first; i < count; i += batches)
            l->stack[l->waiting++] = (stretch){(float)(2 * (count - i) - 1) * half, half};
        if (!test_stretches(tester, l, l->waiting - before, &batch) ||
            !work_off(tester, l, CROWDED, &batch))
            return false;
    }
    return work_off(tester, l, 0, &batch);
}

/* A state that the sweep test has found free, by its distance from the line's start. */
typedef struct station {
    float distance, span;
} station;

/* A piece has at most so many batches at first. A gap at least halves when it is split, and a batch
 * leaves at most a batch more of them, so the stack has room down to the least leeway. */
enum { SWEEP_BATCHES = 8, MAX_GAPS = (SWEEP_BATCHES + 18) * KB_ARM_BATCH };
#define SWEEP_SPACING 0.135 /* two batches for a line of 2 */

/* Between stations, where their spans do not meet. */
typedef struct gaps {
    size_t count;
    station ends[MAX_GAPS][2];
} gaps;

static void note_gap(gaps *g, station from, station to)
{
    g->ends[g->count][0] = from;
    g->ends[g->count][1] = to;
    g->count += from.span + to.span < to.distance - from.distance;
}

/* Finds the spans at a batch of distances, for stations that are at most `spacing` apart. */
static bool test_stations(kb_arm_tester *tester, const line *l, const float *distances,
                          float spacing, kb_arm_batch *batch)
{
    batch->enough = 0.51f * spacing + 1e-6f;
    place_on_line(tester, l, distances, batch);
    count_batch(tester, batch, KB_ARM_BATCH);
    return tester->sweep_test(&tester->sweep, batch, KB_ARM_WHOLE_BATCH) == 0;
}

/* Shares one batch among the newest gaps. */
static bool split_gaps(kb_arm_tester *tester, const line *l, gaps *g)
{
    const size_t count = g->count < KB_ARM_BATCH ? g->count : KB_ARM_BATCH;
    station ends[KB_ARM_BATCH][2];
    size_t shares[KB_ARM_BATCH];
    float distances[KB_ARM_BATCH] = {0}, spacing = 0;
    g->count -= count;
    memcpy(ends, g->ends[g->count], count * sizeof *ends);
    for (size_t i = 0, lane = 0; i < count; i++) {
        const float length = ends[i][1].distance - ends[i][0].distance;
        if (length < KB_ARM_MIN_LEEWAY)
            return false;
        shares[i] = (KB_ARM_BATCH + i) / count;
        const float step = length / (float)(shares[i] + 1);
        spacing = step > spacing ? step : spacing;
        for (size_t k = 1; k <= shares[i]; k++)
            distances[lane++] = ends[i][0].distance + (float)k * step;
    }
    kb_arm_batch batch;
    if (!test_stations(tester, l, distances, spacing, &batch))
        return false;
    for (size_t i = 0, lane = 0; i < count; i++) {
        station last = ends[i][0];
        for (size_t k = 0; k < shares[i]; k++, lane++) {
            const station next = {distances[lane], batch.leeway[lane]};
            note_gap(g, last, next);
            last = next;
        }
        note_gap(g, last, ends[i][1]);
    }
    return true;
}

static bool sweep_line(kb_arm_tester *tester, line *l, double length)
{
    const size_t batches = (size_t)(length / SWEEP_SPACING + 1) / KB_ARM_BATCH + 1;
    const size_t count = batches * KB_ARM_BATCH;
    const float spacing = (float)(length / (double)(count - 1));
    station stations[SWEEP_BATCHES * KB_ARM_BATCH];
    kb_arm_sweep_aim(&tester->sweep, l->direction, spacing);
    for (size_t first = 0; first < batches; first++) {
        float distances[KB_ARM_BATCH];
        kb_arm_batch batch;
        for (size_t k = 0; k < KB_ARM_BATCH; k++)
            distances[k] = (float)(int)(first + k * batches) * spacing;
        if (!test_stations(tester, l, distances, spacing, &batch))
            return false;
        for (size_t k = 0; k < KB_ARM_BATCH; k++)
            stations[first + k * batches] = (station){distances[k], batch.leeway[k]};
    }
    gaps g;
    g.count = 0;
    for (size_t i = 1; i < count; i++)
        note_gap(&g, stations[i - 1], stations[i]);
    while (g.count > 0) {
        if (!split_gaps(tester, l, &g))
            return false;
    }
    return true;
}

/* A float tells distances apart only along a short line, so a long one goes in pieces. */
static bool test_pieces(kb_arm_tester *tester, const double *from, const double *change,
                        bool sweeps)
{
    const double longest_piece = sweeps ? SWEEP_SPACING * (SWEEP_BATCHES * KB_ARM_BATCH - 2) : 16;
    const double longest = 1e6;
    const kb_space *space = &tester->problem->states;
    double squares = 0;
    for (size_t i = 0; i < space->size; i++)
        squares += change[i] * change[i];
    const double length = sqrt(squares), inverse = length > 0 ? 1 / length : 0;
    if (!(length <= longest))
        return false;

    const size_t pieces = (size_t)(length / longest_piece) + 1;
    line l;
    for (size_t piece = 0; piece < pieces; piece++) {
        const double share = (double)piece / (double)pieces;
        double start[KB_MAX_COORDINATES];
        for (size_t i = 0; i < space->size; i++) {
            start[i] = from[i] + share * change[i];
            l.start[i] = to_float(space, start, i);
            l.direction[i] = (float)(change[i] * inverse);
        }
        if (!(sweeps ? sweep_line : test_line)(tester, &l, length / (double)pieces))
            return false;
    }
    return true;
}

bool kb_arm_test_motion(kb_arm_tester *tester, const double *from, const double *change)
{
    return test_pieces(tester, from, change, tester->always_sweeps);
}

bool kb_arm_sweep_motion(kb_arm_tester *tester, const double *from, const double *change)
{
    return test_pieces(tester, from, change, tester->sweep_test != NULL);
}

/* An angle is measured from the middle of each edge, the short way round. */
static bool is_near_path(const kb_problem *problem, const kb_plan *plan, const double *state,
                         double radius)
{
    const size_t size = problem->states.size;
    double from[KB_MAX_COORDINATES];
    memcpy(from, problem->start, sizeof from);
    for (size_t edge = 0; edge < plan->edge_count; edge++) {
        double along = 0, squares = 0, gap = 0;
        for (size_t i = 0; i < size; i++) {
            const double half = kb_plan_control(plan, edge)[i] * plan->durations[edge] / 2;
            const double off = kb_problem_difference(problem, i, state[i], from[i] + half);
            along += off * half;
            squares += half * half;
            gap += off * off;
            from[i] += 2 * half;
        }
        const double t = squares > 0 ? kb_min(kb_max(along / squares, -1), 1) : 0;
        if (gap - 2 * t * along + t * t * squares <= radius * radius)
            return true;
    }
    return false;
}

double kb_arm_useful_ratio(const kb_arm_tester *tester, const kb_plan *plan, double radius)
{
    size_t useful = 0, all = 0;
    kb_arm_batch batch = {.enough = KB_ARM_MIN_LEEWAY};
    for (size_t index = 0; index < tester->kept_count; index++) {
        memcpy(batch.states, kept_states(tester, index), batch_bytes(tester));
        tester->test(&tester->geometry, &batch, false);
        for (size_t k = 0; k < tester->kept[index].count; k++, all++) {
            double state[KB_MAX_COORDINATES];
            for (size_t i = 0; i < KB_MAX_COORDINATES; i++)
                state[i] = batch.states[i][k];
            useful += batch.leeway[k] >= KB_ARM_MIN_LEEWAY &&
                      is_near_path(tester->problem, plan, state, radius);
        }
    }
    return all > 0 ? (double)useful / (double)all : NAN;
}
