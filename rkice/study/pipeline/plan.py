"""From a resolved config to the jobs of each study, and the folders that they write."""

from contextlib import suppress
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from rkice.study.data import datasets
from rkice.study.definition import Config
from rkice.study.pipeline.studies import BY_DATA, STUDIES
from rkice.study.replication import study as replication


class Plan:
    """A study is planned when it is first asked for, so its section need not suit every config."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.jobs = cache(self._jobs)
        self.found: dict[str, Any] = {}
        """The jobs that `find` was asked for, by path."""
        for study in STUDIES:
            if study.target in config["studies"]:
                self.jobs(study.data)

    def _jobs(self, data: str) -> dict[str, Any]:
        """A data set's jobs, by the path of their rows."""
        study = BY_DATA[data]
        jobs = {study.job_path.format(**asdict(job)): job for job in study.plan(self.config)}
        if not jobs:
            raise ValueError(f"the config's lengths and blocks leave no cell for {data}.csv")
        return jobs

    def find(self, path: str) -> Any:
        if path not in self.found:
            self.found[path] = self._find(path)
        return self.found[path]

    def _find(self, path: str) -> Any:
        series, *names = path.split("/")
        for study in STUDIES:
            with suppress(KeyError, ValueError):
                if study.series == series:
                    return self.jobs(study.data)[path]
        if series != replication.STUDY.series or len(names) != 3 or not names[1].isdecimal():
            raise ValueError(f"no job makes {path}.csv")
        return replication.cell_of(self.config, names[0], int(names[1]), names[2])


def folders(config: Config, paper: Config) -> tuple[str, str]:
    """(working files, finished figures). Only the paper's own config may write figures/."""
    if config | {"studies": None} == paper | {"studies": None}:
        return f"results/{config['name']}", "figures"
    work = f"results/{'custom' if config['name'] == paper['name'] else config['name']}"
    return work, f"{work}/figures"


def collect(config: Config, data: str, parts: list[Path], rows: Path) -> None:
    """Join the jobs' files into one data set."""
    datasets.merge(parts, [*Plan(config).jobs(data).values()], BY_DATA[data].row, config, rows)
