"""The suspected causes, and the predictions that can refute them.

The predictions were fixed before the study's runs, after trials on other seeds. Each is a `Part`:
an estimate, and the range that its whole interval must lie in.
"""

from typing import NamedTuple

from rkice.study.analysis.statistics import Estimate, mean
from rkice.study.analysis.verdicts import Part
from rkice.study.why.evidence import ALL, LARGE, RELIABLE, Evidence, size_for, supply

GRID_STEP = 1.2
"""The widest step between two sizes of a search, and so how finely the replication measures n."""


class Answer(NamedTuple):
    title: str
    observation: str
    cause: str
    test: str
    predictions: list[Part]
    """All must hold for the cause to stand."""
    remark: str
    advice: list[tuple[str, Part]]
    further: tuple[Part, ...] = ()
    """Predictions on which the cause does not depend."""


def _more(label: str, seen: Evidence, arm: str, other: str, sizes: slice = LARGE) -> Part:
    return Part(f"{label}: gain in success", seen.gain(arm, other, sizes), low=0, spec="+.0%")


def _cheaper(label: str, seen: Evidence, arm: str, other: str) -> Part:
    return Part(f"{label}: ratio of evaluations", seen.cost(arm, other), high=1)


def tables(seen: Evidence) -> Answer:
    default, short, full, unmoved = seen.runs
    keys, count = (
        {arm: seen.traced(arm, measure, 8, 10) for arm in (default, short)}
        for measure in ("largest", "count")
    )
    cure = _more("ξ = 0.03 does better than 0.3", seen, short, default)
    return Answer(
        f"Default tables on {seen.first.blocks} overlapping blocks",
        "In [Fig. 2](fig2.md), default tables leave 6 overlapping blocks unsolved at every "
        "population size n, though frequency tables solve them.",
        "A default table pays a penalty only for the orderings that occur. As the selection grows "
        "alike, large factors become cheap, and swell over several blocks. Crossover never changes "
        "the order within a factor, so it can no longer combine those blocks. The paper limits a "
        "table's length to a share ξ = 0.3 of the selection, but that limit grows with n.",
        "We cut ξ to 0.03, and change nothing else.",
        [
            Part(
                "Default tables stay unreliable: success",
                seen.success(default),
                high=RELIABLE,
                spec=".1%",
            ),
            Part(
                "ξ = 0.03 shrinks the largest factor: keys fewer in generations 8 and 10",
                mean((keys[default] - keys[short]).dropna()),
                low=0,
                spec=".1f",
            ),
            cure,
        ],
        f"With ξ = 0.03, {seen.success(short):.1%} of runs succeed, and with frequency tables "
        f"{seen.success(full):.1%}. With ξ = 0.3, the largest factor has "
        f"{keys[default].mean():.1f} of the {seen.first.setup.problem.length} keys in generations "
        f"8 and 10, and there are {count[default].mean():.1f} factors. We chose 0.03 in trials, "
        "in which a still smaller ξ was not always better.",
        [
            (
                "On overlapping blocks, rescale at p = 0.1.",
                _more(f"{full} against p = 0", seen, full, unmoved),
            ),
            (
                "On overlapping blocks, take frequency tables.",
                _more(f"{full} against default tables", seen, full, default),
            ),
            ("If you need default tables there, take ξ = 0.03 and a large n.", cure),
        ],
    )


def aic(seen: Evidence) -> Answer:
    mild, limited, told, strict, mild_transfer, strict_transfer = seen.runs
    reversal = _more("BIC does better than AIC", seen, strict, mild)

    def excess(arm: str, first: int, last: int) -> Estimate:
        return mean(seen.traced(arm, "excess", first, last))

    return Answer(
        f"AIC at length {seen.first.setup.problem.length}",
        "Without rescaling, AIC needs fewer evaluations than BIC up to length 50. At "
        "[length 100](long/README.md) it needs more.",
        "The greedy search for factors lets whole blocks of 5 keys take a sixth, stray key, which "
        "AIC's mild penalty allows in a large selection. That shreds the blocks from which the "
        "strays came, although the true blocks would score better. Crossover then breeds the next "
        "selection with the wrong factors, and soon they do score best.",
        "We allow at most 5 keys in a factor, where the paper allows 7. We also score the found "
        "factors beside the true blocks, by the paper's eq. 7, in which lower is better. As a "
        "control, crossover uses the true blocks while the model only looks on.",
        [
            reversal,
            Part(
                "Most blocks get a stray key: their share in generations 5 and 7",
                mean(seen.traced(mild, "with_strays", 5, 7)),
                low=0.5,
                spec=".0%",
            ),
            Part(
                "First the search errs: score less the true blocks' in generations 1 and 3",
                excess(mild, 1, 3),
                low=0,
                spec="+.0f",
            ),
            Part(
                "Then the wrong factors score best: the same in generation 7",
                excess(mild, 7, 7),
                high=0,
                spec="+.0f",
            ),
            Part(
                "They don't if the true blocks breed: the same in the control",
                excess(told, 7, 7),
                low=0,
                spec="+.0f",
            ),
            _more("A limit of 5 keys does better than 7", seen, limited, mild),
        ],
        f"Without transfer, AIC succeeds in {seen.success(mild):.0%} of runs and BIC in "
        f"{seen.success(strict):.0%}, and a run of AIC takes {seen.cost(mild, strict):.2f} times "
        "the evaluations. *Transfer* (the T in SWT) lets the search move one key to another "
        f"factor. With it, AIC succeeds in {seen.success(mild_transfer):.0%} and BIC in "
        f"{seen.success(strict_transfer):.0%}, and the ratio is "
        f"{seen.cost(mild_transfer, strict_transfer):.2f}.",
        [
            ("On long problems, take BIC if a single run must succeed.", reversal),
            (
                "If you know the blocks' size, keep AIC and make that the `max_factor_size`.",
                _cheaper(f"{limited} against BIC", seen, limited, strict),
            ),
            (
                "With AIC on long problems, use transfer.",
                transfer := _more(
                    "Transfer helps AIC, over all sizes", seen, mild_transfer, mild, ALL
                ),
            ),
        ],
        (
            transfer,
            _more("With transfer, BIC still does better", seen, strict_transfer, mild_transfer),
            _more(
                "But at the smallest size AIC does", seen, mild_transfer, strict_transfer, slice(1)
            ),
        ),
    )


