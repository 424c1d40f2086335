"""The numbers that the paper sets for its algorithm, and that a run may change."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache

LARGEST_FACTOR_LIMIT = 12  # the penalty of a larger frequency table could overflow a score


@dataclass(frozen=True)
class Constants:
    tau: float = 0.3
    """τ of section 5: the share of the population that is selected."""
    xi: float = 0.3
    """ξ of section 5: the longest default table, as a share of the selection."""
    max_factor_size: int = 7
    """κ^ν of section 4: the most keys in a frequency table."""

    def __post_init__(self) -> None:
        if not 0 < self.tau < 1:
            raise ValueError(f"tau {self.tau} is out of range: use a number above 0 and below 1")
        if not 0 <= self.xi <= 1:
            raise ValueError(f"xi {self.xi} is out of range: use a number from 0 to 1")
        if not 1 <= self.max_factor_size <= LARGEST_FACTOR_LIMIT:
            raise ValueError(
                f"max_factor_size {self.max_factor_size} is out of range: "
                f"use 1 to {LARGEST_FACTOR_LIMIT}"
            )


PAPER = Constants()


@cache
def as_written(share: float) -> Fraction:
    """0.3 as 3/10. The float is a little less, so ⌊0.3·n⌋ could come out one short."""
    return Fraction(str(share))
