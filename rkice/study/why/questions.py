"""The suspected causes, and the predictions that can refute them.

Each prediction was fixed before the runs that test it, after trials on other seeds. It is a `Part`:
an estimate, and the range that its whole interval must lie in.
"""

from typing import NamedTuple

from rkice.study.analysis.statistics import Estimate, mean
from rkice.study.analysis.verdicts import Part
from rkice.study.why import arms
from rkice.study.why.evidence import ALL, RELIABLE, Evidence, size_for, supply

GRID_STEP = 1.2
"""The widest step between two sizes of a search, and so how finely the replication measures n."""


class Answer(NamedTuple):
    title: str
    story: str
    """The observation, the suspected cause and the test."""
    predictions: list[Part]
    """All must hold for the cause to stand."""
    remark: str
    advice: dict[str, Part]
    further: tuple[Part, ...] = ()
    """Predictions on which the cause does not depend."""


def _better(label: str, gain: Estimate) -> Part:
    return Part(f"{label}: gain in success", gain, low=0, spec="+.0%")


def _cheaper(label: str, ratio: Estimate) -> Part:
    return Part(f"{label}: ratio of evaluations", ratio, high=1)


_TABLES = """\
**Observation.** In [Fig. 2](fig2.md), default tables (PDT) seldom succeed in all 30 runs on 6
overlapping blocks, whatever the population size. With rescaling, frequency tables (P) do.

**Suspected cause.** A default table pays a penalty only for the orderings that occur. As the
selected solutions grow alike, large factors become cheap, and swell over several blocks. Crossover
never changes the order within a factor, so it can no longer combine those blocks. The paper limits
a table's length to a share ξ = 0.3 of the selection, but that limit grows with n.

**Test.** We cut ξ to 0.03, and change nothing else. We measure the factors in generations 8 and 10.
"""


def tables(seen: Evidence) -> Answer:
    keys, fewer_keys = (
        seen.traced(arm, "largest", 8, 10)
        for arm in (arms.DEFAULT_TABLES, arms.SHORT_DEFAULT_TABLES)
    )
    shrinkage, success = mean((keys - fewer_keys).dropna()), seen.success(arms.DEFAULT_TABLES)
    cure = _better(
        "ξ = 0.03 beats ξ = 0.3", seen.gain(arms.SHORT_DEFAULT_TABLES, arms.DEFAULT_TABLES)
    )
    predictions = [
        Part("Default tables stay unreliable: success", success, high=RELIABLE, spec=".1%"),
        Part("ξ = 0.03 shrinks the largest factor: keys fewer", shrinkage, low=0, spec=".1f"),
        cure,
    ]
    remark = (
        f"With ξ = 0.3, the largest factor holds {mean(keys):.1f} of the {seen.length} keys. "
        f"With ξ = 0.03, {seen.success(arms.SHORT_DEFAULT_TABLES):.1%} of runs succeed, and with "
        f"frequency tables {seen.success(arms.FREQUENCY_TABLES):.1%}. In our trials, a still "
        "smaller ξ was not always better."
    )
    rescaled = _better(
        f"{arms.FREQUENCY_TABLES} against p = 0",
        seen.gain(arms.FREQUENCY_TABLES, arms.BIC_TRANSFER),
    )
    tabled = _better(
        f"{arms.FREQUENCY_TABLES} against default tables",
        seen.gain(arms.FREQUENCY_TABLES, arms.DEFAULT_TABLES),
    )
    advice = {
        "On overlapping blocks, rescale at p = 0.1.": rescaled,
        f"Take frequency tables there, as in {arms.FREQUENCY_TABLES}.": tabled,
        "If you need default tables there, take `xi` 0.03 and a large n.": cure,
    }
    title = f"Default tables on {seen.first.blocks} overlapping blocks"
    return Answer(title, _TABLES, predictions, remark, advice)


_AIC = """\
**Observation.** Without rescaling, AIC needs fewer evaluations than BIC up to length 50. At
[length 100](long/README.md) it needs more.

**Suspected cause.** ICE's greedy search for factors lets whole blocks of 5 keys take a sixth, stray
key, which AIC's mild penalty allows in a large selection. That shreds the blocks from which the
strays came, although the true blocks would score better. Crossover then breeds the next selection
with the wrong factors, and soon they do score best.

**Test.** We allow at most 5 keys in a factor, where the paper allows 7. We also measure the
*excess*: the score of the found factors less that of the true blocks, by the paper's eq. 7. ICE
seeks the lowest score, so a positive excess is an error of its search. As a control, crossover uses
the true blocks while the model only looks on.
"""


