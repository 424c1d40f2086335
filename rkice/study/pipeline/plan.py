"""From a resolved config to the jobs of each study, and the folders that they write."""

from contextlib import suppress
from functools import cache, cached_property
from typing import Any

from rkice.core.constants import PAPER
from rkice.core.problems import block_size_of
from rkice.errors import Refusal
from rkice.study.data.published import FIG1_PROBLEM, FIG2_PROBLEM
from rkice.study.definition import Config, Study
from rkice.study.pipeline import committed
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

    def to_run(self, data: str) -> list[str]:
        """The paths of those jobs whose runs are not reused."""
        jobs = self.jobs(data)
        if not self.config["reuse"]:
            return list(jobs)
        return [path for path, job in jobs.items() if not committed.is_reusable(job)]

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
        raise Refusal(f"no job makes {path}.csv")


def unheeded(config: Config, paper: Config, target: str) -> str:
    """A warning that names the changed top-level keys which change no job of this target.

    It plans the jobs again without each change, so no study has to list the keys that it reads.
    """

    def jobs(settings: Config) -> list[Any] | None:
        with suppress(ValueError):
            return [list(study.plan(settings)) for study in TARGETS[target]]
        return None

    usual = paper | _THE_PAPERS  # which also notices an edit of config.yaml itself
    keys = usual.keys() - {"name", "studies", "style", "reuse", *(study.name for study in STUDIES)}
    if {"replication", target} <= set(config["studies"]) and target != "replication":
        keys &= _THE_PAPERS.keys()  # the others were changed for the replication's sake
    changed = [key for key in config if key in keys and config[key] != usual[key]]
    if not changed:
        return ""
    planned = jobs(config)
    idle = [key for key in changed if jobs(config | {key: usual[key]}) == planned]
    return f"Note: your change of {', '.join(idle)} has no effect on {target}." if idle else ""


def folders(config: Config, paper: Config) -> tuple[str, str]:
    """(working files, finished figures). Only the paper's own config may write figures/."""
    changed = {key for key in config.keys() | paper.keys() if config.get(key) != paper.get(key)}
    if changed <= {"studies"}:
        return f"results/{config['name']}", "figures"
    # Another style shares the paper's working files, so that it repeats no run.
    is_other_experiment = config["name"] == paper["name"] and not changed <= {"studies", "style"}
    work = "results/custom" if is_other_experiment else f"results/{config['name']}"
    return work, f"{work}/figures"
