/* A result against one or two swept parameters, which are read from labels: "sst[batch=4]". */
#ifndef KB_FIGURES_CHARTS_SWEPT_H
#define KB_FIGURES_CHARTS_SWEPT_H

#include "figures/figure.h"
#include "problems/yaml/document.h"

/* The values that a parameter takes: ascending if all are numbers, else as the suite has them. */
typedef struct kb_swept_axis {
    const char *key;
    const char **texts; /* as they were written */
    double *numbers;
    size_t count;
    bool is_numeric;
} kb_swept_axis;

typedef struct kb_swept_point {
    const kb_series *series;
    const char *problem, *planner; /* the labels, without those parameters */
    const char *texts[2];          /* NULL for a parameter that neither label has */
    kb_estimate estimate;
} kb_swept_point;

typedef struct kb_swept {
    kb_swept_axis axes[2];
    size_t axis_count;
    kb_swept_point *points; /* one for each series shown */
    size_t count;
    kb_document memory; /* of all the above; free it even on failure */
} kb_swept;

/* For the parameters that the options name, or else the first two of the first label with any. */
kb_status kb_swept_load(const kb_figure *figure, kb_swept *swept, kb_error *error);

/* The place of a point's value among the axis's. */
size_t kb_swept_place(const kb_swept_axis *axis, const char *text);

/* The line style of the first of the database's planners that the point's is a variant of. */
size_t kb_swept_style(const kb_figure *figure, kb_swept *swept, const kb_swept_point *point);

/* Whether the point has every parameter. */
static inline bool kb_swept_varies(const kb_swept *swept, const kb_swept_point *point)
{
    return point->texts[0] && point->texts[swept->axis_count - 1];
}

/* The figure of two parameters. */
kb_status kb_heat_map_draw(const kb_figure *figure, const kb_swept *swept, kb_drawing *drawing,
                           kb_error *error);

#endif
