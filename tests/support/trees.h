/* A planner's tree, for tests of its invariants. */
#ifndef TESTS_SUPPORT_TREES_H
#define TESTS_SUPPORT_TREES_H

#include "support/planning.h"

typedef struct test_tree {
    kb_branch *branches; /* the caller frees it; valid until the planner advances */
    size_t count, capacity;
    size_t active, inactive_leaves;
} test_tree;

test_tree tree_of(const test_planner *planner);

/* Fails unless every node's state and cost are its parent's after its edge, to the last bit. */
void assert_tree_follows_its_edges(const test_planner *planner);

/* Advances until the best plan is within `factor` of the least time of double-integrator-origin,
 * on each of three seeds, and fails if that takes more than `most` iterations. */
void assert_nears_least_time(const char *planner, double factor, uint64_t most);

#endif
