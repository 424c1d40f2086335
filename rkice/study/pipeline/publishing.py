"""Put finished files into a figures folder, and keep its index true."""

from pathlib import Path

from rkice.study.data.atomic import copy_set, write_text
from rkice.study.definition import Study
from rkice.study.pipeline import summary
from rkice.study.pipeline.studies import OWNERS, STUDIES
from rkice.study.report import gallery
from rkice.text import read_text


def publish(sources: list[Path], targets: list[Path], index: Path) -> None:
    """Copy a set of files, and index all that their folder then holds."""
    copy_set(sources, targets)
    write_index(index)


def publish_runs(sources: list[Path], targets: list[Path], index: Path, tally: Path) -> None:
    """Publish fresh results. Note how their rows compare with those that they replace."""
    pairs = zip(sources, targets, strict=True)
    lines = [summary.tally(new, old) + "\n" for new, old in pairs if new.match("data/*.csv")]
    publish(sources, targets, index)
    write_text(tally, "".join(lines))


def stored(folder: Path) -> list[Study]:
    """The studies of which a folder holds any trace, so that the loss of their runs is an error.

    The replication always counts. Results of an earlier release lack the studies added since.
    """
    return [
        study
        for study in STUDIES
        if study is STUDIES[0] or any((folder / file).exists() for file in study.files)
    ]


def captions() -> dict[str, str]:
    return {
        file: " ".join(read_text(study.caption(file)).split())
        for study in STUDIES
        for file in study.shown
    }


def write_index(page: Path) -> None:
    sections: dict[str, list[gallery.Exhibit]] = {}
    for file, caption in captions().items():
        if (page.parent / file).exists():
            study, forms = OWNERS[file], [file.rpartition(".")[0] + end for end in (".csv", ".md")]
            tables = [name for name in forms if name in study.derived] or study.tables
            exhibit = gallery.Exhibit(file, caption, tables, study.data_files[:1])
            sections.setdefault(study.title, []).append(exhibit)
    gallery.write(page, sections)
