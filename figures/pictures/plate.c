#include "figures/pictures/plate.h"

#include <math.h>

/* In inches. */
static const double beside = KB_PANEL_LEFT + KB_PANEL_RIGHT,
                    around = KB_PANEL_ABOVE + KB_PANEL_BELOW;
static const double timeline_width = 2.2, timeline_height = 0.85, widest_key = 3.4, least_width = 2;

/* Of its natural size, below which a scene starts a new row. One with its own frame has laid out
 * its numbers for that size. */
static const double least_scale = 0.3, least_framed_scale = 0.65;

typedef struct layout {
    const kb_plate *plate;
    const kb_look *look;
    double width, height;
    double max_scale; /* of the scenes, and of the timeline's height */
    kb_panel scenes[KB_MAX_PLATE_SCENES];
    size_t timeline_columns;
    double timeline_top;
} layout;

static double scale_that_fits(const layout *l, size_t first, size_t end)
{
    double axes = 0;
    for (size_t i = first; i < end; i++)
        axes += l->scenes[i].width;
    return (l->width - beside * (double)(end - first)) / axes;
}

static size_t end_of_row(const layout *l, size_t first)
{
    const size_t count = l->plate->scene_count, columns = l->look->columns;
    if (columns > 0)
        return count - first < columns ? count : first + columns;
    const double least = l->plate->scenes[first].own_frame ? least_framed_scale : least_scale;
    size_t end = first + 1;
    while (end < count && scale_that_fits(l, first, end + 1) >= fmin(least, l->max_scale) - 1e-9)
        end++;
    return end;
}

static void place_row(layout *l, size_t first, size_t end)
{
    const double scale = fmax(0.05, fmin(scale_that_fits(l, first, end), l->max_scale));
    double width = 0, height = 0;
    for (kb_panel *panel = &l->scenes[first]; panel < &l->scenes[end]; panel++) {
        panel->width *= scale;
        panel->height *= scale;
        panel->left = width;
        width += panel->width + beside;
        height = fmax(height, panel->height);
    }
    for (kb_panel *panel = &l->scenes[first]; panel < &l->scenes[end]; panel++) {
        panel->left += (l->width - width) / 2;
        panel->top = l->height + (height - panel->height) / 2;
    }
    l->height += height + around;
}

static double timeline_axes_height(const layout *l)
{
    return (kb_figure_is_text(l->look->format) ? 1.6 : 1) * timeline_height *
           fmin(1, 1.5 * l->max_scale);
}

static void lay_out(layout *l)
{
    const kb_plate *plate = l->plate;
    double natural_width = 0;
    for (size_t i = 0; i < plate->scene_count; i++) {
        l->scenes[i] = kb_scene_lay_out(&plate->scenes[i]);
        natural_width += l->scenes[i].width + beside;
    }
    l->width = fmax(l->look->width > 0 ? l->look->width : natural_width, least_width);
    l->height = 0;
    for (size_t first = 0, end; first < plate->scene_count; first = end)
        place_row(l, first, end = end_of_row(l, first));

    const double panels = plate->timeline ? (double)kb_timeline_panel_count(plate->timeline) : 0;
    const double key = plate->timeline ? kb_timeline_key_width(plate->timeline) : 0;
    const double least = kb_figure_is_text(l->look->format)
                             ? 1.3 * timeline_width
                             : fmax(timeline_width, fmin(key, widest_key));
    const double rows = ceil(panels / fmax(1, floor(l->width / least)));
    l->timeline_columns = panels > 0 ? (size_t)ceil(panels / rows) : 1;
    l->timeline_top = l->height;
    l->height += rows * (timeline_axes_height(l) + around);
}

static void add_timeline(kb_text *script, const layout *l)
{
    const double width = l->width / (double)l->timeline_columns, height = timeline_axes_height(l);
    for (size_t i = 0; i < kb_timeline_panel_count(l->plate->timeline); i++) {
        const size_t row = i / l->timeline_columns, column = i % l->timeline_columns;
        const kb_panel place = {(double)column * width,
                                l->timeline_top + (double)row * (height + around), width - beside,
                                .height = height};
        kb_timeline_write(script, l->plate->timeline, i, place);
    }
}

void kb_plate_write(kb_text *script, const kb_plate *plate, const kb_look *look, size_t frame)
{
    const bool is_text = kb_figure_is_text(look->format);
    const bool has_timeline = plate->timeline && plate->timeline->count > 0;
    kb_legend_entry legend[KB_LAYER_COUNT];
    layout l = {plate, look, .max_scale = has_timeline ? 0.8 : 1};
    lay_out(&l);
    kb_page page = {.format = look->format,
                    .heading = look->title,
                    .width = l.width,
                    .styles = "scene_styles.gp",
                    .legend = legend,
                    .legend_count =
                        is_text ? 0 : kb_scene_legend(plate->scenes, plate->scene_count, legend),
                    .printed_width = look->width,
                    .frame = frame};
    for (size_t i = 0; plate->layer_names && i < page.legend_count; i++) {
        if (plate->layer_names[legend[i].style - 1])
            legend[i].label = plate->layer_names[legend[i].style - 1];
    }

    const double room =
        look->height > 0 ? look->height * l.width / look->width - kb_page_overhead(&page) : 0;
    while (look->height > 0 && l.height > room && l.max_scale > 0.15) {
        l.max_scale *= 0.97;
        lay_out(&l);
    }
    page.height = fmax(l.height, room);
    if (frame > 0)
        kb_gnuplot_template(script, "next_frame.gp");
    kb_page_begin(script, &page);
    for (size_t i = 0; i < plate->scene_count; i++)
        kb_scene_write(script, &plate->scenes[i], &l.scenes[i], is_text);
    if (has_timeline)
        add_timeline(script, &l);
}
