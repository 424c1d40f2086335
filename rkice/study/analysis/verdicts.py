"""From the measured parts of a claim to one of five words."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from rkice.study.analysis.statistics import Estimate

REPRODUCED, PARTLY, INCONCLUSIVE = "Reproduced", "Partly", "Inconclusive"
NOT_REPRODUCED, NOT_TESTED = "Not reproduced", "Not tested"


class Codes(NamedTuple):
    """What the CSV columns of these names call a word."""

    verdict: str
    answer: str


CODES = {
    REPRODUCED: Codes("supported", "holds"),
    PARTLY: Codes("inconclusive", "depends"),
    INCONCLUSIVE: Codes("inconclusive", "undecided"),
    NOT_REPRODUCED: Codes("contradicted", "fails"),
    NOT_TESTED: Codes("not judged", "undecided"),
}
MET, OPEN, MISSED = "holds", "is too close to call", "fails"


class Part(NamedTuple):
    """One measured effect, and the range in which the claim puts it."""

    label: str
    """Such as "at p = 0.1". A claim of one part needs none."""
    estimate: Estimate
    low: float = -math.inf
    high: float = math.inf
    spec: str = ".2f"
    """The format of its numbers."""
    worded: str = ""
    """Stands in for the numbers where a count says more, as in "3 of 12"."""

    @property
    def status(self) -> str:
        _, low, high = self.estimate
        if self.low < low and high < self.high:
            return MET
        return MISSED if high < self.low or self.high < low else OPEN

    @property
    def amount(self) -> str:
        return self.worded or f"{self.estimate:{self.spec}}"

    @property
    def effect(self) -> str:
        return f"{self.amount} {self.label}".strip()

    def claimed(self, spec: str) -> str:
        """Its range in words, such as "above 1 and below 2"."""
        ends = [("above", self.low), ("below", self.high)]
        return " and ".join(f"{side} {end:{spec}}" for side, end in ends if math.isfinite(end))


class Verdict(NamedTuple):
    word: str
    why: str = ""
    """Which part holds, or why nothing was tested."""
    parts: Sequence[Part] = ()


def judge(parts: Sequence[Part]) -> Verdict:
    if not parts or any(math.isnan(part.estimate.low) for part in parts):
        return Verdict(NOT_TESTED, "there are too few solved lengths or searches")
    statuses = {part.status for part in parts}
    if MET in statuses:
        word = REPRODUCED if statuses == {MET} else PARTLY
    else:
        word = NOT_REPRODUCED if MISSED in statuses else INCONCLUSIVE
    phrases = [
        f"{status} {_joined([part.label for part in parts if part.status == status])}"
        for status in (MET, OPEN, MISSED)
        if status in statuses
    ]
    return Verdict(word, "; ".join(phrases) if len(phrases) > 1 else "", parts)


def _joined(labels: list[str]) -> str:
    """Says "at p = 0.0 and 0.1", and not "at p = 0.0 and at p = 0.1"."""
    shortened = [labels[0]]
    for before, label in pairwise(labels):
        shared_opening = before.rpartition("= ")[0] + "= "
        shortened.append(label.removeprefix(shared_opening))
    return " and ".join(shortened)
