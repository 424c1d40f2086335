"""The page: for each question, the observation, the suspected cause, the test and its result."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from rkice.core.runs import Run
from rkice.study.analysis.frames import write_csv
from rkice.study.analysis.verdicts import MET, MISSED, Part
from rkice.study.data import datasets
from rkice.study.experiment.measurements import load_measurements
from rkice.study.report import pages, style
from rkice.study.why.evidence import Evidence
from rkice.study.why.picture import draw
from rkice.study.why.questions import QUESTIONS, Answer
from rkice.study.why.study import cells
from rkice.study.why.traces import TRACED_RUNS

_OPENING = f"""\
ICE gives each item a number, its *key*, and sorts the keys to get an order. Each generation it
selects the best of its n solutions, and groups the keys that seem to depend on each other into
*factors*. Crossover then copies each factor whole from one of two parents. The paper's problems
consist of misleading *blocks* of keys, and a run *succeeds* when it finds the optimum of them all.

ICE works when its factors are the blocks. Below, crossover moves single keys, the factors that ICE
learns, or the true blocks.

{{linkage}}

The next picture has a row for each place where ICE does worse than one would expect. On the left is
the success rate with and without an intervention on the suspected cause. Beside it, each line
follows the factors that the model finds in one of the first {TRACED_RUNS} runs, even where
crossover gets the true blocks. A name such as P-SW-AIC-0.1 gives the model, the steps of its search
for factors, the penalty and the rate p of rescaling.

{{failures}}

We fixed each prediction before the runs that test it. It holds if its whole 95% interval lies in
the predicted range, and fails if none of the interval does. Unless the text says otherwise, success
rates and evaluations pool the two largest sizes. A gain is a difference of two percentages."""
_METHOD = f"""\
## Method and limits

Every size has a fixed number of runs, which stop at the optimum or when they converge. Their base
seed is hashed from the config's `seed`, so they are none of the runs that suggested the causes. The
sizes, the interventions and the generations to look at were chosen in trials on other seeds.
Runs that differ only in ξ, the limit on keys or the true blocks start from the same populations.

Success rates have exact intervals, which Newcombe's rule joins for a gain. Ratios of evaluations
count failed runs too. They and the measures of factors have Student's intervals, and the latter
rest on only {TRACED_RUNS} runs. No interval is widened for the number of predictions. All runs
follow the literal reading of the paper, so they cannot show that the authors' program failed in the
same ways.

`./run snakemake --cores 2 why` makes this page. [why.csv](why.csv) has the success curves,
[why_traces.csv](why_traces.csv) the traces, and [data/why.csv](data/why.csv) the runs."""


def write(runs: Path, md: Path, csv: Path, traces: Path, pictures: list[Path]) -> None:
    seen = gather(runs)
    write_csv(csv, pd.concat(one.curves for one in seen))
    write_csv(traces, pd.concat(one.traces for one in seen))
    answers = [QUESTIONS[one.question](one) for one in seen]
    titles = [f"{number}. {answer.title}" for number, answer in enumerate(answers, start=1)]
    style.save(draw(dict(zip(titles, seen, strict=True))), *pictures)
    pages.write_page(
        md,
        "Why ICE works, and why it fails",
        _OPENING.format(
            linkage=pages.embed(
                "Success with no linkage, learned linkage and the true blocks",
                [path.with_stem("linkage") for path in pictures],
            ),
            failures=pages.embed("Four failures, and tests of their causes", pictures),
        ),
        *map(section, titles, answers),
        "## What to do",
        advice(answers),
        _METHOD,
    )


def gather(path: Path) -> list[Evidence]:
    measured, config = load_measurements(path), datasets.load_manifest(path).config or {}
    found = []
    for question in QUESTIONS:
        runs: dict[str, list[list[Run]]] = {}
        for arm, cell in cells(config, question):
            runs.setdefault(arm, []).append(measured[cell][0].runs)
        if runs:
            found.append(Evidence(question, runs))
    return found


def section(title: str, answer: Answer) -> str:
    def table(parts: Sequence[Part]) -> str:
        rows = [
            [part.label, part.claimed(part.spec.lstrip("+")), part.amount, part.status]
            for part in parts
        ]
        return pages.markdown(["Prediction", "Must be", "Measured", "The prediction"], rows)

    paragraphs = [
        f"## {title}",
        answer.story.strip(),
        table(answer.predictions),
        f"**Result.** {result(answer.predictions)} {answer.remark}",
    ]
    if answer.further:
        paragraphs.append(table(answer.further))
    return "\n\n".join(paragraphs)


def result(predictions: list[Part]) -> str:
    statuses = [part.status for part in predictions]
    if MISSED in statuses:
        return "A prediction fails, so these runs refute the cause as we stated it."
    if set(statuses) == {MET}:
        return "Every prediction holds, so the cause stands."
    return (
        f"No prediction fails, but these runs decide only {statuses.count(MET)} of "
        f"{len(statuses)}, so they do not establish the cause as we stated it."
    )


def advice(answers: list[Answer]) -> str:
    """Only what these runs support."""
    pieces = [piece for answer in answers for piece in answer.advice.items()]
    rows = [[words, part.label, part.amount] for words, part in pieces if part.status == MET]
    paragraphs = ["This advice comes from the paper's two problems, at the lengths above."]
    if rows:
        paragraphs.append(pages.markdown(["Advice", "Evidence", "Measured"], rows))
    if dropped := len(pieces) - len(rows):
        paragraphs.append(
            f"We leave out {dropped} of {len(pieces)} pieces of advice, which these runs do not "
            "support."
        )
    return "\n\n".join(paragraphs)
