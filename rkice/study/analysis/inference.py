"""What the published table implies by itself: generations, and how many runs were averaged."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from rkice.core.constants import PAPER
from rkice.core.selection import selection_size
from rkice.core.variant import Variant
from rkice.study.analysis.frames import write_csv
from rkice.study.data.published import Published, read_published

STATED_RUNS = 30
SUSPECTED_RUNS = 10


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
    step = max(row.population // 10, 1)
    others = range(row.population - step, 0, -step) if not comparable else ()
    fitting = (n for n in others if fits(replace(row, population=n), STATED_RUNS))
    return {
        "variant": row.variant,
        "blocks": row.blocks,
        "generations": generations(row),
        "fits_30_runs": int(fits(row, STATED_RUNS)),
        "fits_10_runs": int(fits(row, SUSPECTED_RUNS)),
        "comparable": int(comparable),
        "other_population": next(fitting, None),
    }


def averaged_runs(rows: list[Published]) -> dict[Published, int]:
    """30 in a family that has a cell which 10 runs cannot give, and 10 in the others."""
    families = {row: Variant.parse(row.variant).family for row in rows}
    fits = {row: implied(row) for row in rows}
    of_thirty = {
        families[row] for row, fit in fits.items() if fit["fits_30_runs"] > fit["fits_10_runs"]
    }
    return {row: STATED_RUNS if families[row] in of_thirty else SUSPECTED_RUNS for row in rows}


def write(published: Path, csv: Path) -> None:
    """Write the implied generations of each published cell, and the runs behind its mean."""
    rows = averaged_runs(read_published(published))
    write_csv(csv, pd.DataFrame(implied(row) | {"runs": runs} for row, runs in rows.items()))
