"""The picture of one run: which positions the model groups, and how many blocks are right."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from rkice.core.ice import Generation
from rkice.core.problems import PROBLEMS
from rkice.core.runs import Setup
from rkice.core.subfunctions import total_cost
from rkice.study.report import style

_COLUMNS, _PANELS = 6, 12
_SHADES = {  # by 2·grouped + in one block
    "": "white",
    "in one block, not grouped": "#d4d4d4",
    "grouped across blocks": style.COLOURS[3],
    "grouped, in one block": style.COLOURS[1],
}
_CURVES = ("solved in the best solution", "solved in the selection", "exactly a factor")


class RunPicture:
    def __init__(self, setup: Setup) -> None:
        self._setup, self._clusters = setup, setup.problem.clusters
        self._factorizations: list[list[tuple[int, ...]]] = []
        self._shares: list[tuple[Any, Any, Any]] = []

    def watch(self, now: Generation) -> None:
        sub, factors = PROBLEMS[self._setup.problem.name].subfunction, now.factorization
        costs = [total_cost(sub, one[None], now.keys, now.variables) for one in self._clusters]
        solved = np.array(costs) == 0
        found = np.mean([set(one) in map(set, factors) for one in self._clusters.tolist()])
        self._factorizations.append(factors)
        self._shares.append((solved[:, now.costs.argmin()].mean(), solved.mean(), found))

    def _pairs(self, groups: list[tuple[int, ...]]) -> Any:
        """1 for two positions in one group, with each block's positions side by side."""
        order = list(dict.fromkeys([*self._clusters.flat, *range(self._setup.problem.length)]))
        together = np.zeros((len(order), len(order)), np.int8)
        for group in groups:
            together[np.ix_(group, group)] = 1
        return together[np.ix_(order, order)]

    def draw(self) -> Figure:
        setup, last = self._setup, len(self._shares) - 1
        # Every generation if they fit; else ever fewer, since the model changes most at the start.
        spaced = np.maximum(np.geomspace(1, max(last, 1), _PANELS - 1).round(), range(1, _PANELS))
        shown = {f"generation {n:.0f}": self._factorizations[int(n)] for n in spaced if n <= last}
        panels = {"the true blocks": self._clusters.tolist(), **shown}
        rows, truth = 1 + (len(panels) > _COLUMNS), self._pairs(self._clusters.tolist())
        heights = 0.7 + 1.3 * rows, 2
        figure = Figure((style.TEXT_WIDTH, sum(heights)), layout="constrained")
        above, below = figure.subfigures(2, squeeze=False, height_ratios=heights).flat
        colours = ListedColormap(list(_SHADES.values()))
        for place, (title, groups) in enumerate(panels.items(), start=1):
            axes = above.add_subplot(rows, _COLUMNS, place)
            axes.matshow(2 * self._pairs(groups) + truth, cmap=colours, vmin=0, vmax=3)
            axes.set_title(title, size=8.5)
            axes.set(xticks=[], yticks=[])
            axes.spines[:].set(visible=True, color="#999999")
        keys = [Patch(color=shade, label=name) for name, shade in _SHADES.items() if name]
        above.legend(handles=keys[::-1], loc="outside lower center", ncols=3)
        above.supylabel("Pairs of positions", size=9)
        above.suptitle(
            f"{setup.variant}, n = {setup.population}, on the {setup.problem.name} problem "
            f"with l = {setup.problem.length}",
            size=10,
        )
        axes = below.add_subplot(xlabel="Generation", ylabel="Share of blocks", ylim=(-0.05, 1.05))
        looks = zip(("-", "--", ":"), (style.COLOURS[i] for i in (0, 4, 1)), strict=True)
        for name, shares, (line, colour) in zip(
            _CURVES, np.transpose(self._shares), looks, strict=True
        ):
            axes.plot(shares, line, color=colour, marker="." if last < 50 else "", label=name)
        axes.locator_params(axis="x", integer=True)
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
        return figure

    def save(self, path: Path) -> None:
        style.save(self.draw(), path)
