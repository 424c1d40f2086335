from fnmatch import fnmatch

import numpy as np
import pytest

from rkice.study.analysis.claims import (
    CONTRADICTED,
    INCONCLUSIVE,
    ON_SCALING,
    ON_SOLVING,
    SUPPORTED,
    judge,
    judge_by_rate,
    resting_on_n,
)
from rkice.study.analysis.points import pool
from tests.study.analysis.made_up import power_laws, successes


def world(pattern="", slope=0.0, factor=1.0, noise=0.03):
    """All variants alike, but that those matching `pattern` get an extra slope and factor."""

    def cost(variant, length):
        return length**2 * (factor * (length / 30) ** slope if fnmatch(variant, pattern) else 1)

    return power_laws(cost, noise=noise)


def rising_with_p(step):
    return power_laws(lambda name, n: n ** (2 + step * ["0.0", "0.1", "0.5"].index(name[-3:])))


def verdict(number, cells):
    found = ON_SCALING[number](pool(cells)) if number in ON_SCALING else ON_SOLVING[number](cells)
    return found.verdict


# For each claim: data that must support it, contradict it, and leave it open.
WORLDS = {
    "1": (world(), power_laws(lambda _, length: np.exp(length / 10)), world(noise=3)),
    "2": (world("N-*", 0.5), world("N-*", -0.5), world()),
    "3": (world("P-SW-AIC-*", -0.5), world("PDT-SW-*", -0.5), world("N-*", 0.5)),
    "4": (world("*AIC*", factor=0.7), world("*AIC*", factor=1.4), world()),
    "5": (world("*SWT*", factor=0.8), world("*SWT*", 0.5), world("*SWT*", 0.5, 0.5)),
    "6": (rising_with_p(0.3), rising_with_p(-0.3), world("*-0.5", 1)),
    "7": (world("*-0.1", 0.1, 1.1), world("*-0.1", factor=3), world("*-0.1", 0.3)),
    "8": (successes(0), successes(30), successes(29)),
    "9": (world("PDT*", factor=1.3), world("PDT*", 1, 1.3), world()),
    "10a": (successes(10), successes(30), successes(28)),
    "10b": (successes(10), successes(30), successes(28)),
    "11a": (successes(30), successes(10), successes(29)),
    "11b": (successes(30), successes(10), successes(29)),
    "12": (world("P-SWT-AIC-*", -0.5), world("P-SWT-AIC-*", 0.5), world()),
}


@pytest.mark.parametrize("number", ON_SCALING | ON_SOLVING)
def test_each_test_can_give_each_verdict(number):
    verdicts = [verdict(number, cells) for cells in WORLDS[number]]
    assert verdicts == [SUPPORTED, CONTRADICTED, INCONCLUSIVE]


def test_no_data_is_inconclusive():
    assert {found.verdict for found in judge(world().iloc[:0]).values()} == {INCONCLUSIVE}


def test_a_difference_inside_the_noise_is_inconclusive():
    assert verdict("2", world("N-*", 0.1, noise=0.01)) == SUPPORTED
    assert verdict("2", world("N-*", 0.1, noise=0.5)) == INCONCLUSIVE


def test_the_two_sizes_of_the_overlapping_problem_are_judged_apart():
    cells = successes(0)
    cells.loc[cells.blocks == 3, "solved"] = 1
    assert [verdict(number, cells) for number in ("10a", "10b")] == [CONTRADICTED, SUPPORTED]


def test_failures_of_default_tables_do_not_count_against_frequency_tables():
    cells = successes(30)
    cells.loc[cells.variant.str.startswith("PDT"), ["solved", "solved_runs"]] = 0
    assert [verdict(number, cells) for number in ("11a", "11b")] == [SUPPORTED, CONTRADICTED]


def test_a_verdict_rests_on_n_if_it_would_not_stand_without_it():
    cells = successes(0)
    cells.loc[(cells.blocks == 3) & (cells.variant == "P-SW-AIC-0.0"), "solved"] = 1
    assert resting_on_n(cells, judge(cells)) == {"2", "8", "10b"}


def test_exactly_half_is_not_over_half():
    def cost(variant, length):
        return length**2 if variant.startswith(("N", "PDT")) else np.exp(length / 10)

    found = ON_SCALING["1"](pool(power_laws(cost, noise=0.003)))
    assert (found.estimates["share"], found.verdict) == ((0.5, 0.5, 0.5), CONTRADICTED)


@pytest.mark.parametrize(("solved", "expected"), [(358, CONTRADICTED), (364, INCONCLUSIVE)])
def test_further_runs_narrow_a_success_rate_and_the_cells_share_the_risk(solved, expected):
    """390 of 450 is below 90% at the 95% level, but not with the allowance for 8 cells."""
    cells = successes(30)
    own = (cells.variant == "PDT-SW-BIC-0.1") & (cells.length == 19)
    cells.loc[own, ["solved", "solved_runs", "further_runs", "further_solved"]] = 0, 26, 420, solved
    assert verdict("11b", cells) == expected


def test_opposite_effects_cancel_in_the_verdict_and_show_by_rate():
    slopes = {"P-SW-AIC-0.0": 1.8, "P-SW-AIC-0.1": 1.8, "P-SW-AIC-0.5": 2.4}
    cells = power_laws(lambda variant, length: length ** slopes.get(variant, 2))
    light, heavy = judge_by_rate(cells)["3"].values()
    assert (verdict("3", cells), light.verdict, heavy.verdict) == (
        INCONCLUSIVE,
        SUPPORTED,
        CONTRADICTED,
    )
    gaps = [found.estimates["P-SW-BIC"].value for found in (light, heavy)]
    assert gaps == pytest.approx([-0.2, 0.4])
