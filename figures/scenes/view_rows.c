#include "figures/scenes/view_rows.h"

#include "core/base/array.h"

#include <math.h>
#include <stdio.h>

/* In inches. */
static const double beside = KB_PANEL_LEFT + KB_PANEL_RIGHT,
                    around = KB_PANEL_ABOVE + KB_PANEL_BELOW;
static const double bare_side = 0.1; /* in place of those, where a view has its own frame */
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

unsigned kb_planner_colour(size_t place)
{
    static const unsigned colours[] = {0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7,
                                       0xE69F00, 0x56B4E9, 0x000000};
    return colours[place % KB_COUNT(colours)];
}

static double room_beside(const kb_view *view)
{
    return view->own_frame ? 2 * bare_side : beside;
}

static double scale_that_fits(const placement *l, size_t first, size_t end)
{
    double axes = 0, room = l->width;
    for (size_t i = first; i < end; i++) {
        axes += l->views[i].width;
        room -= room_beside(&l->rows->views[i]);
    }
    return room / axes;
}

static size_t end_of_row(const placement *l, size_t first)
{
    const size_t count = l->rows->view_count, columns = l->look->columns;
    if (columns > 0)
        return count - first < columns ? count : first + columns;
    const double lowest_scale =
        l->rows->views[first].label_count > 0 && l->rows->views[first].own_frame ? min_framed_scale
                                                                                 : min_scale;
    size_t end = first + 1;
    while (end < count &&
           scale_that_fits(l, first, end + 1) >= fmin(lowest_scale, l->max_scale) - 1e-9)
        end++;
    return end;
}

static void place_row(placement *l, size_t first, size_t end)
{
    const double scale = fmax(0.05, fmin(scale_that_fits(l, first, end), l->max_scale));
    double width = 0, height = 0, above = 0, below = 0;
    for (kb_panel *panel = &l->views[first]; panel < &l->views[end]; panel++) {
        const kb_view *view = &l->rows->views[panel - l->views];
        panel->width *= scale;
        panel->height *= scale;
        panel->left = width + (view->own_frame ? bare_side - KB_PANEL_LEFT : 0);
        width += panel->width + room_beside(view);
        above = view->own_frame && !view->title ? above : KB_PANEL_ABOVE;
        below = view->own_frame ? below : KB_PANEL_BELOW;
        height = fmax(height, panel->height);
    }
    for (kb_panel *panel = &l->views[first]; panel < &l->views[end]; panel++) {
        panel->left += (l->width - width) / 2;
        panel->top = l->height + above - KB_PANEL_ABOVE + (height - panel->height) / 2;
    }
    l->height += height + above + below;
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
        natural_width += l->views[i].width + room_beside(&rows->views[i]);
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

typedef struct legend {
    kb_legend_entry entries[KB_LAYER_COUNT];
    char note[48];
} legend;

/* The styles are those of view_styles.gp. */
static size_t fill_legend(const kb_view_rows *rows, bool is_text, legend *key)
{
    size_t count = 0;
    for (size_t i = 0; i < rows->overlay_count && !is_text; i++)
        key->entries[count++] = (kb_legend_entry){
            rows->overlays[i].label, .style = rows->overlays[i].has_plan ? 21 + i : 20};
    const size_t first = count;
    for (size_t i = 0; i < rows->fixed_layer_count; i++)
        key->entries[count++] = rows->fixed_layers[i];
    if (count == first && !is_text)
        count += kb_view_legend(rows->views, rows->view_count, key->entries + first);
    for (size_t i = first; rows->layer_names && i < count; i++) {
        if (rows->layer_names[key->entries[i].style - 1])
            key->entries[i].label = rows->layer_names[key->entries[i].style - 1];
    }
    snprintf(key->note, sizeof key->note, "robot enlarged × %g", rows->magnification);
    if (rows->magnification > 1 && !is_text)
        key->entries[count++] = (kb_legend_entry){key->note, .style = 20};
    return count;
}

static kb_layout arrange(placement *l, legend *key)
{
    const kb_look *look = l->look;
    l->max_scale = l->rows->timeline && l->rows->timeline->count > 0 ? 0.8 : 1;
    lay_out(l);
    kb_layout layout = {.format = look->format,
                        .heading = look->title,
                        .width = l->width,
                        .styles = "view_styles.gp",
                        .legend = key->entries,
                        .legend_count = fill_legend(l->rows, kb_figure_is_text(look->format), key),
                        .printed_width = look->width * (look->zoom > 0 ? look->zoom : 1)};
    const double room =
        look->height > 0 ? look->height * l->width / look->width - kb_layout_overhead(&layout) : 0;
    while (look->height > 0 && l->height > room && l->max_scale > 0.15) {
        l->max_scale *= 0.97;
        lay_out(l);
    }
    const double spare = fmax(room - l->height, 0) / 2;
    for (size_t i = 0; i < l->rows->view_count; i++)
        l->views[i].top += spare;
    l->timeline_top += spare;
    layout.height = fmax(l->height, room);
    return layout;
}

double kb_view_rows_width(const kb_view_rows *rows, const kb_look *look, size_t view)
{
    legend key;
    placement l = {rows, .look = look};
    const kb_layout layout = arrange(&l, &key);
    return l.views[view].width * (look->width > 0 ? layout.printed_width / l.width : 1);
}

/* Past the first round of colours, the lines are dashed. */
static void write_overlays(kb_text *script, const kb_view_rows *rows)
{
    kb_gnuplot_integer(script, "overlay_count", rows->overlay_count);
    kb_text_printf(script, "array overlay_colours[%d]\narray overlay_dashes[%d]\n", KB_MAX_OVERLAYS,
                   KB_MAX_OVERLAYS);
    for (size_t i = 0; i < rows->overlay_count; i++) {
        const unsigned colour = kb_planner_colour(rows->overlays[i].place);
        size_t alike = 0;
        for (size_t k = 0; k < i; k++)
            alike += kb_planner_colour(rows->overlays[k].place) == colour;
        kb_text_printf(script, "overlay_colours[%zu] = \"#%06X\"; overlay_dashes[%zu] = %zu\n",
                       i + 1, colour, i + 1, alike + 1);
    }
}

void kb_view_rows_write(kb_text *script, const kb_view_rows *rows, const kb_look *look,
                        size_t frame)
{
    legend key;
    placement l = {rows, .look = look};
    kb_layout layout = arrange(&l, &key);
    layout.frame = frame;
    if (frame > 0)
        kb_gnuplot_template(script, "next_frame.gp");
    write_overlays(script, rows);
    kb_layout_begin(script, &layout);
    for (size_t i = 0; i < rows->view_count; i++)
        kb_view_write(script, &rows->views[i], &l.views[i], kb_figure_is_text(look->format));
    if (rows->timeline && rows->timeline->count > 0)
        add_timeline(script, &l);
}

kb_status kb_view_rows_draw(const kb_view_rows *rows, const kb_look *look, kb_drawing *drawing,
                            kb_error *error)
{
    kb_view_rows_write(&drawing->script, rows, look, 0);
    return kb_layout_finish(drawing, error);
}
