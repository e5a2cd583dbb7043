#!/usr/bin/env bash
# Under private_slurm.sh: eventful_night.sh SUITE DB runs a suite of 4 tasks, of which one is
# cancelled and one requeued when each has done some runs, while the submitter is logged out.
set -euo pipefail
shopt -s nullglob
suite=$1 database=$2

await() {
    for _ in {1..2000}; do
        eval "$1" && return
        sleep 0.01
    done
    echo "gave up on: $1" >&2
    exit 1
}

# With no process started, so that a task is caught early even on a busy machine.
has_more_than() {
    local results=("$array"/*.run)
    [ ${#results[@]} -gt "$1" ]
}

kinobench run "$suite" -o "$database" --slurm --sbatch=--hold 2>first.log &
submitter=$!
await "[ \$(grep -c submitted first.log) = 2 ]"
kill -HUP $submitter
wait $submitter || echo "logged out: $?"

job=$(squeue --noheader --array --format='%F %K %k' | sed -n 's/ 2 100% "mine"; date$//p')
array=$database-slurm/array-2

scontrol release "${job}_0"
await "has_more_than 0"
scontrol requeuehold "${job}_0"
await "[ \$(squeue --noheader --format=%T --jobs=${job}_0) = PENDING ]"
before=$(find "$array" -name '*.run' | wc -l)

scontrol release "${job}_1"
await "has_more_than $before"
scancel "${job}_1"

# A hard link outlives the spool, which is removed at the end.
ln "$array/task-0.log" requeued.log
echo "$before" >done-before-requeue
squeue --noheader --array --states=PENDING --format=%i | xargs scontrol release
kinobench run "$suite" -o "$database" --slurm 2>second.log
