/* Screening: of many candidates, each a control for each of the next few strides, the one that a
 * learned model expects to end nearest a goal without a collision. No engine is asked. */
#ifndef KB_PLANNERS_SURROGATE_SCREEN_H
#define KB_PLANNERS_SURROGATE_SCREEN_H

#include "core/base/heap.h"
#include "core/search/free_motion.h"
#include "planners/surrogate/guide.h"
#include "planners/surrogate/model.h"

enum { KB_MAX_HORIZON = 32 };

typedef struct kb_screen_settings {
    size_t candidates;
    size_t horizon; /* in strides */
    size_t stride;  /* in steps */
} kb_screen_settings;

typedef struct kb_screen {
    kb_screen_settings settings;
    double stride_seconds;
    const kb_simulator *simulator;
    kb_guide *guide;
    kb_learned_model model;
    kb_random random;

    const kb_free_motion *motion; /* only to place the shape; NULL if no collision is foreseen */
    kb_surroundings around;

    /* By stride, then by coordinate, then by candidate. The states begin with the start's. */
    size_t width; /* the candidates, in whole blocks */
    double *controls, *states;
    kb_heap ranking;

    /* The last choice: its controls, and where its first stride is expected to end. */
    double best[KB_MAX_HORIZON][KB_MAX_COORDINATES];
    double expected[KB_MAX_COORDINATES];
} kb_screen;

/* The guide outlives it. Free it after a failure too. */
kb_status kb_screen_init(kb_screen *screen, kb_screen_settings settings,
                         const kb_simulator *simulator, kb_guide *guide, kb_random random,
                         kb_error *error);
void kb_screen_free(kb_screen *screen);

/* Makes a choice from a state. If that `follows` the last choice by one stride, the rest of that
 * one and its variations are among the candidates. */
kb_status kb_screen_choose(kb_screen *screen, const double *from, bool follows, kb_error *error);

#endif
