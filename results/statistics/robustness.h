/* How the final plans fared in the trials of a suite's `execute:`.
 *
 * Trials that share a plan are alike, so a plan is one observation, with its trials' share that
 * arrived, their mean tracking error and their least clearance. In a family an instance is one.
 * Runs without a plan are left out. */
#ifndef KB_RESULTS_STATISTICS_ROBUSTNESS_H
#define KB_RESULTS_STATISTICS_ROBUSTNESS_H

#include "results/statistics/comparison.h"

typedef enum kb_trial_measure {
    KB_ARRIVED,
    KB_TRACKING_ERROR,
    KB_LEAST_CLEARANCE,
    KB_TRIAL_MEASURES,
} kb_trial_measure;

const char *kb_trial_measure_name(kb_trial_measure measure);

/* A label, such as "lqr[delay=0,noise=0.02]", taken apart at its last sweep. */
typedef struct kb_set_label {
    char text[96];
    char curve[96], key[96]; /* "lqr[delay=0]" and "noise"; both "" if `size` is NaN */
    double size;             /* 0.02. Of ±10% it is 10 */
    bool is_percentage;
} kb_set_label;

typedef struct kb_tried_plan {
    size_t member;
    double values[KB_TRIAL_MEASURES]; /* NaN if not recorded */
} kb_tried_plan;

/* A group's plans in one set of trials. */
typedef struct kb_robustness {
    const kb_group *group;
    kb_set_label label;
    kb_tried_plan *plans; /* by member */
    size_t plan_count, plan_capacity;
    kb_estimate estimates[KB_TRIAL_MEASURES]; /* the mean share, and the medians of the others */
} kb_robustness;

/* By problem, then by set, then by planner. */
typedef struct kb_robustness_list {
    kb_robustness *items;
    size_t count, capacity;
} kb_robustness_list;

/* Groups that are judged before their end have none. Free the list even on failure. */
kb_status kb_robustness_load(kb_store *store, const kb_group_list *groups, kb_robustness_list *list,
                             kb_error *error);
void kb_robustness_free(kb_robustness_list *list);

/* On a problem each measure has Mann and Whitney's test over the plans, and on a family the
 * signed-rank test over the instances. A measure that a side lacks has a `holm_p` of NaN. */
typedef struct kb_robustness_comparison {
    const kb_robustness *a, *b;
    kb_finding findings[KB_TRIAL_MEASURES];
} kb_robustness_comparison;

/* Free `items`, even on failure. */
typedef struct kb_robustness_comparisons {
    kb_robustness_comparison *items;
    size_t count, capacity;
} kb_robustness_comparisons;

/* An item for each set that the two sides of one of `pairs` share, with a correction of its own. */
kb_status kb_compare_robustness(const kb_robustness_list *list, const kb_comparison_list *pairs,
                                kb_robustness_comparisons *found, kb_error *error);

#endif
