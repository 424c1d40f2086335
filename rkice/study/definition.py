"""What the workflow must know of a study. Its folder's `study.py` sets `STUDY` to one of these."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rkice.core.runs import Run

Config = dict[str, Any]


@dataclass
class Study:
    folder: Path
    """It names the study, its config section and its rule file, and holds the captions."""
    title: str
    """Its heading in the gallery and the report."""
    plan: Callable[[Config], Iterable[Any]]
    """Its jobs, each a `Cell` unless the study has a measuring rule of its own."""
    derived: tuple[str, ...]
    """The files that its rules make from the runs, by their paths in the figures folder."""
    shown: Mapping[str, str] = field(default_factory=dict)
    """A readable name for each file in the gallery and the report, in their order."""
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

    @property
    def files(self) -> list[str]:
        return [*self.data_files, *self.derived]

    def caption(self, file: str) -> Path:
        return self.folder / f"{Path(file).stem}.rst"


def forms(stem: str, *suffixes: str) -> list[str]:
    return [f"{stem}.{suffix}" for suffix in suffixes]
