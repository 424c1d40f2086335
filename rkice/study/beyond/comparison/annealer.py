"""Textbook simulated annealing, which shares no code with `minimize`."""

import math
import random
from collections.abc import Callable
from typing import Any

import numpy as np

from rkice.core.compiled.arrays import Integers

_FIRST_HEAT, _LAST_HEAT = 0.2, 0.008
"""Temperatures, in mean changes of cost by a move from the random start."""
_SWEEPS_FOR_FULL_HEAT = 20
"""A budget below this times length² cannot pay for the heat, and gets less in proportion."""
_LEAST_WEIGHT = 0.15
_MEMORY = 0.997


def _swap(order: list[int], first: int, second: int) -> None:
    order[first], order[second] = order[second], order[first]


def _insert(order: list[int], first: int, second: int) -> None:
    order.insert(second, order.pop(first))


def _reverse(order: list[int], first: int, second: int) -> None:
    stretch = slice(min(first, second), max(first, second) + 1)
    order[stretch] = reversed(order[stretch])


def anneal(cost: Callable[[Integers], Any], length: int, budget: int, seed: int) -> None:
    """Call `cost` on one row at a time. Each move is drawn in proportion to its recent gains."""
    rng = random.Random(seed)
    gains = dict.fromkeys((_swap, _insert, _reverse), 0.0)
    order = rng.sample(range(length), length)
    current = float(cost(np.array([order]))[0])
    samples = min(2 * length, budget // 10) + 1
    mean_change, affordable = 0.0, min(1, budget / (_SWEEPS_FOR_FULL_HEAT * length**2))
    for step in range(1, budget):
        floor = _LEAST_WEIGHT * sum(gains.values()) or 1
        (move,) = rng.choices(list(gains), [gain + floor for gain in gains.values()])
        neighbour = order.copy()
        move(neighbour, *rng.sample(range(length), 2))
        change = float(cost(np.array([neighbour]))[0]) - current
        gains[move] = _MEMORY * gains[move] + max(-change, 0)
        heat = 0.0
        if step <= samples:
            mean_change += abs(change) / samples
        else:
            heat = affordable * _FIRST_HEAT * (_LAST_HEAT / _FIRST_HEAT) ** (step / budget)
        if change <= -heat * mean_change * math.log(1 - rng.random()):
            order, current = neighbour, current + change
