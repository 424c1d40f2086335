"""The reference ICE: whole and slow, to be read beside the paper (Bosman and Thierens, PPSN 2002).

The loop comes first, and then its steps in the order in which it calls them. From the same seed it
makes the same run as the fast ICE in rkice/core/, with which it shares no code.

CHOICE marks what the paper leaves open: together, these are the literal reading (`default`).
ORDER marks a convention on draws, ties or rounding, which only an exact replay needs.

A position is an item to be ordered. A block is a group of positions that the problem scores
together, and a factor is a group that the model keeps together.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations, count
from typing import Any, NamedTuple

import numpy as np

Array = np.ndarray[Any, Any]  # a set of solutions has a row per solution, and a column per position
Factor = tuple[int, ...]  # positions, ascending
Operation = tuple[list[Factor], list[Factor]]  # the factors that go, and those that come


class Settings(NamedTuple):
    problem: str  # decomposable or overlapping
    blocks: int  # |ι|
    block_size: int  # κ^ι: 5 if decomposable, 4 if overlapping
    model: str  # N (normal pdfs), P (frequency tables) or PDT (default tables)
    operations: str  # S, SW, ST or SWT, for splice, swap (W) and transfer
    metric: str  # AIC or BIC
    p_rescale: float  # p_ρ, the probability that crossover rescales a factor
    n: int  # the population size
    tau: float = 0.3  # the share of the population that is selected
    xi: float = 0.3  # the longest default table, as a share of the selection
    max_factor_size: int = 7  # κ^ν
    max_generations: int = 1000
    stop_at_optimum: bool = False


class Outcome(NamedTuple):
    generations: int
    evaluations: int
    evaluations_to_optimum: int | None
    subs: int  # the blocks that are optimal in the best solution
    stop_reason: str


def ice(s: Settings, seed: int, watch: Callable[..., None] | None = None) -> Outcome:
    """Section 3: the monotonic IDEA, with crossover in place of sampling."""
    rng = np.random.default_rng(seed)
    clusters = index_clusters(s.problem, s.blocks, s.block_size)
    length = int(clusters.max()) + 1
    selected = math.floor(Fraction(str(s.tau)) * s.n)  # ⌊τn⌋, free of a float's error
    # CHOICE: the positions are shuffled. Ties go to the lower position, which would otherwise
    # favour the optimum, since that has all positions in ascending order.
    labels = rng.permutation(length)
    clusters = np.argsort(labels)[clusters]

    # ORDER: ⌊τn⌋ solutions are drawn position by position, and then the rest likewise.
    population = np.vstack([rng.random((length, size)).T for size in (selected, s.n - selected)])
    fitness = subfunctions(population, clusters).sum(axis=1)  # eq. 1
    evaluations, to_optimum = s.n, None
    factors: list[Factor] = [(i,) for i in range(length)]

    for generation in count():
        # 1. Select the best. CHOICE: of two equally fit solutions, the older one is selected.
        # ORDER: the selected solutions stay in the order in which they were made.
        best = np.sort(np.argsort(-fitness, kind="stable")[:selected])
        selection, fitness = population[best], fitness[best]
        if to_optimum is None and fitness.max() == s.blocks * s.block_size:
            to_optimum = evaluations
        if watch:
            watch(generation, evaluations, selection, fitness, factors, labels)
        # 2. Stop? CHOICE: a run ends when all selected solutions have the same fitness. Our limit
        # on generations can also end it, and so fail a run that might yet have succeeded. Stopping
        # at the optimum only saves time, where all that matters is whether the run succeeds.
        if fitness.min() == fitness.max():
            reason = "converged"
            break
        if generation == s.max_generations or (s.stop_at_optimum and to_optimum):
            reason = "generation_limit" if generation == s.max_generations else "optimum"
            break
        # 3. Learn which positions belong together.
        if s.model == "N":
            factors = factorize(length, s.operations, partial(normal_score, s, selection))
        else:
            factors = factorize(length, s.operations, partial(table_score, s, ranks(selection)))
        # 4. Breed offspring, which replace all but the selection.
        # CHOICE: the selected solutions are not evaluated again.
        offspring = crossover(selection, factors, s.n - selected, s.p_rescale, rng)
        population = np.vstack([selection, offspring])
        fitness = np.concatenate([fitness, subfunctions(offspring, clusters).sum(axis=1)])
        evaluations += len(offspring)

    subs = (subfunctions(selection, clusters)[fitness.argmax()] == s.block_size).sum()
    return Outcome(generation, evaluations, to_optimum, int(subs), reason)


def index_clusters(problem: str, blocks: int, size: int) -> Array:
    """Section 2: ι, with a row of positions per block."""
    if problem == "decomposable":
        return np.array([[j + i * blocks for i in range(size)] for j in range(blocks)])  # eq. 3
    return np.array([[j * (size - 1) + i for i in range(size)] for j in range(blocks)])  # eq. 4


def sort(keys: Array) -> Array:
    """Section 2: SORT, of each solution. CHOICE: equal keys go by their (shuffled) position."""
    return np.argsort(keys, axis=-1, kind="stable")


def ranks(keys: Array) -> Array:
    """Section 2: each key's place in SORT. Ranks sort as their keys do, and are never equal."""
    return sort(sort(keys))


