"""How the pictures of Fig. 1 group the variants, and the marks that tell them apart."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from rkice.study.analysis.frames import family_of, rate_of
from rkice.study.data.published import PAPER_RATES
from rkice.study.report import style
from rkice.study.report.pages import with_dagger

NO_POWER_LAW = "*"
_MOST_IN_ONE_PANEL = 4


class Look(NamedTuple):
    """A curve differs from the others in shape as well as in colour, so that it prints in grey."""

    colour: str
    marker: str
    size: float
    is_hollow: bool = False

    def mark(self) -> dict[str, Any]:
        return {
            "color": self.colour,
            "marker": self.marker,
            "markersize": self.size * style.scale(),
            "markerfacecolor": "none" if self.is_hollow else self.colour,
            "markeredgewidth": 0.7 if self.is_hollow else 0,
            "linestyle": "",
            "zorder": 3 - self.size / 10,  # a small mark lies on top of a large one
        }

    def line(self, is_power_law: bool) -> dict[str, Any]:
        return {
            "color": "#bbbbbb" if self.is_hollow else self.colour,
            "linewidth": 2.4 if self.is_hollow else 0.8,
            "linestyle": "-" if is_power_law else "--",
            "zorder": 1 if self.is_hollow else 1.5,
        }


# The curves at p = 0 and 0.1 nearly coincide. So one has rings and a broad pale line, and the
# other fits inside those.
_LOOKS = (
    Look("#000000", "o", 5.6, is_hollow=True),
    Look("#0072B2", "s", 2.9),
    Look("#D55E00", "^", 4.8),
    Look("#009E73", "D", 3.4),
    Look("#CC79A7", "v", 4.8),
    Look("#E69F00", "P", 4.8),
    Look("#56B4E9", "<", 4.8),
    Look("#882255", ">", 4.8),
)


class Grouping:
    """Many variants get a panel for each family, and a look for each rate. A few share a panel."""

    def __init__(self, variants: Iterable[str]) -> None:
        self.variants = list(dict.fromkeys(variants))
        self.is_by_family = len(self.variants) > _MOST_IN_ONE_PANEL
        self.rates = sorted({rate_of(variant) for variant in self.variants})

    def rows(self) -> dict[str, list[str]]:
        """The variants under each label of the axis of slopes."""
        rows: dict[str, list[str]] = {}
        for variant in self.variants:
            name = family_of(variant) if self.is_by_family else variant
            rows.setdefault(name, []).append(variant)
        return {with_dagger(name, variants): variants for name, variants in rows.items()}

    def panels(self) -> dict[str, list[str]]:
        """The variants under each panel's title."""
        return self.rows() if self.is_by_family else {"": self.variants}

    def look(self, variant: str) -> Look:
        if self.is_by_family:
            return self.look_of_rate(rate_of(variant))
        return _LOOKS[self.variants.index(variant)]

    def look_of_rate(self, rate: str) -> Look:
        """The paper's rates look the same in any selection."""
        rates = list(dict.fromkeys([*PAPER_RATES, *self.rates]))
        return _LOOKS[rates.index(rate) % len(_LOOKS)]
