/* The neighbour index under the loads of RRT and SST, in CPU time.
 *
 *     benchmark_neighbours [MAX_ENTRIES [ROBOT]]
 *
 * A tree grows by short straight steps from the chosen entry, in a direction drawn at random, so
 * that it fills its space slowly and most samples lie outside it, as with real dynamics. An
 * RRT row gives the means over the growth since the row before; an SST row, over the whole run. */
#include "core/search/neighbours.h"
#include "core/system/clock.h"
#include "models/model.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { BATCH = 100 };

typedef struct record {
    double cost;
    kb_id representative; /* of a witness */
    double state[];
} record;

typedef struct indexed {
    kb_pool pool;
    kb_neighbours *index;
} indexed;

typedef struct load {
    const char *robot;
    kb_space space;
    kb_metric metric;
    kb_random random;
    double stride; /* the length of a step */
    indexed nodes, witnesses;
    double samples[BATCH][KB_MAX_COORDINATES];
    kb_id chosen[BATCH];
} load;

static kb_error error;

static void check(kb_status status)
{
    if (status != KB_OK) {
        fprintf(stderr, "%s\n", error.message);
        exit(1);
    }
}

static double microseconds(void)
{
    return 1e6 * kb_clock(CLOCK_THREAD_CPUTIME_ID);
}

static record *at(const indexed *set, kb_id id)
{
    return kb_pool_at(&set->pool, id);
}

static kb_id store(const load *l, indexed *set, const double *state, double cost)
{
    kb_id id;
    check(kb_pool_take(&set->pool, &id, &error));
    *at(set, id) = (record){cost, KB_NO_ID};
    memcpy(at(set, id)->state, state, l->space.size * sizeof *state);
    return id;
}

static kb_id add(const load *l, indexed *set, const double *state, double cost)
{
    const kb_id id = store(l, set, state, cost);
    check(kb_neighbours_insert(set->index, id, &error));
    return id;
}

static void begin(load *l, const kb_model *model, bool costs)
{
    kb_robot robot;
    check(kb_robot_init(&robot, model, NULL, &error));
    *l = (load){.robot = model->name, .space = robot.states, .random = kb_random_seeded(1, 0)};
    for (size_t i = 0; i < model->position_size; i++) {
        l->space.coordinates[i].min = -10;
        l->space.coordinates[i].max = 10;
    }
    l->metric = kb_metric_weighted(&l->space, NULL);
    l->stride = 0.3;
    indexed *const sets[] = {&l->nodes, &l->witnesses};
    for (size_t i = 0; i < 2; i++) {
        sets[i]->pool = kb_pool_of(sizeof(record) + l->space.size * sizeof(double));
        check(kb_neighbours_create(&l->metric, &sets[i]->pool, offsetof(record, state),
                                   &sets[i]->index, &error));
    }
    if (costs)
        kb_neighbours_track_costs(l->nodes.index, offsetof(record, cost));
    kb_space_sample(&l->space, &l->random, l->samples[0]);
    add(l, &l->nodes, l->samples[0], 0);
}

static void end(load *l)
{
    kb_neighbours_destroy(l->nodes.index);
    kb_neighbours_destroy(l->witnesses.index);
    kb_pool_free(&l->nodes.pool);
    kb_pool_free(&l->witnesses.pool);
}

/* Chooses an entry for each of a batch of samples, and returns the time that it took. */
static double choose(load *l, double selection_radius)
{
    enum { AT_ONCE = 20 }; /* about as many as a planner asks */
    const double *samples[BATCH];
    for (size_t i = 0; i < BATCH; i++) {
        kb_space_sample(&l->space, &l->random, l->samples[i]);
        samples[i] = l->samples[i];
    }
    const kb_neighbours *index = l->nodes.index;
    const double start = microseconds();
    for (size_t i = 0; i < BATCH; i += AT_ONCE) {
        if (selection_radius > 0)
            kb_neighbours_best_near_each(index, samples + i, AT_ONCE, selection_radius,
                                         l->chosen + i);
        else
            kb_neighbours_nearest_each(index, samples + i, AT_ONCE, INFINITY, l->chosen + i);
    }
    return microseconds() - start;
}

/* Replaces each sample by a step from its chosen entry, towards another sample. */
static void step(load *l, double *costs)
{
    const int attitude = kb_space_attitude(&l->space);
    for (size_t i = 0; i < BATCH; i++) {
        const record *from = at(&l->nodes, l->chosen[i]);
        double *to = l->samples[i];
        kb_space_sample(&l->space, &l->random, to);
        const double length = l->stride * kb_random_between(&l->random, 0.1, 2);
        const double share = fmin(1, length / kb_metric_distance(&l->metric, from->state, to));
        for (size_t j = 0; j < l->space.size; j++)
            to[j] = from->state[j] + share * (to[j] - from->state[j]);
        if (attitude >= 0) {
            double *q = to + attitude;
            const double norm = hypot(hypot(q[0], q[1]), hypot(q[2], q[3]));
            for (size_t j = 0; j < 4; j++)
                q[j] /= norm;
        }
        costs[i] = from->cost + length;
    }
}

/* The time of one query by a scan, which must agree with the index. */
static double scan(load *l)
{
    enum { SCANS = 5 };
    choose(l, 0);
    const double start = microseconds();
    for (size_t i = 0; i < SCANS; i++) {
        kb_id nearest = KB_NO_ID;
        double least = INFINITY;
        for (kb_id id = 0; id < l->nodes.pool.issued; id++) {
            const double apart =
                kb_metric_distance(&l->metric, l->samples[i], at(&l->nodes, id)->state);
            if (apart < least) {
                least = apart;
                nearest = id;
            }
        }
        if (nearest != l->chosen[i])
            check(kb_fail(&error, KB_FAILED, "the index and the scan disagree"));
    }
    return (microseconds() - start) / SCANS;
}

