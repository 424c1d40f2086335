"""The config's `overlap` and `hierarchy` entries."""

import pytest

from rkice.study.pipeline.config import read_yaml, resolve
from rkice.study.pipeline.plan import Plan
from tests.paths import ROOT

PAPER = read_yaml(ROOT / "config/config.yaml")
ENTRY = {"blocks": [9], "variants": ["b-j-aic-0"], "searches": 2}


def jobs(config):
    plan = Plan(resolve(config))
    return {name: list(plan.jobs(name).values()) for name in ("overlap", "hierarchy")}


@pytest.mark.parametrize(
    ("own", "expected"),
    [
        ({}, (20, 100, 5000)),
        ({"runs": 5, "min_population": 200, "max_population": 300}, (5, 200, 300)),
        ({"runs": 50, "min_population": 10, "max_population": 9000}, (20, 100, 5000)),
        ({"min_population": 9000}, (20, 5000, 5000)),
    ],
)
def test_an_entry_can_only_narrow_the_top_level(own, expected):
    top = {"runs": 20, "min_population": 100, "max_population": 5000}
    (cell,) = jobs(PAPER | top | {"hierarchy": [ENTRY | own]})["hierarchy"]
    assert (cell.runs, cell.min_population, cell.max_population) == expected
    assert (cell.problem, cell.variant, cell.reading) == ("hierarchical", "B-J-AIC-0.0", "default")


@pytest.mark.parametrize(("own", "expected"), [(50, 50), (5000, 1000)])
def test_an_entry_can_only_lower_the_generation_limit(own, expected):
    config = PAPER | {"max_generations": 1000, "hierarchy": [ENTRY | {"max_generations": own}]}
    assert jobs(config)["hierarchy"][0].max_generations == expected


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        (
            [ENTRY, ENTRY | {"searches": 1}],
            "hierarchy: B-J-AIC-0.0 has 9 hierarchical blocks twice",
        ),
        ([ENTRY | {"blocks": [10]}], "no size of 10 blocks"),
        ([ENTRY | {"max_population": 3}], "population 3 is too small"),
    ],
)
def test_a_wrong_entry_is_refused(entries, message):
    with pytest.raises(ValueError, match=message):
        jobs(PAPER | {"hierarchy": entries})


def test_a_config_without_these_keys_gets_a_small_study_of_each():
    planned = jobs({key: PAPER[key] for key in PAPER.keys() - {"overlap", "hierarchy"}})
    assert [len(planned[name]) for name in ("overlap", "hierarchy")] == [2, 2]
