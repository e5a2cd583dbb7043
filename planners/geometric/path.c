#include "planners/geometric/path.h"

#include "core/base/array.h"

kb_status kb_path_push(kb_path *path, const double *state, kb_error *error)
{
    if (!KB_RESERVE(path->states, path->capacity, (path->count + 1) * path->size))
        return kb_fail_memory(error);
    memcpy(kb_path_at(path, path->count++), state, path->size * sizeof *state);
    return KB_OK;
}

void kb_path_reverse(kb_path *path)
{
    for (size_t i = 0; i < path->count / 2; i++) {
        double *early = kb_path_at(path, i), *late = kb_path_at(path, path->count - 1 - i);
        for (size_t k = 0; k < path->size; k++) {
            const double kept = early[k];
            early[k] = late[k];
            late[k] = kept;
        }
    }
}

double kb_plan_length(const kb_plan *plan)
{
    double length = 0;
    for (size_t i = 0; i < plan->edge_count; i++) {
        const double *speeds = kb_plan_control(plan, i);
        length += sqrt(kb_inner_product(speeds, speeds, plan->control_size)) * plan->durations[i];
    }
    return length;
}