def rescaling(seen: Evidence) -> Answer:
    often, told, unmoved, seldom, strict = seen.runs
    found, spread, calm = (
        seen.traced(arm, measure, 2, 4)
        for arm, measure in ((told, "found"), (told, "found_if_spread"), (unmoved, "found"))
    )
    return Answer(
        f"Rescaling at p = 0.5, at length {seen.first.setup.problem.length}",
        "In [Fig. 1](fig1.png), the cost at p = 0.5 explodes with length. Yet rescaling a whole "
        "block keeps its order, and so its fitness.",
        "Rescaling squeezes a factor's keys into a narrow interval, so another key hardly ever "
        "falls between them. The model takes that for a dependence, and joins keys of different "
        "blocks.",
        "Crossover gets the true blocks at the same p, which shows whether learning is at fault. "
        "In those runs the model still looks on, once at the selection as it is, and once after "
        "we spread each block's keys over [0, 1] again. Spreading keeps each block's order, so it "
        "changes no fitness, and no score of a factor that lies within one block.",
        [
            _more("The true blocks do better than learned factors", seen, told, often),
            Part(
                "Rescaling hides the blocks: gain in blocks found at p = 0, in generations 2 to 4",
                mean((calm - found).dropna()),
                low=0,
                spec="+.0%",
            ),
            Part(
                "Spreading the keys reveals them: gain in blocks found",
                mean(spread - found),
                low=0,
                spec="+.0%",
            ),
        ],
        f"In those generations the model finds {found.mean():.0%} of the blocks at p = 0.5, "
        f"{spread.mean():.0%} once the keys are spread, and {calm.mean():.0%} at p = 0. Spreading "
        "needs the true blocks, so it is a test and no remedy.",
        [
            (
                "On short problems, take AIC.",
                _cheaper(f"{seldom} against BIC", seen, seldom, strict),
            ),
            ("Keep p as low as 0.1.", _more(f"{seldom} against p = 0.5", seen, seldom, often)),
        ],
    )


def short_problems(seen: Evidence) -> Answer:
    usual, longer, smaller, larger = seen.runs
    sizes = []
    for arm in (smaller, usual, larger):
        problem = seen.runs[arm][0][0].setup.problem
        n = size_for(problem, RELIABLE)
        label = f"Blocks of {problem.block_size} keys need the formula's n of {n:.0f}"
        sizes.append(Part(label, seen.reliable_size(arm), n / GRID_STEP, n * GRID_STEP, ".0f"))
    last = seen.runs[longer][-1][0]
    problem = last.setup.problem
    return Answer(
        f"The least population, on {seen.first.blocks} blocks",
        "The curves of [Fig. 1](fig1.png) bend upwards even without rescaling. At length 10, every "
        "variant with tables needs [about the same n](fig1_population.png).",
        "A block of κ keys has κ! orderings, of which one is optimal, and ICE seldom finds an "
        "optimum that its first population lacks. That population holds the optima of all m blocks "
        "with the chance (1 − (1 − 1/κ!)ⁿ)ᵐ. This sets a floor under n that hardly grows with "
        "length, so the curves start flat, and steepen where learning needs more than the floor.",
        f"The formula has no fitted constant. It gives the n at which {RELIABLE:.1%} of runs "
        "succeed, so that all 30 do half of the time. We change κ, which should move that n "
        "severalfold. The measured n comes from the success rate at the largest size, extended "
        "along the formula's curve. It must agree within 20%, the widest step of a search for n.",
        [
            *sizes,
            Part(
                f"The floor is too low at length {problem.length}: success at n {last.population}",
                seen.success(longer, slice(-1, None)),
                high=supply(problem, last.population),
                spec=".1%",
            ),
        ],
        f"At length {problem.length} the formula asks for only n = "
        f"{size_for(problem, RELIABLE):.0f}. These runs test where the curves start. We don't know "
        "whether the floor accounts for all of their bend.",
        [("However short the problem, take at least the formula's n.", sizes[1])],
    )


QUESTIONS = {"tables": tables, "aic": aic, "rescaling": rescaling, "supply": short_problems}
