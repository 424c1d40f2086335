# The paper's experiment. README.md in this folder explains each key.
name: paper
studies: [replication]
seed: 2002
runs: 30
reading: default # the literal reading: see docs/readings.md

# The paper's constants. With others, no page compares with the paper or judges it.
tau: 0.3
xi: 0.3
max_factor_size: 7
block_size: {decomposable: 5, overlapping: 4}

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

# Fig. 1
scaling_problem: decomposable
lengths: [10, 15, 20, 25, 30, 35, 40, 50]
length_limits:
  - {variants: ["*-0.5", "*-0.3"], max_length: 30}
past_the_limits: # the paper says that N solves nothing at p = 0.5
  - {variants: ["N-*-0.5"], lengths: [100], runs: 5, max_generations: 120} # the limit saves time
searches: 2
extra_searches: # where a CPU second narrows the slopes' intervals most
  - {lengths: [10], factor: 8}
  - {lengths: [15], factor: 3}
  - {lengths: [40, 50], variants: ["N-*"], factor: 2}
  - {lengths: [50], variants: ["P-*"], factor: 2}
  - {lengths: [30], variants: ["*-0.5"], factor: 2}
  - {lengths: [30], variants: ["P-*-0.5"], factor: 4}

# Fig. 2: the overlapping problem.
blocks: [3, 6]
fig2_searches: # Fig. 2 prints their median
  - {blocks: [3], searches: 5}
  - {blocks: [6], searches: 3}

min_population: 100
max_population: 100000
max_generations: 1000

# The look of the figures. A `width` in inches fits them to your page.
style: {font_size: 9, formats: [png, pdf], notes: true}

# snakemake long
long:
  lengths: [75, 100]
  length_limits:
    - {variants: ["*-0.1"], max_length: 75}
  searches: 2
  past_the_limits: # does N stop solving?
    - {variants: ["N-*-0.5"], lengths: [40, 50, 60]}

# snakemake default_reading
default_reading:
  searches: 2

