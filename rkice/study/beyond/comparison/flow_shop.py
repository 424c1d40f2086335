"""The permutation flow shop with total flow time, on Taillard's instances."""

from dataclasses import dataclass

import numpy as np

from rkice.core.compiled.arrays import Integers
from rkice.errors import Refusal

_MULTIPLIER, _MODULUS = 16807, 2**31 - 1


@dataclass(frozen=True)
class FlowShop:
    name: str
    jobs: int
    machines: int
    seed: int
    checksum: int
    best_known: int

    def times(self) -> Integers:
        """times[machine, job], from Taillard's generator."""
        state, drawn = self.seed, []
        for _ in range(self.machines * self.jobs):
            state = _MULTIPLIER * state % _MODULUS
            drawn.append(1 + 99 * state // _MODULUS)
        if sum(drawn) != self.checksum:
            raise Refusal(f"the times of {self.name} sum to {sum(drawn)}, not {self.checksum}")
        return np.array(drawn).reshape(self.machines, self.jobs)


def total_flow_time(times: Integers, orders: Integers) -> Integers:
    """For each row of `orders`, the sum of the times at which the jobs leave the last machine."""
    done = np.zeros(orders.shape, np.int64)
    for machine in times:
        # done[j] = max(done[j - 1], arrival[j]) + time[j], unrolled into a running maximum.
        work = machine[orders]
        busy = work.cumsum(axis=1)
        done = busy + np.maximum.accumulate(done - (busy - work), axis=1)
    return np.asarray(done.sum(axis=1))
