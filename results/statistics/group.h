/* The runs behind one line of a summary or one side of a comparison: a planner's on a problem, or
 * on all the instances of a family. */
#ifndef KB_RESULTS_STATISTICS_GROUP_H
#define KB_RESULTS_STATISTICS_GROUP_H

#include "results/statistics/series.h"

typedef struct kb_moment {
    kb_effort effort;
    double amount; /* 0 for the end of each run */
} kb_moment;

typedef struct kb_grouping {
    kb_moment at; /* when the runs are judged */
    bool by_family;
} kb_grouping;

/* A series, as it stood at that moment. */
typedef struct kb_member {
    const kb_series *series;
    const char *family;          /* NULL unless the problem is an instance that is pooled */
    char *problem_hash;          /* tells the versions of a problem apart */
    char *budget, *other_limits; /* JSON: whole, and without what the moment replaces */
    double *costs;               /* a run each, sorted; infinite without a plan */
    size_t solved, unchecked;    /* runs */
    unsigned correction;         /* the last that its build had and that touches it, or 0 */
    double best_cost;            /* with a family: of any planner at the end, or infinite */
    size_t section;              /* the same for all on one problem or family */
} kb_member;

typedef struct kb_group {
    const char *name, *planner; /* the name is the problem's or the family's */
    bool is_family;
    const kb_member *members; /* one, or an instance each in the suite's order */
    size_t member_count;
    kb_grouping grouping;
} kb_group;

/* By problem or family, and then by planner, in the suite's order. */
typedef struct kb_group_list {
    kb_group *items;
    size_t count;
    kb_member *members;
    size_t member_count;
} kb_group_list;

/* The groups borrow the series. Problems outside any family stay as they are. A family with a
 * cost of 0 or less has no relative costs, and is KB_BAD_INPUT. Free the list even on failure. */
kb_status kb_groups_load(kb_store *store, const kb_series_list *series, kb_grouping grouping,
                         kb_group_list *list, kb_error *error);
void kb_groups_free(kb_group_list *list);

/* Fills in a member's `costs`, which has room, and `solved`. KB_BAD_INPUT if a run with a plan did
 * not record the moment's effort. */
kb_status kb_member_judge(kb_store *store, kb_member *member, kb_moment at, kb_error *error);

/* The unit in which the group is judged: the moment's, or else its budget's. */
kb_effort kb_group_unit(const kb_group *group);

/* How many groups from `first` on are of the same problem or family. */
size_t kb_groups_of_section(const kb_group_list *list, size_t first);

typedef enum kb_mismatch { KB_MATCHED, KB_OTHER_PROBLEM, KB_OTHER_BUDGET } kb_mismatch;

/* Why two members' runs are not of the same task. Budgets may differ if both reach the
 * moment. */
kb_mismatch kb_members_mismatch(const kb_member *a, const kb_member *b, kb_grouping grouping);

#endif
