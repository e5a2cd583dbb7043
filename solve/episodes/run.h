/* An episode as a run. To its job it is a planner whose round is a cycle, and whose one plan is the
 * path that the robot drove, once it has arrived. */
#ifndef KB_SOLVE_EPISODES_RUN_H
#define KB_SOLVE_EPISODES_RUN_H

#include "solve/job.h"

/* What the job does for an episode. Each call takes `context`. */
typedef struct kb_referee {
    void *context;
    void (*hold_clock)(void *context, bool held);
    bool (*goes_on)(void *context); /* a sign of life; false once the run must end */
    /* Counts a round, or leaves `*counted` false if it passed the budget. */
    kb_status (*count)(void *context, const kb_report *report, bool *counted, bool *go_on,
                       kb_error *error);
} kb_referee;

/* Adds the planner's steps to the simulator's. Sets `*invalid` if a cycle's plan was. */
kb_status kb_episode_run(const kb_job *job, kb_simulator *simulator, kb_journal *journal,
                         const kb_referee *referee, bool *invalid, kb_error *error);

#endif
