#include "results/page.h"

#include "results/escape.h"

#include <math.h>
#include <string.h>

static const double letter_width = 0.074; /* a generous mean, at the page's font size */
static const double legend_sample = 0.45, legend_gap = 0.2, legend_row = 0.19;
static const double heading_height = 0.25, page_margin = 0.08;

kb_range kb_range_empty(void)
{
    return (kb_range){INFINITY, -INFINITY};
}

void kb_range_include(kb_range *range, double value)
{
    if (isfinite(value))
        *range = (kb_range){fmin(range->min, value), fmax(range->max, value)};
}

kb_range kb_range_padded(kb_range range)
{
    if (range.min > range.max)
        return (kb_range){0, 1};
    double span = range.max - range.min;
    if (span <= 1e-6 * fabs(range.max))
        span = range.max == 0 ? 1 : fabs(range.max);
    return (kb_range){range.min - 0.05 * span, range.max + 0.05 * span};
}

static double text_width(const char *text)
{
    return text ? letter_width * (double)kb_text_width(text, strlen(text)) : 0;
}

static double entry_width(const kb_legend_entry *entry)
{
    return legend_sample + text_width(entry->label) + legend_gap;
}

/* One row if that fits, and otherwise a grid. */
typedef struct legend_layout {
    size_t columns, rows;
    double width, widest_entry;
} legend_layout;

static legend_layout lay_out_legend(const kb_page *page)
{
    legend_layout layout = {.columns = page->legend_count, .rows = page->legend_count > 0};
    for (size_t i = 0; i < page->legend_count; i++) {
        layout.width += entry_width(&page->legend[i]);
        layout.widest_entry = fmax(layout.widest_entry, entry_width(&page->legend[i]));
    }
    if (layout.width > page->width) {
        layout.columns = (size_t)fmax(1, page->width / layout.widest_entry);
        layout.rows = (page->legend_count + layout.columns - 1) / layout.columns;
        layout.width = (double)layout.columns * layout.widest_entry;
    }
    return layout;
}

static void add_legend(kb_text *script, const kb_page *page, legend_layout layout, double width)
{
    const double left = (width - layout.width + legend_gap) / 2;
    double x = left, y = page_margin + legend_row * ((double)layout.rows - 0.5);
    kb_gnuplot_number(script, "sample_width", legend_sample);
    for (size_t i = 0; i < page->legend_count; i++) {
        const kb_legend_entry *entry = &page->legend[i];
        kb_gnuplot_text(script, "entry", entry->label);
        kb_gnuplot_number(script, "entry_style", (double)entry->style);
        kb_gnuplot_number(script, "entry_is_mark", entry->is_mark);
        kb_gnuplot_number(script, "entry_x", x);
        kb_gnuplot_number(script, "entry_y", y);
        kb_gnuplot_template(script, "legend_entry.gp");

        x += layout.rows > 1 ? layout.widest_entry : entry_width(entry);
        if (layout.rows > 1 && (i + 1) % layout.columns == 0) {
            x = left;
            y -= legend_row;
        }
    }
}

void kb_page_begin(kb_text *script, const kb_page *page)
{
    static const char *const terminals[] = {
        [KB_FIGURE_SVG] = "svg.gp", [KB_FIGURE_PNG] = "png.gp", [KB_FIGURE_PDF] = "pdf.gp"};
    const legend_layout legend = lay_out_legend(page);
    const double width = fmax(fmax(page->width, legend.width), 1.2 * text_width(page->heading));
    const double top = page_margin + legend_row * (double)legend.rows + page->height;

    kb_gnuplot_number(script, "page_width", width);
    kb_gnuplot_number(script, "page_height", top + (page->heading ? heading_height : 0));
    kb_gnuplot_number(script, "panels_left", (width - page->width) / 2);
    kb_gnuplot_number(script, "panels_top", top);
    kb_gnuplot_text(script, "heading", page->heading);
    kb_gnuplot_template(script, terminals[page->format]);
    kb_gnuplot_template(script, "page.gp");
    kb_gnuplot_template(script, page->styles);
    add_legend(script, page, legend, width);
}

void kb_page_panel(kb_text *script, const kb_panel *panel)
{
    const double title_room = panel->width + 2 * KB_PANEL_RIGHT;
    kb_gnuplot_number(script, "panel_left", panel->left + KB_PANEL_LEFT);
    kb_gnuplot_number(script, "panel_top", panel->top + KB_PANEL_ABOVE);
    kb_gnuplot_number(script, "panel_width", panel->width);
    kb_gnuplot_number(script, "panel_height", panel->height);
    kb_gnuplot_text(script, "panel_title", panel->title);
    kb_gnuplot_number(script, "title_scale",
                      title_room / fmax(title_room, text_width(panel->title)));
    kb_gnuplot_text(script, "x_label", panel->x_label);
    kb_gnuplot_text(script, "y_label", panel->y_label);
    kb_gnuplot_number(script, "x_min", panel->x.min);
    kb_gnuplot_number(script, "x_max", panel->x.max);
    kb_gnuplot_number(script, "y_min", panel->y.min);
    kb_gnuplot_number(script, "y_max", panel->y.max);
    kb_gnuplot_template(script, "panel.gp");
}

kb_status kb_page_draw(kb_text *script, kb_text *image, kb_error *error)
{
    kb_gnuplot_template(script, "end.gp");
    return kb_gnuplot_run(script, image, error);
}
