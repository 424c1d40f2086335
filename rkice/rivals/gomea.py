"""Permutation GOMEA, the successor of ICE.

From sections 2 and 3 of Bosman, Luong and Thierens, Expanding from Discrete Cartesian to
Permutation Gene-pool Optimal Mixing Evolutionary Algorithms, GECCO 2016,
doi:10.1145/2908812.2908917. It departs from them in three ways:

- There is one population, whose size the testbed searches, and not several side by side.
- All solutions take each step of mixing together. Donors come from the parents, so a generation
  ends much as it would otherwise, but the optimum can come later or sooner within it.
- A change of keys that leaves the permutation as it was costs no evaluation.
"""

import math

import numpy as np

from rkice.core.compiled.arrays import Flags, Floats, Integers
from rkice.testbed import Cost

try:
    from scipy.cluster.hierarchy import linkage
    from scipy.special import entr
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "GOMEA needs scipy, which is in rkice's extra `workflow`: "
        "run `pip install scipy`, or `pip install '.[workflow]'` in the checkout",
        name="scipy",
    ) from error


def optimise(
    cost: Cost,
    length: int,
    population: int,
    rng: np.random.Generator,
    rescaling: float = 0.1,
    reencode: bool = True,
) -> None:
    keys = rng.random((population, length))
    orders = keys.argsort(kind="stable")
    costs = cost(orders)
    everyone, stalled = np.arange(population), 0
    patience = 10 + 10 * int(math.log10(population))  # section 5.1, configuration 3

    def mix(rows: Integers, sets: Flags, donors: Floats, strict: bool) -> Flags:
        """Copy each row's set from its donor. Returns the rows that changed and were kept."""
        present = keys.take(rows, axis=0)
        trial = np.where(sets, _rescaled(donors, sets, rescaling, rng), present)
        trial_orders, trial_costs = trial.argsort(kind="stable"), costs[rows]
        new = (trial_orders != orders.take(rows, axis=0)).any(axis=1)
        trial_costs[new] = cost(trial_orders[new])
        kept = trial_costs < costs[rows] if strict else trial_costs <= costs[rows]
        kept &= (trial != present).any(axis=1)
        rows = rows[kept]
        keys[rows], orders[rows], costs[rows] = trial[kept], trial_orders[kept], trial_costs[kept]
        return np.asarray(kept)

    while (orders != orders[0]).any():
        if reencode:  # section 3.4
            keys[everyone[:, None], orders] = np.sort(rng.random(keys.shape))
        tree, parents, record = linkage_tree(keys), keys.copy(), costs.min()
        numbers = np.arange(len(tree), dtype=np.min_scalar_type(len(tree)))
        visits = rng.permuted(np.tile(numbers, (population, 1)), axis=1).T
        changed = np.zeros(population, bool)
        for sets in visits:  # section 2.3, phase 1
            donors = parents.take(rng.integers(population, size=population), axis=0)
            changed |= mix(everyone, tree[sets], donors, strict=False)

        best = costs.argmin()
        elite = keys[best].copy(), orders[best].copy(), costs[best]
        forced = everyone if stalled > patience else everyone[~changed]
        for sets in rng.permuted(visits, axis=0):  # phase 2
            if len(forced):
                donors = np.tile(elite[0], (len(forced), 1))
                forced = forced[~mix(forced, tree[sets[forced]], donors, strict=True)]
        keys[forced], orders[forced], costs[forced] = elite
        stalled = 0 if costs.min() < record else stalled + 1


def linkage_tree(keys: Floats) -> Flags:
    """A row for each set of the tree but its root (sections 2.2 and 3.2)."""
    sets = list(np.eye(keys.shape[1], dtype=bool))
    for one, other, _, _ in linkage(1 - dependencies(keys), "average"):
        sets.append(sets[int(one)] | sets[int(other)])
    return np.array(sets[:-1])


def dependencies(keys: Floats) -> Floats:
    """Section 3.2, for each pair of positions, in the order of scipy's condensed matrices."""
    columns, in_order, distances = np.ascontiguousarray(keys.T), [], []
    for first in range(len(columns) - 1):  # all pairs at once would take l/2 populations of memory
        gaps = columns[first] - columns[first + 1 :]
        in_order.append((gaps < 0).mean(axis=1))
        distances.append((gaps**2).mean(axis=1))
    before = np.concatenate(in_order)
    entropy = (entr(before) + entr(1 - before)) / math.log(2)
    return np.asarray((1 - entropy) * (1 - np.concatenate(distances)))


def _rescaled(donors: Floats, sets: Flags, chance: float, rng: np.random.Generator) -> Floats:
    """Squeeze some donors' sets into one of l equal intervals, in place (section 3.3)."""
    rows, length = np.flatnonzero(rng.random(len(donors)) < chance), donors.shape[1]
    keys = donors[rows]
    low = keys.min(axis=1, where=sets[rows], initial=1, keepdims=True)
    extent = keys.max(axis=1, where=sets[rows], initial=0, keepdims=True) - low
    # A single key has no extent, and goes anywhere in the interval.
    places = np.divide(keys - low, extent, out=rng.random(keys.shape), where=extent > 0)
    donors[rows] = (rng.integers(length, size=(len(rows), 1)) + places) / length
    return donors
