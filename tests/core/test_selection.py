import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rkice.core.selection import best_of, keep, selection_size


@pytest.mark.parametrize(
    ("population", "tau", "size"), [(1000, 0.3, 300), (100, 0.29, 29), (100, 0.57, 57), (9, 0.5, 4)]
)
def test_the_selection_is_the_floor_of_tau_as_written(population, tau, size):
    assert selection_size(population, tau) == size


@given(costs=st.lists(st.integers(0, 3), min_size=2), data=st.data(), last_win=st.booleans())
def test_the_survivors_are_the_start_of_a_sort_that_settles_ties_by_age(costs, data, last_win):
    count = data.draw(st.integers(1, len(costs) - 1))
    ranked = sorted(range(len(costs)), key=lambda i: (costs[i], -i if last_win else i))
    survivors = best_of(np.array(costs, float), count, last_win)
    assert survivors.tolist() == sorted(ranked[:count])

    keys = np.random.default_rng(0).random((2, len(costs)))
    parents = keys[:, :count].copy()
    keep(parents, keys[:, count:].copy(), survivors)
    assert np.array_equal(parents, keys[:, survivors])
