import threading
from dataclasses import asdict, replace
from functools import partial
from itertools import pairwise
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rkice.core.problems import Problem
from rkice.core.runs import Setup, execute
from rkice.core.variant import Variant
from rkice.population_sizes import grid
from rkice.records import differences
from rkice.study.experiment import cells
from rkice.study.experiment.cells import in_threads
from rkice.study.experiment.measurements import load_measurements
from rkice.study.experiment.sizing import Cell, measure
from rkice.study.pipeline import scheduling


def search(solves, published=None):
    cell = Cell("overlapping", 3, "P-SW-AIC-0.1", 5, 0, 10, "default", 100, 200, published)

    def source(setup, numbers, stop_at_optimum):
        return (SimpleNamespace(solved=solves(setup.population, number)) for number in numbers)

    (found,) = measure(cell, source)
    return found.reported, {size: len(runs) for size, runs in found.tried.items()}


@given(lowest=st.integers(10, 1000), highest=st.integers(1000, 10**6))
def test_the_grid_rises_by_at_most_a_fifth_to_the_largest_size(lowest, highest):
    sizes = grid(lowest, highest)
    assert lowest <= sizes[0] <= 1.2 * lowest
    assert sizes[-1] == highest
    assert all(small < large and 5 * large <= 6 * small for small, large in pairwise(sizes))


def test_the_first_size_that_solves_all_runs_is_minimal_even_if_larger_ones_fail():
    reported, tried = search(lambda size, number: size == 140 or number < 2)
    assert (reported, tried) == ({"minimal": 140}, {100: 3, 120: 3, 140: 5})


def test_an_unsolved_cell_reports_all_runs_at_the_largest_size():
    reported, tried = search(lambda *_: False)
    assert (reported["minimal"], tried[190], tried[200]) == (200, 1, 5)


def test_the_published_size_gets_all_runs_and_counts_only_if_it_is_on_the_grid():
    assert search(lambda size, _: size >= 120, 120)[0] == {"minimal": 120, "published": 120}
    assert search(lambda size, _: size >= 125, 125)[0] == {"minimal": 140, "published": 125}
    assert search(lambda size, _: size >= 140, 120)[1][120] == 5


def test_threads_change_no_run():
    setup = Setup(Problem("decomposable", 4), Variant.parse("PDT-SWT-BIC-0.1"), 900, 0)
    jobs = [partial(execute, setup, number) for number in range(12)]
    pairs = zip(in_threads(jobs, 1), in_threads(jobs, 4), strict=True)
    assert [differences(*pair) for pair in pairs] == [[]] * 12


def test_a_long_run_holds_up_no_later_one():
    last_has_run = threading.Event()
    jobs = [partial(last_has_run.wait, 30), *[int] * 5, last_has_run.set]
    assert next(in_threads(jobs, 2)) is True


def stored(cell, folder, threads=1):
    cells.run(asdict(cell), threads, folder / "rows.csv")
    return load_measurements(folder / "rows.csv")[cell]


SMALL = Cell("overlapping", 2, "P-SW-AIC-0.1", 8, 0, 100, "late-stop", 30, 2000, searches=3)


def test_searches_share_no_run(tmp_path):
    searches = stored(SMALL, tmp_path)
    seeds = [run.seed for one in searches for runs in one.tried.values() for run in runs]
    assert len(set(seeds)) == len(seeds)
    assert [one.tried[one.reported["minimal"]][0].run for one in searches] == [0, 8, 16]


def test_only_an_unsolved_search_makes_further_runs_and_they_change_no_other(tmp_path):
    hopeless = replace(SMALL, max_population=30, converge="reported")
    plain, searches = (stored(replace(hopeless, further_runs=n), tmp_path) for n in (0, 2))
    assert [[run.run for run in one.further] for one in searches] == [[24, 25], [26, 27], [28, 29]]
    for one, other in zip(plain, searches, strict=True):
        assert not any(map(differences, one.runs, other.runs))
    assert [one.further for one in stored(replace(SMALL, further_runs=2), tmp_path)] == [[]] * 3


@pytest.mark.parametrize(("room", "threads"), [(10**8, 1), (10**8, 3), (0, 1)])
def test_stopping_unreported_runs_at_the_optimum_changes_nothing_reported(
    room, threads, tmp_path, monkeypatch
):
    monkeypatch.setattr(cells, "WAITING_BYTES", room)
    thrifty = stored(replace(SMALL, converge="reported"), tmp_path, threads)
    saved = 0
    for short, full in zip(thrifty, stored(SMALL, tmp_path), strict=True):
        assert short.reported == full.reported
        for size, runs in full.tried.items():
            for run, whole in zip(short.tried[size], runs, strict=True):
                assert run.evaluations_to_optimum == whole.evaluations_to_optimum
                assert not (size == full.reported["minimal"] and differences(run, whole))
                saved += whole.evaluations - run.evaluations
    assert saved > 0


def test_long_cells_get_threads_within_a_gigabyte_and_room_for_snakemake():
    long, short = (
        Cell("overlapping", blocks, "PDT-SW-BIC-0.0", 30, 0, 1000, "default", 100, 100_000, n)
        for blocks, n in ((6, 100_000), (3, 1500))
    )
    assert [scheduling.threads(long, cores) for cores in (1, 2, 32)] == [1, 1, 8]
    assert scheduling.threads(short, 32) == 1
    assert 700 < scheduling.megabytes(short, 1) < scheduling.megabytes(long, 8) <= 1450
