"""Join a study's cells into one data set, whether they were made here or are the committed ones."""

from dataclasses import asdict
from pathlib import Path

from rkice.study.data import datasets
from rkice.study.data.datasets import Part
from rkice.study.definition import PICTURE_FORMATS, Config
from rkice.study.pipeline import committed
from rkice.study.pipeline.plan import Plan
from rkice.study.pipeline.studies import BY_DATA


def collect(config: Config, data: str, parts: list[Path], rows: Path) -> None:
    """Join the files of the jobs that ran. Any other cell is taken from the committed runs."""
    study, plan = BY_DATA[data], Plan(config)
    jobs, ran = plan.jobs(data), plan.to_run(data) if parts else []
    discard_derived(rows)
    found: dict[str, Part] = {}
    for path, file in zip(ran, parts, strict=True):
        loaded, manifest = datasets.load(file, study.row)
        found[path] = Part(file, list(loaded.values()), manifest)
    others = {path: job for path, job in jobs.items() if path not in found}
    committed.require_stored(others)
    taken = dict(committed.parts(list(others.values())))
    found |= {path: taken[job] for path, job in others.items()}
    settings = [asdict(job) for job in jobs.values()]
    datasets.merge([found[path] for path in jobs], settings, study.row, config, rows)


def discard_derived(rows: Path) -> None:
    """Or `--touch` could pass off what was made from earlier runs as made from these."""
    for name in BY_DATA[rows.stem].drawn(PICTURE_FORMATS):
        (rows.parents[1] / name).unlink(missing_ok=True)
