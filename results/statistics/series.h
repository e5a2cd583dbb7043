/* The runs that tables and figures are made from: for each problem and planner, those of the
 * experiment that its labels show. */
#ifndef KB_RESULTS_STATISTICS_SERIES_H
#define KB_RESULTS_STATISTICS_SERIES_H

#include "results/store/store.h"

/* What planning is counted in. */
typedef enum kb_effort { KB_EFFORT_SECONDS, KB_EFFORT_ITERATIONS, KB_EFFORT_STEPS } kb_effort;

/* As a budget's key. */
const char *kb_effort_name(kb_effort effort);

typedef struct kb_outcome {
    int64_t run_id;
    kb_run_status status;
    double first_seconds, cost;           /* infinite without a plan that counts */
    double first_iterations, first_steps; /* likewise, and NaN if not recorded */
    double seconds, iterations, steps, peak_bytes, outside_share; /* NaN if not recorded */
    double fine_valid; /* likewise; 1 if its plan holds at a tenth of the step, else 0 */
} kb_outcome;

typedef struct kb_series {
    int64_t experiment_id;
    char *problem, *planner, *experiment;
    char *family;         /* NULL unless the problem was generated */
    char *engine;         /* "" if it is not known */
    char *cost_name;      /* with its unit: "time (s)"; "" if the problem names none */
    size_t planner_place; /* among all the database's planners, from 0 */
    double budget_seconds, budget_iterations, budget_steps; /* NaN if not limited */
    bool is_outdated; /* a later launch changed the problem or its budget for other planners */
    kb_outcome *runs; /* by id */
    size_t run_count, run_capacity;
} kb_series;

/* By problem and then by planner, in the suite's order. */
typedef struct kb_series_list {
    kb_series *items;
    size_t count, capacity;
} kb_series_list;

/* Free the list even on failure. */
kb_status kb_series_load(kb_store *store, kb_series_list *list, kb_error *error);
void kb_series_free(kb_series_list *list);
void kb_series_free_one(kb_series *series);

/* The effort to a run's first plan. */
double kb_first_effort(const kb_outcome *run, kb_effort effort);

/* The unit of the limit that ended most of the runs; if none did, time where that is limited. */
kb_effort kb_series_unit(const kb_series *series);

/* The effort that every run reached, of those that their budget ended. Infinite if it ended none,
 * and NaN if one did not record that effort. */
double kb_series_reach(const kb_series *series, kb_effort effort);

/* How many series from `first` on are of the same problem. */
size_t kb_series_of_problem(const kb_series_list *list, size_t first);

/* The first of the cheapest runs of `count` series, with a plan or not; NULL if they have no runs.
 */
const kb_outcome *kb_best_run(const kb_series *series, size_t count);

/* The run of that id, or NULL: the database may have gained runs since the series was loaded. */
const kb_outcome *kb_series_run(const kb_series *series, int64_t id);

#endif
