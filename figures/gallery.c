#include "figures/gallery.h"

#include "core/base/array.h"
#include "figures/kinds.h"

#include <ctype.h>

enum { MAX_DEFAULT_PLANS = 24 };

static kb_figure_spec *add_figure(kb_presentation *presentation, const char *kind)
{
    kb_figure_spec *figure = &presentation->figures[presentation->figure_count++];
    const int index = kb_find_name(kind, kb_figure_kind_name_at, NULL);
    *figure = (kb_figure_spec){kind, kb_figure_kind_at((size_t)index), presentation->defaults};
    return figure;
}

/* A label may hold anything, so its place is what keeps the file's name apart. */
static kb_status add_plan_figure(kb_gallery *gallery, const kb_series *series, size_t place,
                                 kb_error *error)
{
    char *name = kb_document_printf(&gallery->memory, "plan-%zu-%.100s", place, series->problem);
    const char **problem = kb_document_allocate(&gallery->memory, 1, sizeof *problem);
    if (!name || !problem)
        return kb_fail_memory(error);
    for (char *c = name; *c; c++)
        *c = isalnum((unsigned char)*c) || *c == '.' ? *c : '-';
    *problem = series->problem;
    kb_figure_spec *figure = add_figure(&gallery->presentation, "plan");
    figure->name = name;
    figure->options.problems = (kb_words){problem, 1};
    return KB_OK;
}

static kb_status add_default_figures(kb_gallery *gallery, kb_error *error)
{
    static const char *const kinds[] = {"success", "cost", "nodes", "first", "box", "profile"};
    kb_presentation *presentation = &gallery->presentation;
    const kb_series_list *list = &gallery->series;
    presentation->figures = kb_document_allocate(
        &gallery->memory, KB_COUNT(kinds) + MAX_DEFAULT_PLANS, sizeof *presentation->figures);
    if (!presentation->figures)
        return kb_fail_memory(error);
    const bool has_one_problem = kb_series_of_problem(list, 0) == list->count;
    for (size_t i = 0; i < KB_COUNT(kinds) - has_one_problem; i++) /* a profile needs several */
        add_figure(presentation, kinds[i]);

    for (size_t first = 0, count, place = 1; first < list->count && place <= MAX_DEFAULT_PLANS;
         first += count, place++) {
        count = kb_series_of_problem(list, first);
        const kb_outcome *best = kb_best_run(&list->items[first], count);
        if (best && isfinite(best->cost))
            KB_TRY(add_plan_figure(gallery, &list->items[first], place, error));
    }
    return KB_OK;
}

kb_status kb_gallery_open(const char *database, kb_gallery *gallery, kb_error *error)
{
    *gallery = (kb_gallery){0};
    KB_TRY(kb_store_open(database, KB_STORE_READ, &gallery->store, error));
    KB_TRY(kb_series_load(gallery->store, &gallery->series, error));
    if (gallery->series.count == 0)
        return kb_fail(error, KB_BAD_INPUT, "%s: has no runs to draw", database);
    KB_TRY(kb_presentation_load(gallery->store, &gallery->memory, &gallery->presentation, error));
    return gallery->presentation.figure_count > 0 ? KB_OK : add_default_figures(gallery, error);
}

void kb_gallery_close(kb_gallery *gallery)
{
    kb_document_free(&gallery->memory);
    kb_series_free(&gallery->series);
    kb_store_close(gallery->store);
    *gallery = (kb_gallery){0};
}

kb_status kb_gallery_paper(const kb_gallery *gallery, kb_table_format format, kb_text *text,
                           kb_error *error)
{
    const kb_presentation *presentation = &gallery->presentation;
    kb_table table = {0};
    kb_status status = kb_paper_table(gallery->store, &gallery->series, &presentation->paper,
                                      &presentation->defaults, format, &table, error);
    if (status == KB_OK)
        status = kb_table_write(&table, format, text, error);
    kb_table_free(&table);
    return status;
}
