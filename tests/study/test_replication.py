"""The replication's own cells, and the way from a printed cell back to its runs."""

import io

import pandas as pd
import pytest

from rkice.cli import main
from rkice.study.pipeline.config import read_yaml, resolve
from rkice.study.replication.study import claim_probes
from tests.paths import FIGURES, ROOT

PAPER = read_yaml(ROOT / "config/config.yaml")


def test_the_normal_model_is_probed_at_the_largest_size_only():
    (probe,) = claim_probes(resolve(PAPER))
    assert (probe.variant, probe.length, probe.searches) == ("N-S-BIC-0.5", 100, 1)
    assert probe.min_population == probe.max_population == PAPER["max_population"]


@pytest.mark.parametrize(
    "change",
    [
        {"variants": ["P-SW-AIC-0.5"]},
        {"length_limits": []},
        {"scaling_problem": "overlapping", "lengths": [10, 13]},
        {"block_size": {"decomposable": 6}, "lengths": [12, 18]},
    ],
)
def test_no_probe_is_made_where_it_would_test_no_claim(change):
    assert claim_probes(resolve(PAPER | change)) == []


def test_the_search_that_fig2_names_gives_its_cell_again(capsys):
    cells = pd.read_csv(FIGURES / "fig2.csv").query("solved == 1 and search > 0")
    cell = cells.loc[cells.evaluations.idxmin()]
    variant = f"{cell.model}-{cell.operations}-{cell.metric}-{cell.rescaling}"
    command = (
        f"run --problem overlapping --blocks {cell.blocks} --variant {variant} --runs 30"
        f" --population {cell.population} --seed {PAPER['seed']} --search {cell.search}"
    )
    assert main(command.split()) == 0
    runs = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert runs.solved.tolist() == [1] * 30
    assert runs.evaluations.mean() == pytest.approx(cell.evaluations, rel=1e-6)
