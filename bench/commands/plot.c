#include "results/plot.h"
#include "bench/files/output_file.h"
#include "bench/tables.h"

static kb_status find_kind(const char *name, kb_curve_kind *kind, kb_error *error)
{
    static const char *const names[] = {
        [KB_CURVE_SUCCESS] = "success", [KB_CURVE_COST] = "cost", NULL};
    for (int i = 0; names[i]; i++) {
        if (strcmp(name, names[i]) == 0) {
            *kind = (kb_curve_kind)i;
            return KB_OK;
        }
    }
    return kb_fail(error, KB_BAD_INPUT, "unknown kind of figure \"%s\"; use success or cost", name);
}

static kb_status draw(const char *database, kb_curve_kind kind, kb_figure_format format,
                      kb_text *image, kb_error *error)
{
    kb_store *store = NULL;
    KB_TRY(kb_store_open(database, KB_STORE_READ, &store, error));
    kb_series_list list;
    kb_status status = kb_load_series(store, &list, error);
    if (status == KB_OK && list.count == 0)
        status = kb_fail(error, KB_BAD_INPUT, "%s: has no runs to draw", database);
    if (status == KB_OK)
        status = kb_plot_curves(store, &list, kind, format, image, error);
    kb_series_free(&list);
    kb_store_close(store);
    return status;
}

static kb_status plot(kb_call *call, kb_error *error)
{
    const char *path = kb_call_option(call, "output");
    kb_curve_kind kind;
    kb_figure_format format;
    KB_TRY(find_kind(kb_call_argument(call, 1), &kind, error));
    KB_TRY(kb_figure_format_of(path, &format, error));
    KB_TRY(kb_output_check(path, error));

    kb_text image = {0};
    kb_status status = draw(kb_call_argument(call, 0), kind, format, &image, error);
    if (status == KB_OK)
        status = kb_output_write(path, image.data, image.size, error);
    kb_text_free(&image);
    return status;
}

KB_COMMAND(plot) = {
    .name = "plot",
    .summary = "draw success or cost over time",
    .description = "Draws a panel for each problem and a curve for each planner, with its 95% "
                   "interval, through gnuplot. The cost is the median over all runs, so its curve "
                   "starts once over half of them have a plan.",
    .arguments = {{"DB", .help = "a database of results"}, {"KIND", .help = "success or cost"}},
    .options = {{"output", 'o', "FILE", "the figure: .svg, .png or .pdf", .required = true}},
    .example = "kinobench plot quick.db success -o success.svg\n"
               "kinobench plot quick.db cost -o cost.pdf",
    .run = plot,
};
