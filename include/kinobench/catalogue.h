/* libkinobench: the robots, planners, optimisers, engines and built-in problems that a name can
 * mean. */
#ifndef KINOBENCH_CATALOGUE_H
#define KINOBENCH_CATALOGUE_H

#include "kinobench/scenario.h"

typedef struct kb_parameter_view {
    const char *name, *help;
    kb_parameter_type type;
    double default_value; /* not a number if it is derived from the problem */
    double min, max;
    const char *const *choices; /* of a KB_CHOICE, ending with NULL; else NULL */
} kb_parameter_view;

/* A robot, a planner, an optimiser or an engine. */
typedef struct kb_component {
    const char *name, *summary;
    const kb_parameter_view *const *parameters; /* ends with NULL */
    const char *needs; /* the capability that a planner needs of a robot, or NULL */
} kb_component;

/* Each list ends with NULL. */
typedef struct kb_catalogue {
    const kb_component *const *robots, *const *planners, *const *engines;
    const char *const *problems;
    const kb_component *const *optimisers;
} kb_catalogue;

/* What is built in, then what the def's `plugins`, `robots` and `planners` add. Its other members
 * are not read, and it may be NULL. */
KB_API kb_status kb_catalogue_load(const kb_scenario_def *def, kb_catalogue **catalogue,
                                   kb_error *error);
KB_API void kb_catalogue_free(kb_catalogue *catalogue);

#endif
