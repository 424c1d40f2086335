"""The usual sizes of changes of cost, and which changes are penalties for a broken constraint.

A change is steep if it is many times the median of the recent gains, and the surrogate did not
predict it. Gains are the measure since no penalty is among them once the order is feasible. A
problem has penalties if steep changes abound and stand apart from the others, or if the surrogate's
error dwarfs the gains. From then on each steep change is a penalty, and its size is never used.
A second set of surrogates then learns which moves bring a penalty.
"""

import math
from typing import Any

import numpy as np

from rkice.core.compiled.jit import lean_kernel
from rkice.optimize.annealing.dual import Record, records

MANY = 0.1
_LATEST, _LEAST_GAINS, _LEAST_CHANGES = 32, 8, 200
_STEEP, _ERROR_EARLY, _ERROR_LATE = 10, 50, 1000
"""In median gains. Late in a round these are tiny, and steep changes abound on any problem."""
_GAP, _LEAST_APART = 3, 3
"""No size lies within this factor below the penalties, of which there are at least so many."""
_FORESEEN = 0.25
"""A change counts as predicted if the surrogate gave this share of it."""
_LARGEST_CHANGE, _ROUNDING = 1e100, 1e-12
_UNEVEN, _OUTLIER = 2.2, 5
"""Ratios of the gains' mean to their geometric mean, which is 1.8 for exponential ones."""

_FIELDS: dict[str, Any] = {
    **dict.fromkeys(("latest_gains", "latest_penalties"), (float, _LATEST)),
    "latest_sizes": (float, _LEAST_CHANGES),
    **dict.fromkeys(("steep", "usual_penalty"), float),
    **dict.fromkeys(("has_penalties", "penalties", "changes", "gains", "sizes"), int),
    **dict.fromkeys(("descent_gains", "descent_ties"), int),
    # Running means.
    **dict.fromkeys(("steep_share", "typical_change", "recent_gain"), float),
    **dict.fromkeys(("descent_gain", "descent_log_gain"), float),
}


def new_scales() -> Any:
    scales = records(1, _FIELDS)
    scales["steep"] = scales["latest_gains"] = _LARGEST_CHANGE
    return scales


def revise(scales: Record, is_early: bool, error: float) -> bool:
    """True if penalties have spoilt what was learnt. `error` is the surrogate's."""
    if scales.gains < _LEAST_GAINS and scales.changes < _LEAST_CHANGES:
        return False
    gains = np.sort(scales.latest_gains[: max(scales.gains, 1)])
    median, is_known = gains[len(gains) // 2], scales.has_penalties
    scales.steep = min(_STEEP * median, _LARGEST_CHANGE)
    scales.usual_penalty = np.sort(scales.latest_penalties)[_LATEST // 2]
    most_error = median * (_STEEP if is_known else _ERROR_EARLY if is_early else _ERROR_LATE)
    abound = is_early and scales.steep_share > MANY and not is_known
    if not (error > most_error or (abound and _stand_apart(scales))):
        return False
    scales.has_penalties = True
    scales.typical_change = scales.recent_gain = min(scales.typical_change, median)
    return True


def _stand_apart(scales: Record) -> bool:
    """A long but unbroken tail of sizes, such as a flow shop has, is part of the cost."""
    sizes = np.sort(scales.latest_sizes[scales.latest_sizes > 0])[: 1 - _LEAST_APART]
    return bool((sizes[1:] > np.maximum(_GAP * sizes[:-1], scales.steep)).any())


def may_hide_penalties(scales: Record) -> bool:
    is_uneven = scales.descent_gain > _UNEVEN * math.exp(scales.descent_log_gain)
    return bool(is_uneven and not scales.has_penalties)


def is_penalised(scales: Record, cost: float, length: int) -> bool:
    """Whether a cost is about that of a few penalties, each of which outweighs all else.

    This reads the level of the cost, so a large constant in `f` switches it off.
    """
    penalty = float(scales.usual_penalty)
    return bool(penalty / 2 < cost < 10 * penalty and penalty > length * scales.typical_change)


def descent_gain(scales: Record) -> float:
    """The mean gain of the descent's last steps: ties count, and a few huge gains do not."""
    gain = min(scales.descent_gain, _OUTLIER * math.exp(scales.descent_log_gain))
    return float(gain * scales.descent_gains / max(scales.descent_gains + scales.descent_ties, 1))


@lean_kernel
def note_step(scales: Record, change: float, cost: float) -> None:
    """Of a new move from an order of about that cost."""
    if _ROUNDING * abs(cost) < abs(change) < _LARGEST_CHANGE:
        if change < 0:
            scales.latest_gains[scales.gains % _LATEST] = -change
            scales.gains += 1
        elif scales.gains == 0:  # from a start that no move improves, the least loss stands in
            scales.latest_gains[0] = min(scales.latest_gains[0], change)


@lean_kernel
def is_penalty(scales: Record, change: float, predicted: float) -> bool:
    """A step to or from infinity always is."""
    is_steep = abs(change) > scales.steep and not predicted / change >= _FORESEEN
    scales.latest_sizes[scales.sizes % _LEAST_CHANGES] = min(abs(change), _LARGEST_CHANGE)
    scales.sizes += 1
    scales.steep_share += (is_steep - scales.steep_share) * 0.01
    if is_steep and scales.has_penalties:
        scales.latest_penalties[scales.penalties % _LATEST] = abs(change)
        scales.penalties += 1
    return bool((is_steep and scales.has_penalties) or abs(change) > _LARGEST_CHANGE)


@lean_kernel
def note_change(scales: Record, change: float, is_retry: int, descent: float, length: int) -> None:
    """Of a change that is no penalty."""
    scales.changes += 1
    scales.typical_change += (abs(change) - scales.typical_change) / min(scales.changes, 200)
    if change < 0 and not is_retry:
        scales.recent_gain += (-change - scales.recent_gain) * 0.05
        if descent < 1:
            scales.descent_gains += 1
            rate = 1 / min(scales.descent_gains, length)
            scales.descent_gain += (-change - scales.descent_gain) * rate
            scales.descent_log_gain += (math.log(-change) - scales.descent_log_gain) * rate
    elif change == 0 and descent < 1:
        scales.descent_ties += 1
