/* The planners that the plugin offers. Defaults are OMPL's, but for SST's radii, which are those of
 * the built-in `sst`. */
#include "bridge.h"

#include "kinobench/lines.h"

static double selection_radius(const kb_problem_view *problem)
{
    return problem->selection_radius;
}

static double pruning_radius(const kb_problem_view *problem)
{
    return problem->pruning_radius;
}

static const char *const motions[] = {
    [KB_OMPL_OUR_MOTIONS] = "ours", [KB_OMPL_OWN_MOTIONS] = "ompl", NULL};

// clang-format off
#define GOAL_BIAS                                                                                  \
    {"goal_bias", KB_REAL, 0.05, 0, 1, .help = "the share of iterations that aim at the goal"}
#define CELLS                                                                                      \
    {"cells", KB_INTEGER, 20, 1, 10000, .help = "cells along each axis of the projection"}
#define BORDER_FRACTION(default_value)                                                             \
    {"border_fraction", KB_REAL, (default_value), 0.001, 1,                                        \
     .help = "the least share of iterations that start in a cell at the border"}
#define RANGE                                                                                      \
    {"range", KB_REAL, 0, 0, 1e9,                                                                  \
     .help = "the longest line that is added; 0 lets OMPL derive it from the space's extent"}
#define MOTIONS                                                                                    \
    {"motions", KB_CHOICE, KB_OMPL_OUR_MOTIONS, .choices = motions,                                \
     .help = "who tests a line: ours covers all of it; ompl tests states one at a time"}

#define PLANNER(id, kind, label, text, capability, version, ...)                                   \
    static const kb_parameter_def id##_parameters[] = {__VA_ARGS__, {0}};                          \
    static kb_status create_##id(const kb_host *host, const double *values, void **planner,        \
                                 kb_error *error)                                                  \
    {                                                                                              \
        return kb_ompl_create((kind), id##_parameters, values, host, planner, error);              \
    }                                                                                              \
    static const kb_planner_def id = {                                                             \
        .name = (label), .summary = (text), .parameters = id##_parameters,                         \
        .create = create_##id, .advance = kb_ompl_advance, .report = kb_ompl_report,               \
        .destroy = kb_ompl_destroy, .list_tree = kb_ompl_list_tree,                                \
        .needs = (capability), .needs_version = (version),                                         \
        .unrepeatable = true, .one_edge_at_a_time = true, .warms_up = true}
#define CONTROL(id, kind, label, text, ...) PLANNER(id, kind, label, text, NULL, 0, __VA_ARGS__)
#define GEOMETRIC(id, kind, label, text, ...)                                                      \
    PLANNER(id, kind, label, text, KB_LINES, KB_LINES_VERSION, MOTIONS, __VA_ARGS__)

CONTROL(sst, KB_OMPL_SST, "ompl-sst", "OMPL's control::SST",
    GOAL_BIAS,
    {"selection_radius", KB_REAL, 0, 0, 1e9, .derive = selection_radius,
     .help = "the cheapest node this near a sample is extended"},
    {"pruning_radius", KB_REAL, 0, 0, 1e9, .derive = pruning_radius,
     .help = "a new node must be the cheapest this near its witness"});
CONTROL(rrt, KB_OMPL_RRT, "ompl-rrt", "OMPL's control::RRT", GOAL_BIAS);
CONTROL(est, KB_OMPL_EST, "ompl-est", "OMPL's control::EST", CELLS);
CONTROL(kpiece, KB_OMPL_KPIECE, "ompl-kpiece", "OMPL's control::KPIECE1",
    GOAL_BIAS, CELLS, BORDER_FRACTION(0.8),
    {"good_score_factor", KB_REAL, 0.9, 0.001, 1,
     .help = "scales the score of a cell that was extended"},
    {"bad_score_factor", KB_REAL, 0.45, 0.001, 1,
     .help = "scales the score of a cell that could not be"});

GEOMETRIC(geometric_rrt, KB_OMPL_GEOMETRIC_RRT, "ompl-geometric-rrt", "OMPL's geometric::RRT",
    RANGE, GOAL_BIAS);
GEOMETRIC(rrt_connect, KB_OMPL_RRT_CONNECT, "ompl-rrt-connect", "OMPL's geometric::RRTConnect",
    RANGE);
GEOMETRIC(rrt_star, KB_OMPL_RRT_STAR, "ompl-rrt-star", "OMPL's geometric::RRTstar",
    RANGE, GOAL_BIAS,
    {"rewire_factor", KB_POSITIVE, 1.1, 0, 100, .help = "scales the number of neighbours"});
GEOMETRIC(fmt, KB_OMPL_FMT, "ompl-fmt", "OMPL's geometric::FMT, which is FMT*",
    {"num_samples", KB_INTEGER, 1000, 1, 100000,
     .help = "free states drawn at first; more follow if they hold no path"},
    {"radius_multiplier", KB_POSITIVE, 1.1, 0, 100, .help = "scales the neighbourhoods"});
GEOMETRIC(geometric_kpiece, KB_OMPL_GEOMETRIC_KPIECE, "ompl-geometric-kpiece",
    "OMPL's geometric::KPIECE1", RANGE, GOAL_BIAS, BORDER_FRACTION(0.9));
GEOMETRIC(biest, KB_OMPL_BIEST, "ompl-biest", "OMPL's geometric::BiEST", RANGE);
GEOMETRIC(bitrrt, KB_OMPL_BITRRT, "ompl-bitrrt", "OMPL's geometric::BiTRRT", RANGE);
// clang-format on

KB_PLANNERS(&sst, &rrt, &est, &kpiece, &geometric_rrt, &rrt_connect, &rrt_star, &fmt,
            &geometric_kpiece, &biest, &bitrrt);
