#!/usr/bin/env bash
# Check the Slurm profile on a real one-node cluster: the quick config must give the same runs as
# a local run. Not part of pytest. It installs Debian packages and writes /etc/slurm/slurm.conf, so
# run it as root on a throw-away Debian machine. The daemons listen on 127.0.0.1 only.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

conf=/etc/slurm/slurm.conf # a job's srun looks only here
if [ -e "$conf" ]; then
    echo "$conf exists: this machine already has a cluster, which is left alone" >&2
    exit 1
fi
apt-get update -qq
DEBIAN_FRONTEND=noninteractive apt-get install -qq -y slurmctld slurmd slurm-client munge >/dev/null
./run python -m pip install --quiet --constraint requirements.lock --editable ".[slurm]"

scratch=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null; rm -f "$conf"; echo "logs and results are in $scratch"' EXIT
chmod 755 "$scratch"
mkdir "$scratch"/{state,spool,local,slurm}
node=$(hostname -s)
cat >"$conf" <<END
ClusterName=loopback
SlurmctldHost=$node(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=ALL Default=YES
END

install -d -o munge -g munge /run/munge
if ! munge -n >/dev/null 2>&1; then
    setpriv --reuid munge --regid munge --clear-groups munged -F >"$scratch/munged.log" 2>&1 &
fi
sleep 2
slurmctld -D >"$scratch/slurmctld.log" 2>&1 &
slurmd -D >"$scratch/slurmd.log" 2>&1 &
timeout 60 bash -c 'until sinfo -h -o %t 2>/dev/null | grep -qx idle; do sleep 1; done'

quick=(--cores 2 --configfile "$PWD/config/quick.yaml")
./run snakemake --directory "$scratch/local" "${quick[@]}" 2>"$scratch/local.log"
./run snakemake --directory "$scratch/slurm" --profile "$PWD/workflow/profiles/slurm" "${quick[@]}" \
    --slurm-init-seconds-before-status-checks 5 2>"$scratch/slurm.log"
echo "$(grep -c 'has been submitted with SLURM jobid' "$scratch/slurm.log") jobs went through Slurm"

./run python - "$scratch" <<'END'
import sys

import pandas as pd

for name in ("runs", "sensitivity", "adaptive", "comparison"):
    local, slurm = (
        pd.read_csv(f"{sys.argv[1]}/{way}/results/quick/figures/data/{name}.csv").drop(columns="seconds")
        for way in ("local", "slurm")
    )
    pd.testing.assert_frame_equal(local, slurm)
    print(f"{name}.csv: the same {len(local)} rows")
END
