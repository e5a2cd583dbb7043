/* The checker's replay of an arm. It shares no geometry with the planners' test. */
#ifndef KB_PHYSICS_ARM_REPLAY_H
#define KB_PHYSICS_ARM_REPLAY_H

#include "physics/checker/replay.h"

kb_status kb_arm_create_replay(const kb_problem *problem, kb_replay **created, kb_error *error);

/* Where holding joint speeds for so long leads. `to` may be `from`. */
void kb_arm_move(const kb_problem *problem, const double *from, const double *control,
                 double seconds, double *to);

#endif
