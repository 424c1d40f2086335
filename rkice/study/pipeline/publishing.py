"""Put files into a figures folder, but only with the runs that they were made from."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from rkice.errors import Refusal
from rkice.files import write_set, write_text
from rkice.study.data import datasets
from rkice.study.definition import PICTURE_FORMATS, Config, Study, forms
from rkice.study.pipeline import committed, summary
from rkice.study.pipeline.collecting import collect, discard_derived
from rkice.study.pipeline.plan import Plan
from rkice.study.pipeline.studies import BY_DATA, OWNERS, STUDIES, TARGETS
from rkice.study.pipeline.tracking import digests
from rkice.study.report import gallery


def publish(config: Config, target: str, build: Path, figures: Path, marker: Path) -> None:
    """Publish fresh results. The marker notes how their rows compare with the earlier ones."""
    plan, lines = Plan(config), []
    for study in plan.studies(target):
        rows = study.data_files[0]
        jobs = {build.parent / f"{path}.csv": job for path, job in plan.jobs(study.data).items()}
        datasets.check(build / rows, jobs)
        if study.check:
            study.check(build / rows)
        lines.append(summary.compare_rows(build / rows, figures / rows) + "\n")
    _copy(plan.files(target), build, figures)
    _remove_others(TARGETS[target], plan.files(target), figures)
    gallery.write_index(figures, STUDIES)
    write_text(marker, "".join(lines))


def fetch(config: Config, figures: Path, rows: Path) -> None:
    """Make a working copy of a stored data set, or of the config's cells of the committed runs."""
    study = BY_DATA[rows.stem]
    if has_runs_of_its_own(figures) or has_planned_runs(figures, study, Plan(config)):
        discard_derived(rows)
        _copy(study.data_files, figures, rows.parents[1])
    else:
        collect(config, study.data, [], rows)


def redraw(sources: list[Path], stage: Path, figures: Path) -> None:
    """Publish files that were drawn from the stored runs, and a selection's runs with them."""
    names = [source.relative_to(stage).as_posix() for source in sources]
    studies = [study for study in STUDIES if any(OWNERS[name] is study for name in names)]
    data_files = [file for study in studies for file in study.data_files]
    if digests(stage, data_files) == digests(figures, data_files):
        _copy(names, stage, figures)
    else:
        if has_runs_of_its_own(figures):
            _require_same_runs(names, stage, figures)  # which names the data set that differs
        _copy(data_files + names, stage, figures)
        _remove_others(studies, data_files + names, figures)
    _remove_other_formats(names, figures)
    gallery.write_index(figures, STUDIES)


def prepare(name: str, source: Path, figures: Path, whole: Path) -> None:
    """Make the whole copy that is to become the file `name` of the figures folder."""
    _require_same_runs([name], source.parents[name.count("/")], figures)
    write_set({whole: source.read_bytes()})


def _require_same_runs(names: list[str], stage: Path, figures: Path) -> None:
    for data in {OWNERS[name].data for name in names}:
        files = BY_DATA[data].data_files
        if digests(stage, files) != digests(figures, files):
            raise Refusal(
                f"the files in {stage} were drawn from other runs than {figures / files[0]}, "
                f"so nothing was published. Delete {stage}, and run again."
            )


def _copy(names: Iterable[str], source: Path, target: Path) -> None:
    write_set({target / name: (source / name).read_bytes() for name in names})


def _remove_others(studies: list[Study], fresh: list[str], figures: Path) -> None:
    """A picture in a former format, or a study that is planned no more, would pass for fresh."""
    for study in studies:
        for name in set(study.files()) - set(fresh):
            (figures / name).unlink(missing_ok=True)


def _remove_other_formats(fresh: list[str], figures: Path) -> None:
    for name in fresh:
        stem, _, suffix = name.rpartition(".")
        if suffix in PICTURE_FORMATS:
            for other in set(forms(stem, *PICTURE_FORMATS)) - set(fresh):
                (figures / other).unlink(missing_ok=True)


def has_runs_of_its_own(figures: Path) -> bool:
    """If not, the folder loses nothing when `redraw` fills it from the committed runs."""
    for study in STUDIES:
        if (rows := figures / study.data_files[0]).exists():
            manifest = datasets.load_manifest(rows)
            if manifest.reused_cells < len(manifest.jobs):
                return True
    return False


def selected(plan: Plan) -> list[Study]:
    """The config's studies, if the committed runs have all their cells."""
    studies = [study for target in plan.config["studies"] for study in plan.studies(target)]
    for study in studies:
        committed.require_stored(plan.jobs(study.data))
    return studies


def stored(figures: Path) -> list[Study]:
    """The studies of which a folder holds any file, so that the loss of their runs is an error."""
    studies = [study for study in STUDIES if any((figures / f).exists() for f in study.files())]
    if not studies:
        raise Refusal(
            f"{figures}/ holds no stored runs, so there is nothing to redraw or verify. "
            "Run a study with this config first."
        )
    for study in studies:
        for lost in (figures / f for f in study.data_files if not (figures / f).exists()):
            raise Refusal(
                f"{lost} is missing, though other files of the study {study.name} are there. "
                f"Restore it, or run the target publish_{study.target} to make it again."
            )
    return studies


def has_planned_runs(folder: Path, study: Study, plan: Plan) -> bool:
    rows = folder / study.data_files[0]
    with suppress(ValueError, OSError):
        manifest = datasets.load_manifest(rows)
        return rows.exists() and manifest.lists(list(plan.jobs(study.data).values()))
    return False


def is_published(target: str, build: Path, figures: Path, plan: Plan) -> bool:
    """Whether the figures folder still holds what was built, and that is what the config plans."""
    try:
        studies, names = plan.studies(target), plan.files(target)
    except ValueError:  # which is reported if the target is asked for
        return False
    return (
        (figures / "README.md").exists()
        and digests(figures, names) == (dict.fromkeys(names) | digests(build, names))
        and all(has_planned_runs(figures, study, plan) for study in studies)
    )