def subfunctions(solutions: Array, clusters: Array) -> Array:
    """The terms of eq. 1: for each solution, a value per block."""
    permutations = sort(ranks(solutions)[:, clusters]).tolist()
    return np.array([[f_sub(block) for block in solution] for solution in permutations])


def f_sub(p: list[int]) -> int:
    """Eq. 2. ORDER: it is multiplied by κ, so that a fitness is a whole number, and exact."""
    ending_at = [1] * len(p)  # the length of the longest increasing subsequence that ends there
    for i, j in combinations(range(len(p)), 2):
        if p[i] < p[j]:
            ending_at[j] = max(ending_at[j], ending_at[i] + 1)
    lis = max(ending_at)
    return len(p) - lis if lis < len(p) else len(p)


def factorize(length: int, operations: str, score: Callable[[Factor], float]) -> list[Factor]:
    """Section 4: the greedy search for the ν that minimises the sum of its factors' scores."""
    factors: list[Factor] = [(i,) for i in range(length)]
    while True:
        # An improving swap goes before any splice. CHOICE: it goes before any transfer too.
        # ORDER: a splice wins a tie with a transfer, and lower positions win all other ties.
        chosen = best_operation(swaps(factors), factors, score) if "W" in operations else None
        others = [*splices(factors), *(transfers(factors) if "T" in operations else [])]
        chosen = chosen or best_operation(others, factors, score)
        if chosen is None:
            return factors
        old, new = chosen
        factors = sorted([factor for factor in factors if factor not in old] + new)


def best_operation(
    candidates: Iterable[Operation], factors: list[Factor], score: Callable[[Factor], float]
) -> Operation | None:
    """Section 4: the operation that lowers the metric most, if any. ORDER: the first wins a tie."""
    present = {factor: score(factor) for factor in factors}
    best, best_gain = None, 0.0
    for old, new in candidates:
        gain = sum(present[factor] for factor in old) - sum(score(factor) for factor in new)
        if gain > best_gain:
            best, best_gain = (old, new), gain
    return best


def swaps(factors: list[Factor]) -> Iterator[Operation]:
    """Section 4: two factors exchange a position."""
    factor_of = {i: factor for factor in factors for i in factor}
    for i, j in combinations(sorted(factor_of), 2):
        a, b = factor_of[i], factor_of[j]
        if a != b and len(a + b) > 2:  # two single positions would only trade places
            yield [a, b], [tuple(sorted({*a, j} - {i})), tuple(sorted({*b, i} - {j}))]


def splices(factors: list[Factor]) -> Iterator[Operation]:
    """Section 4: two factors become one."""
    for a, b in combinations(factors, 2):
        yield [a, b], [tuple(sorted(a + b))]


