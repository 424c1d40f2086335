from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest

from rkice.study.beyond.comparison.contests import make_task
from rkice.study.beyond.comparison.gaps import summarise
from rkice.study.beyond.comparison.generated import GENERATORS, MIN_LENGTH
from tests.paths import FLOW_SHOPS

ORDERS = np.array(list(permutations(range(5))))


@pytest.mark.parametrize("kind", GENERATORS)
def test_a_name_gives_one_problem_with_positive_costs(kind):
    one, other = (make_task(name, FLOW_SHOPS) for name in (f"{kind}-5", f"{kind.upper()}-5"))
    assert one.cost(ORDERS).tolist() == other.cost(ORDERS).tolist()
    assert len(set(one.cost(ORDERS))) > 5
    smallest = make_task(f"{kind}-{MIN_LENGTH}", FLOW_SHOPS)
    assert smallest.cost(np.array(list(permutations(range(MIN_LENGTH))))).min() > 0
    with pytest.raises(ValueError, match="use 3 to 1000 items"):
        make_task(f"{kind}-2", FLOW_SHOPS)


def test_a_tour_has_no_start_and_no_direction():
    cost = make_task("tour-5", FLOW_SHOPS).cost
    assert cost(ORDERS).tolist() == cost(np.roll(ORDERS, 2, axis=1)[:, ::-1]).tolist()


def test_an_ordering_costs_a_sum_over_the_pairs_that_it_inverts():
    places = ORDERS.argsort()
    inverted = [places[:, a] > places[:, b] for a, b in combinations(range(5), 2)]
    design = np.column_stack([*inverted, np.ones(len(ORDERS))])
    costs = make_task("ordering-5", FLOW_SHOPS).cost(ORDERS)
    assert np.allclose(design @ np.linalg.lstsq(design, costs)[0], costs)


def test_without_a_best_known_cost_the_gap_is_to_the_lowest_of_any_run():
    rows = pd.DataFrame(
        {"task": "tour-5", "algorithm": list("aabb"), "cost": [200, 220, 300, 300]}
    ).assign(evaluations=9, best_known=None, seconds=0)
    table = summarise(rows)
    assert (table.gap.round(6).tolist(), table.runs_at_best_known.tolist()) == ([5, 50], [1, 0])
