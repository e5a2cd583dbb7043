/* Databases of made-up runs, written through the store. */
#ifndef TESTS_SUPPORT_MADE_UP_RESULTS_H
#define TESTS_SUPPORT_MADE_UP_RESULTS_H

#include "results/store/store.h"

/* One planner's runs on one problem. Each lasts its budget, and finds its only plan halfway. */
typedef struct made_up_series {
    const char *problem, *planner;
    const double *costs; /* infinite for an unsolved run */
    size_t count;
    const char *family, *engine; /* optional */
    int version;                 /* of the problem */
    double budget_seconds;       /* 2 if left out */
    uint64_t steps;              /* of each run, which has a tenth as many iterations */
    double outside_share;
} made_up_series;

#define COSTS(...)                                                                                 \
    (const double[]){__VA_ARGS__}, sizeof((const double[]){__VA_ARGS__}) / sizeof(double)

/* Opens a database that never waits for the disk; a NULL path is one in memory. */
kb_status open_scratch_store(const char *path, kb_store **store, kb_error *error);

/* These two fail the test if they fail. */
void add_series(kb_store *store, made_up_series series);
void write_series(const char *path, made_up_series series);

/* A night's worth of plausible runs. The second half of the problems are a family. */
typedef struct synthetic_shape {
    size_t problems, planners, trials;
    size_t improvements; /* for each run, on average; a tenth of the runs have none */
} synthetic_shape;

#define HUNDRED_THOUSAND_RUNS ((synthetic_shape){40, 10, 250, 20})

/* The same shape always gives the same runs. Needs no test around it. */
kb_status write_synthetic_database(const char *path, synthetic_shape shape, kb_error *error);

#endif
