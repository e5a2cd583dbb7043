/* A planner's tree as it grows. No tree is stored, so the beginning of a run is repeated. */
#ifndef KB_FIGURES_PLAYER_GROWTH_H
#define KB_FIGURES_PLAYER_GROWTH_H

#include "figures/player/player.h"
#include "results/statistics/series.h"
#include "results/stored_run.h"

enum { KB_MAX_BRANCHES = 2000 };

/* Writes the member "tree": the run's tree at its first plan, or after the iterations that it did
 * in the player's `tree_seconds`. Of a large one it keeps some nodes, with the branches that lead
 * to them. It writes nothing for a planner that has no tree, or any code of a user's; and fails
 * only for lack of memory. */
kb_status kb_player_add_tree(kb_player *player, kb_stored_run *run, const kb_outcome *outcome,
                             kb_text *data, kb_error *error);

#endif
