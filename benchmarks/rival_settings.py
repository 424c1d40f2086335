"""Choose the rivals' settings on the smallest decomposable problem, which has length 10.

    python -m benchmarks.rival_settings

Each setting is changed alone from the file's own, on other seeds than the study's. docs/rivals.md
says what was chosen.
"""

from functools import partial
from typing import Any

import numpy as np

from rkice import testbed
from rkice.rivals import gomea, ice, messy_ga, normal_idea, simple_ga
from rkice.study.analysis.statistics import weighted_sum

SEARCHES = 6
TAUS = [{"tau": 0.15}, {"tau": 0.5}]
TRIALS: list[tuple[str, Any, bool, list[dict[str, Any]]]] = [
    ("uniform", simple_ga.uniform, False, TAUS),
    ("one-point", simple_ga.one_point, False, TAUS),
    ("one-point, tight", simple_ga.one_point, True, TAUS),
    ("whole blocks", simple_ga.whole_blocks, True, TAUS),
    ("normal IDEA", normal_idea.optimise, False, TAUS),
    ("N-S-BIC-0.0", partial(ice.optimise, variant="N-S-BIC-0.0"), False, TAUS),
    ("GOMEA", gomea.optimise, False, [{"reencode": False}, {"rescaling": 0}]),
    (
        "messy GA",
        messy_ga.optimise,
        False,
        [
            *({"kept": share} for share in (0.5, 0.9)),
            *({name: n} for name in ("selections", "patience") for n in (1, 4)),
            {"generations": 2},
            {"selections": 7},
        ],
    ),
]


def log_evaluations(optimiser: testbed.Optimiser, tight: bool, trial: int) -> Any:
    searches = (
        testbed.minimal_population(optimiser, "decomposable", blocks=2, rng=rng, tight=tight)
        for rng in np.random.default_rng(trial).spawn(SEARCHES)
    )
    return np.log([search.evaluations or np.inf for search in searches])


def main() -> None:
    for name, optimiser, tight, changes in TRIALS:
        own = log_evaluations(optimiser, tight, 0)
        print(f"{name}: {np.exp(own.mean()):.0f} evaluations", flush=True)
        for trial, change in enumerate(changes, start=1):
            both = np.array([log_evaluations(partial(optimiser, **change), tight, trial), own])
            variances = both.var(axis=1, ddof=1) / SEARCHES
            ratio = weighted_sum([1, -1], both.mean(axis=1), variances, [SEARCHES - 1] * 2)
            print(f"  {change}: {ratio.exp():.2f} times as many", flush=True)


if __name__ == "__main__":
    main()
