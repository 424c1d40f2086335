import csv
import io
import signal
import subprocess
import sys

import pytest
import yaml

from rkice.cli import main
from rkice.core.problems import Problem
from rkice.core.runs import Setup, execute
from rkice.core.variant import Variant
from rkice.study.report.run_picture import RunPicture
from tests.paths import ROOT

RUN = (
    "run --problem overlapping --blocks 3 --variant p-sw-aic-.1 --population 1e3 --runs 2 --seed 7"
)


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture
def saved(capsys, tmp_path):
    assert main(RUN.split()) == 0
    (tmp_path / "runs.csv").write_text(capsys.readouterr().out)
    return tmp_path / "runs.csv"


def test_run_prints_a_row_per_run(saved):
    first, second = rows(saved.read_text())
    assert (first["variant"], first["population"], second["run"]) == ("P-SW-AIC-0.1", "1000", "1")
    assert int(first["evaluations"]) == 1000 + 700 * int(first["generations"])
    assert first["seed"] != second["seed"]


@pytest.mark.parametrize(
    ("column", "value"),
    [("tau", "0.5"), ("xi", "0.01"), ("max_factor_size", "2"), ("block_size", "6")],
)
def test_a_changed_constant_changes_the_runs_and_its_rows_replay(column, value, capsys, tmp_path):
    words = [*RUN.split(), "--variant", "PDT-SW-AIC-0.1" if column == "xi" else "P-SW-AIC-0.1"]
    main(words)
    usual = rows(capsys.readouterr().out)
    main([*words, f"--{column.replace('_', '-')}", value])
    (tmp_path / "runs.csv").write_text(printed := capsys.readouterr().out)
    changed = rows(printed)
    assert (changed[0][column], column in usual[0]) == (value, False)
    assert [row["evaluations"] for row in changed] != [row["evaluations"] for row in usual]
    assert main(["replay", str(tmp_path / "runs.csv"), "--line", "3"]) == 0


def test_trace_shows_each_generation_on_standard_error(saved, capsys):
    main(["replay", str(saved), "--line", "2", "--trace"])
    shown = capsys.readouterr()
    (row,) = rows(shown.out)
    lines = [line for line in shown.err.splitlines() if line.startswith("generation")]
    assert len(lines) == int(row["generations"]) + 1
    assert lines[0].endswith("factorization (0)(1)(2)(3)(4)(5)(6)(7)(8)(9)")
    assert "best 3, threshold 3," in lines[-1] or row["solved"] == "0"


def test_replay_names_the_column_that_differs(saved, capsys):
    assert main(["replay", str(saved), "--line", "3"]) == 0
    saved.write_text(saved.read_text().replace("converged", "generation_limit"))
    assert main(["replay", str(saved), "--line", "3"]) == 1
    assert "line 3: column stop_reason is generation_limit but" in capsys.readouterr().err


def test_several_sizes_give_each_sizes_rows_and_its_count_of_successes(saved, capsys):
    main([*RUN.split(), "--population", "10, 1e3,10"])
    shown = capsys.readouterr()
    found = rows(shown.out)
    assert [row["population"] for row in found] == ["10", "10", "1000", "1000"]
    alone = rows(saved.read_text())
    assert [row | {"seconds": 0} for row in found[2:]] == [row | {"seconds": 0} for row in alone]
    for line, own in zip(shown.err.splitlines()[-2:], (found[:2], found[2:]), strict=True):
        assert line.startswith(f"n = {own[0]['population']} ")
        assert f" {sum(int(row['solved']) for row in own)} of 2 " in line


def test_the_plain_ice_gives_the_same_trace_and_notices_a_changed_row(saved, capsys):
    words, traces = ["replay", str(saved), "--line", "2", "--trace"], []
    for more in ([], ["--plain"]):
        assert main(words + more) == 0
        traces.append(capsys.readouterr().err.splitlines()[:-1])
    assert traces[0] == traces[1]
    saved.write_text(saved.read_text().replace("converged", "generation_limit"))
    assert main([*words, "--plain"]) == 1


def test_a_plot_is_written_to_the_named_file_alone(saved):
    assert main(["replay", str(saved), "--line", "2", "--plot", f"{saved.parent}/run.svg"]) == 0
    assert {file.name for file in saved.parent.iterdir()} == {"runs.csv", "run.svg"}
    assert "<svg" in (saved.parent / "run.svg").read_text()


