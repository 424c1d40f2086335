"""Each claim's test, on made-up data where the truth is known."""

from fnmatch import fnmatch

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rkice.study.analysis.claims import CLAIMS
from rkice.study.analysis.effects import Evidence
from rkice.study.analysis.statistics import Estimate
from rkice.study.analysis.verdicts import (
    INCONCLUSIVE,
    NOT_REPRODUCED,
    NOT_TESTED,
    PARTLY,
    REPRODUCED,
    Part,
    judge,
)
from tests.study.analysis.made_up import cell, power_laws, successes


def world(pattern="", slope=0.0, factor=1.0, noise=0.03):
    """All variants alike, but that those matching `pattern` get an extra slope and factor."""

    def cost(variant, length):
        return length**2 * (factor * (length / 25) ** slope if fnmatch(variant, pattern) else 1)

    return power_laws(cost, noise=noise)


def unrescaled(factor):
    return successes(
        30, lambda name: 1000 * factor ** (name.endswith("0.0") * (1 + len(name) / 99))
    )


def verdict(number, cells):
    return CLAIMS[number].verdict(Evidence.of(cells))


def steep_at_heavy_rescaling():
    return power_laws(lambda name, n: 1.2**n if name.endswith("0.5") else n**2)


def leading_early(family):
    """This family's cost is flat up to length 20, and then grows as that of the others."""
    return power_laws(lambda name, n: (max(n, 20) if name.startswith(family) else n) ** 2)


def failing_on_6_blocks(solved_10_runs=0):
    cells = successes(30)
    cells.loc[cells.blocks == 6, ["solved", "solved_runs", "solved_10_runs"]] = (
        0,
        15,
        solved_10_runs,
    )
    return cells


def with_probe(solved_runs, runs=3, cut=0):
    """N solves the usual lengths, and these are its runs at length 100."""
    probe = cell("decomposable", 20, 100, "N-S-BIC-0.5", 100000, solved_runs)
    probe |= {"probe": 1, "in_fig1": 0, "runs": runs, "runs_at_generation_limit": cut}
    return pd.concat([successes(30), pd.DataFrame([probe])], ignore_index=True)


def half_solved():
    cells = successes(30)
    cells.loc[cells.index[::2], ["solved", "solved_runs", "solved_10_runs"]] = 0, 15, 0
    return cells


# For each claim, data that give each of these words. None where no data can.
WORDS = REPRODUCED, PARTLY, INCONCLUSIVE, NOT_REPRODUCED
SHAPES = [
    world,
    steep_at_heavy_rescaling,
    lambda: power_laws(lambda _, n: 1.2**n, noise=1),
    lambda: power_laws(lambda _, n: 1.2**n),
]
SOLVING = lambda: successes(30), failing_on_6_blocks, half_solved, lambda: successes(10)
WORLDS = {
    "1": SHAPES,
    "2": [("N-*", 0.5), None, (), ("N-*", -0.5)],
    "3": [("P-SW-AIC-0.0", -0.5), lambda: leading_early("P-SW-AIC"), (), ("PDT-SW-BIC-0.1", -0.5)],
    "4": [("*AIC*", 0, 0.7), None, (), ("*AIC*", 0, 1.4)],
    "5": [("*SWT*", -0.2, 0.8), ("*SWT*", 0, 0.8), (), ("*SWT*", 0, 1.2)],
    "6": [("*-0.5", 1), None, (), ("*-0.5", -0.3)],
    "7": [("*-0.1", 0.1, 1.1), ("*-0.1", 0.5), ("*-0.1", 0.3, 1.5), ("*-0.1", 1, 3)],
    "8": [lambda: successes(0), lambda: with_probe(1), half_solved, lambda: with_probe(30, 30)],
    "9": [("PDT*", 0, 1.3), ("PDT*", 1, 1.3), ("PDT*", 0.3), ("PDT*", 1, 5)],
    "10a": [lambda: unrescaled(10), None, lambda: unrescaled(1), lambda: unrescaled(0.1)],
    "10b": [lambda: successes(29), None, None, half_solved],
    "11a": SOLVING,
    "11b": SOLVING,
    "12": [("P-SWT-AIC-*", -0.5), lambda: leading_early("P-SWT-AIC"), (), ("P-SWT-AIC-*", 0.5)],
    "13a": SHAPES,
}


@pytest.mark.parametrize("number", WORLDS)
def test_each_test_can_give_each_verdict(number):
    for word, made in zip(WORDS, WORLDS[number], strict=True):
        if made is not None:
            assert verdict(number, made() if callable(made) else world(*made)).word == word


def test_the_need_for_rescaling_is_refuted_by_one_solved_search():
    cells = successes(0)
    cells.loc[cells.variant == "P-SW-BIC-0.0", ["solved", "solved_runs"]] = 1, 30
    assert verdict("10b", cells).word == NOT_REPRODUCED


def test_the_verdict_on_the_normal_model_names_its_lengths():
    assert verdict("8", with_probe(1)).why == "holds at length 100; fails at lengths 20 to 25"


