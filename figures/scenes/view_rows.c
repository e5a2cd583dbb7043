#include "figures/scenes/view_rows.h"

#include <math.h>

/* In inches. */
static const double beside = KB_PANEL_LEFT + KB_PANEL_RIGHT,
                    around = KB_PANEL_ABOVE + KB_PANEL_BELOW;
static const double timeline_width = 2.2, timeline_height = 0.85, widest_key = 3.4, min_width = 2;

/* Of its natural size, below which a view starts a new row. One with its own frame has laid out
 * its numbers for that size. */
static const double min_scale = 0.3, min_framed_scale = 0.65;

typedef struct placement {
    const kb_view_rows *rows;
    const kb_look *look;
    double width, height;
    double max_scale; /* of the views, and of the timeline's height */
    kb_panel views[KB_MAX_VIEWS];
    size_t timeline_columns;
    double timeline_top;
} placement;

static double scale_that_fits(const placement *l, size_t first, size_t end)
{
    double axes = 0;
    for (size_t i = first; i < end; i++)
        axes += l->views[i].width;
    return (l->width - beside * (double)(end - first)) / axes;
}

static size_t end_of_row(const placement *l, size_t first)
{
    const size_t count = l->rows->view_count, columns = l->look->columns;
    if (columns > 0)
        return count - first < columns ? count : first + columns;
    const double lowest_scale = l->rows->views[first].own_frame ? min_framed_scale : min_scale;
    size_t end = first + 1;
    while (end < count &&
           scale_that_fits(l, first, end + 1) >= fmin(lowest_scale, l->max_scale) - 1e-9)
        end++;
    return end;
}

static void place_row(placement *l, size_t first, size_t end)
{
    const double scale = fmax(0.05, fmin(scale_that_fits(l, first, end), l->max_scale));
    double width = 0, height = 0;
    for (kb_panel *panel = &l->views[first]; panel < &l->views[end]; panel++) {
        panel->width *= scale;
        panel->height *= scale;
        panel->left = width;
        width += panel->width + beside;
        height = fmax(height, panel->height);
    }
    for (kb_panel *panel = &l->views[first]; panel < &l->views[end]; panel++) {
        panel->left += (l->width - width) / 2;
        panel->top = l->height + (height - panel->height) / 2;
    }
    l->height += height + around;
}

static double timeline_axes_height(const placement *l)
{
    return (kb_figure_is_text(l->look->format) ? 1.6 : 1) * timeline_height *
           fmin(1, 1.5 * l->max_scale);
}

static void lay_out(placement *l)
{
    const kb_view_rows *rows = l->rows;
    double natural_width = 0;
    for (size_t i = 0; i < rows->view_count; i++) {
        l->views[i] = kb_view_lay_out(&rows->views[i]);
        natural_width += l->views[i].width + beside;
    }
    l->width = fmax(l->look->width > 0 ? l->look->width : natural_width, min_width);
    l->height = 0;
    for (size_t first = 0, end; first < rows->view_count; first = end)
        place_row(l, first, end = end_of_row(l, first));

    const double panels = rows->timeline ? (double)kb_timeline_panel_count(rows->timeline) : 0;
    const double key = rows->timeline ? kb_timeline_key_width(rows->timeline) : 0;
    const double panel_width = kb_figure_is_text(l->look->format)
                                   ? 1.3 * timeline_width
                                   : fmax(timeline_width, fmin(key, widest_key));
    const double timeline_rows = ceil(panels / fmax(1, floor(l->width / panel_width)));
    l->timeline_columns = panels > 0 ? (size_t)ceil(panels / timeline_rows) : 1;
    l->timeline_top = l->height;
    l->height += timeline_rows * (timeline_axes_height(l) + around);
}

static void add_timeline(kb_text *script, const placement *l)
{
    const double width = l->width / (double)l->timeline_columns, height = timeline_axes_height(l);
    for (size_t i = 0; i < kb_timeline_panel_count(l->rows->timeline); i++) {
        const size_t row = i / l->timeline_columns, column = i % l->timeline_columns;
        const kb_panel place = {(double)column * width,
                                l->timeline_top + (double)row * (height + around), width - beside,
                                .height = height};
        kb_timeline_write(script, l->rows->timeline, i, place);
    }
}

void kb_view_rows_write(kb_text *script, const kb_view_rows *rows, const kb_look *look,
                        size_t frame)
{
    const bool is_text = kb_figure_is_text(look->format);
    const bool has_timeline = rows->timeline && rows->timeline->count > 0;
    kb_legend_entry legend[KB_LAYER_COUNT];
    placement l = {rows, look, .max_scale = has_timeline ? 0.8 : 1};
    lay_out(&l);
    kb_layout layout = {.format = look->format,
                        .heading = look->title,
                        .width = l.width,
                        .styles = "view_styles.gp",
                        .legend = legend,
                        .legend_count =
                            is_text ? 0 : kb_view_legend(rows->views, rows->view_count, legend),
                        .printed_width = look->width,
                        .frame = frame};
    for (size_t i = 0; rows->layer_names && i < layout.legend_count; i++) {
        if (rows->layer_names[legend[i].style - 1])
            legend[i].label = rows->layer_names[legend[i].style - 1];
    }

    const double room =
        look->height > 0 ? look->height * l.width / look->width - kb_layout_overhead(&layout) : 0;
    while (look->height > 0 && l.height > room && l.max_scale > 0.15) {
        l.max_scale *= 0.97;
        lay_out(&l);
    }
    layout.height = fmax(l.height, room);
    if (frame > 0)
        kb_gnuplot_template(script, "next_frame.gp");
    kb_layout_begin(script, &layout);
    for (size_t i = 0; i < rows->view_count; i++)
        kb_view_write(script, &rows->views[i], &l.views[i], is_text);
    if (has_timeline)
        add_timeline(script, &l);
}

kb_status kb_view_rows_draw(const kb_view_rows *rows, const kb_look *look, kb_drawing *drawing,
                            kb_error *error)
{
    kb_view_rows_write(&drawing->script, rows, look, 0);
    return kb_layout_finish(drawing, error);
}
