"""The problem of a run, with its labels shuffled: one of the paper's, or a user's function."""

import math
import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from rkice.arguments import count
from rkice.core.compiled.arrays import Floats, Integers
from rkice.core.limits import check_length
from rkice.core.problems import Problem
from rkice.errors import Refusal

Make = Callable[[int, np.random.Generator], Callable[[Integers], Any]]
"""(length, rng) -> the cost of one permutation. If that function has the attribute
`vectorized = True`, it is given a row per permutation, and returns a cost per row."""
Costs = Callable[[Floats], Floats]
"""From each label's place, with a column per permutation, to a cost per column."""


@dataclass(frozen=True)
class Task:
    length: int
    draw: Callable[[np.random.Generator], Costs]
    """Makes the instance and the labels of one run."""
    optimum: float | None
    """The lowest cost, or None if it is unknown."""


def name_of(function: Any) -> str:
    inner = function.func if isinstance(function, partial) else function
    return getattr(inner, "__name__", None) or reprlib.repr(inner)


def choose(
    problem: str | Make,
    blocks: int | None,
    length: int | None,
    block_size: int | None,
    tight: bool,
    optimum: float | None,
) -> Task:
    if optimum is not None and not (isinstance(optimum, Real) and math.isfinite(optimum)):
        raise Refusal(f"optimum must be a number, or None if it is unknown, not {optimum!r}")
    if callable(problem):
        if blocks is not None or block_size is not None or tight:
            raise Refusal(
                "a problem of your own takes `length`, and not `blocks`, `block_size` or `tight`"
            )
        return users_problem(problem, count("length", length), name_of(problem), optimum)
    if not isinstance(problem, str):
        raise TypeError(f"the problem must be a name or a function, not {reprlib.repr(problem)}")
    if (blocks is None) == (length is None):
        raise TypeError(f"give the {problem} problem either `blocks` or `length`")
    if optimum not in (0, None):
        raise Refusal(f"the optimum of the {problem} problem is 0, and not {optimum}")
    size = None if block_size is None else count("block_size", block_size)
    if blocks is None:
        named = Problem.of_length(problem, count("length", length), size)
    else:
        named = Problem(problem, count("blocks", blocks), size)
    return named_problem(named, tight, optimum)


def named_problem(problem: Problem, tight: bool, optimum: float | None = 0) -> Task:
    def draw(rng: np.random.Generator) -> Costs:
        return partial(problem.cost, variables=shuffle(problem, tight, rng))

    check_length(problem.length)
    return Task(problem.length, draw, optimum)


def shuffle(problem: Problem, tight: bool, rng: np.random.Generator) -> Integers:
    """For each label, the problem's own position."""
    positions = rng.permutation(problem.length)
    if not tight:
        return positions
    members, block = problem.clusters.ravel(), np.arange(problem.blocks).repeat(problem.block_size)
    # The mean, so that a position of two blocks comes between them.
    block_of = np.bincount(members, block) / np.bincount(members)
    return positions[np.argsort(block_of[positions], kind="stable")]


def users_problem(make: Make, length: int, name: str, optimum: float | None) -> Task:
    """Each fault of the user's functions is a Refusal that names the problem."""
    where = f"problem {name!r}, at length {length},"

    def calling(function: Any, *arguments: Any) -> Any:
        try:
            return function(*arguments)
        except Exception as error:
            raise Refusal(f"{where} raised {type(error).__name__}: {error}") from error

    def draw(rng: np.random.Generator) -> Costs:
        items = rng.permutation(length)
        # A generator of its own, so that a noisy cost shifts none of the optimiser's draws.
        cost = calling(make, length, np.random.default_rng(rng.integers(2**63)))
        if not callable(cost):
            raise Refusal(f"{where} must return a function, not {reprlib.repr(cost)}")

        def costs(places: Floats) -> Any:
            orders = items[places.T.argsort()]
            if getattr(cost, "vectorized", False):
                return _checked(calling(cost, orders), (len(orders),), optimum, where)
            return np.array(
                [_checked(calling(cost, order), (), optimum, where) for order in orders]
            )

        return costs

    check_length(length)
    return Task(length, draw, optimum)


def _checked(given: Any, shape: tuple[int, ...], optimum: float | None, where: str) -> Any:
    floor = -math.inf if optimum is None else optimum + _rounding_error(optimum)
    if not shape and isinstance(given, int | float | np.integer) and given > floor:
        return float(given)  # the usual case, in a tenth of the time
    try:
        values = np.asarray(given)
        costs = values.astype(float) if values.dtype.kind in "biufO" else np.array(np.nan)
    except (TypeError, ValueError):
        costs = np.array(np.nan)
    if not (costs > -math.inf).all() or np.ma.is_masked(given):  # NaN fails that comparison too
        raise Refusal(f"{where} gave a cost that is not a number: {reprlib.repr(given)}")
    if costs.shape != shape:
        wanted = f"one number for each of {shape[0]} rows" if shape else "one number"
        raise Refusal(f"{where} gave a cost of the shape {costs.shape}, and must give {wanted}")
    if optimum is not None:
        _check_against_optimum(costs, optimum, where)
    return costs


def _check_against_optimum(costs: Floats, optimum: float, where: str) -> None:
    near = costs[(costs != optimum) & (abs(costs - optimum) < _rounding_error(optimum))]
    if near.size:
        raise Refusal(
            f"{where} gave the cost {float(near[0])}, which looks like a rounding error. The "
            f"optimum must cost exactly {optimum:.15g}: round the costs, as np.round(cost, 9) "
            "does, or scale them up if they really differ by so little"
        )
    if (lowest := costs.min()) < optimum:
        kind = "negative cost" if optimum == 0 else "cost"
        raise Refusal(
            f"{where} gave the {kind} {lowest:.15g}, which is below its optimum of {optimum:.15g}: "
            "give the true `optimum`, or `unknown` (from Python, None)"
        )


def _rounding_error(optimum: float) -> float:
    """That of a sum near 500000, or near the optimum. It would let an optimum go unnoticed."""
    return max(1e-10, 16 * math.ulp(optimum))