# snakemake sensitivity
sensitivity_max_generations: 100000 # as in fitted.yaml, whose reading this study chose
sensitivity:
  # P and PDT
  - {reading: default, variants: ["P*"], runs: 150, test_runs: 10}
  - {reading: late-stop, variants: ["P*"], runs: 150, test_runs: 0}
  - {reading: ties-reversed+single-at-start, variants: ["P*"], runs: 150, test_runs: 0}
  - {reading: ties-reversed+single-at-start+offspring-win-ties, variants: ["P*"], runs: 150, test_runs: 0}
  - {reading: late-stop+ties-reversed, variants: ["P*"], runs: 150, test_runs: 10}
  - {reading: late-stop+ties-reversed+single-at-start, variants: ["P*-0.[15]"], runs: 150, test_runs: 10}
  - {reading: late-stop+ties-reversed+single-at-start+offspring-win-ties, variants: ["P*"], runs: 150, test_runs: 10}
  # N, with the settings that P and PDT chose. Under a correlation floor, one run on 6 blocks at
  # p = 0.5 can take thousands of generations.
  - {reading: late-stop+ties-reversed+single-at-start+offspring-win-ties, variants: ["N-*"], runs: 60, test_runs: 0}
  - {reading: late-stop+ties-reversed+single-at-start+offspring-win-ties+correlation-0.004, variants: ["N-*"], runs: 60, test_runs: 0}
  - {reading: late-stop+ties-reversed+single-at-start+offspring-win-ties+correlation-0.006, variants: ["N-*-0.[01]"], runs: 60, test_runs: 10}
  - {reading: late-stop+ties-reversed+single-at-start+offspring-win-ties+correlation-0.006, variants: ["N-*-0.5"], runs: 60, test_runs: 0}
  - {reading: late-stop+ties-reversed+single-at-start+offspring-win-ties+correlation-0.008, variants: ["N-*"], runs: 60, test_runs: 0}
  - {reading: late-stop+ties-reversed+single-at-start+offspring-win-ties+correlation-0.01, variants: ["N-*"], runs: 60, test_runs: 0}
  - {reading: late-stop+ties-reversed+single-at-start+offspring-win-ties+correlation-0.015, variants: ["N-*-0.[01]"], runs: 60, test_runs: 10}
  - {reading: late-stop+ties-reversed+single-at-start+offspring-win-ties+correlation-0.015, variants: ["N-*-0.5"], runs: 60, test_runs: 0}
  - {reading: late-stop+ties-reversed+single-at-start+offspring-win-ties+correlation-0.02, variants: ["N-*"], runs: 60, test_runs: 0}
  - {reading: late-stop+ties-reversed+single-at-start+offspring-win-ties+floor-13, variants: ["N-*"], runs: 60, test_runs: 10}
  - {reading: late-stop+ties-reversed+single-at-start+offspring-win-ties+normaliser-5, variants: ["N-*"], runs: 60, test_runs: 10}
  - {reading: late-stop+ties-reversed+single-at-start+offspring-win-ties+normaliser-6, variants: ["N-*"], runs: 60, test_runs: 10}
  - {reading: late-stop+ties-reversed+single-at-start+offspring-win-ties+normaliser-5+clamped, variants: ["N-*"], runs: 60, test_runs: 0}
  - {reading: late-stop+ties-reversed+single-at-start+offspring-win-ties+normaliser-6+clamped, variants: ["N-*"], runs: 60, test_runs: 0}
  # The minimal n, under the literal reading and under three habits of the author's later code.
  # Dearer cells get fewer searches.
  - {reading: default, variants: ["P*-0.[15]"], blocks: [3], runs: 30, searches: 9}
  - {reading: ties-reversed+single-at-start+offspring-win-ties, variants: ["P*-0.[15]"], blocks: [3], runs: 30, searches: 9}
  - {reading: default, variants: ["P*-0.0"], blocks: [3], runs: 30, searches: 3}
  - {reading: ties-reversed+single-at-start+offspring-win-ties, variants: ["P*-0.0"], blocks: [3], runs: 30, searches: 3}
  - {reading: default, variants: ["P-*-0.[15]"], blocks: [6], runs: 30, searches: 5}
  - {reading: ties-reversed+single-at-start+offspring-win-ties, variants: ["P-*-0.[15]"], blocks: [6], runs: 30, searches: 5}
  - {reading: default, variants: ["PDT-*-0.[15]"], blocks: [6], runs: 30, searches: 3}
  - {reading: ties-reversed+single-at-start+offspring-win-ties, variants: ["PDT-*-0.[15]"], blocks: [6], runs: 30, searches: 3}

# snakemake linkage
linkage:
  variant: P-SW-AIC-0.0
  lengths: [25, 50]
  populations: [100, 200, 400, 800, 1600, 3200, 6400, 12800]
  runs: 50

# snakemake beyond
adaptive:
  variants: [P-SWT-AIC-0.0, P-SWT-AIC-0.1, P-SWT-AIC-0.3, P-SWT-AIC-0.5, P-SWT-AIC-adaptive]
  lengths: [25, 50]
  blocks: [3, 6]
  searches: 4
  max_generations: 1000
comparison:
  problems: [ta001, ta011, ta031, tour-50, assignment-30, ordering-40,
    decomposable-5, decomposable-10, overlapping-6]
  algorithms: [default, P-SWT-AIC-adaptive, PDT-SWT-BIC-0.1, annealer,
    brkga-200, brkga-1000, ox-100, random]
  evaluations: 100000
  runs: 6
