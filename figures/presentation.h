/* The keys of a suite that say how its results are shown: its figures, its titles and a paper's
 * values. docs/reference/figures.md describes them. None counts in an experiment's hash. */
#ifndef KB_FIGURES_PRESENTATION_H
#define KB_FIGURES_PRESENTATION_H

#include "figures/paper.h"
#include "problems/yaml/values.h"

#define KB_PRESENTATION_KEYS "figures", "legend", "titles", "paper", "elsewhere"

/* A figure as a suite or the command line asks for it. */
typedef struct kb_figure_spec {
    const char *name; /* fit to be a file's */
    const kb_figure_kind *kind;
    kb_figure_options options;
} kb_figure_spec;

typedef struct kb_presentation {
    kb_figure_spec *figures;
    size_t figure_count;
    kb_figure_options defaults; /* the titles, which each figure's options have too */
    kb_paper paper;
} kb_presentation;

/* That of every suite in the database, as last launched; where two give the same figure or title,
 * the newer counts. It lives in `document`. */
kb_status kb_presentation_load(kb_store *store, kb_document *document,
                               kb_presentation *presentation, kb_error *error);

/* The labels of a suite's problems and planners, and those of them that a launch leaves out. */
typedef struct kb_suite_labels {
    kb_words problems, planners, left_out;
} kb_suite_labels;

/* That of one map, whose labels must be among `labels` unless that is NULL. */
kb_status kb_presentation_read(const kb_yaml *map, const kb_suite_labels *labels,
                               kb_document *document, kb_presentation *presentation,
                               kb_error *error);

/* The same check, for one more label or glob of that map. */
kb_status kb_presentation_check_label(const kb_yaml *map, const kb_suite_labels *labels,
                                      const kb_yaml *value, bool of_planner, kb_error *error);

/* Checks those keys of a suite's map, and appends them to its JSON object. */
kb_status kb_presentation_write(const kb_yaml *suite, const kb_suite_labels *labels,
                                kb_document *scratch, kb_text *json, kb_error *error);

#endif
