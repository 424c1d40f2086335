"""The replication's ICE as an optimiser of the testbed, so that it is counted as its rivals are."""

from typing import Any

import numpy as np

from rkice.core.constants import Constants
from rkice.core.ice import evolve
from rkice.core.keys import decode
from rkice.core.limits import check_size, least_population
from rkice.core.runs import MAX_GENERATIONS
from rkice.core.variant import Variant
from rkice.testbed import Cost


def optimise(
    cost: Cost,
    length: int,
    population: int,
    rng: np.random.Generator,
    variant: str = "P-SW-AIC-0.1",
    **constants: Any,
) -> None:
    """Under the literal reading, and with the paper's `constants` unless others are given."""
    chosen = Constants(**constants)
    if population < least_population(chosen.tau):
        return
    check_size(length, population, chosen.tau)
    for generation in evolve(
        lambda keys, variables: cost(decode(keys, variables)),
        length,
        Variant.parse(variant),
        population,
        rng,
        constants=chosen,
    ):
        if generation.converged or generation.number == MAX_GENERATIONS:
            return
