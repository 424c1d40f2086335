"""Cost functions for the tests of `minimize`."""

import threading

import numpy as np

BOTH_SEARCHES = [{}, {"variant": "P-SW-AIC-0.1"}]


def displacement(permutations):
    return np.abs(permutations - np.arange(permutations.shape[-1])).sum(axis=-1)


def rugged(permutation):
    """Far from a sum over pairs, and with few ties."""
    return int(
        (permutation[:-2] * permutation[1:-1] * 7 + permutation[2:] * 13) @ permutation[2:] % 997
    )


class Recorded:
    """A cost function that keeps its arguments, and raises `error` on call number `fails_at`."""

    def __init__(self, cost, fails_at=None, error=OSError):
        self.cost, self.fails_at, self.error = cost, fails_at, error
        self.calls, self.seen, self._lock = 0, [], threading.Lock()

    def __call__(self, given):
        with self._lock:
            self.calls += 1
            if self.calls == self.fails_at:
                raise self.error
            self.seen += map(tuple, np.atleast_2d(given).tolist())
        return self.cost(given)

    def lowest(self):
        return min(self.cost(np.array(order)) for order in self.seen)


def fields(result):
    return vars(result) | {"x": result.x.tolist()}
