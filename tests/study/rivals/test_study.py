import re
import runpy
import shlex
from functools import partial

import mistune
import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from rkice import cli
from rkice.study.analysis.frames import estimate
from rkice.study.pipeline.config import resolve
from rkice.study.pipeline.plan import unheeded
from rkice.study.report.layout import Layout
from rkice.study.rivals import cells, estimates, functions, order, page, planning
from tests.paths import FIGURES, ROOT
from tests.study.rivals.conftest import GUIDE, GUIDE_TEXT, MINE, PAPER, configured, measure, plan
from tests.workflow.conftest import planned, snakemake

pytestmark = pytest.mark.usefixtures("folder")
ICE = {"name": "ICE", "variant": "P-SW-AIC-0.1"}
DECOY = {"name": "decoy", "function": "decoy.py:make", "lengths": [4]}


def test_the_guide_from_python(folder, monkeypatch, capsys):
    monkeypatch.syspath_prepend(folder)
    with functions.isolated():
        runpy.run_path("with_pymoo.py", run_name="__main__")
    run, search = (line.split() for line in capsys.readouterr().out.splitlines()[-2:])
    assert int(run[1]) >= 400 or run[0] == "True"
    assert (run[0] == "True") == (run[2] == "0.0")
    assert search[0] == "True"


def test_the_guides_flow_shop_gives_the_sentence_that_it_quotes(folder):
    outputs, text = [], GUIDE_TEXT.replace("file shop.yaml", f"file {folder}/shop.yaml")
    for program, *words in map(shlex.split, re.findall(r"^\./run (.*shop.*)", text, re.M)):
        outputs.append(snakemake(folder, *words) if program == "snakemake" else cli.main(words))
    assert "results/shop/figures/best_costs.md" in outputs[0]
    assert outputs[1] == 0
    assert "verify passed: 6 runs" in outputs[3]
    (sentence,) = re.findall(r"^> (.*)", GUIDE_TEXT, re.M)
    assert sentence in (folder / "results/shop/figures/best_costs.md").read_text()


def test_the_guides_known_optimum_and_what_runs_again(folder):
    config = yaml.safe_load(GUIDE["mine.yaml"]) | {"runs": 2, "tau": 0.5}
    (problem,) = config["rivals"]["problems"]
    problem["lengths"] = [8]
    del config["rivals"]["optimisers"][2]
    (folder / "mine.yaml").write_text(yaml.safe_dump(config))
    # As an optimiser does that stops its thread after its loop, which the end of a run skips.
    waiting = "import threading\nthreading.Thread(target=threading.Event().wait).start()\n"
    (folder / "my_ice.py").write_text(GUIDE["my_ice.py"] + waiting)
    command = ("rivals", "--configfile", str(folder / "mine.yaml"))
    assert "tau has no effect on rivals" in snakemake(folder, *command)
    assert "tournament ICE &" in (folder / "results/decoy/figures/rivals.tex").read_text()
    restyled = planned(folder, *command, "--config", "style={width: 3.3}")
    assert (restyled["rival_cell"], restyled["rivals_page"]) == (0, 1)

    (folder / "my_ice.py").write_text(GUIDE["my_ice.py"] + "# an edit\n")
    snakemake(folder, *command, "--touch")
    problem["lengths"] = [4, 8]
    (folder / "mine.yaml").write_text(yaml.safe_dump(config))
    assert planned(folder, *command)["rival_cell"] == 2
    (folder / "packages/new-1.0.dist-info").mkdir(parents=True)
    install = partial(exec, f"import sys; sys.path.append({str(folder / 'packages')!r})")
    output = snakemake(folder, *command, "--dry-run", before=install)
    assert re.search(r"^rival_cell +4$", output, re.M)


def test_a_finished_cell_waits_for_the_same_shorter_one_while_that_is_planned(folder):
    for cell, shorter in (("2", ""), ("4", "a b/2.csv"), ("6", "a b/5.csv")):
        (folder / f"{cell}.after").write_text(f"{shorter}\n")
    found = order.predecessors([f"./{blocks}" for blocks in (1, 2, 3, 4, 6)], folder)
    assert list(found.values()) == [[], [], ["./2"], ["./2"], ["./4"]]


@pytest.mark.parametrize(
    "entries",
    [
        [{"name": "mine"}],
        [MINE | {"variant": "P-SW-AIC-0.1"}],
        [MINE | {"tau": 0.5}],
        [MINE | {"lengths": [12]}],
        [MINE | {"population": 5, "searches": 2}],
        [MINE | {"files": ["absent.json"]}],
        [ICE | {"name": "mine", "options": {"rate": 1}}],
        [ICE | {"name": "mine", "population": 10**8}],
        [MINE, MINE | {"name": "Mine!"}],
    ],
)
def test_an_entry_that_cannot_run_is_refused_with_its_name(entries):
    with pytest.raises(ValueError, match="mine: "):
        plan(*entries)


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        ({"show": ["gomea"]}, "show: .*did you mean 'GOMEA'"),
        ({"baseline": "mien"}, "baseline: .*did you mean 'mine'"),
        ({"problems": [DECOY | {"name": "overlapping"}]}, "taken"),
        ({"problems": [DECOY | {"name": "sum"}]}, "taken"),
        ({"problems": [DECOY | {"function": "decoy.py:other"}]}, "decoy: .*no function"),
    ],
)
def test_a_wrong_name_is_refused_before_any_run(section, cause):
    with pytest.raises(ValueError, match=cause):
        plan(MINE, **section)


def test_options_arrive_as_what_they_spell():
    typed = {"tau": "1e-3", "lengths": ["2", "false", "007", "a"], "by": {"1": None}}
    (cell,) = plan(MINE | {"options": typed})
    assert cell.options == {"tau": 0.001, "lengths": [2, False, "007", "a"], "by": {"1": None}}
    with pytest.raises(ValueError, match="options: the key 2 is not text"):
        plan(MINE | {"options": {"w": {2: 0.5}}})


