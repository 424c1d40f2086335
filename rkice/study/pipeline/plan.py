"""From a resolved config to the jobs of each study, and the folders that they write."""

from contextlib import suppress
from dataclasses import asdict
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from rkice.core.constants import PAPER
from rkice.core.problems import block_size_of
from rkice.errors import Refusal
from rkice.study.data import datasets
from rkice.study.data.published import FIG1_PROBLEM, FIG2_PROBLEM
from rkice.study.definition import PICTURE_FORMATS, Config, Study
from rkice.study.pipeline.studies import BY_DATA, STUDIES, TARGETS

_THE_PAPERS = vars(PAPER) | {
    "reading": "default",
    "scaling_problem": FIG1_PROBLEM,
    "block_size": {problem: block_size_of(problem) for problem in (FIG1_PROBLEM, FIG2_PROBLEM)},
}


class Plan:
    """A study's faults count only if it is asked for, so its section need not suit every config."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.jobs = cache(self._jobs)
        self.found: dict[str, Any] = {}
        """The jobs that `find` was asked for, by path."""

    def _jobs(self, data: str) -> dict[str, Any]:
        """A data set's jobs, by the path of their rows."""
        study = BY_DATA[data]
        jobs: dict[str, Any] = {}
        for job in study.plan(self.config):
            path = study.job_path.format(**vars(job))
            if jobs.setdefault(path, job) != job:
                raise Refusal(
                    f"two jobs of the study {study.name} would both write {path}.csv: add what "
                    "sets them apart to its `job_path`"
                )
        return jobs

    def studies(self, target: str) -> list[Study]:
        """Those of a target for which the config plans any job."""
        studies = [study for study in TARGETS[target] if self.jobs(study.data)]
        if not studies:
            raise Refusal(f"the config selects no cell for {target}")
        return studies

    def files(self, target: str) -> list[str]:
        """What a target publishes."""
        formats = self.config["style"]["formats"]
        return [file for study in self.studies(target) for file in study.files(formats)]

    @cached_property
    def listed(self) -> dict[str, Any]:
        """The jobs of all studies that can be planned."""
        jobs: dict[str, Any] = {}
        for data in BY_DATA:
            with suppress(ValueError):
                jobs = self.jobs(data) | jobs
        return jobs

    def find(self, path: str) -> Any:
        if path not in self.found:
            self.found[path] = self.listed.get(path) or self._unlisted(path)
        return self.found[path]

    def _unlisted(self, path: str) -> Any:
        series, *names = path.split("/")
        for study in (study for study in STUDIES if study.series == series):
            if study.job_at and len(names) == 3 and names[1].isdecimal():
                return study.job_at(self.config, names[0], int(names[1]), names[2])
            self.jobs(study.data)  # raises the fault that left it unplanned
        raise ValueError(f"no job makes {path}.csv")


def unheeded(config: Config, paper: Config, target: str) -> str:
    """A warning that names the changed top-level keys which change no job of this target.

    It plans the jobs again without each change, so no study has to list the keys that it reads.
    """

    def jobs(settings: Config) -> list[Any] | None:
        with suppress(ValueError):
            return [list(study.plan(settings)) for study in TARGETS[target]]
        return None

    usual = paper | _THE_PAPERS  # which also notices an edit of config.yaml itself
    keys = usual.keys() - {"name", "studies", *(study.name for study in STUDIES)}
    if {"replication", target} <= set(config["studies"]) and target != "replication":
        keys &= _THE_PAPERS.keys()  # the others were changed for the replication's sake
    changed = [key for key in config if key in keys and config[key] != usual[key]]
    planned = changed and jobs(config)
    idle = [key for key in changed if jobs(config | {key: usual[key]}) == planned]
    return f"Note: your change of {', '.join(idle)} has no effect on {target}." if idle else ""


def folders(config: Config, paper: Config) -> tuple[str, str]:
    """(working files, finished figures). Only the paper's own config may write figures/."""
    if config | {"studies": None} == paper | {"studies": None}:
        return f"results/{config['name']}", "figures"
    work = f"results/{'custom' if config['name'] == paper['name'] else config['name']}"
    return work, f"{work}/figures"


def collect(config: Config, data: str, parts: list[Path], rows: Path) -> None:
    """Join the jobs' files into one data set."""
    study = BY_DATA[data]
    discard_derived(rows)
    jobs = [asdict(job) for job in Plan(config).jobs(data).values()]
    datasets.merge(parts, jobs, study.row, config, rows)


def discard_derived(rows: Path) -> None:
    """Or `--touch` could pass off what was made from earlier runs as made from these."""
    for name in BY_DATA[rows.stem].drawn(PICTURE_FORMATS):
        (rows.parents[1] / name).unlink(missing_ok=True)