def aic(seen: Evidence) -> Answer:
    strays = mean(seen.traced(arms.AIC, "with_strays", 5, 7))
    early = mean(seen.traced(arms.AIC, "excess", 1, 3))
    late, control = (mean(seen.traced(arm, "excess", 7, 7)) for arm in (arms.AIC, arms.AIC_TOLD))
    predictions = [
        _better("BIC beats AIC", seen.gain(arms.BIC, arms.AIC)),
        Part("Most blocks get a stray key: share in generations 5 and 7", strays, 0.5, spec=".0%"),
        Part("First the search errs: excess in generations 1 and 3", early, low=0, spec="+.0f"),
        Part("Then the wrong factors score best: excess in generation 7", late, high=0, spec=".0f"),
        Part("They don't if the true blocks breed: that excess", control, low=0, spec="+.0f"),
        _better("A limit of 5 keys beats 7", seen.gain(arms.AIC_LIMITED, arms.AIC)),
    ]
    remark = f"{_aic_against_bic(seen)}\n\n{_with_transfer(seen)}"
    helps = _better(
        "Transfer helps AIC, over all sizes", seen.gain(arms.AIC_TRANSFER, arms.AIC, ALL)
    )
    bic_wins = _better(
        "With transfer, BIC still beats AIC", seen.gain(arms.BIC_TRANSFER, arms.AIC_TRANSFER)
    )
    aic_wins = _better(
        "With transfer, AIC wins at the smallest n",
        seen.gain(arms.AIC_TRANSFER, arms.BIC_TRANSFER, slice(1)),
    )
    further = helps, bic_wins, aic_wins
    saving = _cheaper("AIC with at most 5 keys against BIC", seen.cost(arms.AIC_LIMITED, arms.BIC))
    advice = {
        f"On long problems, take {arms.BIC_TRANSFER} if a single run must succeed.": bic_wins,
        f"If n must stay small there, take {arms.AIC_TRANSFER}.": aic_wins,
        "If you know the blocks' size, keep AIC and make that the `max_factor_size`.": saving,
    }
    return Answer(f"AIC at length {seen.length}", _AIC, predictions, remark, advice, further)


def _aic_against_bic(seen: Evidence) -> str:
    return (
        f"From n = {seen.first.population} up, AIC succeeds in {seen.success(arms.AIC):.0%} of "
        f"runs and BIC in {seen.success(arms.BIC):.0%}, and a run of AIC takes "
        f"{seen.cost(arms.AIC, arms.BIC):.2f} times the evaluations. The paper's demand that all "
        "30 runs succeed magnifies any such gap. For someone who can restart a failed run, a "
        f"success costs {seen.least_cost(arms.AIC):.0f} evaluations with AIC and "
        f"{seen.least_cost(arms.BIC):.0f} with BIC, each at its best size in the picture."
    )


def _with_transfer(seen: Evidence) -> str:
    with_aic, with_bic = arms.AIC_TRANSFER, arms.BIC_TRANSFER
    return (
        "*Transfer* (the T in SWT) lets the search move one key to another factor. With it, AIC "
        f"succeeds in {seen.success(with_aic):.0%} of runs and BIC in "
        f"{seen.success(with_bic):.0%}, and the ratio of evaluations is "
        f"{seen.cost(with_aic, with_bic):.2f}. With restarts, a success costs "
        f"{seen.least_cost(with_aic):.0f} and {seen.least_cost(with_bic):.0f}. We made three "
        "predictions on transfer, on which the cause does not depend."
    )


_RESCALING = """\
**Observation.** In [Fig. 1](fig1.png), the cost at p = 0.5 explodes with length. Yet rescaling a
whole block keeps its order, and so its fitness.

**Suspected cause.** Rescaling squeezes a factor's keys into a narrow interval, so another key
hardly ever falls between them. The model takes that for a dependence, and joins keys of different
blocks.

**Test.** Crossover gets the true blocks at the same p, which shows whether learning is at fault. In
generations 2 to 4 of those runs, the model looks at the selection twice: as it is, and after we
spread each block's keys over [0, 1] again. Spreading keeps each block's order, so it changes no
fitness, and no score of a factor that lies within one block.
"""


