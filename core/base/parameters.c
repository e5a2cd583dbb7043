#include "core/base/parameters.h"

#include <string.h>

size_t kb_parameters_count(const kb_parameter *parameters)
{
    size_t count = 0;
    while (parameters[count].name)
        count++;
    return count;
}

int kb_parameters_find(const kb_parameter *parameters, const char *name)
{
    for (int i = 0; parameters[i].name; i++) {
        if (strcmp(parameters[i].name, name) == 0)
            return i;
    }
    return -1;
}

void kb_parameters_default(const kb_parameter *parameters, const struct kb_problem *problem,
                           double *values)
{
    for (const kb_parameter *p = parameters; p->name; p++)
        *values++ = p->derive        ? p->derive(problem)
                    : p->derive_with ? p->derive_with(p->context, problem)
                                     : p->standard;
}
