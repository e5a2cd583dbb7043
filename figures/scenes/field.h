/* A figure of a value that the caller has sampled over a plane, under a view, with a colour bar. */
#ifndef KB_FIGURES_SCENES_FIELD_H
#define KB_FIGURES_SCENES_FIELD_H

#include "figures/gnuplot/axis.h"
#include "figures/scenes/view.h"

/* Equal cells that cover the view's axes, whose ranges are set. */
typedef struct kb_field {
    const char *title;   /* or NULL */
    const kb_view *view; /* its obstacles, goal, plan and start are drawn over the cells */
    size_t columns, rows;
    double *values; /* row by row, from the least y; one that is not finite leaves its cell blank */
} kb_field;

/* With about `resolution` cells along the longer side, all NaN. Free the field even on failure. */
kb_status kb_field_create(kb_field *field, const kb_view *view, size_t resolution, kb_error *error);
void kb_field_free(kb_field *field);

/* The middle of the cell of values[index]. */
kb_point kb_field_point(const kb_field *field, size_t index);

/* The value of the cell that holds a point, or NULL outside the field. */
double *kb_field_at(const kb_field *field, kb_point point);

/* One scale for all the panels. */
typedef struct kb_colour_bar {
    const char *label; /* with its unit */
    kb_range range;    /* fitted to the values unless min < max */
    bool logarithmic;
} kb_colour_bar;

/* A panel a field, at least one. All have the shape of the first. */
kb_status kb_field_draw(const kb_field *fields, size_t count, kb_colour_bar bar,
                        const kb_look *look, kb_drawing *drawing, kb_error *error);

/* For other figures in colour: the inches that a bar takes to the right of a panel, and drawing it
 * beside the panel that was just set up. */
#define KB_COLOUR_BAR_ROOM 0.6
void kb_colour_bar_write(kb_text *script, const char *label, double height);

#endif
