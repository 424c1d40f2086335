"""Each section of docs/beyond.md quotes the numbers that the workflow computed."""

import pandas as pd

from rkice.study.analysis.frames import estimate
from rkice.study.beyond.adaptive.page import AIM
from tests.paths import FIGURES, ROOT
from tests.quoting import assert_quoted

PAGE = (ROOT / "docs/beyond.md").read_text()


def read(name):
    return pd.read_csv(FIGURES / f"{name}.csv")


def test_adaptive_rescaling():
    rows = read("beyond_adaptive").query("variant.str.endswith('adaptive')")
    worst = estimate(rows.loc[rows.ratio.idxmax()], "ratio")
    close = f"{(rows.ratio <= AIM).sum()} of the {len(rows)}"
    assert_quoted(PAGE, "Adaptive", close, f"at most {AIM} times", f"{worst:.2f}")


def test_bayesian_factorizations():
    rows = read("beyond/overlap").query("blocks == 6").set_index("variant")
    joins, edges = (estimate(rows.loc[f"B-{name}-AIC-0.0"], "ratio") for name in ("J", "ADR"))
    assert_quoted(PAGE, "Bayesian", f"{joins:.3f}", f"{edges:.2f}")


def test_the_hierarchical_problem():
    last = read("beyond/hierarchy_verdicts").iloc[-1]
    assert_quoted(PAGE, "hierarchical", f"is {last.verdict}", f"{estimate(last, 'ratio'):.2f}")


def test_the_comparison_with_other_methods():
    final = read("beyond_comparison").query("evaluations == evaluations.max()")
    deceptive = final[final.task.str.match("decomposable|overlapping")]
    groups = (deceptive[deceptive.algorithm.str.match(name)] for name in ("P", "brkga|ox", "ann"))
    successes = [f"{rows.runs_at_best_known.sum()} of {rows.runs.sum()}" for rows in groups]
    gaps = final.pivot(index="task", columns="algorithm", values="gap")
    everyday = gaps.drop(deceptive.task.unique())
    wins = everyday.annealer < everyday.filter(regex="^P").min(axis=1)
    lowest = gaps.default == gaps.min(axis=1)
    counts = [f"{flags.sum()} of the {len(flags)}" for flags in (wins, lowest)]
    assert_quoted(PAGE, "Other methods", *successes, *counts)
