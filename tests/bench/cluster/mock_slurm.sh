#!/usr/bin/env bash
# Stands in for sbatch, squeue or scontrol, by the name of its link. queue/ has a script for each
# task. A test's file hooks.sh may replace the functions below; $call counts this program's calls.
name=${0##*/}
echo >>"$name.calls"
call=$(wc -l <"$name.calls")
mkdir -p queue

work() { for task in queue/*; do [ ! -e "$task" ] || { bash "$task"; rm "$task"; }; done; }
before_sbatch() { :; }
after_sbatch() { :; }
before_squeue() { work; }
# shellcheck source=/dev/null
[ ! -e hooks.sh ] || source hooks.sh

case $name in
scontrol) echo "MaxArraySize            = 4" ;;
sbatch)
    printf '%s\n' "$@" >"sbatch.$call"
    before_sbatch
    while [[ $1 == -* ]]; do
        [[ $1 != --job-name=* ]] || job=${1#*=}
        [[ $1 != --array=* ]] || last=${1#*=0-}
        shift
    done
    for ((i = 0; i <= last; i++)); do
        printf '%q ' env "SLURM_ARRAY_TASK_ID=$i" sh "$@" >"queue/$job|$i"
    done
    after_sbatch
    echo "$call;cluster"
    ;;
squeue)
    before_squeue
    for task in queue/*; do [ ! -e "$task" ] || echo "${task#*/}|PENDING|Priority"; done
    ;;
esac
