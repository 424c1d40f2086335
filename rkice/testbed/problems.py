"""The problem of a run, with its labels shuffled: one of the paper's, or a user's function."""

import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from rkice.core.compiled.arrays import Floats, Integers
from rkice.core.limits import check_length
from rkice.core.problems import Problem
from rkice.optimize.arguments import count

Make = Callable[[int, np.random.Generator], Callable[[Integers], Any]]
"""(length, rng) -> the cost of one permutation. If that function has the attribute
`vectorized = True`, it is given a row per permutation, and returns a cost per row."""
Costs = Callable[[Floats], Floats]
"""From each label's place, with a column per permutation, to a cost per column."""

_ROUNDING = 1e-10
"""The rounding error of a sum near 500000. An optimum that cost this little would go unnoticed."""


@dataclass(frozen=True)
class Task:
    length: int
    draw: Callable[[np.random.Generator], Costs]
    """Makes the instance and the labels of one run."""


def name_of(function: Any) -> str:
    inner = function.func if isinstance(function, partial) else function
    return getattr(inner, "__name__", None) or reprlib.repr(inner)


def choose(
    problem: str | Make, blocks: int | None, length: int | None, block_size: int | None, tight: bool
) -> Task:
    if callable(problem):
        if blocks is not None or block_size is not None or tight:
            raise ValueError(
                "a problem of your own takes `length`, and not `blocks`, `block_size` or `tight`"
            )
        return own_problem(problem, count("length", length), name_of(problem))
    if not isinstance(problem, str):
        raise TypeError(f"the problem must be a name or a function, not {reprlib.repr(problem)}")
    if (blocks is None) == (length is None):
        raise TypeError(f"give the {problem} problem either `blocks` or `length`")
    size = None if block_size is None else count("block_size", block_size)
    if blocks is None:
        return named_problem(Problem.of_length(problem, count("length", length), size), tight)
    return named_problem(Problem(problem, count("blocks", blocks), size), tight)


def named_problem(problem: Problem, tight: bool) -> Task:
    def draw(rng: np.random.Generator) -> Costs:
        return partial(problem.cost, variables=shuffle(problem, tight, rng))

    check_length(problem.length)
    return Task(problem.length, draw)


def shuffle(problem: Problem, tight: bool, rng: np.random.Generator) -> Integers:
    """For each label, the problem's own position."""
    positions = rng.permutation(problem.length)
    if not tight:
        return positions
    members, block = problem.clusters.ravel(), np.arange(problem.blocks).repeat(problem.block_size)
    # The mean, so that a position of two blocks comes between them.
    block_of = np.bincount(members, block) / np.bincount(members)
    return positions[np.argsort(block_of[positions], kind="stable")]


def own_problem(make: Make, length: int, name: str) -> Task:
    """Each fault of the user's functions is a ValueError that names the problem."""
    where = f"problem {name!r}, at length {length},"

    def calling(function: Any, *arguments: Any) -> Any:
        try:
            return function(*arguments)
        except Exception as error:
            raise ValueError(f"{where} raised {type(error).__name__}: {error}") from error

    def draw(rng: np.random.Generator) -> Costs:
        items = rng.permutation(length)
        # A generator of its own, so that a noisy cost shifts none of the optimiser's draws.
        cost = calling(make, length, np.random.default_rng(rng.integers(2**63)))
        if not callable(cost):
            raise ValueError(f"{where} must return a function, not {reprlib.repr(cost)}")

        def costs(places: Floats) -> Any:
            orders = items[places.T.argsort()]
            if getattr(cost, "vectorized", False):
                return _checked(calling(cost, orders), (len(orders),), where)
            return np.array([_checked(calling(cost, order), (), where) for order in orders])

        return costs

    check_length(length)
    return Task(length, draw)


def _checked(given: Any, shape: tuple[int, ...], where: str) -> Any:
    if not shape and isinstance(given, int | float | np.integer) and given >= _ROUNDING:
        return float(given)  # the usual case, in a tenth of the time
    try:
        values = np.asarray(given)
        costs = values.astype(float) if values.dtype.kind in "biufO" else np.array(np.nan)
    except (TypeError, ValueError):
        costs = np.array(np.nan)
    if np.isnan(costs).any():
        raise ValueError(f"{where} gave a cost that is not a number: {reprlib.repr(given)}")
    if costs.shape != shape:
        wanted = f"one number for each of {shape[0]} rows" if shape else "one number"
        raise ValueError(f"{where} gave a cost of the shape {costs.shape}, and must give {wanted}")
    if (tiny := costs[(costs != 0) & (abs(costs) < _ROUNDING)]).size:
        raise ValueError(
            f"{where} gave the cost {tiny[0]:g}, which looks like a rounding error. The optimum "
            "must cost exactly 0: return np.round(cost, 9), or scale up costs that are this small"
        )
    if (costs < 0).any():
        raise ValueError(f"{where} gave the negative cost {costs.min():g}: the optimum must cost 0")
    return costs
