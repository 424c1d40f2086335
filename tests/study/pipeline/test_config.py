import json
from dataclasses import replace

import pytest

from rkice.study.pipeline.config import read_yaml, refuse_misread, resolve
from rkice.study.pipeline.plan import Plan, folders
from rkice.study.pipeline.studies import BY_DATA
from rkice.study.replication.study import lengths_note
from tests.paths import ROOT

PAPER = read_yaml(ROOT / "config/config.yaml")


def plan(**changes):
    """With the faults of the studies that it lists."""
    planned = Plan(resolve(PAPER | changes))
    for target in planned.config["studies"]:
        planned.studies(target)
    return planned


def jobs(data, **changes):
    return list(plan(**changes).jobs(data).values())


@pytest.mark.parametrize(
    "changes",
    [
        {"max_population": "1e5"},
        {"max_population": "100_000"},
        {"max_population": 100000.0},
        {"lengths": [str(length) for length in reversed(PAPER["lengths"])]},
        {"variants": [name.lower().replace("-0.0", "-0") for name in PAPER["variants"]]},
        {"studies": "beyond"},
    ],
)
def test_other_spellings_are_still_the_papers_config(changes):
    assert folders(plan(**changes).config, plan().config) == ("results/paper", "figures")


@pytest.mark.parametrize("changes", [{"runs": 29}, {"seed": 1}, {"name": "mine"}])
def test_any_other_config_keeps_out_of_figures_and_the_papers_results(changes):
    work, figures = folders(plan(**changes).config, plan().config)
    assert work != "results/paper"
    assert figures == f"{work}/figures"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"max_populaton": 5}, "unknown key 'max_populaton'; did you mean 'max_population'"),
        ({"adaptive": {"serches": 1}}, "adaptive: unknown key 'serches'; did you mean 'searches'"),
        (
            {"lengths": [15, 22]},
            "lengths: the decomposable problem with blocks of 5 has no length 22: the nearest are",
        ),
        ({"kappa": 6}, "unknown key 'kappa'; did you mean 'block_size'"),
        ({"block_size": 6}, "block_size: 6 is not allowed: use a size for each problem, such as"),
        ({"block_size": {"overlaping": 5}}, "block_size: unknown problem 'overlaping': use deco"),
        ({"block_size": {"overlapping": 9}}, "for the overlapping problem: use 3 to 7"),
        ({"tau": 30}, "tau: tau 30.0 is out of range: use a number above 0 and below 1"),
        ({"tau": "a third"}, "tau: 'a third' is not a number"),
        ({"tau": 0.01}, "min_population: population 100 is too small"),
        ({"xi": -1}, "use a number from 0 to 1"),
        ({"max_factor_size": 13}, "use 1 to 12"),
        ({"scaling_problem": "tours"}, "scaling_problem: unknown problem 'tours': use deco"),
        (
            {"block_size": {"decomposable": 6}, "lengths": [12], "studies": ["long"]},
            "long.lengths: the decomposable problem with blocks of 6 has no length",
        ),
        ({"lengths": [15, "15"]}, "lengths: 15 is listed twice"),
        ({"lengths": [2000], "length_limits": []}, "lengths: length 2000 is out of range"),
        ({"lengths": [], "blocks": []}, "selects no cell"),
        (
            {"variants": ["P-SW-AIC-0.5"], "lengths": [40, 50]},
            "stops P-SW-AIC-0.5 at 30",
        ),
        ({"length_limits": [{"variants": "P-SW-AIC", "max_length": 9}]}, "matches no variant"),
        ({"extra_searches": [{"variants": "*-0,5", "lengths": 10, "factor": 2}]}, "matches no"),
        ({"extra_searches": [{"lengths": [10]}]}, "extra_searches: the key 'factor' is missing"),
        ({"long": {"lengths": [75], "searches": 1}}, "long: the key 'length_limits' is missing"),
        ({"runs": 0}, "runs: 0 is not allowed: use a whole number from 1 up to 10000"),
        ({"runs": True}, "runs: True is not allowed: use a whole number"),
        ({"runs": None}, "runs: an empty value is not allowed"),
        ({"max_population": 5}, "max_population: population 5 is too small"),
        ({"min_population": 5}, "min_population: population 5 is too small"),
        ({"max_population": "1e13"}, f"max_population: population {10**13} is over the limit of"),
        ({"variants": ["P-SW-AIC-0", "p-sw-aic-0.0"]}, "P-SW-AIC-0.0 is listed twice"),
        ({"variants": ["P-XW-AIC-0"]}, "unknown variant 'P-XW-AIC-0'"),
        ({"name": "../figures"}, "name: '../figures' is not allowed"),
        ({"studies": ["all"]}, "studies: 'all' is not allowed: use one of replication, "),
        ({"variants": []}, "variants: [] is not allowed: use a list of 1 or more items"),
        ({"overlap": [PAPER["overlap"][0] | {"problem": "x"}]}, "overlap.problem: unknown problem"),
        ({"comparison": 3}, "comparison: 3 is not allowed: use a mapping with the keys problems"),
        ({"sensitivity": [{"reading": "x", "variants": "*", "runs": 1}]}, "reading: unknown"),
        ({"comparison": PAPER["comparison"] | {"problems": ["ta999"]}}, "unknown problem 'ta999'"),
        ({"comparison": PAPER["comparison"] | {"algorithms": ["ox-2"]}}, "ox-2: use a population"),
    ],
)
def test_an_impossible_value_gets_one_line(changes, message):
    with pytest.raises(ValueError, match=r"\A.*\Z") as error:
        plan(**{"studies": ["replication", "sensitivity", "beyond"]} | changes)
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("runs: 3\nseed: 1\nruns: 4\n", "line 3: runs is set twice"),
        ("sensitivity:\n- {runs: 3, runs: 4}\n", "line 2: runs is set twice"),
        ("lengths: [010]\n", "line 1: 010 is ambiguous"),
        ("max_population: 100.000\n", "line 1: 100.000 is ambiguous"),
        ("seed: 0x10\n", "line 1: 0x10 is ambiguous"),
        ("seed: 20:02\n", "line 1: 20:02 is ambiguous"),
        ("name: 1.10\n", "line 1: 1.10 would not be read as that name"),
        ("name: no\n", "line 1: no would not be read as that name"),
        ("runs: 3\nseed: [1\n", "is not valid YAML: while parsing a flow sequence at line 2"),
        ("runs = 3\n", "must hold lines like"),
    ],
)
def test_a_file_that_would_be_misread_is_refused(tmp_path, text, message):
    (tmp_path / "typed.yaml").write_text(text)
    with pytest.raises(ValueError, match=message):
        read_yaml(tmp_path / "typed.yaml")


