/* Reads a figure's options, which are the same as flags of `plot` and as keys in a suite. A new one
 * is a line here, a member of kb_figure_options, and a line that reads it. */
#ifndef KB_FIGURES_FIGURE_KEYS_H
#define KB_FIGURES_FIGURE_KEYS_H

#include "figures/figure.h"
#include "problems/yaml/values.h"

/* As kb_option initializers. */
// clang-format off
#define KB_FIGURE_OPTIONS                                                                          \
    {"problem", 0, "GLOB", "keep the problems that match", .repeats = true},                       \
    {"planner", 'p', "GLOB", "keep the planners that match", .repeats = true},                     \
    {"engine", 0, "GLOB", "keep the problems on that engine", .repeats = true},                    \
    {"title", 0, "TEXT", .help = "a heading"},                                                     \
    {"size", 0, "SIZE", .help = "a width, or a width and a height: 3.5in, 18cmx6cm, 1280x720"},    \
    {"columns", 0, "N", .help = "panels side by side"},                                            \
    {"x", 0, "AXIS", .help = "seconds (the default), iterations or steps"},                        \
    {"x-scale", 0, "SCALE", .help = "linear or log"},                                              \
    {"y-scale", 0, "SCALE", .help = "linear or log"},                                              \
    {"x-range", 0, "MIN:MAX", .help = "the ends of the x axis"},                                   \
    {"y-range", 0, "MIN:MAX", .help = "the ends of the y axis"},                                   \
    {"colour-range", 0, "MIN:MAX", .help = "the ends of the colour bar"},                          \
    {"by", 0, "WHAT", .help = "problem (the default), or family to pool its instances"},           \
    {"mean", .help = "the mean of solved runs, in place of the median of all"},                    \
    {"relative", .help = "cost as a multiple of the best found on the problem"},                   \
    {"quantity", 'q', "NAME", .help = "a column of runs, or a measurement; by default cost"},      \
    {"parameter", 0, "NAME", "a swept key; twice for a heat map", .repeats = true},                \
    {"trials", 0, "GLOB", "keep the sets of trials that match", .repeats = true},                  \
    {"run", 0, "ID", .help = "the run to draw"},                                                   \
    {"cycles", 0, "FIRST:LAST", .help = "of an episode: those to draw, or one alone"},             \
    {"view", 0, "VIEW", "of a plan: world, phase, 3d, follow, states, controls", .repeats = true}, \
    {"speed", 0, "X", .help = "of a plan in motion; 1 is real time"},                              \
    {"axes", 0, "X,Y", .help = "two coordinates of the state, for a phase plane"}
// clang-format on

/* Whether the option is a common one, or one of that kind's. */
bool kb_figure_kind_takes(const kb_figure_kind *kind, const char *option);

/* Sets the options that `map`, which may be NULL, gives, and refuses any other key. Their text
 * points into the map, and their lists live in `document`. */
kb_status kb_read_figure_options(const kb_yaml *map, const kb_figure_kind *kind,
                                 kb_document *document, kb_figure_options *options,
                                 kb_error *error);

#endif
