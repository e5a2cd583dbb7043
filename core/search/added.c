#include "core/search/added.h"

#include <string.h>

kb_status kb_add_coordinate(kb_problem *problem, const kb_coordinate *coordinate, const char *cause,
                            kb_error *error)
{
    const size_t at = problem->states.size;
    if (at == KB_MAX_COORDINATES)
        return kb_fail(error, KB_BAD_INPUT,
                       "with %s the state has one more coordinate, which is past the limit of %d",
                       cause, KB_MAX_COORDINATES);
    problem->states.coordinates[at] = *coordinate;
    problem->states.size++;
    problem->added_size++;
    problem->start[at] = 0;
    problem->metric.weights[at] = coordinate->weight;
    problem->metric.kinds[at] = KB_LINEAR;
    problem->metric.size++;
    problem->metric.added_size++;
    return KB_OK;
}

kb_status kb_add_time(kb_problem *problem, const char *cause, kb_error *error)
{
    kb_coordinate time = {"time", "s", 0, KB_MAX_TIME, .kind = KB_LINEAR};
    for (size_t i = 0; i < problem->states.size; i++) {
        if (strcmp(problem->states.coordinates[i].name, time.name) == 0)
            time.name = "world_time";
    }
    KB_TRY(kb_add_coordinate(problem, &time, cause, error));
    problem->time_at = problem->states.size - 1;
    return KB_OK;
}

/* To cross the world at top speed, or else for ten of the longest edges. */
static double crossing_seconds(const kb_problem *problem, double longest_edge)
{
    double squares = 0;
    for (size_t i = 0; i < problem->position_size; i++) {
        const double width = kb_sample_width(&problem->states.coordinates[i]);
        squares += width * width;
    }
    const double speed = problem->mobility.top_speed;
    return kb_max(speed > 0 ? sqrt(squares) / speed : 0, 10 * longest_edge);
}

/* Standing still for the longest edge counts as much as a median edge, which is twice the default
 * pruning radius or more. So a robot that waits leaves its witness's neighbourhood. */
void kb_scale_time(kb_problem *problem)
{
    const size_t at = problem->time_at;
    const double longest_edge = problem->max_steps * problem->time_step;
    const double weight = (problem->edge_length > 0 ? problem->edge_length : 1) / longest_edge;
    problem->metric.weights[at] = problem->states.coordinates[at].weight = weight;
    kb_space_narrow(&problem->states, at, 0, 2 * crossing_seconds(problem, longest_edge));
}

kb_problem kb_without_added(const kb_problem *problem)
{
    kb_problem own = *problem;
    own.states.size = own.metric.size = kb_own_size(problem);
    own.added_size = own.metric.added_size = own.time_at = own.via_count = 0;
    return own;
}

/* Spreads rows of the robot's coordinates out in place, from the last. */
static void widen_rows(const kb_problem *problem, double *rows, size_t count)
{
    const size_t own = kb_own_size(problem);
    for (size_t i = count; i-- > 0;)
        memmove(rows + i * problem->states.size, rows + i * own, own * sizeof *rows);
}

void kb_move_carrying(const kb_problem *problem, const kb_motions *motions, kb_simulator *own,
                      void (*move_own)(kb_simulator *own, const kb_motions *motions))
{
    enum { AT_ONCE = 32 };
    const size_t size = problem->states.size, own_size = kb_own_size(problem);
    double *trace = motions->trace;
    for (size_t first = 0; first < motions->count; first += AT_ONCE) {
        double whole[AT_ONCE * KB_MAX_COORDINATES], from[AT_ONCE * KB_MAX_COORDINATES];
        const kb_motions some = {motions->count - first < AT_ONCE ? motions->count - first
                                                                  : AT_ONCE,
                                 from,
                                 motions->controls + first * problem->controls.size,
                                 motions->steps + first,
                                 motions->seconds + first,
                                 motions->to + first * size,
                                 trace};
        size_t steps = 0;
        memcpy(whole, motions->from + first * size, some.count * size * sizeof *whole);
        for (size_t i = 0; i < some.count; i++) {
            memcpy(from + i * own_size, whole + i * size, own_size * sizeof *from);
            steps += some.steps[i];
        }
        move_own(own, &some);

        widen_rows(problem, some.to, some.count);
        widen_rows(problem, trace, trace ? steps : 0);
        for (size_t i = 0; i < some.count; i++) {
            const double *start = whole + i * size;
            kb_carry_added(problem, start, some.steps[i] * some.seconds[i], some.to + i * size);
            for (uint32_t step = 1; trace && step <= some.steps[i]; step++, trace += size)
                kb_carry_added(problem, start, step * some.seconds[i], trace);
        }
    }
}
