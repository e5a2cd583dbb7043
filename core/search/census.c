#include "core/search/census.h"

#include <stdlib.h>
#include <string.h>

/* A row is a state, the number of segments, and each one's duration and control. */
static size_t row_size(const kb_census *census)
{
    return census->state_size + 1 + KB_MAX_SEGMENTS * (1 + census->control_size);
}

kb_status kb_census_init(kb_census *census, const kb_simulator *simulator, size_t capacity,
                         kb_error *error)
{
    *census = (kb_census){.state_size = simulator->state_size,
                          .control_size = simulator->problem->controls.size,
                          .capacity = capacity,
                          .random = kb_random_seeded(0, 0)};
    census->rows = calloc(capacity, row_size(census) * sizeof(double));
    return census->rows ? KB_OK : kb_fail_memory(error);
}

void kb_census_free(kb_census *census)
{
    free(census->rows);
    *census = (kb_census){0};
}

/* Reservoir sampling (Vitter, 1985). Gives where the invalid motion's segments go, or NULL if it is
 * not to be in the sample. */
static double *admit(kb_census *census, const double *from, size_t segments)
{
    const uint64_t place = ++census->invalid <= census->capacity
                               ? census->count++
                               : kb_random_below(&census->random, census->invalid);
    if (place >= census->capacity)
        return NULL;
    double *row = census->rows + place * row_size(census);
    memcpy(row, from, census->state_size * sizeof *from);
    row[census->state_size] = (double)segments;
    return row + census->state_size + 1;
}

static double *put_segment(const kb_census *census, double *at, const double *control,
                           double duration)
{
    at[0] = duration;
    memcpy(at + 1, control, census->control_size * sizeof *control);
    return at + 1 + census->control_size;
}

void kb_census_count_edges(kb_census *census, const kb_edges *edges)
{
    census->tried += edges->count;
    for (const kb_edge *edge = edges->edge; edge < edges->edge + edges->count; edge++) {
        double *at = edge->valid ? NULL : admit(census, edge->from, 1);
        if (at)
            put_segment(census, at, edge->control, edge->duration);
    }
}

void kb_census_count(kb_census *census, const double *from, const kb_steering_motion *motion,
                     bool valid)
{
    if (census->visit)
        census->visit(census->context, from, motion, valid);
    census->tried++;
    double *at = valid ? NULL : admit(census, from, motion->count);
    for (size_t i = 0; at && i < motion->count; i++)
        at = put_segment(census, at, motion->controls[i], motion->durations[i]);
}

const double *kb_census_motion(const kb_census *census, size_t index, kb_steering_motion *motion)
{
    const double *row = census->rows + index * row_size(census), *at = row + census->state_size;
    motion->count = (size_t)*at++;
    for (size_t i = 0; i < motion->count; i++, at += 1 + census->control_size) {
        motion->durations[i] = at[0];
        memcpy(motion->controls[i], at + 1, census->control_size * sizeof *at);
    }
    return row;
}