static double bytes_an_entry(const indexed *set)
{
    return (double)kb_neighbours_bytes(set->index) / (double)kb_neighbours_count(set->index);
}

static void run_rrt(load *l, size_t most)
{
    double longest = 0;
    for (size_t size = 10000; size <= most; size *= 10) {
        const size_t before = l->nodes.pool.count;
        double choosing = 0, inserting = 0, costs[BATCH];
        while (l->nodes.pool.count < size) {
            choosing += choose(l, 0);
            step(l, costs);
            for (size_t i = 0; i < BATCH; i++)
                l->chosen[i] = store(l, &l->nodes, l->samples[i], costs[i]);
            /* The clock takes longer than an insertion, so the longest batch stands for it. */
            const double start = microseconds();
            for (size_t i = 0; i < BATCH; i++)
                check(kb_neighbours_insert(l->nodes.index, l->chosen[i], &error));
            const double taken = microseconds() - start;
            inserting += taken;
            longest = fmax(longest, taken);
        }
        const double added = (double)(l->nodes.pool.count - before), query = choosing / added;
        printf("%-18s %9zu %9.3f %9.3f %12.0f %7.1f %9.0f\n", l->robot, size, query,
               inserting / added, longest, bytes_an_entry(&l->nodes), scan(l) / query);
    }
}

/* Keeps the state if it is the cheapest near its witness. */
static void compete(load *l, const double *state, double cost, double pruning_radius)
{
    kb_id id = kb_neighbours_nearest(l->witnesses.index, state, pruning_radius);
    if (id == KB_NO_ID)
        id = add(l, &l->witnesses, state, 0);
    record *witness = at(&l->witnesses, id);
    if (witness->representative != KB_NO_ID) {
        if (at(&l->nodes, witness->representative)->cost <= cost)
            return;
        kb_neighbours_remove(l->nodes.index, witness->representative);
        kb_pool_release(&l->nodes.pool, witness->representative);
    }
    witness->representative = add(l, &l->nodes, state, cost);
}

static void run_sst(load *l, size_t iterations)
{
    const double pruning_radius = l->space.size <= 2 ? 0.1 : 0.3;
    double choosing = 0, pruning = 0, costs[BATCH];
    l->stride = 3 * pruning_radius;
    for (size_t done = 0; done < iterations; done += BATCH) {
        choosing += choose(l, 2.5 * pruning_radius);
        step(l, costs);
        const double start = microseconds();
        for (size_t i = 0; i < BATCH; i++)
            compete(l, l->samples[i], costs[i], pruning_radius);
        pruning += microseconds() - start;
    }
    printf("%-18s %9zu %9.3f %9.3f %7.1f\n", l->robot, l->nodes.pool.count,
           choosing / (double)iterations, pruning / (double)iterations, bytes_an_entry(&l->nodes));
}

/* Entries that arrive in order along a line, or with a spacing of 0 are all the same. */
static void run_line(load *l, size_t size, double spacing)
{
    double state[KB_MAX_COORDINATES];
    memcpy(state, at(&l->nodes, 0)->state, l->space.size * sizeof *state);
    const double start = microseconds();
    while (l->nodes.pool.count < size) {
        state[l->space.size - 1] += spacing;
        add(l, &l->nodes, state, 0);
    }
    const double inserting = microseconds() - start;

    enum { BATCHES = 20 };
    double choosing = 0;
    for (size_t i = 0; i < BATCHES; i++)
        choosing += choose(l, 0);
    printf("%-18s %9zu %9.3f %9.3f %7.1f\n", l->robot, size, choosing / (BATCHES * BATCH),
           inserting / (double)size, bytes_an_entry(&l->nodes));
}

static void run_sorted(load *l, size_t size)
{
    run_line(l, size, 10 / (double)size);
}

static void run_identical(load *l, size_t size)
{
    run_line(l, size, 0);
}

static void run_each_robot(const char *only, bool costs, void (*run)(load *, size_t), size_t size)
{
    static load l;
    for (size_t i = 0; kb_model_at(i); i++) {
        if (only && strcmp(only, kb_model_at(i)->name) != 0)
            continue;
        begin(&l, kb_model_at(i), costs);
        run(&l, size);
        end(&l);
    }
}

int main(int argc, char **argv)
{
    const size_t most = argc > 1 ? strtoul(argv[1], NULL, 10) : 100000;
    const char *only = argc > 2 ? argv[2] : NULL;
    if (argc > 3 || most < 10000 || (only && !kb_model_find(only))) {
        fprintf(stderr, "usage: %s [MOST_ENTRIES, at least 10000 [ROBOT]]\n", argv[0]);
        return 2;
    }
    printf("RRT                  entries  query µs insert µs  worst %d µs   bytes    × scan\n",
           BATCH);
    run_each_robot(only, false, run_rrt, most);
    printf("\nSST                  entries select µs  prune µs   bytes\n");
    run_each_robot(only, true, run_sst, 200000);
    printf("\nSorted               entries  query µs insert µs   bytes\n");
    run_each_robot(only, false, run_sorted, 100000);
    printf("\nIdentical            entries  query µs insert µs   bytes\n");
    run_each_robot(only, false, run_identical, 100000);
    return 0;
}
