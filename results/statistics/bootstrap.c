#include "results/statistics/bootstrap.h"

#include "core/base/random.h"
#include "core/base/sort.h"

#include <math.h>
#include <stdlib.h>

enum { DRAWS = 1999, SEED = 1 };

typedef struct tally {
    size_t runs, marked; /* the marked runs are those solved, or those in the lower half */
    double sum;          /* of the finite values */
    size_t draws;        /* how often the current draw has the instance */
} tally;

typedef struct resample {
    const kb_observation *runs;
    size_t count;
    tally *instances;
    size_t drawn, drawn_marked; /* runs, with their repeats */
    double drawn_sum;
} resample;

typedef double statistic(const resample *draw);

static double share_marked(const resample *draw)
{
    return (double)draw->drawn_marked / (double)draw->drawn;
}

static double mean_marked(const resample *draw)
{
    return draw->drawn_marked > 0 ? draw->drawn_sum / (double)draw->drawn_marked : INFINITY;
}

/* The draw's value of that rank, from 0. It lies near the middle of the sorted runs, so the search
 * starts there. */
static double value_of_rank(const resample *draw, size_t rank)
{
    size_t place = draw->count / 2, below = draw->drawn_marked;
    while (below > rank)
        below -= draw->instances[draw->runs[--place].instance].draws;
    while ((below += draw->instances[draw->runs[place].instance].draws) <= rank)
        place++;
    return draw->runs[place].value;
}

static double middle_value(const resample *draw)
{
    return value_of_rank(draw, (draw->drawn - 1) / 2) / 2 +
           value_of_rank(draw, draw->drawn / 2) / 2;
}

/* With no random numbers, takes each instance once. */
static double draw_instances(resample *draw, size_t instances, kb_random *random, statistic *of)
{
    draw->drawn = draw->drawn_marked = 0;
    draw->drawn_sum = 0;
    for (size_t i = 0; i < instances; i++)
        draw->instances[i].draws = 0;
    for (size_t i = 0; i < instances; i++) {
        tally *instance = &draw->instances[random ? kb_random_below(random, instances) : i];
        instance->draws++;
        draw->drawn += instance->runs;
        draw->drawn_marked += instance->marked;
        draw->drawn_sum += instance->sum;
    }
    return of(draw);
}

void kb_percentile_interval(double *lows, double *highs, size_t count, kb_estimate *estimate)
{
    const size_t rank = (size_t)lround((double)(count + 1) * (1 - KB_CONFIDENCE) / 2);
    kb_sort(lows, count);
    if (highs != lows)
        kb_sort(highs, count);
    estimate->low = lows[rank - 1];
    estimate->high = highs[count - rank];
}

static kb_status bootstrap(const kb_observation *runs, size_t count, size_t instances,
                           statistic *of, kb_estimate *estimate, kb_error *error)
{
    *estimate = (kb_estimate){NAN, NAN, NAN};
    if (count == 0)
        return KB_OK;
    resample draw = {runs, count, .instances = calloc(instances, sizeof *draw.instances)};
    if (!draw.instances)
        return kb_fail_memory(error);
    for (size_t i = 0; i < count; i++) {
        tally *instance = &draw.instances[runs[i].instance];
        instance->runs++;
        instance->sum += isfinite(runs[i].value) ? runs[i].value : 0;
        instance->marked += of == middle_value ? i < count / 2 : isfinite(runs[i].value) != 0;
    }

    estimate->value = draw_instances(&draw, instances, NULL, of);
    if (instances > 1) {
        double values[DRAWS];
        kb_random random = kb_random_seeded(SEED, 0);
        for (size_t i = 0; i < DRAWS; i++)
            values[i] = draw_instances(&draw, instances, &random, of);
        kb_percentile_interval(values, values, DRAWS, estimate);
    }
    free(draw.instances);
    return KB_OK;
}

kb_status kb_bootstrap_success(kb_observation *runs, size_t count, size_t instances,
                               kb_estimate *estimate, kb_error *error)
{
    KB_TRY(bootstrap(runs, count, instances, share_marked, estimate, error));
    if (instances > 1) {
        const double seen = pow((1 - KB_CONFIDENCE) / 2, 1 / (double)instances);
        estimate->low = fmin(estimate->low, seen * estimate->value);
        estimate->high = fmax(estimate->high, 1 - seen * (1 - estimate->value));
    }
    return KB_OK;
}

kb_status kb_bootstrap_mean(kb_observation *runs, size_t count, size_t instances,
                            kb_estimate *estimate, kb_error *error)
{
    return bootstrap(runs, count, instances, mean_marked, estimate, error);
}

static int by_value(const void *a, const void *b)
{
    const kb_observation *left = a, *right = b;
    return KB_ORDER(left->value, right->value);
}

kb_status kb_bootstrap_median(kb_observation *runs, size_t count, size_t instances,
                              kb_estimate *estimate, kb_error *error)
{
    qsort(runs, count, sizeof *runs, by_value);
    return bootstrap(runs, count, instances, middle_value, estimate, error);
}
