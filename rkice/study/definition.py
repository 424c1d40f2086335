"""What the workflow must know of a study. Its folder's `study.py` sets `STUDY` to one of these."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rkice.core.runs import Run

Config = dict[str, Any]
PICTURE_FORMATS = ("png", "svg", "pdf")
"""A page shows the first of these that a picture has."""


@dataclass
class Study:
    folder: Path
    """It names the study, its config section and its rule file, and holds the captions."""
    title: str
    """Its heading in the gallery and the report."""
    plan: Callable[[Config], Iterable[Any]]
    """Its jobs, each a `Cell` unless the study has a measuring rule of its own."""
    derived: tuple[str, ...]
    """The tables and pages that its rules make from the runs, by their paths in `figures/`."""
    pictures: tuple[str, ...] = ()
    """Likewise its pictures, without a suffix. Each gets a file for each of `style.formats`."""
    shown: Mapping[str, str] = field(default_factory=dict)
    """A readable name for each file in the gallery and the report, in their order.

    A picture's PNG stands for whichever format it was drawn in."""
    tables: tuple[str, ...] = ()
    """The tables behind the pictures that have none of their own name."""
    data: str = ""
    """Its runs are stored as data/DATA.csv. By default this is its name, as `target` is."""
    target: str = ""
    """Studies with one target are published together."""
    job_path: str = ""
    """Where a job leaves its rows, from the job's fields."""
    job_at: Callable[[Config, str, int, str], Any] | None = None
    """From the three parts of such a path, a job that the config need not list."""
    row: type = Run
    rerun: Callable[[Path, float], Iterable[tuple[int, Any, Any]]] | None = None
    """For `verify`, if its rows are of a kind of its own. From a data set and the seconds to spend,
    it gives (line, stored row, that row made again) for a sample."""
    replay: Callable[[Path, Any], Any] | None = None
    """For `rkice replay`, likewise. From a data set and one of its rows, that row made again."""
    check: Callable[[Path], None] | None = None
    """Is given its fresh data set before that is published, and may refuse it."""

    def __post_init__(self) -> None:
        self.data = self.data or self.name
        self.target = self.target or self.name
        self.job_path = self.job_path or self.name + "/{seed}/{problem}/{blocks}/{variant}"

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def series(self) -> str:
        """The top folder of its jobs' rows."""
        return self.job_path.partition("/")[0]

    @property
    def data_files(self) -> list[str]:
        return forms(f"data/{self.data}", "csv", "json")

    def drawn(self, formats: Sequence[str]) -> list[str]:
        """All that is made from its runs, with the pictures in these formats."""
        return [*self.derived, *(file for stem in self.pictures for file in forms(stem, *formats))]

    def files(self, formats: Sequence[str] = PICTURE_FORMATS) -> list[str]:
        return [*self.data_files, *self.drawn(formats)]

    def shown_in(self, figures: Path) -> dict[str, str]:
        """`shown`, by the files that a figures folder holds."""
        found = {}
        for file, name in self.shown.items():
            stem = file.rpartition(".")[0]
            is_picture = file.endswith(".png") and stem in self.pictures
            for candidate in forms(stem, *PICTURE_FORMATS) if is_picture else [file]:
                if (figures / candidate).exists():
                    found[candidate] = name
                    break
        return found

    def caption(self, file: str) -> Path:
        return self.folder / f"{Path(file).stem}.rst"


def forms(stem: str, *suffixes: str) -> list[str]:
    return [f"{stem}.{suffix}" for suffix in suffixes]
