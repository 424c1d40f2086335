"""What the studies share as they turn a config into cells."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fnmatch import fnmatchcase
from functools import cache
from itertools import product

from rkice.core.compiled.fingerprint import PACKAGE
from rkice.core.limits import MAX_LENGTH, check_length, check_size
from rkice.core.problems import Problem
from rkice.core.variant import METRICS, OPERATIONS_OF, Variant
from rkice.errors import Refusal
from rkice.study.data.published import FIG2_PROBLEM, Published, read_published
from rkice.study.definition import Config
from rkice.study.experiment.sizing import Cell

CHECKOUT = PACKAGE.parent


@contextmanager
def naming(key: str, joint: str = ": ") -> Iterator[None]:
    """Puts the config's key before the message of a refused value."""
    try:
        yield
    except ValueError as error:
        raise Refusal(f"{key}{joint}{error}") from None


@cache
def published_cells() -> dict[tuple[str, int], Published]:
    """Fig. 2 by variant and blocks."""
    rows = read_published(CHECKOUT / "config/fig2_published.csv")
    return {(row.variant, row.blocks): row for row in rows}


def search(config: Config, problem: str, blocks: int, variant: str) -> Cell:
    """One population search under the default reading, with the paper's constants."""
    return Cell(
        problem,
        blocks,
        str(Variant.parse(variant)),
        config["runs"],
        config["seed"],
        config["max_generations"],
        min_population=config["min_population"],
        max_population=config["max_population"],
    )


def checked(cell: Cell) -> Cell:
    """Refuses a cell that could not run."""
    with naming("blocks"):
        check_length(cell.length)
    for key in ("max_population", "min_population"):
        with naming(key):
            check_size(cell.length, getattr(cell, key), cell.tau)
    cell.setup(cell.max_population or 0)
    return cell


def tasks(
    section: Config, limits: list[Config], problem: str, size: int | None = None
) -> Iterator[tuple[str, int, str]]:
    """Each variant on `problem` at the section's lengths, and on Fig. 2's problem at its blocks."""
    with naming("lengths"):
        problems = [Problem.of_length(problem, length, size) for length in section["lengths"]]
    for variant in section["variants"]:
        for one in problems:
            if one.length <= longest(limits, variant):
                yield problem, one.blocks, variant
        for blocks in section["blocks"]:
            yield FIG2_PROBLEM, blocks, variant


def longest(limits: list[Config], variant: str) -> int:
    lengths = (limit["max_length"] for limit in limits if applies(limit, variant))
    return int(min(lengths, default=MAX_LENGTH))


@cache
def pattern(typed: str) -> str:
    """With its rate written as a name has it. Refuses one that no variant could match."""
    head, dash, rate = typed.strip().rpartition("-")
    rates = ["adaptive", *(str(percent / 100) for percent in range(101))]
    with suppress(ValueError):
        rates = [rate := str(float(rate))]
    names = (
        "-".join(parts)
        for model, operations in OPERATIONS_OF.items()
        for parts in product([model], operations, METRICS, rates)
    )
    if not any(fnmatchcase(name.upper(), f"{head}{dash}{rate}".upper()) for name in names):
        raise Refusal(f"{typed!r} matches no variant: write a name, or a pattern like P-*-0.1")
    return f"{head}{dash}{rate}"


def applies(entry: Config, variant: str) -> bool:
    """An entry holds for the variants that match its patterns, or for all if it has none."""
    patterns = entry.get("variants", ["*"])
    return any(fnmatchcase(variant.upper(), pattern.upper()) for pattern in patterns)
