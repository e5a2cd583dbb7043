/* How a planner did on a problem or a family, as numbers. */
#ifndef KB_RESULTS_STATISTICS_SUMMARY_H
#define KB_RESULTS_STATISTICS_SUMMARY_H

#include "results/statistics/group.h"
#include "results/statistics/statistics.h"

/* Medians are over all runs, an unsolved one being infinite. Success, the first plan and the cost
 * are as of the group's moment; the rest describes whole runs. */
typedef struct kb_summary {
    size_t instances; /* the group's members that have runs */
    size_t runs, solved, unchecked;
    size_t fine_plans, fine_failed; /* plans replayed at a tenth of the step; those that failed */
    size_t by_status[KB_RUN_STATUS_COUNT];
    kb_estimate success, cost; /* a family's cost is relative, and its intervals are bootstrapped */
    kb_effort unit;            /* the group's */
    double first_seconds, first; /* to the first plan; the second is in `unit` */
    double iterations_per_second, steps_per_second, peak_bytes; /* NaN if not recorded */
    double outside_share; /* likewise; of the time, that spent in a user's code */
} kb_summary;

kb_status kb_summarize(const kb_group *group, kb_summary *summary, kb_error *error);

/* Below 0 if A is ahead: it has the lesser median cost or, among equals, more success. One with no
 * runs comes last. */
int kb_summary_order(const kb_summary *a, const kb_summary *b);

#endif
