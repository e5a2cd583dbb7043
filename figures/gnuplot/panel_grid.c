#include "figures/gnuplot/panel_grid.h"

#include <math.h>

/* Of a panel's axes, in inches. One panel and its labels fill a journal's column of 3.4. */
static const double natural_width = 2.6, chart_aspect = 0.67, tallest = 3.4, tallest_text = 2.6;
static const double comfortable_width = 1.4, min_width = 0.95, min_height = 0.5;

static double margins(const kb_panel_grid *grid)
{
    return KB_PANEL_LEFT + grid->left + grid->right + KB_PANEL_RIGHT;
}

/* As many as fit, and then as few as fill the same rows. */
static size_t count_columns(const kb_panel_grid *grid, const kb_look *look)
{
    const double panels = fmax(1, (double)grid->panel_count);
    if (look->columns > 0)
        return (size_t)fmin((double)look->columns, panels);
    const double comfortable = kb_figure_is_text(look->format) ? natural_width : comfortable_width;
    double max_columns = panels <= 3 ? panels : ceil(sqrt(panels));
    if (look->width > 0)
        max_columns =
            fmax(1, floor((look->width - grid->last_right) / (comfortable + margins(grid))));
    return (size_t)ceil(panels / ceil(panels / max_columns));
}

void kb_panel_grid_begin(kb_panel_grid *grid, const kb_look *look, const char *styles,
                         const kb_legend_entry *legend, size_t legend_count)
{
    grid->columns = count_columns(grid, look);
    const double columns = (double)grid->columns;
    const double rows = fmax(1, ceil((double)grid->panel_count / columns));
    const double aspect = grid->aspect > 0 ? grid->aspect : chart_aspect;
    const double labels = KB_PANEL_ABOVE + KB_PANEL_BELOW;

    /* Text keeps its size unless the axes would vanish: then the whole is scaled down. */
    double room = fmax(min_width, fmin(natural_width, tallest / aspect));
    if (look->width > 0)
        room = fmax(min_width, (look->width - grid->last_right) / columns - margins(grid));
    grid->cell_width = room + margins(grid);
    /* Text has no bands. */
    if (kb_figure_is_text(look->format) && legend_count > 0 &&
        legend[legend_count - 1].style == KB_BAND_STYLE)
        legend_count--;
    kb_layout layout = {.format = look->format,
                        .heading = look->title,
                        .width = columns * grid->cell_width + grid->last_right,
                        .styles = styles,
                        .legend = legend,
                        .legend_count = legend_count,
                        .printed_width = look->width};

    grid->axes_height = fmax(
        min_height,
        fmin(aspect * room, kb_figure_is_text(look->format) ? tallest_text : fmax(tallest, room)));
    if (grid->height > 0)
        grid->axes_height = grid->height;
    if (look->width > 0 && look->height > 0) {
        const double height =
            look->height * layout.width / look->width - kb_layout_overhead(&layout);
        grid->axes_height = fmax(min_height, height / rows - labels);
    }
    grid->cell_height = grid->axes_height + labels;
    grid->axes_width = grid->keeps_aspect ? fmin(room, grid->axes_height / aspect) : room;
    if (grid->keeps_aspect)
        grid->axes_height = aspect * grid->axes_width;
    layout.height = rows * grid->cell_height;
    kb_layout_begin(grid->script, &layout);
}

void kb_panel_grid_next(kb_panel_grid *grid, kb_panel *panel)
{
    const size_t row = grid->next / grid->columns, column = grid->next % grid->columns;
    const double spare = grid->cell_width - margins(grid) - grid->axes_width;
    grid->next++;
    panel->left = (double)column * grid->cell_width + grid->left + spare / 2;
    panel->top = (double)row * grid->cell_height;
    panel->width = grid->axes_width;
    panel->height = grid->axes_height;
    kb_layout_panel(grid->script, panel);
}