@pytest.mark.parametrize(
    "entry", ["runs=30.000", "lengths=[10, 1.000]", "name=2026_12", "name=1e3", "long={a: 1, a: 2}"]
)
def test_an_entry_of_the_command_line_that_would_be_misread_is_refused(entry):
    refuse_misread([], ["runs=1e3", "name=2026-12-24", "tau=0.500", "seed=0", "variants=*"])
    with pytest.raises(ValueError, match=f"^--config {entry.partition('=')[0]}: "):
        refuse_misread([], [entry])


@pytest.mark.parametrize("typed", ["P-SW-AIC-0", "p-*-0.00", "*-.0", " P-SW-AIC-0.0 "])
def test_a_patterns_rate_may_be_written_any_way(typed):
    changes = {"variants": ["P-SW-AIC-0.0", "P-SW-AIC-0.1"], "lengths": [10], "blocks": []}
    planned = plan(**changes, length_limits=[{"variants": typed, "max_length": 5}])
    assert [cell.variant for cell in planned.jobs("runs").values()] == ["P-SW-AIC-0.1"]
    assert "stops P-SW-AIC-0.0 at 5" in lengths_note(planned.config)


def test_the_least_population_follows_tau():
    cells = jobs("runs", tau=0.5, min_population=4, past_the_limits=[])
    assert {cell.min_population for cell in cells} == {4}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac-roman"])
def test_other_encodings_and_tabs_read_the_same(tmp_path, encoding):
    typed = "# Zoë’s\r\n" + (ROOT / "config/config.yaml").read_text().replace("\n  ", "\n\t")
    for text in (typed, json.dumps(PAPER, indent="\t")):
        (tmp_path / "saved").write_bytes(text.encode(encoding))
        assert read_yaml(tmp_path / "saved") == PAPER


def test_the_papers_config_measures_all_36_published_cells():
    assert sum(cell.published_population is not None for cell in jobs("runs")) == 36


def test_the_extended_config_goes_further():
    cells = jobs("runs", **read_yaml(ROOT / "config/extended.yaml"))
    assert set(cells) > set(jobs("runs"))


def lengths_by_variant(cells):
    decomposable = [cell for cell in cells if cell.problem == "decomposable"]
    return {
        name: tuple(5 * cell.blocks for cell in decomposable if cell.variant == name)
        for name in PAPER["variants"]
    }


