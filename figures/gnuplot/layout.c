#include "figures/gnuplot/layout.h"

#include "results/tables/escape.h"

#include <math.h>
#include <string.h>

static const double letter_width = 0.074; /* a generous mean, at the figure's font size */
static const double legend_sample = 0.45, legend_gap = 0.2, legend_row = 0.19;
static const double tic_width = 0.42, tic_height = 0.25; /* the least room for a number */
static const double heading_height = 0.25, margin = 0.08, heading_scale_min = 0.7;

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

static legend_layout lay_out_legend(const kb_layout *layout)
{
    legend_layout legend = {.columns = layout->legend_count, .rows = layout->legend_count > 0};
    for (size_t i = 0; i < layout->legend_count; i++) {
        legend.width += entry_width(&layout->legend[i]);
        legend.widest_entry = fmax(legend.widest_entry, entry_width(&layout->legend[i]));
    }
    if (legend.width > layout->width) {
        legend.columns = (size_t)fmax(1, layout->width / legend.widest_entry);
        legend.rows = (layout->legend_count + legend.columns - 1) / legend.columns;
        legend.width = (double)legend.columns * legend.widest_entry;
    }
    return legend;
}

static void add_legend(kb_text *script, const kb_layout *layout, legend_layout legend, double width)
{
    const double left = (width - legend.width + legend_gap) / 2;
    double x = left, y = margin + legend_row * ((double)legend.rows - 0.5);
    kb_gnuplot_number(script, "sample_width", legend_sample);
    for (size_t i = 0; i < layout->legend_count; i++) {
        const kb_legend_entry *entry = &layout->legend[i];
        kb_gnuplot_text(script, "entry", entry->label);
        kb_gnuplot_integer(script, "entry_style", entry->style);
        kb_gnuplot_integer(script, "entry_is_mark", entry->is_mark);
        kb_gnuplot_number(script, "entry_x", x);
        kb_gnuplot_number(script, "entry_y", y);
        kb_gnuplot_template(script, "legend_entry.gp");

        x += legend.rows > 1 ? legend.widest_entry : entry_width(entry);
        if (legend.rows > 1 && (i + 1) % legend.columns == 0) {
            x = left;
            y -= legend_row;
        }
    }
}

double kb_layout_overhead(const kb_layout *layout)
{
    return margin + legend_row * (double)lay_out_legend(layout).rows +
           (layout->heading ? heading_height : 0);
}

void kb_layout_begin(kb_text *script, const kb_layout *layout)
{
    static const char *const terminals[] = {
        [KB_FIGURE_SVG] = "svg.gp",   [KB_FIGURE_PNG] = "png.gp",
        [KB_FIGURE_PDF] = "pdf.gp",   [KB_FIGURE_GIF] = "gif.gp",
        [KB_FIGURE_TEXT] = "text.gp", [KB_FIGURE_COLOURED_TEXT] = "text.gp"};
    const legend_layout legend = lay_out_legend(layout);
    const double heading_width = 1.1 * text_width(layout->heading);
    const double width = fmax(fmax(layout->width, legend.width), heading_scale_min * heading_width);
    const double top = margin + legend_row * (double)legend.rows + layout->height;

    kb_gnuplot_number(script, "zoom",
                      layout->printed_width > 0 ? layout->printed_width / width : 1);
    kb_gnuplot_number(script, "heading_scale", width / fmax(width, heading_width));
    kb_gnuplot_number(script, "page_width", width);
    kb_gnuplot_number(script, "page_height", top + (layout->heading ? heading_height : 0));
    kb_gnuplot_number(script, "panels_left", (width - layout->width) / 2);
    kb_gnuplot_number(script, "panels_top", top);
    kb_gnuplot_text(script, "heading", layout->heading);
    kb_gnuplot_integer(script, "in_colour", layout->format != KB_FIGURE_TEXT);
    kb_gnuplot_integer(script, "is_text", kb_figure_is_text(layout->format));
    if (layout->frame == 0)
        kb_gnuplot_template(script, terminals[layout->format]);
    kb_gnuplot_template(script, "layout.gp");
    kb_gnuplot_template(script, layout->styles);
    add_legend(script, layout, legend, width);
}

void kb_layout_label(kb_text *script, const char *variable, const char *text, double room)
{
    kb_gnuplot_text(script, variable, text);
    kb_text_printf(script, "%s_scale = %.3f\n", variable,
                   room / fmax(room, 0.9 * text_width(text)));
}

/* The room for a number along an axis, which grows with each decimal past the third. Below 0.0001 a
 * logarithmic axis has powers of ten, which are short. */
static double number_width(kb_range range, kb_tics tics)
{
    const double digit_width = 0.12;
    const double finest = tics.logarithmic ? range.min : (range.max - range.min) / 4;
    const double decimals = ceil(-log10(finest) - 1e-6);
    if (tics.names || (tics.logarithmic && decimals > 4))
        return tic_width;
    return tic_width + digit_width * fmin(fmax(decimals - 3, 0), 3);
}

void kb_layout_panel(kb_text *script, const kb_panel *panel)
{
    const double title_room = panel->width + 2 * KB_PANEL_RIGHT;
    kb_gnuplot_number(script, "panel_left", panel->left + KB_PANEL_LEFT);
    kb_gnuplot_number(script, "panel_top", panel->top + KB_PANEL_ABOVE);
    kb_gnuplot_number(script, "panel_width", panel->width);
    kb_gnuplot_number(script, "panel_height", panel->height);
    kb_layout_label(script, "panel_title", panel->title, title_room);
    kb_layout_label(script, "x_label", panel->x_label, title_room);
    kb_layout_label(script, "y_label", panel->y_label, panel->height + 2 * KB_PANEL_ABOVE);
    kb_gnuplot_text(script, "notice", panel->notice);
    kb_axis_write(script, "x", panel->x, panel->x_tics,
                  panel->width / number_width(panel->x, panel->x_tics));
    kb_axis_write(script, "y", panel->y, panel->y_tics, panel->height / tic_height);
    kb_gnuplot_template(script, "panel.gp");
}

kb_status kb_layout_finish(kb_drawing *drawing, kb_error *error)
{
    kb_gnuplot_template(&drawing->script, "end.gp");
    return kb_gnuplot_run(&drawing->script, &drawing->image, error);
}
