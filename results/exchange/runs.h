/* What the runs of an OMPL log are in our terms. docs/reference/ompl.md has the rules. */
#ifndef KB_RESULTS_EXCHANGE_RUNS_H
#define KB_RESULTS_EXCHANGE_RUNS_H

#include "results/exchange/log.h"
#include "results/store/record.h"

/* What a converted run points into, until the next. Start from {0}. */
typedef struct kb_ompl_room {
    kb_improvement *improvements;
    kb_progress_sample *progress;
    kb_measurement *measurements;
    size_t improvement_capacity, progress_capacity, measurement_capacity;
} kb_ompl_room;

/* Fills in all but `experiment`. A solved run with no time or cost is KB_BAD_INPUT. */
kb_status kb_ompl_run(const kb_ompl_log *log, const kb_ompl_planner *planner, size_t index,
                      kb_ompl_room *room, kb_run_record *run, kb_error *error);
void kb_ompl_room_free(kb_ompl_room *room);

/* The property that is a run's cost, or whose negative is if the log maximises it. */
const char *kb_ompl_objective(const kb_ompl_log *log);

/* Both are about runs whose `best cost` is not their length. */
typedef struct kb_ompl_doubts {
    bool mixes_costs;     /* others have only a length */
    bool lacks_direction; /* nothing shows whether it is minimised */
} kb_ompl_doubts;

/* Sets the log's `maximizes` if its objective rises. Fails if it also falls, and as kb_ompl_run
 * would for any run. */
kb_status kb_ompl_check(kb_ompl_log *log, kb_ompl_doubts *doubts, kb_error *error);

#endif