def test_variants_that_are_compared_share_their_lengths():
    lengths = lengths_by_variant(jobs("runs", past_the_limits=[]))
    (light,) = {own for name, own in lengths.items() if not name.endswith("0.5")}
    (heavy,) = {own for name, own in lengths.items() if name.endswith("0.5")}
    assert (len(light), light[-1], light[: len(heavy)]) == (8, 50, heavy)


def test_the_reading_holds_for_the_replication_and_the_long_runs_alone():
    readings = [
        {cell.reading for cell in jobs(data, reading="late-stop")}
        for data in ("runs", "long", "adaptive")
    ]
    assert readings == [{"late-stop"}, {"late-stop"}, {"default"}]


def test_constants_hold_for_the_replication_and_take_it_out_of_the_comparison():
    changes = {"tau": "0.5", "block_size": {"decomposable": 6}, "lengths": [12, 18]}
    cells = jobs("runs", **changes)
    assert {(c.problem, c.length, c.tau, c.published_population) for c in cells} == {
        *(("decomposable", length, 0.5, None) for length in (12, 18)),
        *(("overlapping", length, 0.5, None) for length in (10, 19)),
    }
    for data in ("sensitivity", "adaptive", "overlap", "hierarchy"):
        assert jobs(data, **changes) == jobs(data)


def test_both_figures_can_show_one_problem():
    cells = jobs(
        "runs",
        variants=["P-SW-AIC-0.1"],
        scaling_problem="overlapping",
        lengths=[7, 10],
        searches=3,
        extra_searches=[],
    )
    assert [(cell.blocks, cell.searches) for cell in cells] == [(2, 3), (3, 5), (6, 3)]
    assert [cell.brief_repeats for cell in cells] == [False, False, True]


def test_long_takes_a_variant_past_its_limit_and_repeats_no_cell():
    entry = {"variants": ["N-*-0.5"], "lengths": [10, 45], "max_generations": 50}
    long = {"lengths": [], "length_limits": [], "searches": 3, "past_the_limits": [entry]}
    (cell,) = set(jobs("long", long=long)) - set(jobs("runs"))
    found = (cell.variant, cell.length, cell.searches, cell.min_population, cell.max_generations)
    assert found == ("N-S-BIC-0.5", 45, 1, 100000, 50)
    assert plan(long=long).find("cells/decomposable/9/N-S-BIC-0.5") == cell


@pytest.mark.parametrize(
    "path",
    ["cells/overlapping/three/P-SW-AIC-0.1", "cells/P", "adaptive/1/overlapping/3/P-S-AIC-0"],
)
def test_a_path_that_no_job_makes_is_refused(path):
    with pytest.raises(ValueError, match=f"no job makes {path}.csv"):
        plan().find(path)


def test_searches_follow_the_length():
    planned = plan(
        variants=["P-SW-AIC-0.0"],
        lengths=[10, 20, 75],
        searches=5,
        extra_searches=[
            {"lengths": [10], "factor": 3},
            {"lengths": [10, 20], "variants": ["p-*"], "factor": 2},
            {"lengths": [75], "variants": ["N-*"], "factor": 9},
        ],
        long={"lengths": [75, 100], "length_limits": [], "searches": 3},
    )
    assert [cell.searches for cell in planned.jobs("runs").values()] == [15, 10, 5, 5, 3]
    long = [(cell.length, cell.searches) for cell in planned.jobs("long").values()]
    assert long == [(10, 15), (20, 10), (75, 5), (100, 3)]


def test_further_runs_go_to_the_named_overlapping_cells_alone():
    cells = jobs("runs", further_runs=[{"blocks": [6], "variants": ["P-SW-AIC-0.1"], "runs": 7}])
    assert [(c.problem, c.blocks, c.variant, c.further_runs) for c in cells if c.further_runs] == [
        ("overlapping", 6, "P-SW-AIC-0.1", 7)
    ]


def test_two_jobs_that_would_share_a_file_are_refused(monkeypatch):
    config = resolve(read_yaml(ROOT / "config/config.yaml"))
    study = BY_DATA["default_reading"]
    cell = next(iter(study.plan(config)))
    monkeypatch.setattr(study, "plan", lambda _: [cell, replace(cell, tau=0.5)])
    with pytest.raises(ValueError, match="both write default_reading/2002/decomposable/2/N-S-BIC"):
        Plan(config).jobs("default_reading")
