#include "planners/radii.h"

#include <criterion/criterion.h>

/* 20,000 cubes of side 0.5 fill a line of length 10,000, or with the three dimensions of an
 * attitude a line of 1,250 / π³. */
Test(radii, follow_the_spacing_of_the_state_space_or_the_length_of_an_edge)
{
    for (int turns = 0; turns < 2; turns++) {
        kb_problem problem = {.edge_length = 100};
        kb_space_add(&problem.states, "x", "m", 0, turns ? 1250 / pow(M_PI, 3) : 10000, 1);
        if (turns)
            kb_space_add_attitude(&problem.states, 1);
        problem.metric = kb_metric_weighted(&problem.states, NULL);
        cr_assert_eq(kb_default_pruning_radius(&problem), 0.5);
        cr_assert_eq(kb_default_selection_radius(&problem), 1.5);
        problem.edge_length = 0.4;
        cr_assert_eq(kb_default_pruning_radius(&problem), 0.2);
    }
}
