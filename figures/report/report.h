/* A database as one HTML page that needs nothing else. Every figure is worked out here and embedded
 * as JSON; the scripts in this folder only lay it out. */
#ifndef KB_FIGURES_REPORT_REPORT_H
#define KB_FIGURES_REPORT_REPORT_H

#include "figures/paper.h"

/* Adds the members of the object that player.js draws: the problem of `count` groups, and the best
 * plan of each in about `frames` frames. A failure other than KB_NO_MEMORY is told on the page. */
typedef kb_status kb_scene_sampler(kb_store *store, const kb_group *groups, size_t count,
                                   size_t frames, kb_text *data, kb_error *error);

typedef struct kb_report_source {
    kb_store *store;
    const char *database, *version; /* the file's name, and the program's */
    const kb_series_list *series;
    const kb_group_list *groups;      /* of those series */
    const kb_figure_options *options; /* for the titles, and the legend's order */
    const kb_paper *paper;
    const kb_table *caveats; /* of one column, with no row of names */
    kb_scene_sampler *sample_scene;
} kb_report_source;

/* Appends the page. */
kb_status kb_report_write(const kb_report_source *report, kb_text *page, kb_error *error);

#endif
