#!/usr/bin/env bash
# Snakemake runs this once, after it has made the environment of jobs.yaml. Under conda it drops
# PYTHONPATH, and activation may leave its own Python ahead of the job's. So activation mends both.
set -euo pipefail
mkdir -p "$CONDA_PREFIX/etc/conda/activate.d"
cat >"$CONDA_PREFIX/etc/conda/activate.d/rkice.sh" <<'END'
export PYTHONPATH="${RKICE_CHECKOUT:-}" PATH="$CONDA_PREFIX/bin:$PATH"
END
