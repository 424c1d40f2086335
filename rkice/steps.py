"""Two steps of ICE, for a loop of your own: learn the factors, and cross over by them.

A set of solutions is an array of random keys from 0 to 1, with a row per solution and a column per
position, which is an item to be ordered. `keys.argsort()` gives the permutations. A factor is a
group of positions whose keys crossover keeps together.

Both steps run on the compiled kernels of the fast ICE, and follow the literal reading of the paper,
as the reference ICE in rkice/plain.py does. Neither changes the keys that it is given.
docs/testbed.md builds an ICE from them.
"""

import reprlib
from collections.abc import Iterable
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from rkice import arguments
from rkice.core.compiled.arrays import Floats, Integers
from rkice.core.constants import PAPER, Constants
from rkice.core.crossover import Breeding, cross_over
from rkice.core.factorization import learning
from rkice.core.limits import MIN_POPULATION, check_size
from rkice.core.reading import READINGS
from rkice.core.variant import BAYESIAN, Variant

__all__ = ["crossover", "learn"]

_LITERAL = READINGS["default"]


def learn(
    keys: ArrayLike,
    variant: str,
    *,
    xi: float = PAPER.xi,
    max_factor_size: int = PAPER.max_factor_size,
) -> list[tuple[int, ...]]:
    """Find the factors of the selected solutions `keys` (section 4 of the paper).

    `variant` is a name such as "P-SW-AIC-0.1". Its model is N (normal pdfs), P (frequency tables)
    or PDT (default tables). Its last part, the probability of rescaling, plays no role in learning
    and may be left out.
    `xi` is the longest default table of the model PDT, as a share of the solutions.
    `max_factor_size` is the most positions in a factor of the models N and P.

    Returns the factors, sorted, each as a tuple of ascending positions. Equal keys and equally good
    factors are settled in favour of the lower position, so do not number the items by their place
    in a known optimum. The testbed's shuffled labels see to that.
    """
    constants = Constants(
        xi=_share("xi", xi), max_factor_size=arguments.count("max_factor_size", max_factor_size)
    )
    columns = _columns(keys)
    factor_of = learning.learn(columns, _variant(variant), _LITERAL, constants)
    return learning.node_vector(factor_of, np.arange(len(columns)))


def crossover(
    keys: ArrayLike,
    factors: Iterable[Iterable[int]],
    count: int,
    p: float,
    rng: np.random.Generator | int | None,
) -> Floats:
    """Breed `count` offspring from the selected solutions `keys` (sections 3 and 4 of the paper).

    Each offspring has two random parents, and copies each factor whole from one of them. With the
    probability `p` the factor is then rescaled, which moves it to a random place in the order.
    `factors` must hold each position once, in any order.
    `rng` is a generator or a seed. In a loop pass a generator, since a seed repeats its draws.

    Returns a new array with a row per offspring.
    """
    if isinstance(p, str) and p.lower() == "adaptive":
        raise ValueError(
            "p cannot be 'adaptive', since that rule needs to know which offspring were selected: "
            "give a number from 0 to 1, which your loop may change between generations"
        )
    p, count = _share("p", p), arguments.count("count", count)
    parents = _columns(keys, count)
    factor_of = _factor_of(factors, len(parents))
    offspring = np.empty((len(parents), count))
    cross_over(parents, factor_of, p, Breeding.of(_LITERAL), np.random.default_rng(rng), offspring)
    return np.ascontiguousarray(offspring.T)


def _columns(keys: ArrayLike, offspring: int = 0) -> Floats:
    """A checked copy with a column per solution.

    The kernels check no index, and numba would compile them again for any other type of array,
    even for a read-only one.
    """
    expected = "keys must be a 2-D array with a row per solution"
    try:
        rows = np.asarray(keys)
    except ValueError:
        raise ValueError(f"{expected}, but its rows differ in length") from None
    if rows.ndim != 2:
        raise ValueError(f"{expected}, but its shape is {rows.shape}")
    if rows.dtype.kind != "f":
        raise TypeError(
            f"keys must be floats from 0 to 1, not {rows.dtype}: "
            "pass the random keys, and not the permutations that they stand for"
        )
    if len(rows) < 2:
        raise ValueError(f"keys must hold at least 2 solutions, not {len(rows)}")
    check_size(rows.shape[1], max(len(rows) + offspring, MIN_POPULATION))
    if not (rows.min() >= 0 and rows.max() <= 1):  # also if one is NaN
        row, position = np.argwhere(~((rows >= 0) & (rows <= 1)))[0]
        raise ValueError(
            f"keys must be from 0 to 1, but keys[{row}, {position}] is {rows[row, position]}"
        )
    return np.array(rows.T, np.float64, order="C")


def _variant(name: str) -> Variant:
    if not isinstance(name, str):
        raise TypeError(f"variant must be a name such as 'P-SW-AIC-0.1', not {reprlib.repr(name)}")
    variant = Variant.parse(f"{name.strip()}-0" if name.count("-") == 2 else name)
    if variant.model == BAYESIAN:
        raise ValueError(
            f"variant {name!r} has the model B, which learns a graph and no separate factors: "
            "use N, P or PDT"
        )
    return variant


def _share(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number from 0 to 1, not {reprlib.repr(value)}")
    if not 0 <= float(value) <= 1:
        raise ValueError(f"{name} must be from 0 to 1, not {value}")
    return float(value)


def _factor_of(factors: Iterable[Iterable[int]], length: int) -> Integers:
    """For each position, the lowest position of its factor, as the kernels take it."""
    expected = f"factors must hold each of the positions 0 to {length - 1} once"
    try:
        groups = [sorted(factor) for factor in factors]
    except (TypeError, ValueError):
        raise TypeError(
            f"factors must be groups of positions like [(0, 2), (1,)], not {reprlib.repr(factors)}"
        ) from None
    lowest: dict[int, int] = {}
    for group in groups:
        for position in group:
            if isinstance(position, bool) or not isinstance(position, int | Integral):
                raise TypeError(f"{expected}, but {position!r} is no integer")
            if not 0 <= position < length:
                raise ValueError(f"{expected}, but {position} is out of range")
            if position in lowest:
                raise ValueError(f"{expected}, but {position} comes twice")
            lowest[position] = group[0]
    if len(lowest) < length:
        raise ValueError(f"{expected}, but {min(set(range(length)) - set(lowest))} is missing")
    return np.array([lowest[position] for position in range(length)], np.int64)