def transfers(factors: list[Factor]) -> Iterator[Operation]:
    """Section 4: a position moves to another factor. If it was alone, that is a splice instead."""
    factor_of = {i: factor for factor in factors for i in factor}
    for i, a in sorted(factor_of.items()):
        for b in factors:
            if a != b and len(a) > 1:
                yield [a, b], [tuple(sorted({*a} - {i})), tuple(sorted({*b, i}))]


def normal_score(s: Settings, selection: Array, factor: Factor) -> float:
    """N: a factor's share of eq. 7 under a normal pdf (section 3), without the constant terms."""
    size, k = len(selection), len(factor)
    if k > s.max_factor_size:  # CHOICE: section 4 gives this limit for frequency tables only
        return math.inf
    centred = selection[:, factor] - selection[:, factor].mean(axis=0)
    # CHOICE: crossover copies keys, so the matrix gets singular; 10⁻¹² keeps its logarithm finite.
    covariance = centred.T @ centred / size + 1e-12 * np.eye(k)
    error = size / 2 * np.linalg.slogdet(covariance).logabsdet
    parameters = k + k * (k + 1) // 2  # CHOICE: the means, and half of the symmetric matrix
    return whole(error + penalty(s.metric, size) * parameters)


def table_score(s: Settings, selection: Array, factor: Factor) -> float:
    """P and PDT: a factor's share of eq. 7, without the term |S|·ln l!, which no ν changes."""
    size, k = len(selection), len(factor)
    if s.model == "P" and k > s.max_factor_size:  # section 4
        return math.inf
    counts = Counter(map(tuple, sort(selection[:, factor]).tolist())).values()  # eq. 5
    parameters = math.factorial(k) - 1  # CHOICE: the last probability follows from the others
    if s.model == "PDT":
        longest = max(math.floor(Fraction(str(s.xi)) * size), 1)  # CHOICE: one entry always fits
        if len(counts) > longest:  # section 5: the cutoff ξ|S|
            return math.inf
        # CHOICE: each ordering that occurs is a parameter, but a full table has k! - 1, as in P.
        parameters = min(len(counts), parameters)
    # By eq. 6, each of the c solutions with an ordering adds -ln(k!·c/|S|) to the error.
    error = whole(size * math.log(size)) - sum(whole(c * math.log(c)) for c in counts)
    error -= whole(size * math.log(math.factorial(k)))
    return error + whole(penalty(s.metric, size)) * parameters


def penalty(metric: str, size: int) -> float:
    """Eq. 7 and the text below it: the price of a parameter."""
    return math.log(size) / 2 if metric == "BIC" else 1.0


def whole(nats: float) -> int:
    """ORDER: eq. 7's terms are rounded to multiples of 2⁻²⁰, so that their sums are exact."""
    return math.floor(nats * 2**20 + 0.5)


def crossover(
    selection: Array, factors: list[Factor], wanted: int, p_rescale: float, rng: np.random.Generator
) -> Array:
    """Section 3: an offspring copies each factor from one of its two parents."""
    size, length = selection.shape
    # CHOICE: two parents, drawn with replacement, have one offspring.
    parents = (rng.random((wanted, 2)) * size).astype(int)
    offspring = np.empty((wanted, length))
    for factor in factors:
        for child, draw in enumerate(rng.random(wanted).tolist()):
            # ORDER: a draw's first bit picks the parent, and the rest decides on rescaling.
            parent, rest = divmod(2 * draw, 1)
            keys = selection[parents[child, int(parent)], factor]
            offspring[child, factor] = rescale(keys, length, rng) if rest < p_rescale else keys
    return offspring


def rescale(keys: Array, length: int, rng: np.random.Generator) -> Array:
    """Section 4: scale a factor's keys onto a random one of l equal parts of [0, 1]."""
    interval, within = divmod(rng.random() * length, 1)
    if keys.min() == keys.max():  # CHOICE: a single key goes anywhere in the interval
        return np.full(len(keys), (interval + within) / length)
    # CHOICE: each end moves in by up to a millionth, or the keys of two factors would often tie.
    low, high = 1e-6 * within, 1e-6 * rng.random()
    unit: Array = (keys - keys.min()) / (keys.max() - keys.min())
    return (interval + low + (1 - low - high) * unit) / length
