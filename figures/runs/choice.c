#include "figures/runs/choice.h"

#include "models/model.h"

kb_status kb_choose_run(const kb_figure *figure, kb_stored_run *run, kb_error *error)
{
    *run = (kb_stored_run){0};
    if (figure->options->run > 0)
        return kb_stored_run_load(figure->store, (int64_t)figure->options->run, run, error);

    const kb_outcome *best = kb_best_run(figure->shown.items, figure->shown.count);
    if (!best)
        return kb_fail(error, KB_BAD_INPUT, "\"%s\" has no runs yet", figure->shown.items->problem);
    return kb_stored_run_load(figure->store, best->run_id, run, error);
}

int64_t kb_choose_next_run(const kb_figure *figure, bool (*suits)(const kb_outcome *run),
                           size_t *place)
{
    if (figure->options->run > 0)
        return (*place)++ == 0 ? (int64_t)figure->options->run : 0;
    while (*place < figure->shown.count) {
        const kb_series *series = &figure->shown.items[(*place)++];
        for (size_t i = 0; i < series->run_count; i++) {
            if (!suits || suits(&series->runs[i]))
                return series->runs[i].run_id;
        }
    }
    return 0;
}

kb_status kb_choose_axes(const kb_figure *figure, const kb_problem *problem, size_t axes[2],
                         kb_error *error)
{
    const kb_model *model = problem->robot->model;
    const kb_words *names = &figure->options->axes;
    axes[0] = 0;
    const bool has_rates = problem->mobility.path_size < problem->states.size;
    axes[1] = problem->position_size == 0 && has_rates ? problem->mobility.path_size : 1;
    for (size_t i = 0; i < names->count; i++)
        KB_TRY(kb_parse_name(names->items[i], "coordinate", model->name, kb_coordinate_name_at,
                             &problem->states, &axes[i], error));
    if (axes[0] == axes[1])
        return kb_fail(error, KB_BAD_INPUT, "a plane needs two different coordinates");
    return KB_OK;
}
