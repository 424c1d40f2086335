"""The cells of other studies, set beside the replication's only if they were made alike."""

from pathlib import Path

import pandas as pd

from rkice.study.analysis.frames import fig1_cells

_SETTINGS = {
    "problem": "scaling_problem",
    "base_seed": "seed",
    **{name: name for name in ("runs", "reading", "tau", "xi", "max_factor_size", "block_size")},
    **{name: name for name in ("max_generations", "min_population", "max_population")},
}
"""A column of cells.csv, and the config key behind it."""
_PROBES_OWN = ("max_generations", "min_population")


class UnlikeError(ValueError):
    """Says why a study's runs cannot be used."""


def read(files: list[Path], study: str) -> pd.DataFrame:
    """The cells of a study, which need not be stored."""
    if not files:
        raise UnlikeError(f"there are no runs of `{study}`")
    return pd.read_csv(files[0])


def with_long(cells: pd.DataFrame, long: pd.DataFrame) -> pd.DataFrame:
    """Adds the further lengths of the same variants.

    Times are left out, since the two sets were measured apart.
    """
    ours, theirs = fig1_cells(cells), fig1_cells(long)
    # A probe runs at the largest size alone, within a generation limit that the page names.
    is_probe = theirs.min_population == theirs.max_population
    shared = {column: name for column, name in _SETTINGS.items() if column not in _PROBES_OWN}
    _refuse_unlike("long", ours, theirs, ["variant"], shared)
    if theirs.variant[~is_probe].isin(ours.variant).any():
        _refuse_unlike("long", ours, theirs[~is_probe], ["variant"], _SETTINGS)
    key = ["variant", "length"]
    known = pd.MultiIndex.from_frame(long[key]).isin(pd.MultiIndex.from_frame(ours[key]))
    further = long[long.variant.isin(ours.variant) & ~known]
    if further.empty:
        raise UnlikeError("the runs of `long` add no length")
    joined = pd.concat([cells, further], ignore_index=True)
    return joined.drop(columns=joined.filter(like="seconds").columns)


def searched_in_full(cells: pd.DataFrame) -> pd.DataFrame:
    """Without the probes, which show whether a cell is solved but not its minimal size."""
    return cells[cells.min_population == cells.groupby("variant").min_population.transform("min")]


def under_default(cells: pd.DataFrame, default: pd.DataFrame) -> pd.DataFrame:
    """The same cells under the reading `default`."""
    key = ["problem", "blocks", "variant"]
    ours, theirs = (table[table["at"] == "minimal"] for table in (cells, default))
    settings = {column: name for column, name in _SETTINGS.items() if column not in key}
    del settings["reading"]
    _refuse_unlike("default_reading", ours, theirs, key, settings)
    wanted = ours[key].drop_duplicates()
    same = theirs.merge(wanted)
    if missing := len(wanted) - len(same[key].drop_duplicates()):
        raise UnlikeError(f"the runs of `default_reading` lack {missing} of these cells")
    return same


def _refuse_unlike(
    study: str, ours: pd.DataFrame, theirs: pd.DataFrame, key: list[str], settings: dict[str, str]
) -> None:
    here, there = (table[[*key, *settings]].drop_duplicates() for table in (ours, theirs))
    pairs = here.merge(there, on=key, suffixes=("", "_there"))
    if pairs.empty:
        raise UnlikeError(f"the runs of `{study}` are of other variants or problems")
    differences = [
        f"`{name}` is {first} here and {second} there"
        for column, name in settings.items()
        for first, second in dict.fromkeys(
            zip(pairs[column], pairs[f"{column}_there"], strict=True)
        )
        if first != second
    ]
    if differences:
        raise UnlikeError(f"the runs of `{study}` have other settings ({'; '.join(differences)})")
