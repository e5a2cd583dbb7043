/* A robot's or a planner's parameters, declared once for parsing, `show`, the database and the
 * docs. A declaration names the member of a struct that it fills:
 *
 *     typedef struct settings { double range; bool reuse; } settings;
 *     static const kb_parameter parameters[] = {
 *         {KB_PARAMETER(settings, range), KB_POSITIVE, 2, 0, 1e6, .help = "the longest edge"},
 *         {KB_PARAMETER(settings, reuse), KB_SWITCH, 1, .help = "keep the tree"},
 *         {0},
 *     };
 *
 * General code carries the values as an array of doubles, in the order of the declarations. Code
 * that knows their meaning reads the struct that KB_BIND makes of that array. */
#ifndef KB_CORE_BASE_PARAMETERS_H
#define KB_CORE_BASE_PARAMETERS_H

#include "kinobench/types.h"

#include <stdbool.h>
#include <stddef.h>

enum { KB_MAX_PARAMETERS = 32 };

struct kb_problem;

typedef enum kb_storage {
    KB_AS_DOUBLE,
    KB_AS_BOOL,
    KB_AS_INT32, /* or an enum; below 2^31 */
    KB_AS_UINT64,
} kb_storage;

/* A list of these ends with a NULL name. */
typedef struct kb_parameter {
    const char *name;
    kb_parameter_type type;
    double default_value; /* unless it is derived */
    double min, max;
    const char *help;           /* one line, with the unit */
    const char *const *choices; /* ends with NULL */
    /* A default that depends on the problem, which kb_survey has measured by then. */
    double (*derive)(const struct kb_problem *problem);
    /* The same for a declaration that was made at run time. */
    double (*derive_with)(const void *context, const struct kb_problem *problem);
    const void *context;
    /* Names a parameter of the list, often this one. While that has its `default_value`, this one
     * is idle: it changes nothing, and stays out of hashes. A parameter that is added to a released
     * list needs this, so that stored experiments keep their hashes. */
    const char *enabled_by;

    /* The member that it fills, from KB_PARAMETER. */
    const char *struct_name; /* NULL in a plugin's declarations */
    size_t offset;
    kb_storage storage;

    bool is_duration; /* in seconds, and a file may give a unit */
} kb_parameter;

// clang-format off
#define KB_STORAGE_OF(value)                                                                       \
    _Generic(value, double: KB_AS_DOUBLE, bool: KB_AS_BOOL,                                        \
             int: KB_AS_INT32, unsigned: KB_AS_INT32,                                              \
             unsigned long: KB_AS_UINT64, unsigned long long: KB_AS_UINT64)

/* Begins the declaration of a parameter that has the name of the member that it fills. */
#define KB_PARAMETER(owner, field) KB_PARAMETER_NAMED(#field, owner, field)

/* The same where the names differ. `field` may be nested, as in `limits.speed`. */
#define KB_PARAMETER_NAMED(text, owner, field)                                                     \
    .struct_name = #owner, .offset = offsetof(owner, field),                                       \
    .storage = KB_STORAGE_OF(((owner *)0)->field), .name = (text)
// clang-format on

/* A struct of type `owner`, with the values that are declared for its members, and zeros in the
 * rest. One list may fill structs of several types, so each part of a planner has its own. */
#define KB_BIND(owner, parameters, values)                                                         \
    (*(owner *)kb_parameters_bind(parameters, values, #owner, &(owner){0}))

/* The same in a struct that exists, whose other members stay as they are. */
#define KB_BIND_TO(owner, object, parameters, values)                                              \
    kb_parameters_bind(parameters, values, #owner, (owner *){object})

/* The way back: sets the values that are declared for the members of `*object`. */
#define KB_UNBIND(owner, object, parameters, values)                                               \
    kb_parameters_unbind(parameters, values, #owner, (const owner *){object})

/* For those macros. The first returns `object`. */
void *kb_parameters_bind(const kb_parameter *parameters, const double *values, const char *owner,
                         void *object);
void kb_parameters_unbind(const kb_parameter *parameters, double *values, const char *owner,
                          const void *object);

static inline bool kb_parameter_is_derived(const kb_parameter *parameter)
{
    return parameter->derive || parameter->derive_with;
}

/* See `enabled_by`. */
bool kb_parameter_is_idle(const kb_parameter *parameters, const double *values, size_t index);

size_t kb_parameters_count(const kb_parameter *parameters);

/* The index of that name, or -1. */
int kb_parameters_find(const kb_parameter *parameters, const char *name);

/* Fills in every default. `problem` may be NULL where none is derived, as for robots. */
void kb_parameters_default(const kb_parameter *parameters, const struct kb_problem *problem,
                           double *values);

#endif
