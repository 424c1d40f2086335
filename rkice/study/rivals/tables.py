"""A problem's table, in Markdown and in LaTeX, and the notes that explain it."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Iterator
from typing import Any

import pandas as pd

from rkice.study.analysis.frames import estimate
from rkice.study.analysis.statistics import Estimate
from rkice.study.report import pages

_HEADER = ["Optimiser", "Slope", "l", "n", "Evaluations", "Successes", "Ratio"]
_GREEK = {sign: unicodedata.name(sign).split()[-1].lower() for sign in "αβγδεζηθικμνξπρστυφχψω"}
_GREEK["λ"] = "lambda"  # Unicode spells it "lamda"
_LATEX = {sign: f"\\{sign}" for sign in "&%$#_{}"} | {
    **{sign: f"${sign}$" for sign in "<>|"},
    **{sign: f"\\{sign}{{}}" for sign in "^~"},
    **{"\\": r"$\backslash$", "†": r"$^\dagger$", "[": "{[}", "*": "{*}", '"': "''"},
    **{sign: f"$\\{name}$" for sign, name in _GREEK.items()},
    **{sign.upper(): f"$\\{_GREEK[sign].title()}$" for sign in "γδθλξπσυφψω"},
    **{"≤": r"$\leq$", "≥": r"$\geq$"},
}


def title(own: pd.DataFrame) -> str:
    problem, size = own.problem.iloc[0], own.block_size.iloc[0]
    return f"The {problem} problem" + ("" if pd.isna(size) else f", with blocks of {size:.0f}")


def as_markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|~&$]", lambda sign: f"&#{ord(sign[0])};", text)


def markdown(own: pd.DataFrame) -> str:
    rows = [[as_markdown(name), *rest] for name, *rest in _rows(own)]
    return f"{pages.markdown(_HEADER, rows)}\n\n{as_markdown(' '.join(_particulars(own)))}"


def latex(own: pd.DataFrame, notes: str) -> str:
    """One `tabular`, which needs no package. To fit a page, a slope stands below its optimiser."""

    def spanning(text: str) -> str:
        return rf"\multicolumn{{6}}{{l}}{{{_as_latex(text)}}} \\"

    lines = [
        r"{\scriptsize\setlength{\tabcolsep}{3pt}\renewcommand{\arraystretch}{1.15}%",
        r"\noindent\begin{tabular}{lrrrrr}",
        spanning(title(own)) + r"\hline",
        r"Optimiser & $l$ & $n$ & Evaluations & Successes & Ratio \\",
    ]
    below = ""
    for name, slope, *rest in _rows(own):
        cells = map(_as_latex, [name or below, *rest])
        lines.append(r"\hline " * bool(name) + " & ".join(cells) + r" \\")
        below = slope and f"slope {slope}"
    lines.append(r"\hline\noalign{\smallskip}")
    lines += map(spanning, textwrap.wrap(" ".join([notes, *_particulars(own)]), 88))
    return "\n".join([*lines, r"\end{tabular}}"]) + "\n"


def _as_latex(text: str) -> str:
    return text.translate(str.maketrans(_LATEX))


def _rows(own: pd.DataFrame) -> Iterator[list[str]]:
    for name, curve in own.groupby("variant", sort=False):
        first = next(curve.itertuples())
        opening = [name + "†" * _holds_for_one_size(first), _interval(estimate(first, "slope"), 2)]
        for row in curve.itertuples():
            size = "" if math.isnan(row.population) else f"{row.population:.0f}"
            failure = ("unsolved", "out of budget")[row.out_of_budget]
            yield [
                *opening,
                str(row.length),
                "fixed " * row.fixed_population + size,
                _interval(estimate(row, "evaluations"), 0) or ("" if row.solved else failure),
                f"{row.successes}/{row.fresh_runs}" if row.fresh_runs else "",
                _interval(
                    estimate(row, "ratio"), 2 if row.ratio < 10 else 1 if row.ratio < 100 else 0
                ),
            ]
            opening = ["", ""]


def _holds_for_one_size(row: Any) -> bool:
    return bool(row.searches == 1 and row.fresh_runs)


def _interval(value: Estimate, decimals: int) -> str:
    return "" if math.isnan(value.value) else f"{value:.{decimals}f}"


def budgets(own: pd.DataFrame) -> str:
    names = own.groupby("max_evaluations", sort=False).variant.unique()
    *others, usual = sorted(names.index, key=lambda budget: len(names[budget]))
    exceptions = [f", but {budget} for {pages.listed(names[budget])}" for budget in others]
    return f"A run may take {usual} evaluations{''.join(exceptions)}."


def _particulars(own: pd.DataFrame) -> Iterator[str]:
    baseline = own.baseline.iloc[0]
    yield f"Ratios are to {baseline}." if pd.notna(baseline) else "No baseline ran on this problem."
    yield budgets(own)
    if any(map(_holds_for_one_size, own.drop_duplicates("variant").itertuples())):
        yield (
            "† marks an optimiser with one search at each length. Its intervals hold for the n "
            "that was found, and leave out that another search would find another n."
        )
    if ((own.solved == 1) & (own.fresh_runs == 0)).any():
        yield (
            "A row without successes was stored by rkice 0.4.0. It shows the mean of the runs that "
            "ended its searches, and has no interval."
        )
