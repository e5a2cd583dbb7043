#!/bin/sh
# What Slurm runs for each task: task.sh PROGRAM ARRAY. The log is named here and not to sbatch,
# which gives % and \ in a path meanings of its own. A requeued task adds to it.
exec "$1" task "$2" "${SLURM_ARRAY_TASK_ID:?}" >>"$2/task-$SLURM_ARRAY_TASK_ID.log" 2>&1
