# Every study and every model at toy sizes: snakemake --cores 2 --configfile config/quick.yaml
name: quick
studies: [replication, long, default_reading, sensitivity, linkage, why, rivals, beyond]
runs: 3
variants: [N-S-BIC-0.1, P-SW-AIC-0.1, PDT-SWT-BIC-0.5]
lengths: [10, 15, 20]
searches: 2
extra_searches: []
long: {lengths: [25], length_limits: [{variants: ["N-*", "PDT-*"], max_length: 0}]}
blocks: [3]
fig2_searches: [{blocks: [3], searches: 3}]
max_population: 4000
max_generations: 100
sensitivity:
  - {reading: default, variants: [N-S-BIC-0.1, P-SW-AIC-0.1], runs: 2}
  - {reading: ties-by-position, variants: [P-SW-AIC-0.1], runs: 2}
  - {reading: ties-by-position, variants: [P-SW-AIC-0.1], runs: 2, searches: 2}
linkage: {lengths: [10], populations: [200], runs: 3}
adaptive:
  variants: [P-SWT-AIC-0.1, P-SWT-AIC-adaptive]
  lengths: []
  blocks: [2]
  searches: 1
comparison:
  problems: [tour-10]
  algorithms: [default, P-SWT-AIC-adaptive, annealer, brkga-100]
  evaluations: 2000
  runs: 2
overlap:
  - {problem: overlapping, blocks: [2], variants: [P-SW-AIC-0.1, B-JADR-AIC-0.0], searches: 2}
hierarchy:
  - {blocks: [3], variants: [P-SWT-BIC-0.0, PDT-SWT-BIC-0.0], searches: 2}
rivals:
  lengths: [5]
  blocks: []
  searches: 2
  max_evaluations: 5000
  optimisers:
    - {name: ICE P-SW-AIC-0.1, variant: P-SW-AIC-0.1}
    - {name: "GA, uniform", function: "rkice/rivals/simple_ga.py:uniform"}
    - {name: mirror climber, function: "rkice/rivals/local_search.py:mirror_climber", population: 1}
why:
  tables: {blocks: 2, populations: [200], runs: 3}
  aic: {populations: []}
  rescaling: {populations: []}
  supply: {populations: []}
