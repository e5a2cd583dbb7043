/* Successive halving (Jamieson and Talwalkar, 2016) among the settings of one planner, on one
 * problem or on all the instances of a family. It decides; bench/tuning/rung.h runs. */
#ifndef KB_BENCH_TUNING_BRACKET_H
#define KB_BENCH_TUNING_BRACKET_H

#include "bench/suites/suite.h"

typedef struct kb_tuning_candidate {
    size_t number;                        /* from 1, which is the defaults */
    double values[2 * KB_MAX_PARAMETERS]; /* one a range */
    size_t solved;                        /* as of the last judging */
    double rank_sum;
} kb_tuning_candidate;

typedef struct kb_bracket {
    const kb_experiment *first;      /* with the planner and its ranges */
    size_t member_count;             /* experiments of the suite: one an instance */
    kb_tuning_candidate *candidates; /* those still in come first, best first once judged */
    size_t alive;
} kb_bracket;

/* Lives in the suite's memory. */
typedef struct kb_brackets {
    kb_bracket *items;
    size_t count;
    kb_bracket **of_experiment; /* where each of the suite's is tuned; NULL if it has no range */
} kb_brackets;

/* The first candidate is the defaults, moved into the ranges. The others are a Latin hypercube. */
kb_status kb_brackets_open(kb_brackets *brackets, kb_suite *suite, size_t candidate_count,
                           kb_error *error);

/* Sets the tuned parameters of an experiment, and leaves its JSON and hash to be sealed. */
void kb_candidate_apply(const kb_tuning_candidate *candidate, kb_experiment *experiment);

/* How one run went. Less is better: by `value`, and between equals by `tiebreak`. */
typedef struct kb_showing {
    double value; /* infinite if it did not solve */
    double tiebreak;
} kb_showing;

/* Ranks the candidates that are in by runs solved, then by their mean rank within a heat, and keeps
 * the better half, rounded up. A heat is one seed on one instance, so that luck and an instance's
 * scale cancel. Candidate c's run in heat h is showings[h * alive + c]. */
void kb_bracket_halve(kb_bracket *bracket, const kb_showing *showings, size_t heat_count);

#endif
