/* Calls of libkinobench that a test expects to succeed, or to be refused. */
#ifndef TESTS_LIBRARY_CALLS_H
#define TESTS_LIBRARY_CALLS_H

#include "kinobench/kinobench.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

/* A pointer to a def with its size set. */
#define DEF(type, ...) (&(const type){.size = sizeof(type), __VA_ARGS__})

/* In each, the call's last argument is `&error`. */
#define must(call)                                                                                 \
    do {                                                                                           \
        kb_error error = {""};                                                                     \
        const kb_status status = (call);                                                           \
        cr_assert_eq(status, KB_OK, "%s", error.message);                                          \
    } while (0)

#define refused(call, words)                                                                       \
    do {                                                                                           \
        kb_error error = {""};                                                                     \
        const kb_status status = (call);                                                           \
        cr_expect(status == KB_BAD_INPUT && strstr(error.message, words), "%d: %s", status,        \
                  error.message);                                                                  \
    } while (0)

static inline kb_scenario *loaded(const char *problem, const char *yaml, const char *plugin)
{
    const char *plugins[] = {plugin, NULL};
    kb_scenario *scenario;
    must(kb_scenario_load(DEF(kb_scenario_def, problem, yaml, plugins), &scenario, &error));
    return scenario;
}

static inline bool same_numbers(const double *a, const double *b, size_t count)
{
    return count == 0 || memcmp(a, b, count * sizeof *a) == 0;
}

/* Uniform in the part of a space that planners sample, with a level attitude. */
static inline void draw_point(const kb_space_view *space, uint64_t *seed, double *point)
{
    for (size_t i = 0; i < space->size; i++) {
        *seed = *seed * 6364136223846793005U + 1442695040888963407U;
        const double share = (double)(*seed >> 11) * 0x1p-53;
        point[i] = space->sample_min[i] + share * (space->sample_max[i] - space->sample_min[i]);
        if (space->kinds[i] == KB_ATTITUDE)
            point[i] = i == 0 || space->kinds[i - 1] != KB_ATTITUDE;
    }
}

#endif
