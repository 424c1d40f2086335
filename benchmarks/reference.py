"""200 stored rows, replayed by the reference ICE: how many agree, and how much slower it is."""

import random
import sys
from collections import defaultdict
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path
from statistics import fmean

from rkice import plain_replay
from rkice.core.problems import Problem
from rkice.core.runs import Run, Setup, execute, replay
from rkice.core.variant import Variant
from rkice.records import differences, read_records

RUNS = Path(__file__).parents[1] / "figures/data/runs.csv"
MAX_POPULATION = 2000
ROWS = {
    "decomposable": {10: 80, 15: 24, 20: 8, 25: 4, 30: 1, 35: 1, 40: 1, 50: 1},
    "overlapping": {10: 74, 19: 6},
}
"""By length. The reference ICE takes time as the cube of the length, so long rows are few."""


def sample(runs: dict[int, Run]) -> Iterator[tuple[str, list[int]]]:
    """The variants take turns, and each gives one of its rows at random."""
    rng, lines = random.Random(0), defaultdict(list)
    for line, run in runs.items():
        if run.population <= MAX_POPULATION:
            lines[run.problem, run.setup.problem.length, run.variant].append(line)
    variants = sorted({variant for _, _, variant in lines})
    turns = cycle(rng.sample(variants, len(variants)))
    for problem, counts in ROWS.items():
        for length, count in counts.items():
            chosen: list[int] = []
            while len(chosen) < count and any(lines[problem, length, one] for one in variants):
                if own := lines[problem, length, next(turns)]:
                    chosen.append(own.pop(rng.randrange(len(own))))
            if chosen:
                yield f"{problem}, l = {length}", chosen


def singular() -> dict[int, Run]:
    """Runs of N that select 3 or 6 solutions, where rounding has most say. None is stored."""
    setups = [
        Setup(Problem("decomposable", 4), Variant("N", "S", "BIC", rate), population, 0)
        for rate in (0, 0.1, 0.5)
        for population in (10, 20)
    ]
    return dict(enumerate(execute(setup, number) for setup in setups for number in range(100)))


def measure() -> Iterator[dict[str, object]]:
    runs = read_records(RUNS, Run)
    for name, lines in sample(runs):
        yield compare(name, {line: runs[line] for line in lines})
    yield compare("N, l = 20, n = 10 and 20", singular())


def compare(name: str, runs: dict[int, Run]) -> dict[str, object]:
    slow = {line: plain_replay.replay(run) for line, run in runs.items()}
    differing = [line for line, run in runs.items() if differences(run, slow[line])]
    for line in differing:
        print(f"the reference ICE does not give {runs[line]}", file=sys.stderr)
    return {
        "Runs of": name,
        "Rows": len(runs),
        "Variants": len({run.variant for run in runs.values()}),
        "Rows that differ": len(differing),
        "Reference (s)": f"{fmean(run.seconds for run in slow.values()):.2f}",
        "Fast (s)": f"{fmean(replay(run).seconds for run in runs.values()):.4f}",
    }