def rescaling(seen: Evidence) -> Answer:
    found, calm = (seen.traced(arm, "found", 2, 4) for arm in (arms.HIGH_RATE_TOLD, arms.AIC_TOLD))
    spread = seen.traced(arms.HIGH_RATE_TOLD, "found_if_spread", 2, 4)
    gains = mean((calm - found).dropna()), mean(spread - found)
    hidden, revealed = (gain._replace(high=min(gain.high, 1)) for gain in gains)
    predictions = [
        _better(
            "The true blocks beat learned factors", seen.gain(arms.HIGH_RATE_TOLD, arms.HIGH_RATE)
        ),
        Part("Rescaling hides the blocks: gain in blocks found at p = 0", hidden, 0, spec="+.0%"),
        Part("Spreading the keys reveals them: gain in blocks found", revealed, 0, spec="+.0%"),
    ]
    squeezed, respread, unscaled = (Estimate(runs.mean()) for runs in (found, spread, calm))
    remark = (
        f"The model finds {squeezed:.0%} of the blocks at p = 0.5, {respread:.0%} once the keys "
        f"are spread, and {unscaled:.0%} at p = 0. Spreading needs the true blocks, so it is no "
        "remedy."
    )
    saving = _cheaper(
        f"{arms.LOW_RATE} against BIC, at length {seen.length}",
        seen.cost(arms.LOW_RATE, arms.LOW_RATE_BIC),
    )
    low_rate = _better(f"{arms.LOW_RATE} against p = 0.5", seen.gain(arms.LOW_RATE, arms.HIGH_RATE))
    advice = {
        f"On short problems, take {arms.LOW_RATE}.": saving,
        "Keep p that low there.": low_rate,
    }
    title = f"Rescaling at p = 0.5, at length {seen.length}"
    return Answer(title, _RESCALING, predictions, remark, advice)


_SUPPLY = f"""\
**Observation.** The curves of [Fig. 1](fig1.png) turn upwards even without rescaling. At length 10,
every variant with tables needs [about the same n](fig1_population.png).

**Suspected cause.** A block of κ keys has κ! orderings, of which one is optimal, and ICE seldom
finds an optimum that its first population lacks. That population holds the optima of all m blocks
with the chance (1 − (1 − 1/κ!)ⁿ)ᵐ, which the picture shows as dotted lines. This sets a floor under
n that hardly grows with length. So the curves start flat, and steepen where learning needs more.

**Test.** The formula has no fitted constant. It gives the n at which {RELIABLE:.1%} of runs
succeed, so that all 30 do half of the time. We change κ, which should move that n severalfold. The
measured n comes from the success rate at the largest size, extended along the formula's curve. It
must agree within a factor of {GRID_STEP}, the widest step of the replication's search for n.
"""


def short_problems(seen: Evidence) -> Answer:
    sizes = []
    for arm in (arms.BLOCKS_OF_4, arms.BLOCKS_OF_5, arms.BLOCKS_OF_6, arms.BLOCKS_OF_4_TOLD):
        problem = seen.runs[arm][0][0].setup.problem
        n, measured = size_for(problem, RELIABLE), seen.reliable_size(arm)
        label = f"Blocks of {problem.block_size} keys need the formula's n of {n:.0f}"
        sizes.append(Part(label, measured, n / GRID_STEP, n * GRID_STEP, ".0f"))
    last, success = (
        seen.runs[arms.LENGTH_50][-1][0].setup,
        seen.success(arms.LENGTH_50, slice(-1, None)),
    )
    label = f"Length {last.problem.length} needs more: success at n = {last.population}"
    longer_needs = Part(label, success, high=supply(last.problem, last.population), spec=".1%")
    remark = (
        f"At length {last.problem.length} the formula asks for only n = "
        f"{size_for(last.problem, RELIABLE):.0f}. These runs test where the curves start. We "
        "don't know whether the floor accounts for all of that turn.\n\n"
        "We made two more predictions after seeing our runs on blocks of 4 keys. So small a "
        "selection may be too little to learn from, and then the true blocks should close any gap. "
        "If optima are just lost by chance, they should not."
    )
    further = (
        _better(
            "The true blocks of 4 beat learned factors",
            seen.gain(arms.BLOCKS_OF_4_TOLD, arms.BLOCKS_OF_4),
        ),
        sizes[3]._replace(label="With them, the formula's n is enough"),
    )
    advice = {"However short the problem, take at least the formula's n.": sizes[1]}
    title = f"The least population, on {seen.first.blocks} blocks"
    return Answer(title, _SUPPLY, [*sizes[:3], longer_needs], remark, advice, further)


QUESTIONS = {"tables": tables, "aic": aic, "rescaling": rescaling, "supply": short_problems}
