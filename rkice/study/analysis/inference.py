"""What the published table implies by itself: generations, and how many runs were averaged."""

from typing import Any

import pandas as pd

from rkice.core.constants import PAPER
from rkice.core.selection import selection_size
from rkice.core.variant import Variant
from rkice.study.analysis.frames import STATED_RUNS, SUSPECTED_RUNS
from rkice.study.data.published import Published


def offspring(population: int) -> int:
    """In floating point 0.3·n is a little under the whole number, which leaves one more."""
    return population - selection_size(population, PAPER.tau) + 1


def generations(row: Published) -> float:
    """Solves Eval. = n + g·(offspring per generation) for g."""
    return (row.evaluations - row.population) / offspring(row.population)


def fits(row: Published, runs: int) -> bool:
    """Whether that many runs of whole generations can have the published mean."""
    remainder = abs(generations(row) - round(generations(row) * runs) / runs)
    return remainder * offspring(row.population) < 1  # Eval. is printed as an integer


def implied(row: Published) -> dict[str, Any]:
    comparable = any(fits(row, runs) for runs in range(1, STATED_RUNS + 1))
    return {
        "variant": row.variant,
        "blocks": row.blocks,
        "generations": generations(row),
        "fits_30_runs": int(fits(row, STATED_RUNS)),
        "fits_10_runs": int(fits(row, SUSPECTED_RUNS)),
        "comparable": int(comparable),
        "other_population": None,
    }


def averaged_runs(rows: list[Published]) -> dict[Published, int]:
    """30 in a family that has a cell which 10 runs cannot give, and 10 in the others."""
    families = {row: Variant.parse(row.variant).family for row in rows}
    of_thirty = {
        families[row] for row in rows if fits(row, STATED_RUNS) and not fits(row, SUSPECTED_RUNS)
    }
    return {row: STATED_RUNS if families[row] in of_thirty else SUSPECTED_RUNS for row in rows}


def tabulate(rows: list[Published]) -> pd.DataFrame:
    """The implied generations of each published cell, and the runs behind its mean."""
    return pd.DataFrame(implied(row) | {"runs": runs} for row, runs in averaged_runs(rows).items())
