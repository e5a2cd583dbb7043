/* The checker's test against obstacles that move. Each is a still one, alone in a world of its own,
 * in which the robot moves by the difference of their motions. */
#ifndef KB_PHYSICS_CHECKER_MOVING_H
#define KB_PHYSICS_CHECKER_MOVING_H

#include "physics/checker/separation.h"
#include "physics/checker/sweep.h"

/* Start from {0}, which has nothing in it. */
typedef struct kb_moving_frames {
    struct kb_moving_frame *frames;
    size_t count;
    kb_sweep_memory *memory;
} kb_moving_frames;

/* The world may be NULL, and else outlives them. Free them after a failure too. */
kb_status kb_moving_frames_init(kb_moving_frames *frames, const kb_world *world, kb_error *error);
void kb_moving_frames_free(kb_moving_frames *frames);

/* As kb_sweep_collides, for a sweep that lasts from one time to another. */
bool kb_sweep_meets_moving(kb_moving_frames *frames, const kb_sweep *sweep, double begin,
                           double end, kb_error *why);

/* To the nearest of them at that time, with which `why` words a contact; infinite for none. */
double kb_distance_to_moving(kb_moving_frames *frames, const kb_shape *shape, const kb_pose *poses,
                             double time, kb_error *why);

/* Words a contact as kb_replay_fault does. */
void kb_explain_meeting(const struct kb_moving_obstacle *obstacle, kb_error *why);

#endif
