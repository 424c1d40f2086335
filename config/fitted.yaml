# The experiment under the reading that was fitted to Fig. 2: see docs/readings.md.
# snakemake --cores 2 --configfile config/fitted.yaml
name: fitted
reading: late-stop+ties-reversed+single-at-start+offspring-win-ties+normaliser-5
searches: 2
extra_searches: # where a CPU second narrows the slopes' intervals most
  - {lengths: [10], factor: 8}
  - {lengths: [15], factor: 3}
  - {lengths: [40, 50], variants: ["N-*"], factor: 2}
  - {lengths: [50], variants: ["P-*"], factor: 2}
  - {lengths: [25, 30], variants: ["PDT-*-0.5"], factor: 2}
  - {lengths: [25, 30], variants: ["P-*-0.5"], factor: 4}
fig2_searches: []
past_the_limits: []
prediction_runs: # where runs at the published n are cheap
  - {blocks: [3], variants: ["P*"], runs: 150}
  - {blocks: [3], variants: ["N-*"], runs: 60}
  - {blocks: [6], variants: ["P*-0.1", "P-*-AIC-0.5"], runs: 90}
max_generations: 100000 # no run gets there, but N at p = 0.5 can pass 10000
long:
  past_the_limits:
    - {variants: ["N-*-0.5"], lengths: [40, 50, 60], max_generations: 1000}
