/* Whether a robot's links touch each other. Seen from its base it is an arm, whose joints move in a
 * straight line within a step of the engine. So the planners and the checker each ask their own
 * test of arms, and share no geometry. */
#ifndef KB_PHYSICS_RIGID_SELF_COLLISION_H
#define KB_PHYSICS_RIGID_SELF_COLLISION_H

#include "core/search/problem.h"

typedef struct kb_self_test kb_self_test;

/* Leaves `*created` NULL if the problem does not ask for it. Destroy it after a failure too. */
kb_status kb_self_test_create(const kb_problem *problem, bool for_checker, kb_self_test **created,
                              kb_error *error);
void kb_self_test_destroy(kb_self_test *test); /* takes NULL too */

/* Both are for the motion between two states, and need a test that was made for them. */
bool kb_self_test_is_free(kb_self_test *test, const double *from, const double *to);
bool kb_self_test_check(kb_self_test *test, const double *from, const double *to, kb_error *why);

#endif
