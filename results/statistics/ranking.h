/* The planners in order, across problems. A ranking describes the runs, and tests nothing. */
#ifndef KB_RESULTS_STATISTICS_RANKING_H
#define KB_RESULTS_STATISTICS_RANKING_H

#include "results/statistics/summary.h"

/* Over the problems that some run solved, and on which the planner has a rival with the same task.
 * Each counts alike, and a family as one. */
typedef struct kb_ranked {
    const char *planner;
    size_t problems, leads; /* it leads where no rival is ahead, by kb_summary_order */
    double mean_rank; /* from 1; ties share, and a rank among fewer planners is stretched to all */
    double success;   /* the mean share */
    double relative_cost; /* the median of its cost over the least; NaN if none is above 0 */
} kb_ranked;

/* The best first. It borrows the groups' names; free `items` even on failure. */
typedef struct kb_ranking {
    kb_ranked *items;
    size_t count, problems;
} kb_ranking;

/* `summaries` has one for each group. */
kb_status kb_rank_planners(const kb_group_list *groups, const kb_summary *summaries,
                           kb_ranking *ranking, kb_error *error);

#endif
