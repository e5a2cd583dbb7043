#include "figures/gnuplot/sheet.h"

#include <math.h>

/* Of a panel's axes, in inches. One panel and its labels fill a journal's column of 3.4. */
static const double natural_width = 2.6, chart_aspect = 0.67, tallest = 3.4, tallest_text = 2.6;
static const double comfortable_width = 1.4, least_width = 0.95, least_height = 0.5;

static double margins(const kb_sheet *sheet)
{
    return KB_PANEL_LEFT + sheet->left + sheet->right + KB_PANEL_RIGHT;
}

/* As many as fit, and then as few as fill the same rows. */
static size_t count_columns(const kb_sheet *sheet, const kb_look *look)
{
    const double panels = fmax(1, (double)sheet->panel_count);
    if (look->columns > 0)
        return (size_t)fmin((double)look->columns, panels);
    const double comfortable = kb_figure_is_text(look->format) ? natural_width : comfortable_width;
    double most = panels <= 3 ? panels : ceil(sqrt(panels));
    if (look->width > 0)
        most = fmax(1, floor((look->width - sheet->last_right) / (comfortable + margins(sheet))));
    return (size_t)ceil(panels / ceil(panels / most));
}

void kb_sheet_begin(kb_sheet *sheet, const kb_look *look, const char *styles,
                    const kb_legend_entry *legend, size_t legend_count)
{
    sheet->columns = count_columns(sheet, look);
    const double columns = (double)sheet->columns;
    const double rows = fmax(1, ceil((double)sheet->panel_count / columns));
    const double aspect = sheet->aspect > 0 ? sheet->aspect : chart_aspect;
    const double labels = KB_PANEL_ABOVE + KB_PANEL_BELOW;

    /* Text keeps its size unless the axes would vanish: then the whole is scaled down. */
    double room = fmax(least_width, fmin(natural_width, tallest / aspect));
    if (look->width > 0)
        room = fmax(least_width, (look->width - sheet->last_right) / columns - margins(sheet));
    sheet->cell_width = room + margins(sheet);
    /* Text has no bands. */
    if (kb_figure_is_text(look->format) && legend_count > 0 &&
        legend[legend_count - 1].style == KB_BAND_STYLE)
        legend_count--;
    kb_page page = {.format = look->format,
                    .heading = look->title,
                    .width = columns * sheet->cell_width + sheet->last_right,
                    .styles = styles,
                    .legend = legend,
                    .legend_count = legend_count,
                    .printed_width = look->width};

    sheet->axes_height = fmax(
        least_height,
        fmin(aspect * room, kb_figure_is_text(look->format) ? tallest_text : fmax(tallest, room)));
    if (sheet->height > 0)
        sheet->axes_height = sheet->height;
    if (look->width > 0 && look->height > 0) {
        const double height = look->height * page.width / look->width - kb_page_overhead(&page);
        sheet->axes_height = fmax(least_height, height / rows - labels);
    }
    sheet->cell_height = sheet->axes_height + labels;
    sheet->axes_width = sheet->keeps_aspect ? fmin(room, sheet->axes_height / aspect) : room;
    if (sheet->keeps_aspect)
        sheet->axes_height = aspect * sheet->axes_width;
    page.height = rows * sheet->cell_height;
    kb_page_begin(sheet->script, &page);
}

void kb_sheet_panel(kb_sheet *sheet, kb_panel *panel)
{
    const size_t row = sheet->next / sheet->columns, column = sheet->next % sheet->columns;
    const double spare = sheet->cell_width - margins(sheet) - sheet->axes_width;
    sheet->next++;
    panel->left = (double)column * sheet->cell_width + sheet->left + spare / 2;
    panel->top = (double)row * sheet->cell_height;
    panel->width = sheet->axes_width;
    panel->height = sheet->axes_height;
    kb_page_panel(sheet->script, panel);
}
