"""The verdicts on what the paper says of other algorithms."""

import numpy as np
import pandas as pd

from rkice.core.problems import block_size_of
from rkice.study.analysis import slopes
from rkice.study.analysis.verdicts import NOT_TESTED, PARTLY, REPRODUCED, Part, Verdict, judge
from rkice.study.data.published import FIG1_PROBLEM

_NORMAL_ICE = "ICE N-S-BIC-0.0"


def verdicts(table: pd.DataFrame) -> list[tuple[str, str, Verdict]]:
    """(the claim, its effect, the verdict). docs/rivals.md gives the reasons for these rules."""
    papers = (table.problem == FIG1_PROBLEM) & (table.block_size == block_size_of(FIG1_PROBLEM))
    solved = table[papers & (table.solved == 1) & (table.fixed_population == 0)]

    def ratio(first: str, second: str, low: float, high: float = np.inf) -> Verdict:
        one, other = (solved[solved.variant == name] for name in (first, second))
        if not (common := set(one.length) & set(other.length)):
            return judge([])
        pair = pd.concat([curve[curve.length == max(common)] for curve in (one, other)])
        return judge([Part(f"at length {max(common)}", slopes.ratio(pair), low, high, ".3g")])

    bend = slopes.exponential_bend(solved, ["GA, uniform"], "population")
    slope = slopes.slope(solved[solved.variant == "GA, whole blocks"], "population")
    stand_in = ratio("after OmeGA", _NORMAL_ICE, 1 / 3, 3)
    word = PARTLY if stand_in.word == REPRODUCED else NOT_TESTED
    return [
        (
            "Section 1: one-point crossover needs related genes to be “closely located”",
            "Evaluations with shuffled over tight labels",
            ratio("GA, one-point", "GA, one-point, tight", 1),
        ),
        (
            "Section 1: uniform crossover brings “an exponential growth” of the population",
            "Curvature of n (0 for a power law, 1 for an exponential)",
            judge([Part("", bend, low=slopes.EXPONENTIAL_BEND)]),
        ),
        (
            "Section 1: if crossover keeps the blocks whole, the population grows as √l",
            "Slope of log n against log l",
            judge([Part("", slope, 0.25, 0.75)]),
        ),
        (
            "Section 3: ICE gives “significantly better results” than the real-valued IDEA",
            "Evaluations of the IDEA over normal ICE",
            ratio("normal IDEA", _NORMAL_ICE, 1),
        ),
        (
            "Section 3: normal ICE's results are “comparable” with OmeGA's",
            "Evaluations of our stand-in over normal ICE",
            Verdict(word, "our messy GA is not OmeGA itself", stand_in.parts),
        ),
    ]