@pytest.mark.parametrize("probe", [(3, 3), (1, 3, 2)])
def test_a_few_successes_or_runs_that_were_cut_leave_a_probe_open(probe):
    assert verdict("8", with_probe(*probe)).why.startswith("is too close to call at length 100")


def test_the_verdict_on_default_tables_tells_the_two_counts_of_runs_apart():
    parts = verdict("11b", failing_on_6_blocks(solved_10_runs=1)).parts
    assert [(part.label[-7:], part.status) for part in parts[1:]] == [
        ("30 runs", "fails"),
        ("10 runs", "holds"),
    ]


def test_a_family_that_goes_against_the_pooled_effect_is_named():
    claim, seen, even = CLAIMS["7"], Evidence.of(world("N-*-0.1", 0.6)), Evidence.of(world())
    ((family, part),) = claim.exceptions(seen, claim.verdict(seen))
    assert claim.verdict(seen).word == REPRODUCED
    assert (family, part.label, part.estimate.value) == ("N-S-BIC", "in slope", pytest.approx(0.6))
    assert not list(claim.exceptions(even, claim.verdict(even)))


@pytest.mark.parametrize(
    ("growth", "word"),
    [
        (lambda n: n + 25, REPRODUCED),
        (lambda n: n**2 + 200, REPRODUCED),
        (lambda n: n**6, REPRODUCED),
        (lambda n: 1.2**n, NOT_REPRODUCED),
        (lambda n: 1.05**n, NOT_REPRODUCED),
    ],
)
def test_polynomials_are_told_from_exponentials(growth, word):
    """Over the replication's own lengths, which end at 30 where p = 0.5."""
    cells = power_laws(lambda _, length: growth(length), noise=0.003)
    assert verdict("1", cells.query("length <= 30 or ~variant.str.endswith('0.5')")).word == word


@pytest.mark.parametrize(
    ("growth", "wrong"),
    [
        (lambda n: n + 25, NOT_REPRODUCED),
        (lambda n: n**2 + 200, NOT_REPRODUCED),
        (lambda n: 1.2**n, REPRODUCED),
    ],
)
def test_the_noise_of_searches_gives_no_wrong_verdict_on_growth(growth, wrong):
    cells, rng = power_laws(lambda _, length: growth(length), noise=0), np.random.default_rng(0)
    for _ in range(4):
        noisy = cells.assign(evaluations=cells.evaluations * rng.lognormal(0, 0.2, len(cells)))
        assert verdict("1", noisy).word != wrong


def test_the_population_size_is_judged_by_itself_and_time_not_at_all():
    cells = world().assign(population=SHAPES[3]().population)
    words = [verdict(number, cells).word for number in ("1", "13a", "13b")]
    assert words == [REPRODUCED, NOT_REPRODUCED, NOT_TESTED]


def test_partly_names_the_parts():
    assert (
        verdict("1", steep_at_heavy_rescaling()).why == "holds at p = 0.0 and 0.1; fails at p = 0.5"
    )


@given(value=st.floats(-5, 5), half=st.floats(0.01, 2))
def test_a_lone_interval_decides_only_if_it_lies_on_one_side(value, half):
    low, high = value - half, value + half
    word = judge([Part("", Estimate(value, low, high), high=0)]).word
    assert word == (REPRODUCED if high < 0 else NOT_REPRODUCED if low > 0 else INCONCLUSIVE)


@pytest.mark.parametrize(
    "change",
    [
        lambda cells: cells[:0],
        lambda cells: cells[cells.variant == "P-SW-AIC-0.1"],
        lambda cells: cells[(cells.length <= 15) & (cells.in_fig1 == 1)].query(
            "variant != 'N-S-BIC-0.5'"
        ),
        lambda cells: cells.assign(tau=0.5),
        lambda cells: cells.assign(runs=3),
        lambda cells: cells.assign(max_population=4000),
    ],
)
def test_runs_that_cannot_bear_a_verdict_get_none(change):
    seen = Evidence.of(change(pd.concat([world(), successes(30)], ignore_index=True)))
    assert {claim.verdict(seen).word for claim in CLAIMS.values()} == {NOT_TESTED}


def test_failures_of_default_tables_do_not_count_against_frequency_tables():
    cells = successes(30)
    cells.loc[cells.variant.str.startswith("PDT"), ["solved", "solved_runs", "solved_10_runs"]] = 0
    assert [verdict(number, cells).word for number in ("11a", "11b")] == [
        REPRODUCED,
        NOT_REPRODUCED,
    ]


def test_runs_that_our_generation_limit_cut_are_no_evidence_of_failure():
    cells = [successes(10).assign(runs_at_generation_limit=cut) for cut in (2, 20)]
    assert [verdict("8", one).word for one in cells] == [REPRODUCED, INCONCLUSIVE]
    assert [verdict("11a", one).word for one in cells] == [NOT_REPRODUCED, INCONCLUSIVE]
