/* Whether one side, A, does better than another, B: two planners on the same problems, or each
 * planner in two databases. */
#ifndef KB_RESULTS_STATISTICS_COMPARISON_H
#define KB_RESULTS_STATISTICS_COMPARISON_H

#include "results/statistics/significance.h"
#include "results/statistics/summary.h"

/* Who is significantly better. These are bits: several tests give the union of theirs. */
typedef enum kb_lead {
    KB_CANNOT_TELL = 0,
    KB_A_BETTER = 1,
    KB_B_BETTER = 2,
    KB_MIXED = KB_A_BETTER | KB_B_BETTER,
} kb_lead;

/* What is tested. Any measure can give a verdict, so each counts in the correction. */
typedef enum kb_measure { KB_MEASURE_SUCCESS, KB_MEASURE_COST, KB_MEASURE_COUNT } kb_measure;

const char *kb_measure_name(kb_measure measure);

typedef struct kb_finding {
    kb_test test;
    double holm_p; /* corrected for every test in the list */
    kb_lead lead;
} kb_finding;

/* On a problem, success has Fisher's test and cost Mann and Whitney's. On a family, each has the
 * signed-rank test of A's leads on the instances that both sides ran. */
typedef struct kb_comparison {
    const kb_group *a, *b;          /* one is NULL if that side lacks the problem */
    const kb_member *odd_a, *odd_b; /* the first pair that is not of the same task, or NULL */
    kb_mismatch mismatch;
    size_t pairs, left_out; /* problems or instances; with no pairs, nothing below is filled */

    kb_summary a_summary, b_summary; /* of those pairs */
    kb_finding findings[KB_MEASURE_COUNT];
    double a_cheaper;  /* the effect size: the chance that a run of A beats one of B, ties half */
    bool too_few_runs; /* no outcome could have been significant */
    double
        needed; /* with no lead, the kb_comparison_size that could give one; infinite past 10,000 */
    unsigned correction; /* one that touches a pair and that only one side had, or 0 */
    kb_lead lead;
    kb_lead by_time, by_steps; /* from kb_compare_units; the same if either is unknown */
} kb_comparison;

/* Start from {.alpha = KB_SIGNIFICANCE}. The comparisons borrow their groups. */
typedef struct kb_comparison_list {
    double alpha; /* the chance of any false alarm in the whole list */
    bool force;   /* compare runs of different versions of a problem, or budgets, too */
    kb_comparison *items;
    size_t count, capacity;
    size_t tested;      /* the items that have pairs */
    size_t passed_over; /* comparisons that were not made, and that the correction counts */
    size_t tests;       /* that the correction is for */
    kb_lead lead;
} kb_comparison_list;

/* Each fills the list, with an item for whatever either side ran. Free it even on failure. */
kb_status kb_compare_planners(const kb_group_list *groups, const char *a, const char *b,
                              kb_comparison_list *list, kb_error *error);
kb_status kb_compare_databases(const kb_group_list *a, const kb_group_list *b,
                               kb_comparison_list *list, kb_error *error);

/* On each problem, A is the first planner by kb_summary_order, and B is each of the others.
 * The runs chose A, so the correction is for every pair of planners.
 * `summaries` has one for each group. */
kb_status kb_compare_with_leaders(const kb_group_list *groups, const kb_summary *summaries,
                                  kb_comparison_list *list, kb_error *error);

/* Judges a list's pairs again at equal time and at equal steps: in the budget's own unit at the
 * end, and in another at the most that both sides' runs all reached. Groups that were judged at a
 * moment are left alone. */
kb_status kb_compare_units(kb_store *store, kb_comparison_list *list, kb_error *error);

void kb_comparisons_free(kb_comparison_list *list);

/* What the tests count: a family's instances, or else the runs of the side that has fewer. */
size_t kb_comparison_size(const kb_comparison *item);

/* The group's member that is on the same problem, or NULL. `place` is where it is likely to be. */
const kb_member *kb_find_partner(const kb_group *group, const kb_member *member, size_t place);

/* The group that names a comparison. */
static inline const kb_group *kb_comparison_group(const kb_comparison *item)
{
    return item->a ? item->a : item->b;
}

#endif
