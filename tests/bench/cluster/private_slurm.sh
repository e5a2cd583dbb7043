#!/usr/bin/env bash
# private_slurm.sh COMMAND...: runs the command with a Slurm of its own, on loopback, with one node
# of 2 CPUs and arrays of at most 3 tasks. Exits with 77 if that cannot be had here.
set -euo pipefail
PATH=$PATH:/usr/sbin

unavailable() {
    echo "$*" >&2
    exit 77
}

for program in mungekey munged slurmctld slurmd sbatch squeue scontrol scancel sinfo; do
    command -v $program >/dev/null || unavailable "$program is not installed"
done

# The daemons listen on the address of the host's name, so that may have to be a private name.
if [[ $(getent ahostsv4 "$(hostname)" || true) != 127.* ]]; then
    if [ "$(hostname)" = localhost ] || ! unshare --uts true 2>/dev/null; then
        unavailable "the host's name is not a loopback address"
    fi
    exec unshare --uts sh -c 'hostname localhost && exec "$@"' sh "$0" "$@"
fi

folder=$(mktemp -d /tmp/kinobench-slurm-XXXXXX)
daemons=()
export SLURM_CONF=$folder/slurm.conf

# shellcheck disable=SC2317 # called by the trap
stop() {
    set +e
    if [ -e "$folder/ready" ]; then
        scancel --user="$(id -un)"
        for _ in {1..50}; do [ -n "$(squeue --noheader)" ] && sleep 0.1; done
    fi
    kill "${daemons[@]}" 2>/dev/null
    wait
    rm -rf "$folder"
}
trap stop EXIT

# Below the range that the kernel hands out by itself.
while port=$((20000 + RANDOM % 6000 * 2)) &&
    grep -qE ":($(printf '%04X|%04X' $port $((port + 1)))) " /proc/net/tcp*; do :; done

chmod 755 "$folder"
mkdir "$folder/state" "$folder/spool"
cat >"$SLURM_CONF" <<EOF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmctldPort=$port
SlurmdPort=$((port + 1))
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
AuthType=auth/munge
CredType=cred/munge
AuthInfo=socket=$folder/munge.sock,cred_expire=5
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
KillWait=2
MaxArraySize=3
NodeName=n1 NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=16000
PartitionName=test Nodes=n1 Default=YES
EOF

start() {
    "$@" >>"$folder/log" 2>&1 </dev/null &
    daemons+=($!)
}

await() {
    for _ in {1..150}; do
        "$@" && return
        kill -0 "${daemons[-1]}" 2>/dev/null || break
        sleep 0.1
    done
    unavailable "Slurm did not start: $(tail -n 5 "$folder/log")"
}

# shellcheck disable=SC2317 # called through await
is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }

mungekey --create --keyfile="$folder/munge.key"
start munged --foreground --socket="$folder/munge.sock" --key-file="$folder/munge.key" \
    --pid-file="$folder/munge.pid" --seed-file="$folder/munge.seed"
await test -S "$folder/munge.sock"
start slurmctld -D
await grep -q "$(printf ':%04X 00000000:0000 0A' $port)" /proc/net/tcp
start slurmd -D -N n1
await is_idle

# Addresses are in hexadecimal with their bytes reversed, and 0A is a listener.
listeners=$(grep -hE ":($(printf '%04X|%04X' $port $((port + 1)))) 0+:0000 0A" /proc/net/tcp*)
if [ "$(grep -cE ': [0-9A-F]{6}7F:' <<<"$listeners")" != 2 ] || [ "$(wc -l <<<"$listeners")" != 2 ]; then
    echo "Slurm listens beyond loopback: $listeners" >&2
    exit 1
fi

: >"$folder/ready"
"$@"
