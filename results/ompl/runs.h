/* What the runs of an OMPL log are in our terms. docs/ompl.md has the rules. */
#ifndef KB_RESULTS_OMPL_RUNS_H
#define KB_RESULTS_OMPL_RUNS_H

#include "results/ompl/log.h"
#include "results/record.h"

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

/* Fails as kb_ompl_run would for any run. Sets `mixes_costs` if some runs have a `best cost` that
 * is not their length, and others only a length. */
kb_status kb_ompl_check(const kb_ompl_log *log, bool *mixes_costs, kb_error *error);

#endif
