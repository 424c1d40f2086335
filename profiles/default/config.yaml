# Snakemake reads these flags by itself.
rerun-incomplete: true
show-failed-logs: true
# Starts jobs strictly by priority, which is their expected time, and needs no solver.
scheduler: greedy
scheduler-greediness: 1