def test_the_block_size_holds_and_reaches_the_rival_that_is_told_the_blocks():
    told = {"name": "told", "function": "rkice/rivals/simple_ga.py:whole_blocks"}
    (cell,) = plan(told, lengths=[30], top={"block_size": {"decomposable": 6}})
    assert (cell.blocks, cell.block_size, cell.options) == (5, 6, {"block_size": 6})


def test_a_changed_key_is_named_if_the_target_does_not_heed_it():
    config = configured(MINE, top={"tau": 0.5, "lengths": [15], "seed": 1})
    assert "of tau, lengths has no effect" in unheeded(config, resolve(PAPER), "rivals")
    assert "of tau has no effect" in unheeded(config, config, "linkage")
    assert unheeded(config, resolve(PAPER), "replication") == ""
    both = config | {"studies": ["replication", "rivals"]}
    assert "of tau has no effect" in unheeded(both, resolve(PAPER), "rivals")


@given(st.text("aZ09 ./\\{}$'|_-τ中", min_size=1, max_size=40))
def test_any_name_gives_a_simple_folder(name):
    assert re.fullmatch(r"[a-z0-9][a-z0-9.-]*", planning.slug_of(name))


def test_a_curve_ends_at_its_first_failure_and_the_table_joins_its_runs(folder):
    fixed = MINE | {
        "name": "Fixed",
        "population": 20,
        "options": {"times": 5},
        "lengths": [5, 15, 20],
    }
    settings = {"max_evaluations": 1500, "top": {"runs": 12, "max_population": 2000}}
    path = measure(folder, MINE, fixed, lengths=[5, 15, 20], **settings)
    points = estimates.points(cells.load(path))
    assert points[["variant", "length", "solved", "out_of_budget"]].values.tolist() == [
        *(["mine", 5, 1, 0], ["mine", 15, 0, 1]),
        *(["Fixed", 5, 0, 0], ["Fixed", 15, 0, 0]),
    ]
    rows = pd.read_csv(path).query("fresh == 1")
    assert set(rows.query("optimiser == 'fixed'").evaluations[rows.best > 0]) == {100}
    for point in points.query("length == 5").itertuples():
        own = rows[(rows.optimiser == point.stored_as) & (rows.length == 5)]
        assert (len(own), {*own.population}) == (12, {round(point.population)})
        assert point.evaluations == pytest.approx(own.evaluations.sum() / (own.best == 0).sum())

    path.write_text(path.read_text().replace(str(rows.seed.iloc[3]), "1"))
    with pytest.raises(ValueError, match="lacks the run"):
        list(cells.load(path))


def test_the_page_holds_what_was_asked_for_beside_runs_of_the_same_problem(folder, monkeypatch):
    monkeypatch.setattr("rkice.study.report.style.save", lambda *_: None)
    others = [MINE | {"name": name} for name in "AB"]
    committed = measure(folder, ICE, *others, name="committed", blocks=[1])
    ours = measure(
        folder, MINE, blocks=[1], problems=[DECOY], top={"block_size": {"overlapping": 3}}
    )

    def curves(runs=ours, **view):
        page.write(
            runs,
            [committed],
            view,
            Layout(),
            *(folder / end for end in ("csv", "md", "tex")),
            [folder / "png"],
        )
        table = pd.read_csv(folder / "csv", keep_default_na=False)
        return [
            f"{row.optimiser} {row.problem} {row.baseline}".strip() for row in table.itertuples()
        ]

    own = ["mine overlapping", "mine decoy"]
    assert curves(show=["B"]) == [*(f"{n} decomposable ICE" for n in ("ICE", "B", "mine")), *own]
    assert curves(show=[], baseline="A") == ["A decomposable A", "mine decomposable A", *own]
    table = pd.read_csv(folder / "csv")
    assert table.ratio[1] == pytest.approx(table.evaluations[1] / table.evaluations[0])
    assert curves(measure(folder, MINE, max_evaluations=5000)) == ["mine decomposable"]


def test_a_name_stays_text_and_a_letter_that_the_font_lacks_is_named(folder, capsys):
    name = "_τ | $x^$ {a} & 50% <i> \\ χΛ≤ 中"
    runs = measure(folder, MINE | {"name": name, "population": 100})
    page.write(
        runs,
        [],
        {},
        Layout(),
        *(folder / f"out.{end}" for end in ("csv", "md", "tex")),
        [folder / "out.png"],
    )
    assert re.search("font lacks 中,.*LaTeX lacks 中,", capsys.readouterr().out)
    assert "<i>" not in mistune.html((folder / "out.md").read_text())
    escaped = r"\_$\tau$ $|$ \$x\^{}\$ \{a\} \& 50\% $<$i$>$ $\backslash$ $\chi$$\Lambda$$\leq$ ?"
    assert escaped in (folder / "out.tex").read_text()


def test_the_numbers_of_the_docs_are_those_of_the_committed_table():
    table, text = pd.read_csv(FIGURES / "rivals.csv"), (ROOT / "docs/rivals.md").read_text()
    points = table[table.problem == "decomposable"].set_index(["optimiser", "length"])
    ahead = set(table.optimiser[table.ratio_high < 1])
    assert ahead == {"mirror climber", "GA, whole blocks"}
    assert all(f"{estimate(points.loc[name, 50], 'ratio'):.2f}" in text for name in ahead)
    assert f"{points.ratio['GOMEA', 30]:.0f} times" in text
    assert table.query("length == 19 and successes > 0").optimiser.str.startswith("ICE").all()
