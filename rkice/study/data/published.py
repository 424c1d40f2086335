"""The paper's Fig. 2. These values are compared against, and its n is where we also measure."""

from dataclasses import dataclass, replace
from pathlib import Path

from rkice.core.variant import Variant
from rkice.errors import Refusal
from rkice.records import read_records


@dataclass(frozen=True)
class Published:
    variant: str
    blocks: int
    population: int
    subs: float
    evaluations: int


def read_published(path: Path) -> list[Published]:
    rows: dict[tuple[str, int], Published] = {}
    for line, row in read_records(path, Published).items():
        try:
            variant = str(Variant.parse(row.variant))
            if (variant, row.blocks) in rows:
                raise Refusal(f"{variant} with {row.blocks} blocks is listed twice")
        except ValueError as error:
            raise Refusal(f"{path}, line {line}: {error}") from None
        rows[variant, row.blocks] = replace(row, variant=variant)
    if not rows:
        raise Refusal(f"{path} has no rows below its header")
    return list(rows.values())


PAPER_FAMILIES = ("N-S-BIC", "P-SW-AIC", "P-SW-BIC", "P-SWT-BIC", "PDT-SW-BIC", "PDT-SWT-BIC")
PAPER_RATES = ("0.0", "0.1", "0.5")
FIG1_PROBLEM, FIG2_PROBLEM = "decomposable", "overlapping"
CHOOSING_BLOCKS = 3
"""The cells of this size choose a reading of the paper, and the others test it."""


def in_paper(variant: str) -> bool:
    parsed = Variant.parse(variant)
    return parsed.family in PAPER_FAMILIES and parsed.rate in PAPER_RATES
