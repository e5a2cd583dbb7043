/* What a planner's entry leaves for `tune` to choose: {tune: [LOW, HIGH]} in place of a value. */
#ifndef KB_SOLVE_RANGES_H
#define KB_SOLVE_RANGES_H

#include "core/base/parameters.h"
#include "problems/yaml/values.h"

enum { KB_MAX_RANGE_VALUES = 16 };

typedef struct kb_tuning_range {
    size_t parameter; /* an index into an experiment's values */
    const kb_parameter *declared;
    /* A number's two ends, or the values of a switch or a choice. */
    double values[KB_MAX_RANGE_VALUES];
    size_t value_count;
    bool logarithmic;
} kb_tuning_range;

typedef struct kb_ranges {
    kb_tuning_range *items;
    size_t count;
} kb_ranges;

/* Moves the ranges out of a planner's or a refiner's parameters, `*map`, whose values begin at
 * `first`, and adds them to `ranges` in `memory`. One is bad input unless they are `allowed`. The
 * new map lives in `scratch`. */
kb_status kb_take_ranges(kb_document *scratch, const kb_yaml **map, const kb_parameter *declared,
                         size_t first, bool allowed, kb_document *memory, kb_ranges *ranges,
                         kb_error *error);

/* The value a share of the way, in [0, 1), through the range; a real one to three digits. */
double kb_tuning_range_at(const kb_tuning_range *range, const kb_parameter *declared, double share);

/* The range's value nearest to `value`. */
double kb_tuning_range_nearest(const kb_tuning_range *range, const kb_parameter *declared,
                               double value);

#endif
