# snakemake --profile workflow/profiles/slurm
executor: slurm
jobs: 100
# The most CPUs that one Slurm job asks for.
cores: 8
local-cores: 2
latency-wait: 60
# squeue works on clusters without an accounting database too.
slurm-status-command: squeue
group-components:
  short: 8
default-resources:
  mem_mb: 1000
  disk_mb: 100
  runtime: 30
