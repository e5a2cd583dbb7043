#include "figures/families.h"

#include <stdlib.h>

/* Has a family's name and count of runs, and is otherwise its first instance. */
static kb_series stand_in(const kb_group *group)
{
    kb_series series = *group->members->series;
    series.problem = group->is_family ? series.family : series.problem;
    for (size_t i = 1; i < group->member_count; i++)
        series.run_count += group->members[i].series->run_count;
    series.runs = group->is_family ? NULL : series.runs;
    return series;
}

static bool precedes(const kb_figure *figure, const kb_group *a, const kb_group *b)
{
    return a->members->section == b->members->section &&
           kb_figure_planner_order(figure, a->members->series) <
               kb_figure_planner_order(figure, b->members->series);
}

/* Groups come with each family's planners in the database's order. */
static void sort_as_legend(const kb_figure *figure, kb_group_list *groups)
{
    for (size_t i = 1; i < groups->count; i++) {
        const kb_group moved = groups->items[i];
        size_t place = i;
        for (; place > 0 && precedes(figure, &moved, &groups->items[place - 1]); place--)
            groups->items[place] = groups->items[place - 1];
        groups->items[place] = moved;
    }
}

kb_status kb_figure_by_family(const kb_figure *figure, const kb_figure_kind *kind,
                              kb_drawing *drawing, kb_error *error)
{
    kb_group_list groups;
    kb_figure pooled = *figure;
    pooled.groups = &groups;
    pooled.shown =
        (kb_series_list){.items = calloc(figure->shown.count, sizeof *figure->shown.items)};
    kb_status status = kb_groups_load(figure->store, &figure->shown,
                                      (kb_grouping){.by_family = true}, &groups, error);
    if (status == KB_OK && !pooled.shown.items)
        status = kb_fail_memory(error);
    if (status == KB_OK)
        sort_as_legend(figure, &groups);
    for (size_t i = 0; status == KB_OK && i < groups.count; i++)
        pooled.shown.items[pooled.shown.count++] = stand_in(&groups.items[i]);
    if (status == KB_OK)
        status = kind->draw(&pooled, drawing, error);
    free(pooled.shown.items);
    kb_groups_free(&groups);
    return status;
}

const kb_group *kb_figure_family(const kb_figure *figure, const kb_series *series)
{
    const kb_group *group =
        figure->groups ? &figure->groups->items[series - figure->shown.items] : NULL;
    return group && group->is_family ? group : NULL;
}

kb_status kb_family_curve(kb_store *store, const kb_group *family, kb_curve_options options,
                          kb_curve *curve, kb_error *error)
{
    *curve = (kb_curve){0};
    kb_curve_source *sources = calloc(family->member_count, sizeof *sources);
    if (!sources)
        return kb_fail_memory(error);
    size_t count = 0;
    for (size_t i = 0; i < family->member_count; i++) {
        const kb_member *member = &family->members[i];
        if (member->series->run_count > 0)
            sources[count++] = (kb_curve_source){member->series, member->best_cost};
    }
    options.bootstrap = true;
    const kb_status status = kb_curve_load(store, sources, count, options, curve, error);
    free(sources);
    return status;
}
