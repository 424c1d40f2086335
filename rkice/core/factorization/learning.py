"""Learn a marginal product factorization from the selected solutions."""

import math

from rkice.core.compiled.arrays import Floats, Integers
from rkice.core.compiled.jit import entry_point
from rkice.core.constants import PAPER, Constants
from rkice.core.factorization.normal import NormalCosts, make_normal_model
from rkice.core.factorization.scores import penalty_per_parameter
from rkice.core.factorization.search import make_state, search
from rkice.core.factorization.tables import TableCosts, make_table_model, table_costs
from rkice.core.reading import Reading
from rkice.core.variant import Variant


def learn(
    keys: Floats, variant: Variant, reading: Reading, constants: Constants = PAPER
) -> Integers:
    """For each row of `keys`, the first row of its factor."""
    length, selected = keys.shape
    swap, transfer = "W" in variant.operations, "T" in variant.operations
    if variant.model != "N":
        costs = table_costs(
            length,
            selected,
            variant.metric,
            variant.model == "PDT",
            reading.count_default_entry,
            constants,
        )
        return _learn_tables(keys, costs, swap, transfer)
    normal_costs = NormalCosts(
        penalty_per_parameter(variant.metric, selected),
        constants.max_factor_size if reading.limit_normal_factors else length,
        reading.count_whole_matrix,
        reading.forbid_singular,
        _logarithm(reading.least_determinant),
        _logarithm(reading.least_correlation),
        _logarithm(reading.least_normaliser),
        reading.clamp_determinant,
    )
    return _learn_normal(keys, normal_costs, swap, transfer)


def _logarithm(floor: float) -> float:
    return math.log(floor) if floor else -math.inf


def node_vector(factor_of: Integers, variables: Integers) -> list[tuple[int, ...]]:
    """The paper's ν: the variables of each factor, in ascending order."""
    factors = (variables[factor_of == first].tolist() for first in set(factor_of.tolist()))
    return sorted(tuple(sorted(factor)) for factor in factors)


@entry_point
def _learn_tables(keys: Floats, costs: TableCosts, swap: bool, transfer: bool) -> Integers:
    state = make_state(len(keys), swap or transfer)
    search(make_table_model(keys, costs), state, swap, transfer)
    return state.factor_of


@entry_point
def _learn_normal(keys: Floats, costs: NormalCosts, swap: bool, transfer: bool) -> Integers:
    state = make_state(len(keys), swap or transfer)
    search(make_normal_model(keys, costs), state, swap, transfer)
    return state.factor_of
