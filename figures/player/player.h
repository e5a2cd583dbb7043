/* What player.js is given of a problem and its plans, as members of an open JSON object. */
#ifndef KB_FIGURES_PLAYER_PLAYER_H
#define KB_FIGURES_PLAYER_PLAYER_H

#include "figures/scenes/scene.h"

/* How much of each a page has room for. */
typedef struct kb_player_detail {
    size_t frames;       /* of a plan */
    size_t triangles;    /* of the obstacles; the robot and the ground get fewer */
    size_t branches;     /* of a tree */
    double tree_seconds; /* of a run that are repeated, to grow it */
} kb_player_detail;

/* The scenes point into it, so it must not move. */
typedef struct kb_player {
    const kb_engine *engine;
    kb_player_detail detail;
    kb_visual_model robot;
    kb_scene scene;
    size_t tip_count, point_size;
} kb_player;

/* Writes the problem. Free the player after a failure too. */
kb_status kb_player_begin(kb_player *player, const kb_problem *problem, const kb_engine *engine,
                          kb_player_detail detail, const kb_log *log, kb_text *data,
                          kb_error *error);
void kb_player_free(kb_player *player);

/* Writes a plan's frames as far as `until` seconds, and how far from the goal they end. */
kb_status kb_player_add_plan(kb_player *player, const kb_plan *plan, double until, kb_text *data,
                             kb_error *error);

/* A state as the page has it, in `point_size` numbers: two for each phase plane, and then x, y and
 * z of each tip. */
enum { KB_PLAYER_TIPS = 4, KB_MAX_POINT_SIZE = 2 * KB_MAX_PROJECTIONS + 3 * KB_PLAYER_TIPS };
void kb_player_point(kb_player *player, const double *state, double *point);

#endif
