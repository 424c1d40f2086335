#!/usr/bin/env bash
# Check both conda files with a real conda: the quick config must give the same runs in the
# environment of environment.yml as under `--sdm conda`, whose jobs must use their own Python.
# Not part of pytest. It needs `conda` on the PATH, and installs only into a temporary folder.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

scratch=$(mktemp -d)
trap 'echo "logs and results are in $scratch"' EXIT
quick=(--cores 2 --configfile "$PWD/config/quick.yaml")

conda env create --quiet --prefix "$scratch/env" --file environment.yml >"$scratch/env.log" 2>&1
eval "$(conda shell.bash hook)"
conda activate "$scratch/env"
snakemake -d "$scratch/whole" "${quick[@]}" 2>"$scratch/whole.log"

# The hard case: another folder, and .venv ahead of an active environment on the PATH.
# The jobs' Python notes each of its starts.
jobs=(./run snakemake -d "$scratch/jobs" --sdm conda "${quick[@]}")
"${jobs[@]}" --conda-create-envs-only 2>"$scratch/create.log"
packages=$(echo "$scratch"/jobs/.snakemake/conda/*/lib/python3.11/site-packages)
echo "import os; print(os.getpid(), file=open('$scratch/started', 'a'))" >"$packages/note.pth"
"${jobs[@]}" 2>"$scratch/jobs.log"
cells=$(find "$scratch/jobs/results/quick/cells" -name '*.csv' | wc -l)
started=$(sort -u "$scratch/started" | wc -l)
echo "the jobs' own Python started $started times, for $cells cells and the other jobs"
[ "$started" -gt "$cells" ]

python -m tests.same_rows "$scratch"/{whole,jobs}/results/quick/figures/data