def test_a_plot_without_matplotlib_is_refused_before_the_run(saved, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(SystemExit, match="2"):
        main(["replay", str(saved), "--line", "2", "--plot", f"{saved.parent}/run.png"])
    shown = capsys.readouterr()
    assert (shown.out, "needs matplotlib" in shown.err) == ("", True)


@pytest.mark.parametrize(
    ("problem", "variant", "population"),
    [
        (Problem("decomposable", 3), "P-SW-AIC-0", 2000),
        (Problem("overlapping", 6), "N-S-BIC-0.5", 300),
        (Problem("hierarchical", 3), "B-ADR-AIC-0", 200),
        (Problem("decomposable", 1, 3), "P-S-AIC-0", 7),
    ],
)
def test_the_picture_shows_the_run_to_its_end(problem, variant, population):
    setup = Setup(problem, Variant.parse(variant), population, 0, 40)
    picture = RunPicture(setup)
    run = execute(setup, 0, picture.watch)
    *panels, curves = picture.draw().axes
    best, selection, found = (line.get_ydata() for line in curves.lines)
    assert (len(best), best[-1], found[0]) == (run.generations + 1, run.subs / run.blocks, 0)
    assert len(panels) == 1 + min(run.generations, 11)
    assert run.generations == 0 or panels[-1].get_title().endswith(f" {run.generations}")
    if population == 2000:
        blocks = [[3 * (i // 5 == j // 5) for i in range(15)] for j in range(15)]
        assert [panels[i].images[0].get_array().tolist() for i in (0, -1)] == [blocks, blocks]
        assert (selection[0] < 0.1, selection[-1], found[-1]) == (True, 1, 1)


def test_ctrl_c_gets_one_line():
    words = [sys.executable, "-m", "rkice", *RUN.split(), "--runs", "1e6"]
    with subprocess.Popen(
        words,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background job inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        _, errors = process.communicate()
    assert process.returncode == 130
    assert len([line for line in errors.splitlines() if not line.startswith("run ")]) == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"{RUN} --populaton 5", "unknown option --populaton: did you mean --population?"),
        (f"{RUN} --runs 0", "--runs: must be at least 1, not 0"),
        (f"{RUN} --blocks 2.5", "'2.5' is not a whole number"),
        (f"{RUN} --blocks 1e999999999", "is too large"),
        (f"{RUN} --population 6", "population 6 is too small"),
        (f"{RUN} --population 1e12", "over the limit"),
        (f"{RUN} --blocks 400", "length 1201 is out of range"),
        (f"{RUN} --variant P-SW-AIC-2", "must be from 0 to 1"),
        (f"{RUN} --variant Q-SW-AIC-0", "the model must be one of N, P, PDT"),
        (f"{RUN} --problem tsp", "unknown problem 'tsp'"),
        (f"{RUN} --reading mine", "unknown reading 'mine'"),
        (f"{RUN} --tau 1", "tau 1.0 is out of range: use a number above 0 and below 1"),
        (f"{RUN} --tau nan", "--tau: 'nan' is not a number"),
        (f"{RUN} --tau 0.001", "population 1000 is too small to select two parents from"),
        (f"{RUN} --xi 1.5", "use a number from 0 to 1"),
        (f"{RUN} --max-factor-size 0", "use 1 to 12"),
        (f"{RUN} --max-factor-size 5 --variant B-A-AIC-0", "for the model B: use 7"),
        (f"{RUN} --block-size 0", "for the overlapping problem: use 3 to 7"),
        (f"{RUN} --population 200,6", "population 6 is too small"),
        (f"{RUN} --population 200,", "'' is not a whole number"),
        (f"{RUN} --population 10,050", "commas separate sizes"),
        (f"{RUN} --reading true-blocks", "blocks that do not overlap"),
        (f"{RUN} --reading no-linkage --variant B-A-AIC-0", "the model B always learns"),
        ("replay missing.csv --line 2", "missing.csv"),
        ("replay runs.csv --line 2 --plot runs.csv", "must end in .png"),
    ],
)
def test_bad_input_gets_one_line_and_no_output(words, message, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(words.split())
    shown = capsys.readouterr()
    assert (shown.out, shown.err.count("\n")) == ("", 1)
    assert message in shown.err


def test_a_size_that_cannot_fit_in_memory_is_refused(monkeypatch, capsys):
    monkeypatch.setattr("rkice.core.limits.machine_bytes", lambda: 4e9)
    with pytest.raises(SystemExit):
        main(f"{RUN} --population 1e7".split())
    assert "needs about 4 GB of memory, and this process may use 4 GB" in capsys.readouterr().err


def test_a_search_without_the_committed_seed_says_so(capsys):
    words = "run --problem decomposable --blocks 1 --variant P-SW-AIC-0 --population 20 --search 1"
    seed = yaml.safe_load((ROOT / "config/config.yaml").read_text())["seed"]
    for more, is_advised in (("", True), (" --seed 0", False)):
        assert main((words + more).split()) == 0
        assert (f"add --seed {seed}." in capsys.readouterr().err) == is_advised
