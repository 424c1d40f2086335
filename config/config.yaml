# The paper's experiment. README.md in this folder explains each key.
name: paper
studies: [replication]
seed: 2002
runs: 30

variants:
  - N-S-BIC-0.0
  - N-S-BIC-0.1
  - N-S-BIC-0.5
  - P-SW-AIC-0.0
  - P-SW-AIC-0.1
  - P-SW-AIC-0.5
  - P-SW-BIC-0.0
  - P-SW-BIC-0.1
  - P-SW-BIC-0.5
  - P-SWT-BIC-0.0
  - P-SWT-BIC-0.1
  - P-SWT-BIC-0.5
  - PDT-SW-BIC-0.0
  - PDT-SW-BIC-0.1
  - PDT-SW-BIC-0.5
  - PDT-SWT-BIC-0.0
  - PDT-SWT-BIC-0.1
  - PDT-SWT-BIC-0.5
  # Not in the paper, which expects these to scale best.
  - P-SWT-AIC-0.0
  - P-SWT-AIC-0.1
  - P-SWT-AIC-0.5

# Fig. 1: the decomposable problem.
lengths: [15, 20, 25, 35, 50, 75, 100]
length_limits:
  - {variants: ["*-0.5", "*-0.3"], max_length: 35}
  - {variants: ["PDT-*"], max_length: 50}
  - {variants: ["N-*", "*-0.1"], max_length: 75}

# Fig. 2: the overlapping problem.
blocks: [3, 6]

min_population: 100
max_population: 100000
max_generations: 1000

# snakemake sensitivity
sensitivity:
  - {reading: default, variants: ["N-*"], runs: 30}
  - {reading: whole-matrix, variants: ["N-*"], runs: 30}
  - {reading: forbid-singular, variants: ["N-*"], runs: 30}
  - {reading: whole-population, variants: ["N-*"], runs: 2}
  - {reading: unlimited, variants: ["N-*"], runs: 30}
  - {reading: unlimited-whole-matrix, variants: ["N-*"], runs: 30}
  - {reading: unlimited-forbid-singular, variants: ["N-*"], runs: 30}
  - {reading: unlimited-whole-population, variants: ["N-*"], runs: 30}
  - {reading: default, variants: ["P*"], runs: 20}
  - {reading: ties-shuffled, variants: ["P*-0.1", "P*-0.5"], runs: 20}
  - {reading: ties-by-position, variants: ["P*-0.1", "P*-0.5"], runs: 20}

# snakemake beyond
adaptive:
  variants: [P-SWT-AIC-0.0, P-SWT-AIC-0.1, P-SWT-AIC-0.3, P-SWT-AIC-0.5, P-SWT-AIC-adaptive]
  lengths: [25, 50]
  blocks: [3, 6]
  searches: 4
comparison:
  problems: [ta001, ta011, ta031, decomposable-5, decomposable-10, overlapping-6]
  algorithms: [P-SWT-AIC-adaptive, PDT-SWT-BIC-0.1, brkga-200, brkga-1000, ox-100, random]
  evaluations: 100000
  runs: 6
