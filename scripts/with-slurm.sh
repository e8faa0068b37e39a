#!/bin/sh
# Runs a command beside a one-node Slurm of its own, and stops that Slurm afterwards.
#   with-slurm.sh COMMAND [ARGUMENT...]
#
# Slurm lives in new network and process namespaces: it can reach nothing, nothing can reach it,
# and whatever it started ends with this script. The command runs as the user who called.
set -eu

if [ "${1:-}" != --inside ]; then
    [ $# -gt 0 ] || { echo "usage: $0 COMMAND [ARGUMENT...]" >&2 && exit 2; }
    set -- unshare --net --uts --pid --fork --kill-child --mount-proc \
        env "PATH=$PATH:/usr/sbin:/sbin" "HOME=$HOME" "$0" --inside "$(id -u)" "$(id -g)" "$@"
    [ "$(id -u)" -eq 0 ] || set -- sudo --preserve-env "$@"
    exec "$@"
fi
user=$2 group=$3
shift 3

state=$(mktemp -d)
daemons=
stop() {
    # shellcheck disable=SC2086 # One word for each process.
    [ -z "$daemons" ] || kill $daemons 2>/dev/null || true
    wait
    rm -rf "$state"
}
trap stop EXIT
trap 'exit 130' INT TERM
chmod 755 "$state"

hostname localhost
ip link set lo up
# Slurm's name look-ups fail on a machine whose only address is loopback's.
ip link add slurm0 type veth peer name slurm1
ip address add 192.0.2.1/24 dev slurm0
ip link set slurm0 up
ip link set slurm1 up

export SLURM_CONF="$state/slurm.conf"
cat >"$SLURM_CONF" <<END
ClusterName=jitroute
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
# Small, so that the tests' campaigns exceed it.
MaxArraySize=4
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=localhost Default=YES
END

# Tries a command until it succeeds, for up to a minute.
await() {
    tries=0
    until "$@" >/dev/null 2>&1; do
        tries=$((tries + 1))
        if [ "$tries" -gt 120 ]; then
            echo "Slurm did not start:" >&2 && tail -n 20 "$state"/*.log >&2 && exit 1
        fi
        sleep 0.5
    done
}
is_idle() { [ "$(sinfo --noheader --format=%T)" = idle ]; }

mungekey --create --keyfile "$state/munge.key"
munged --foreground --key-file "$state/munge.key" --socket "$state/munge.socket" \
    --pid-file "$state/munged.pid" --seed-file "$state/munge.seed" >"$state/munged.log" 2>&1 &
daemons=$!
await munge --no-input --socket "$state/munge.socket"
for daemon in slurmctld slurmd; do
    "$daemon" -D >"$state/$daemon.log" 2>&1 &
    daemons="$daemons $!"
done
await is_idle

setpriv --reuid "$user" --regid "$group" --init-groups "$@"
