#include "core/base/parameters.h"

#include <stdint.h>
#include <string.h>

static void store(const kb_parameter *parameter, double value, void *object)
{
    void *place = (char *)object + parameter->offset;
    switch (parameter->storage) {
    case KB_AS_DOUBLE:
        *(double *)place = value;
        break;
    case KB_AS_BOOL:
        *(bool *)place = value != 0;
        break;
    case KB_AS_INT32:
        memcpy(place, &(int32_t){(int32_t)value}, sizeof(int32_t));
        break;
    case KB_AS_UINT64:
        memcpy(place, &(uint64_t){(uint64_t)value}, sizeof(uint64_t));
        break;
    }
}

static double load(const kb_parameter *parameter, const void *object)
{
    const void *place = (const char *)object + parameter->offset;
    int32_t small;
    uint64_t large;
    switch (parameter->storage) {
    case KB_AS_DOUBLE:
        break;
    case KB_AS_BOOL:
        return *(const bool *)place;
    case KB_AS_INT32:
        memcpy(&small, place, sizeof small);
        return small;
    case KB_AS_UINT64:
        memcpy(&large, place, sizeof large);
        return (double)large;
    }
    return *(const double *)place;
}

static bool belongs_to(const kb_parameter *parameter, const char *owner)
{
    return parameter->struct_name && strcmp(parameter->struct_name, owner) == 0;
}

void *kb_parameters_bind(const kb_parameter *parameters, const double *values, const char *owner,
                         void *object)
{
    for (size_t i = 0; parameters[i].name; i++) {
        if (belongs_to(&parameters[i], owner))
            store(&parameters[i], values[i], object);
    }
    return object;
}

void kb_parameters_unbind(const kb_parameter *parameters, double *values, const char *owner,
                          const void *object)
{
    for (size_t i = 0; parameters[i].name; i++) {
        if (belongs_to(&parameters[i], owner))
            values[i] = load(&parameters[i], object);
    }
}

bool kb_parameter_is_idle(const kb_parameter *parameters, const double *values, size_t index)
{
    const char *name = parameters[index].enabled_by;
    const int enabler = name ? kb_parameters_find(parameters, name) : -1;
    return enabler >= 0 && values[enabler] == parameters[enabler].default_value;
}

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
                                     : p->default_value;
}
