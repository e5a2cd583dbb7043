/* How a plan is to be tried: the controller, and how the true robot differs from the model. The
 * command `execute`, a suite's `execute:` and the library all read it here.
 * docs/guides/execution.md has its keys. */
#ifndef KB_SOLVE_EXECUTION_TRIAL_SET_H
#define KB_SOLVE_EXECUTION_TRIAL_SET_H

#include "solve/execution/controller.h"

enum { KB_MAX_TRIALS = 1000000 };

/* It belongs to no problem, and points into the map that it was read from. */
typedef struct kb_trial_set {
    kb_feedback_choice controller;
    const kb_engine *engine;   /* NULL is the problem's */
    uint32_t substeps;         /* the true robot's step is so many times finer */
    const kb_yaml *parameters; /* of the true robot, each a kb_spread or a word; or NULL */
    const kb_yaml *set;        /* other keys of the true problem; or NULL */
    double noise;              /* the deviation on each control, as a share of its range */
    const kb_yaml *sensor_noise, *start_noise; /* one deviation or a map of them; or NULL */
    double delay;                              /* seconds */
    uint64_t trials, seed;

    bool draws_parameters;
    const kb_yaml *map; /* for the place of an error; or NULL */
    /* Reads back to the same set, and is the same for equal sets. A key at its default is left
     * out, but for the controller, `trials` and `seed`. */
    const char *json;
} kb_trial_set;

/* The keys, then NULL. */
extern const char *const kb_trial_set_keys[];

/* `map` may be NULL. The JSON lives in `document`. */
kb_status kb_read_trial_set(kb_document *document, const kb_yaml *map, kb_trial_set *set,
                            kb_error *error);

/* A parameter's values: 1.1, [0.9, 1.1], +5%, ±10% or [-10%, +5%]. */
typedef struct kb_spread {
    double low, high;
    bool relative; /* they are percentages to add to the model's value */
    bool is_word;  /* such as a choice, which the robot's own reader takes */
} kb_spread;

kb_status kb_read_spread(const kb_yaml *value, kb_spread *spread, kb_error *error);

#endif
