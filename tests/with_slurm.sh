#!/usr/bin/env bash
# Run a command beside a one-node Slurm: tests/with_slurm.sh COMMAND...
# Needs root and Debian's slurm-wlm, munge and iproute2. The cluster lives in namespaces of its own, where
# loopback is the only network, and it stops when the command ends.
set -euo pipefail

if [[ -z "${IGF_INSIDE_SLURM:-}" ]]; then
    IGF_INSIDE_SLURM=1 exec unshare --net --uts --pid --fork --kill-child --mount-proc "$0" "$@"
fi
ip link set lo up
# Slurm's look-ups ask for an address family that is in use, and 127.0.0.1 alone does not count as use.
ip address add 127.0.0.2/8 dev lo
hostname localhost

state=$(mktemp -d)
chmod 755 "$state"
stop() {
    kill $(jobs -p) 2>/dev/null || true
    wait
    rm -rf "$state"
}
trap stop EXIT

# Snakemake's plugin clears SLURM_CONF, so the file must be in its usual place. Only we see this mount.
mount --bind "$state" /etc/slurm
cat >"$state/slurm.conf" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MinJobAge=43200
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF

mungekey --create --keyfile "$state/munge.key"
munged --foreground --force --key-file "$state/munge.key" --socket "$state/munge.socket" \
    --pid-file "$state/munge.pid" --seed-file "$state/munge.seed" 2>"$state/munged.log" &
sleep 1
slurmctld -D 2>"$state/slurmctld.log" &
slurmd -D 2>"$state/slurmd.log" &

for _ in $(seq 30); do
    if [[ "$(sinfo --noheader --format %T 2>/dev/null)" == idle ]]; then
        "$@"
        exit
    fi
    sleep 1
done
echo "Slurm did not start:" >&2
tail "$state"/*.log >&2
exit 1
