#include "core/search/neighbours.h"

#include "core/base/array.h"
#include "core/base/isa.h"
#include "models/metrics.h"

#include <criterion/criterion.h>
#include <stdlib.h>

enum {
    SOME = 3000,   /* entries, for two levels of branches */
    MOST = 100000, /* for three */
};

typedef struct record {
    double cost;
    double state[KB_MAX_COORDINATES];
} record;

/* An index for each instruction set, beside a plain list of their entries. */
typedef struct trial {
    kb_space space;
    kb_metric metric;
    kb_random random;
    kb_pool pool;
    kb_neighbours *indexes[KB_ISA_COUNT];
    size_t index_count;
    kb_id ids[MOST];
    size_t count, drawn;
    kb_id_list found;
} trial;

/* Turns a uniform sample into a state of some awkward kind. */
typedef void shaper(trial *t, double *state);

static kb_error error;

/* Criterion's assertions cost too much for inner loops. */
#define EXPECT_SAME(actual, expected)                                                              \
    do {                                                                                           \
        if ((actual) != (expected))                                                                \
            cr_assert_fail("%s is %zu, not %zu", #actual, (size_t)(actual), (size_t)(expected));   \
    } while (0)

static record *at(const trial *t, kb_id id)
{
    return kb_pool_at(&t->pool, id);
}

static kb_space space_of(const kb_model *model)
{
    kb_robot robot;
    cr_assert_eq(kb_robot_init(&robot, model, NULL, &error), KB_OK);
    for (size_t i = 0; i < model->position_size; i++) {
        robot.states.coordinates[i].min = -2;
        robot.states.coordinates[i].max = 2;
    }
    return robot.states;
}

static void begin_under(trial *t, const kb_space *space, const kb_metric *metric)
{
    *t = (trial){.space = *space,
                 .metric = *metric,
                 .random = kb_random_seeded(7, space->size),
                 .pool = kb_pool_of(sizeof(record))};
    for (kb_isa isa = 0; isa < KB_ISA_COUNT; isa++) {
        if (!kb_isa_supported(isa))
            continue;
        setenv("KINOBENCH_ISA", kb_isa_name(isa), 1);
        kb_neighbours **index = &t->indexes[t->index_count++];
        cr_assert_eq(
            kb_neighbours_create(&t->metric, &t->pool, offsetof(record, state), index, &error),
            KB_OK);
        kb_neighbours_track_costs(*index, offsetof(record, cost));
    }
}

static void begin(trial *t, const kb_space *space, const double *weights)
{
    const kb_metric metric = kb_metric_weighted(space, weights);
    begin_under(t, space, &metric);
}

static void end(trial *t)
{
    for (size_t i = 0; i < t->index_count; i++)
        kb_neighbours_destroy(t->indexes[i]);
    kb_pool_free(&t->pool);
    free(t->found.ids);
}

static void draw(trial *t, shaper *shape, double *state)
{
    kb_space_sample(&t->space, &t->random, state);
    if (shape)
        shape(t, state);
    t->drawn++;
}

/* Costs are often equal, or closer than a float can tell, and now and then infinite. */
static double draw_cost(trial *t)
{
    if (kb_random_below(&t->random, 50) == 0)
        return INFINITY;
    return (double)kb_random_below(&t->random, 40) - 3 +
           1e-12 * (double)kb_random_below(&t->random, 3);
}

static void insert(trial *t, shaper *shape)
{
    kb_id id;
    EXPECT_SAME(kb_pool_take(&t->pool, &id, &error), KB_OK);
    draw(t, shape, at(t, id)->state);
    at(t, id)->cost = draw_cost(t);
    for (size_t i = 0; i < t->index_count; i++)
        EXPECT_SAME(kb_neighbours_insert(t->indexes[i], id, &error), KB_OK);
    t->ids[t->count++] = id;
}

static void remove_any(trial *t)
{
    kb_id *id = &t->ids[kb_random_below(&t->random, t->count)];
    for (size_t i = 0; i < t->index_count; i++)
        kb_neighbours_remove(t->indexes[i], *id);
    kb_pool_release(&t->pool, *id);
    *id = t->ids[--t->count];
}

typedef struct scanned {
    double distance;
    kb_id id;
} scanned;

static int nearest_first(const void *first, const void *second)
{
    const scanned *a = first, *b = second;
    if (a->distance != b->distance)
        return a->distance < b->distance ? -1 : 1;
    return a->id < b->id ? -1 : 1;
}

static void check_radius(trial *t, const kb_neighbours *index, const double *state,
                         const scanned *all, double radius)
{
    static bool is_inside[MOST];
    memset(is_inside, 0, t->pool.issued);
    size_t inside = 0;
    kb_id best = t->count ? all[0].id : KB_NO_ID;
    for (; inside < t->count && all[inside].distance <= radius; inside++) {
        const kb_id id = all[inside].id;
        is_inside[id] = true;
        if (at(t, id)->cost < at(t, best)->cost ||
            (at(t, id)->cost == at(t, best)->cost && id < best))
            best = id;
    }
    EXPECT_SAME(kb_neighbours_nearest(index, state, radius), inside ? all[0].id : KB_NO_ID);
    EXPECT_SAME(kb_neighbours_best_near(index, state, radius), best);

    EXPECT_SAME(kb_neighbours_within(index, state, radius, &t->found, &error), KB_OK);
    EXPECT_SAME(t->found.count, inside);
    for (size_t i = 0; i < inside; i++) {
        EXPECT_SAME(is_inside[t->found.ids[i]], true);
        EXPECT_SAME(i == 0 || t->found.ids[i - 1] < t->found.ids[i], true);
    }
}

/* Every kind of query, with radii that fall exactly on an entry and just short of it. */
static void check_around(trial *t, const double *state)
{
    static scanned all[MOST];
    for (size_t i = 0; i < t->count; i++)
        all[i] =
            (scanned){kb_metric_distance(&t->metric, state, at(t, t->ids[i])->state), t->ids[i]};
    qsort(all, t->count, sizeof *all, nearest_first);

    const size_t wanted = kb_random_below(&t->random, 40);
    const double nearest = t->count ? all[0].distance : 1;
    const double further = wanted < t->count ? all[wanted].distance : INFINITY;
    const double radii[] = {0, nextafter(nearest, -1), nearest, further};
    for (size_t i = 0; i < t->index_count; i++) {
        const kb_neighbours *index = t->indexes[i];
        EXPECT_SAME(kb_neighbours_count(index), t->count);
        EXPECT_SAME(kb_neighbours_nearest(index, state, INFINITY), t->count ? all[0].id : KB_NO_ID);
        for (size_t j = 0; j < KB_COUNT(radii); j++)
            check_radius(t, index, state, all, radii[j]);

        EXPECT_SAME(kb_neighbours_several(index, state, wanted, &t->found, &error), KB_OK);
        EXPECT_SAME(t->found.count, wanted < t->count ? wanted : t->count);
        for (size_t j = 0; j < t->found.count; j++)
            EXPECT_SAME(t->found.ids[j], all[j].id);
    }
}

/* Queries in company, against the same ones alone, which check_around holds to a scan. The radii
 * fall on an entry for the first state, and so near some for the others. */
static void check_together(trial *t, shaper *shape)
{
    enum { STATES = 70 }; /* more than are filtered at once */
    static double room[STATES][KB_MAX_COORDINATES];
    const double *states[STATES];
    const size_t count = kb_random_below(&t->random, 8) ? 8 : STATES;
    for (size_t i = 0; i < count; i++) {
        draw(t, i % 3 == 1 ? NULL : shape, room[i]);
        states[i] = room[i];
    }
    const size_t wanted = 1 + kb_random_below(&t->random, 20);
    EXPECT_SAME(kb_neighbours_several(t->indexes[0], room[0], wanted, &t->found, &error), KB_OK);
    const kb_id last = t->count ? t->found.ids[t->found.count - 1] : KB_NO_ID;
    const double reach = t->count ? kb_metric_distance(&t->metric, room[0], at(t, last)->state) : 1;
    const double radius = (double[]){reach, reach, reach / 2, INFINITY}[wanted % 4];

    for (size_t i = 0; i < t->index_count; i++) {
        kb_id nearest[STATES], best[STATES];
        kb_neighbours_nearest_each(t->indexes[i], states, count, radius, nearest);
        kb_neighbours_best_near_each(t->indexes[i], states, count, radius, best);
        for (size_t j = 0; j < count; j++) {
            EXPECT_SAME(nearest[j], kb_neighbours_nearest(t->indexes[i], states[j], radius));
            EXPECT_SAME(best[j], kb_neighbours_best_near(t->indexes[i], states[j], radius));
        }
    }
}

/* Around a state like the entries, an ordinary one, and an entry. */
static void check(trial *t, shaper *shape)
{
    double state[KB_MAX_COORDINATES];
    check_together(t, shape);
    draw(t, shape, state);
    check_around(t, state);
    draw(t, NULL, state);
    check_around(t, state);
    if (t->count)
        check_around(t, at(t, t->ids[kb_random_below(&t->random, t->count)])->state);
}

/* Grows an index, churns it, empties it and grows it again. */
static void exercise_under(const kb_space *space, const kb_metric *metric, shaper *shape,
                           size_t size)
{
    const size_t targets[] = {size, size / 2, size, 0, 100};
    static trial t;
    begin_under(&t, space, metric);
    check(&t, shape);
    for (size_t i = 0; i < KB_COUNT(targets); i++) {
        while (t.count != targets[i]) {
            if (t.count < targets[i])
                insert(&t, shape);
            else
                remove_any(&t);
            if (t.count < 3 || kb_random_below(&t.random, 20 + t.count / 3) == 0)
                check(&t, shape);
        }
    }
    end(&t);
}

static void exercise(const kb_space *space, const double *weights, shaper *shape, size_t size)
{
    const kb_metric metric = kb_metric_weighted(space, weights);
    exercise_under(space, &metric, shape, size);
}

static void exercise_every_robot(shaper *shape)
{
    for (size_t i = 0; kb_model_at(i); i++) {
        const kb_space space = space_of(kb_model_at(i));
        exercise(&space, NULL, shape, SOME);
    }
}

Test(neighbours, agree_with_a_scan_on_uniform_states)
{
    exercise_every_robot(NULL);
}

static void onto_a_lattice(trial *t, double *state)
{
    const size_t unit = kb_random_below(&t->random, 4);
    const int attitude = kb_space_attitude(&t->space);
    for (size_t i = 0; i < t->space.size; i++) {
        state[i] = t->metric.kinds[i] == KB_ATTITUDE ? i == (size_t)attitude + unit
                                                     : rint(state[i] / 2) * 2;
    }
}

Test(neighbours, give_ties_to_the_lowest_id)
{
    exercise_every_robot(onto_a_lattice);
}

static void mostly_one_of_two(trial *t, double *state)
{
    const uint64_t which = kb_random_below(&t->random, 200);
    kb_random same = kb_random_seeded(which % 2, 0);
    if (which > 0)
        kb_space_sample(&t->space, &same, state);
}

/* Each named metric on each robot that takes it, alone and with a cost after the state. */
static void exercise_named_metrics(shaper *shape)
{
    size_t pairs = 0;
    for (size_t i = 0; kb_model_at(i); i++) {
        kb_robot robot;
        cr_assert_eq(kb_robot_init(&robot, kb_model_at(i), NULL, &error), KB_OK);
        for (size_t name = 0; kb_metric_name_at(name); name++) {
            kb_space space = space_of(robot.model);
            kb_metric metric = kb_metric_weighted(&space, NULL);
            if (kb_metric_choose(&metric, name, &robot, &error) != KB_OK)
                continue;
            pairs += !kb_metric_takes_weights(kb_metric_name_at(name));
            if (metric.rule)
                exercise_under(&space, &metric, shape, SOME);
            kb_space_add(&space, "cost", "s", 0, 10, 1);
            metric.cost_weight = 0.3;
            exercise_under(&space, &metric, shape, SOME / 10);
        }
    }
    cr_assert_eq(pairs, 2);
}

Test(neighbours, agree_with_a_scan_under_every_named_metric)
{
    exercise_named_metrics(NULL);
}

/* Twins, but for one coordinate that the keys may not show. */
static void alike_but_for_one(trial *t, double *state)
{
    const size_t which = t->space.size - 1 - kb_random_below(&t->random, 2);
    const double own = state[which];
    kb_random same = kb_random_seeded(0, 0);
    kb_space_sample(&t->space, &same, state);
    if (t->space.coordinates[which].kind == KB_LINEAR)
        state[which] = rint(own);
}

Test(neighbours, tell_apart_states_that_share_a_key_under_a_named_metric)
{
    exercise_named_metrics(alike_but_for_one);
}

Test(neighbours, hold_many_identical_states)
{
    exercise_every_robot(mostly_one_of_two);
}

static void along_a_line(trial *t, double *state)
{
    kb_random same = kb_random_seeded(0, 0);
    kb_space_sample(&t->space, &same, state);
    state[0] = state[t->space.size - 1] = 0.01 * (double)t->drawn;
}

Test(neighbours, take_states_in_sorted_order)
{
    exercise_every_robot(along_a_line);
}

/* Angles on either side of ±π, some a few turns out, and quaternions on either side of w = 0. */
static void near_the_seams(trial *t, double *state)
{
    for (size_t i = 0; i < t->space.size; i++) {
        const double turns = (double)kb_random_below(&t->random, 5) - 2;
        if (t->metric.kinds[i] == KB_LINEAR)
            state[i] *= 1e-4;
        else if (t->metric.kinds[i] == KB_ANGLE)
            state[i] = KB_PI * (1 + 2 * turns) + 1e-3 * state[i];
    }
    const int attitude = kb_space_attitude(&t->space);
    if (attitude >= 0) {
        double *q = state + attitude;
        for (size_t i = 0; i < 3; i++)
            q[i] *= 1e-3;
        q[3] = copysign(sqrt(1 - q[0] * q[0] - q[1] * q[1] - q[2] * q[2]), q[3]);
    }
}

Test(neighbours, reach_across_wrapped_angles_and_opposite_quaternions)
{
    exercise_every_robot(near_the_seams);
}

/* Two small clusters, so that no choice of origin makes floats fine enough for both. */
static void far_off(trial *t, double *state)
{
    const double centre = kb_random_below(&t->random, 2) ? 1e6 : -1e6;
    for (size_t i = 0; i < t->space.size; i++) {
        if (t->metric.kinds[i] == KB_LINEAR)
            state[i] = centre + 0.5 * state[i];
    }
}

Test(neighbours, stay_exact_far_from_the_origin)
{
    exercise_every_robot(far_off);
}

static void of_any_size(trial *t, double *state)
{
    const double size = pow(10, kb_random_between(&t->random, -60, 60));
    for (size_t i = 0; i < t->space.size; i++) {
        if (t->metric.kinds[i] == KB_LINEAR)
            state[i] *= size;
    }
}

Test(neighbours, stay_exact_beyond_the_range_of_floats)
{
    exercise_every_robot(of_any_size);
}

Test(neighbours, follow_zero_and_lopsided_weights)
{
    const double weights[][13] = {
        {0}, {1, 1, 1}, {0, 0, 0, 1}, {1e-12, 1, 1e3, 1e-3, 0, 0, 0, 0, 1, 0, 1}, {1, 1, 1, 1e12},
    };
    const kb_space quadrotor = space_of(kb_model_find("quadrotor"));
    const kb_space car = space_of(kb_model_find("car"));
    for (size_t i = 0; i < KB_COUNT(weights); i++) {
        exercise(&quadrotor, weights[i], NULL, SOME);
        exercise(&car, weights[i], NULL, SOME);
    }
}

Test(neighbours, take_the_largest_space)
{
    kb_space space = {0};
    kb_space_add_attitude(&space, 2);
    while (space.size < KB_MAX_COORDINATES) {
        kb_space_add_angle(&space, "angle", 0.3);
        kb_space_add(&space, "speed", "", -1, 1, 1);
    }
    exercise(&space, NULL, NULL, SOME);
}

Test(neighbours, agree_with_a_scan_in_a_deep_tree)
{
    const kb_space space = space_of(kb_model_find("pendulum"));
    exercise(&space, NULL, NULL, MOST);
}

Test(neighbours, reuse_the_memory_of_removed_entries)
{
    static trial t;
    const kb_space space = space_of(kb_model_find("car"));
    begin(&t, &space, NULL);
    size_t first = 0;
    for (int round = 0; round < 10; round++) {
        while (t.count < SOME)
            insert(&t, along_a_line);
        first = round ? first : kb_neighbours_bytes(t.indexes[0]);
        while (t.count)
            remove_any(&t);
    }
    cr_assert_gt(first, SOME * sizeof(kb_id));
    cr_assert_lt(kb_neighbours_bytes(t.indexes[0]), first * 5 / 4);
    end(&t);
}

/* Half the queries are asked together, and half alone. */
Test(neighbours, an_approximate_selection_keeps_its_tolerance_on_every_instruction_set)
{
    enum { QUERIES = 32 };
    static trial t;
    const double radius = 3, tolerance = 1;
    const kb_space space = space_of(kb_model_find("quadrotor"));
    begin(&t, &space, NULL);
    while (t.count < SOME)
        insert(&t, NULL);
    double states[QUERIES][KB_MAX_COORDINATES];
    const double *samples[QUERIES];
    size_t inexact[2] = {0}, inside = 0;
    for (size_t round = 0; round < 16; round++) {
        kb_id exact[QUERIES], found[KB_ISA_COUNT][QUERIES];
        for (size_t q = 0; q < QUERIES; q++) {
            draw(&t, NULL, states[q]);
            states[q][0] *= 3;
            samples[q] = states[q];
        }
        kb_neighbours_approximate(t.indexes[0], 0);
        kb_neighbours_best_near_each(t.indexes[0], samples, QUERIES, radius, exact);
        for (size_t i = 0; i < t.index_count; i++) {
            kb_neighbours_approximate(t.indexes[i], tolerance);
            kb_neighbours_best_near_each(t.indexes[i], samples, QUERIES / 2, radius, found[i]);
            for (size_t q = QUERIES / 2; q < QUERIES; q++)
                found[i][q] = kb_neighbours_best_near(t.indexes[i], samples[q], radius);
            cr_assert_arr_eq(found[i], found[0], sizeof found[0]);
        }
        for (size_t q = 0; q < QUERIES; q++) {
            const double least = kb_metric_distance(&t.metric, samples[q], at(&t, exact[q])->state);
            const double got =
                kb_metric_distance(&t.metric, samples[q], at(&t, found[0][q])->state);
            cr_assert(least <= radius ? found[0][q] == exact[q] : got <= (1 + tolerance) * least);
            inside += least <= radius;
            inexact[q >= QUERIES / 2] += found[0][q] != exact[q];
        }
    }
    cr_assert(inside > 0 && inexact[0] > 0 && inexact[1] > 0);
    end(&t);
}