overlap:
  # Marginal products that need few evaluations there, under the default reading.
  - {problem: overlapping, blocks: [6], searches: 3, max_generations: 1000,
     variants: [P-SW-AIC-0.1, P-SWT-AIC-0.1, P-SWT-AIC-adaptive]}
  # A failing run of B can last hundreds of generations. A limit can only count against it.
  - {problem: overlapping, blocks: [6], searches: 2, max_generations: 50, variants: [B-ADR-AIC-0.0]}
  - {problem: overlapping, blocks: [6], searches: 2, min_population: 300, max_generations: 15,
     variants: [B-J-AIC-0.0]}
  # A search is too costly on 12 blocks, so each variant gets one size.
  - {problem: overlapping, blocks: [12], searches: 1, runs: 5, min_population: 100000,
     max_generations: 1000, variants: [P-SWT-AIC-adaptive]}
  - {problem: overlapping, blocks: [12], searches: 1, runs: 5, min_population: 5000,
     max_population: 5000, max_generations: 50, variants: [B-ADR-AIC-0.0]}
  - {problem: overlapping, blocks: [12], searches: 1, min_population: 5000, max_population: 5000,
     max_generations: 15, variants: [B-J-AIC-0.0]}
  - {problem: decomposable, blocks: [4], searches: 4, max_generations: 1000, variants: [P-SWT-AIC-0.0]}
  - {problem: decomposable, blocks: [4], searches: 1, max_generations: 50, variants: [B-ADR-AIC-0.0]}
  - {problem: decomposable, blocks: [4], searches: 1, min_population: 500, max_generations: 15,
     variants: [B-J-AIC-0.0]}
hierarchy:
  - blocks: [6, 9, 12]
    variants: [P-SWT-BIC-0.0, PDT-SWT-BIC-0.0, P-SWT-BIC-0.1, PDT-SWT-BIC-0.1, P-SWT-AIC-0.0, PDT-SWT-AIC-0.0]
    searches: 3
    max_generations: 1000
  - {blocks: [6, 9], variants: [B-ADR-AIC-0.0, B-ADR-AIC-0.1], searches: 2, max_generations: 1000}

# snakemake rivals: see docs/rivals.md, and docs/testbed.md for the keys
rivals:
  lengths: [10, 15, 20, 30, 50]
  blocks: [3, 6]
  max_evaluations: 2000000
  min_population: 10
  searches: 1
  optimisers: # more searches where they are cheap, or a verdict needs them
    - {name: ICE P-SW-AIC-0.1, variant: P-SW-AIC-0.1, searches: 3}
    - {name: ICE P-SWT-AIC-0.1, variant: P-SWT-AIC-0.1, searches: 2}
    - {name: ICE N-S-BIC-0.0, variant: N-S-BIC-0.0, searches: 3}
    - {name: "GA, uniform", function: "rkice/rivals/simple_ga.py:uniform", searches: 8,
       lengths: [5, 10, 15, 20, 30, 50]}
    - {name: "GA, one-point", function: "rkice/rivals/simple_ga.py:one_point", searches: 3}
    - {name: "GA, one-point, tight", function: "rkice/rivals/simple_ga.py:one_point", searches: 4,
       labels: tight}
    - {name: "GA, whole blocks", function: "rkice/rivals/simple_ga.py:whole_blocks", searches: 8,
       labels: tight, blocks: []}
    - {name: normal IDEA, function: "rkice/rivals/normal_idea.py:optimise", searches: 2}
    - {name: after OmeGA, function: "rkice/rivals/messy_ga.py:optimise",
       options: {selections: 7}} # as in the program that it follows
    - {name: GOMEA, function: "rkice/rivals/gomea.py:optimise", lengths: [10, 15, 20, 30]}
    # These evaluate one order at a time, which is slow, so they get a smaller budget.
    - {name: (1+1) EA, function: "rkice/rivals/local_search.py:one_plus_one", population: 1,
       max_evaluations: 100000}
    - {name: mirror climber, function: "rkice/rivals/local_search.py:mirror_climber", population: 1,
       max_evaluations: 100000}

# snakemake why
why:
  tables: {blocks: 6, populations: [8000, 16000, 32000, 64000], runs: 100}
  aic: {blocks: 20, populations: [5000, 7000, 10000, 14000], runs: 50}
  rescaling: {blocks: 8, populations: [500, 1000, 2000, 4000], runs: 50}
  supply: {blocks: 2, populations: [120, 240, 480], runs: 1000}
