/* A list of states, and the straight lines between states. */
#ifndef KB_PLANNERS_GEOMETRIC_PATH_H
#define KB_PLANNERS_GEOMETRIC_PATH_H

#include "core/search/lines.h"

/* Start from {.size = the state's}, and free `states`. */
typedef struct kb_path {
    size_t size, count, capacity;
    double *states;
} kb_path;

static inline double *kb_path_at(const kb_path *path, size_t index)
{
    return path->states + index * path->size;
}

/* `state` is not one of the path's own. */
kb_status kb_path_push(kb_path *path, const double *state, kb_error *error);
void kb_path_reverse(kb_path *path);

/* Fills in `to` - `from`, the short way round, and gives its length. */
static inline double kb_line_between(const kb_problem *problem, const double *from,
                                     const double *to, double *change)
{
    double squares = 0;
    for (size_t i = 0; i < problem->states.size; i++) {
        change[i] = kb_problem_difference(problem, i, to[i], from[i]);
        squares += change[i] * change[i];
    }
    return sqrt(squares);
}

/* from + share · change, with its angles wrapped. */
static inline void kb_line_point(const kb_problem *problem, const double *from,
                                 const double *change, double share, double *point)
{
    for (size_t i = 0; i < problem->states.size; i++)
        point[i] = kb_problem_difference(problem, i, from[i] + share * change[i], 0);
}

/* Of a plan for a robot whose controls are its coordinates' speeds. */
double kb_plan_length(const kb_plan *plan);

#endif
