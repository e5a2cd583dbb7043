#include "figures/scenes/timeline.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* As many as a key above a panel has room for. */
enum { MAX_LINES = 4 };

void kb_timeline_add_space(kb_timeline *timeline, const kb_space *space, bool is_control)
{
    for (size_t i = 0; i < space->size; i++)
        timeline->lines[timeline->count++] =
            (kb_timeline_line){&space->coordinates[i], .is_control = is_control};
}

void kb_timeline_add(kb_timeline *timeline, bool is_control, double seconds, const double *values)
{
    for (kb_timeline_line *line = timeline->lines; line < timeline->lines + timeline->count;
         line++) {
        if (line->is_control != is_control)
            continue;
        kb_strokes *strokes = &line->strokes;
        if (line->coordinate->kind == KB_ANGLE && strokes->count > 0 &&
            fabs(*values - strokes->points[strokes->count - 1].y) > KB_PI)
            kb_strokes_end(strokes);
        kb_strokes_add(strokes, seconds, *values++);
    }
    timeline->duration = fmax(timeline->duration, seconds);
}

void kb_timeline_free(kb_timeline *timeline)
{
    for (size_t i = 0; i < timeline->count; i++)
        free(timeline->lines[i].strokes.points);
    *timeline = (kb_timeline){0};
}

static size_t lines_in_panel(const kb_timeline *timeline, size_t first)
{
    const kb_timeline_line *lines = &timeline->lines[first];
    size_t count = 1;
    while (count < MAX_LINES && first + count < timeline->count &&
           lines[count].is_control == lines->is_control &&
           strcmp(lines[count].coordinate->unit, lines->coordinate->unit) == 0)
        count++;
    return count;
}

size_t kb_timeline_panel_count(const kb_timeline *timeline)
{
    size_t count = 0;
    for (size_t first = 0; first < timeline->count; first += lines_in_panel(timeline, first))
        count++;
    return count;
}

double kb_timeline_key_width(const kb_timeline *timeline)
{
    size_t longest = 0;
    for (size_t i = 0; i < timeline->count; i++) {
        const size_t length = strlen(timeline->lines[i].coordinate->name);
        longest = length > longest ? length : longest;
    }
    return 0.7 + 2 * 0.06 * (double)longest;
}

/* A control's panel spans its limits, which shows where it saturates. */
static kb_range range_of(const kb_timeline_line *lines, size_t count)
{
    kb_range range = kb_range_empty();
    for (const kb_timeline_line *line = lines; line < lines + count; line++) {
        kb_range_include(&range, line->is_control ? line->coordinate->min : NAN);
        kb_range_include(&range, line->is_control ? line->coordinate->max : NAN);
        for (size_t i = 0; i < line->strokes.count; i++)
            kb_range_include(&range, line->strokes.points[i].y);
    }
    return kb_range_padded(range);
}

void kb_timeline_write(kb_text *script, const kb_timeline *timeline, size_t index, kb_panel panel)
{
    size_t first = 0;
    for (size_t i = 0; i < index; i++)
        first += lines_in_panel(timeline, first);
    const kb_timeline_line *lines = &timeline->lines[first];
    const size_t count = lines_in_panel(timeline, first);

    char label[128];
    const char *unit = lines->coordinate->unit, *role = lines->is_control ? "control" : "state";
    snprintf(label, sizeof label, "%s (%s)", count == 1 ? lines->coordinate->name : role,
             *unit ? unit : "no unit");
    panel.x_label = "time (s)";
    panel.y_label = label;
    panel.x = (kb_range){0, timeline->duration > 0 ? timeline->duration : 1};
    panel.y = range_of(lines, count);
    kb_gnuplot_template(script, "curve_styles.gp");
    kb_layout_panel(script, &panel);

    kb_text_printf(script, "array names[%zu]\n", count);
    for (size_t i = 0; i < count; i++) {
        char name[32];
        snprintf(name, sizeof name, "names[%zu]", i + 1);
        kb_gnuplot_text(script, name, lines[i].coordinate->name);
        snprintf(name, sizeof name, "line_%c", (char)('a' + i));
        kb_strokes_write(script, name, &lines[i].strokes);
    }
    kb_gnuplot_number(script, "now", timeline->now);
    kb_gnuplot_template(script, "timeline.gp");
}
