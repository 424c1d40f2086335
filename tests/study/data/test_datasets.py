import shutil
from dataclasses import asdict, replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rkice.core.runs import Run, replay
from rkice.records import differences
from rkice.study.analysis import summaries
from rkice.study.analysis.frames import departures
from rkice.study.data import datasets
from rkice.study.experiment import cells
from rkice.study.experiment.measurements import load_measurements
from rkice.study.experiment.sizing import Cell
from rkice.study.verification import rerun, sample, table_faults
from tests.paths import FIGURES, ROOT

CELL = Cell("overlapping", 2, "P-SW-AIC-0.1", 3, 0, 100, "default", 100, 2000)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("stored") / "runs.csv"
    cells.run(asdict(CELL), 1, path)
    return path


def rewritten(original, change, encoding="utf-8"):
    path = original.with_name("changed.csv")
    path.write_bytes(change(original.read_text()).encode(encoding))
    shutil.copy(original.with_suffix(".json"), path.with_suffix(".json"))
    return path


def with_semicolons(text):
    return text.replace(",", ";").replace(";0.", ";0,")


def sorted_backwards(text):
    header, *rows = text.splitlines()
    return "\n".join([header, *reversed(rows)])


@pytest.mark.parametrize(
    ("change", "encoding"),
    [
        (lambda text: text.replace("\n", "\r\n"), "utf-8-sig"),
        (lambda text: text.replace(",", "\t"), "utf-16"),
        (lambda text: text.replace("\n", ",,\n") + ",,,\n\n", "utf-8"),
        (lambda text: text.replace(",100,", ",1.00E+02,"), "utf-8"),
        (with_semicolons, "utf-8"),
        (lambda text: f'Läufe, "neu; März\n\n{text}\nTotal,,,1200\nSaved by Zoë\n', "cp1252"),
        (lambda text: f"sep=;\n実行\n{with_semicolons(text)};;Sum;12\n", "cp932"),
        (lambda text: text + text.partition("\n")[0], "utf-32"),
        (lambda text: text.replace("\n", "\r"), "utf-16-be"),
        (sorted_backwards, "utf-8"),
    ],
)
def test_a_file_that_a_spreadsheet_saved_reads_the_same(original, change, encoding):
    assert load_measurements(rewritten(original, change, encoding)) == load_measurements(original)


@given(share=st.floats(0, 1))
def test_a_file_cut_anywhere_is_an_error(original, share):
    path = rewritten(original, lambda text: text[: int(share * (len(text) - 2))])
    with pytest.raises(ValueError, match=r"changed\.csv"):
        load_measurements(path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seed,", "sead,", "no column 'seed'"),
        (",100,0,", ",100,zero,", "line 2, column run: 'zero' is not a whole number"),
        (",100,0,", ",100,0,1", "line 2: column seed is"),
        (",100,0,", ",1.000,0,", "thousands separator"),
        ("converged", "convergéd", "line 2, column stop_reason: 'convergéd' is not a name"),
        ("problem,", "PK\3\4\0", "is not plain text"),
        ("converged", "generation_limit", "line 2: column stop_reason"),
        (",100,default", ",101,default", "lacks run 0 of P-SW-AIC-0.1 at population 100"),
    ],
)
def test_damage_is_named(original, old, new, message):
    with pytest.raises(ValueError, match=message):
        load_measurements(rewritten(original, lambda text: text.replace(old, new, 1)))


def test_a_later_format_is_refused(original):
    path = rewritten(original, str)
    manifest = path.with_suffix(".json")
    manifest.write_text(manifest.read_text().replace('"format_version": ', '"format_version": 9'))
    with pytest.raises(ValueError, match="has format 9"):
        load_measurements(path)


def test_format_1_opens_whole_and_replays():
    path = ROOT / "tests/study/data/format_1/runs.csv"
    ((measurement,),) = load_measurements(path).values()
    assert sum(map(len, measurement.tried.values())) == len(path.read_text().splitlines()) - 1
    assert set(map(len, rerun(path, 1, 1))) == {0}


def test_other_constants_are_stored_with_the_rows_and_named_as_departures(tmp_path):
    cell = replace(CELL, tau=0.45, block_size=3)
    cells.run(asdict(cell), 1, tmp_path / "runs.csv")
    ((search,),) = load_measurements(tmp_path / "runs.csv").values()
    assert all(r.evaluations == 100 + 55 * r.generations for r in search.tried[100])
    assert not differences(search.runs[-1], replay(search.runs[-1]))
    summaries.write(*(tmp_path / f"{name}.csv" for name in ("runs", "cells", "sizes")))
    assert departures(pd.read_csv(tmp_path / "cells.csv")) == [
        "`tau` is 0.45, and the paper's is 0.3",
        "the overlapping problem has a `block_size` of 3, and the paper's is 4",
    ]


def test_prediction_runs_are_new_runs_that_no_table_of_ours_counts(tmp_path):
    cell = replace(CELL, published_population=150, searches=2, further_runs=1, prediction_runs=7)
    cells.run(asdict(cell), 1, tmp_path / "runs.csv")
    ((first, second),) = load_measurements(tmp_path / "runs.csv").values()
    assert ([run.run for run in first.predicting], second.predicting) == ([8, 9, 10, 11], [])
    assert set(summaries.summarise({cell: [first, second]}).runs) == {3}


def test_a_part_made_with_other_settings_is_not_merged(original, tmp_path):
    part = datasets.Part(original, [], datasets.load_manifest(original))
    with pytest.raises(ValueError, match=f"made with runs = {CELL.runs}, where the config has 99"):
        datasets.merge([part], [asdict(CELL) | {"runs": 99}], Run, {}, tmp_path / "runs.csv")


def test_the_verified_sample_covers_each_model_problem_and_rate_however_short():
    runs, _ = datasets.load(FIGURES / "data/runs.csv", Run)
    chosen = [runs[line] for line in sample(runs, seconds=0)]
    assert len({(run.problem, run.variant.split("-")[0], run.variant[-3:]) for run in chosen}) == 18


def test_a_changed_table_is_named_by_line_and_column(tmp_path):
    (tmp_path / "stored.csv").write_text("n,subs\n10,3\n20,4\n")
    (tmp_path / "rebuilt.csv").write_text("n,subs\n10,3\n20,5\n")
    (fault,) = table_faults(tmp_path / "stored.csv", tmp_path / "rebuilt.csv")
    assert fault.endswith("stored.csv, line 3: column subs is '4' but the runs give '5'")
