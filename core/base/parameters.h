/* A robot's or a planner's parameters, declared once for parsing, `show`, the database and the
 * docs. Values travel as an array of doubles in the order of the declarations. */
#ifndef KB_CORE_BASE_PARAMETERS_H
#define KB_CORE_BASE_PARAMETERS_H

#include "kinobench/types.h"

#include <stdbool.h>
#include <stddef.h>

enum { KB_MAX_PARAMETERS = 32 };

struct kb_problem;

/* A list of these ends with a NULL name. */
typedef struct kb_parameter {
    const char *name;
    kb_parameter_type type;
    double standard; /* the default, unless `derive` is set */
    double min, max;
    const char *help;           /* one line, with the unit */
    const char *const *choices; /* ends with NULL */
    /* A default that depends on the problem, which kb_survey has measured by then. */
    double (*derive)(const struct kb_problem *problem);
    /* The same for a declaration that was made at run time. */
    double (*derive_with)(const void *context, const struct kb_problem *problem);
    const void *context;
} kb_parameter;

static inline bool kb_parameter_is_derived(const kb_parameter *parameter)
{
    return parameter->derive || parameter->derive_with;
}

size_t kb_parameters_count(const kb_parameter *parameters);

/* The index of that name, or -1. */
int kb_parameters_find(const kb_parameter *parameters, const char *name);

/* Fills in every default. `problem` may be NULL where none is derived, as for robots. */
void kb_parameters_default(const kb_parameter *parameters, const struct kb_problem *problem,
                           double *values);

#endif
