from fnmatch import fnmatch

import numpy as np
import pytest

from rkice.study.analysis.claims import CONTRADICTED, INCONCLUSIVE, SUPPORTED, TESTS, Evidence
from tests.study.analysis.made_up import power_laws, successes


def world(pattern="", slope=0.0, factor=1.0, noise=0.03):
    """All variants alike, but that those matching `pattern` get an extra slope and factor."""

    def cost(variant, length):
        return length**2 * (factor * (length / 30) ** slope if fnmatch(variant, pattern) else 1)

    return power_laws(cost, noise=noise)


def rising_with_p(step):
    return power_laws(lambda name, n: n ** (2 + step * ["0.0", "0.1", "0.5"].index(name[-3:])))


def verdict(number, cells):
    return TESTS[number](Evidence.of(cells)).verdict


# For each claim: data that must support it, contradict it, and leave it open.
SHAPES = world(), power_laws(lambda _, length: np.exp(length / 10)), world(noise=3)
WORLDS = {
    "1": SHAPES,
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
    "13a": [SHAPES[1].assign(population=cells.population) for cells in SHAPES],
    "13b": [SHAPES[0].assign(seconds=cells.seconds) for cells in SHAPES],
}


@pytest.mark.parametrize("number", TESTS)
def test_each_test_can_give_each_verdict(number):
    verdicts = [verdict(number, cells) for cells in WORLDS[number]]
    assert verdicts == [SUPPORTED, CONTRADICTED, INCONCLUSIVE]


def test_no_data_is_inconclusive():
    assert {verdict(number, world().iloc[:0]) for number in TESTS} == {INCONCLUSIVE}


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


def test_exactly_half_is_not_over_half():
    def cost(variant, length):
        return length**2 if variant.startswith(("N", "PDT")) else np.exp(length / 10)

    found = TESTS["1"](Evidence.of(power_laws(cost, noise=0.003)))
    assert (found.estimates["share"], found.verdict) == ((0.5, 0.5, 0.5), CONTRADICTED)


@pytest.mark.parametrize(("solved", "expected"), [(358, CONTRADICTED), (364, INCONCLUSIVE)])
def test_further_runs_narrow_a_success_rate_and_the_cells_share_the_risk(solved, expected):
    """390 of 450 is below 90% at the 95% level, but not with the allowance for 8 cells."""
    cells = successes(30)
    own = (cells.variant == "PDT-SW-BIC-0.1") & (cells.length == 19)
    cells.loc[own, ["solved", "solved_runs", "further_runs", "further_solved"]] = 0, 26, 420, solved
    assert verdict("11b", cells) == expected


def test_runs_that_our_generation_limit_cut_are_no_evidence_of_failure():
    cells = successes(10)
    verdicts = [verdict("8", cells.assign(runs_at_generation_limit=cut)) for cut in (2, 18)]
    assert verdicts == [SUPPORTED, INCONCLUSIVE]
