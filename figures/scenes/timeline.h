/* A plan's states and controls over time: a small panel for each run of coordinates of one unit. */
#ifndef KB_FIGURES_SCENES_TIMELINE_H
#define KB_FIGURES_SCENES_TIMELINE_H

#include "core/search/space.h"
#include "figures/gnuplot/layout.h"
#include "figures/scenes/view.h"

typedef struct kb_timeline_line {
    const kb_coordinate *coordinate;
    bool is_control;
    kb_strokes strokes; /* seconds, and the value */
} kb_timeline_line;

/* Start from {0}. */
typedef struct kb_timeline {
    kb_timeline_line lines[2 * KB_MAX_COORDINATES];
    size_t count;
    double duration;
    double now; /* marked, if above 0 */
} kb_timeline;

/* Adds a line for each coordinate. The space outlives the timeline. */
void kb_timeline_add_space(kb_timeline *timeline, const kb_space *space, bool is_control);

/* Continues the lines of the states, or those of the controls, if it has them. */
void kb_timeline_add(kb_timeline *timeline, bool is_control, double seconds, const double *values);

void kb_timeline_free(kb_timeline *timeline);

size_t kb_timeline_panel_count(const kb_timeline *timeline);

/* The inches that a panel and its margins need, for a key with two of the longest name in a row. */
double kb_timeline_key_width(const kb_timeline *timeline);

/* Draws a panel, by its index, at the place and size that `panel` has. */
void kb_timeline_write(kb_text *script, const kb_timeline *timeline, size_t index, kb_panel panel);

#endif
