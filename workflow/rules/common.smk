# The checked config, the folders, and the functions that rules call. See also docs/rules.md.

import json
import os
import re
import sys
import time
from contextlib import contextmanager
from dataclasses import asdict
from functools import cache
from pathlib import Path

from snakemake.logging import logger
from snakemake.utils import update_config

ROOT = Path(workflow.snakefile).resolve().parents[2]
if not (ROOT / "rkice").is_dir():
    sys.exit("rkice's workflow needs its package: clone it, and give `snakefile:` the local path.")

# Jobs run this checkout's package with this Python, so the code is the code that is fingerprinted.
sys.path.insert(0, str(ROOT))
os.environ.update(RKICE_CHECKOUT=str(ROOT))  # for envs/jobs.post-deploy.sh
os.environ.setdefault("MALLOC_TOP_PAD_", str(2**26))  # or glibc gets fresh pages each generation
for variable, first in (("PYTHONPATH", str(ROOT)), ("PATH", os.path.dirname(sys.executable))):
    os.environ[variable] = os.pathsep.join(filter(None, [first, os.getenv(variable)]))


@contextmanager
def needing_packages():
    """Snakemake itself runs the package to plan the jobs, so `--sdm conda` cannot supply these."""
    try:
        yield
    except ImportError as error:
        if (error.name or "").startswith("rkice"):  # a slip in the code needs its traceback
            raise
        sys.exit(
            f"The workflow cannot load a package ({str(error).strip().splitlines()[0]}). Start it "
            "with `./run snakemake`, which installs all that it needs: see docs/setup.md."
        )


with needing_packages():
    from rkice.errors import Refusal
    from rkice.files import remove_abandoned
    from rkice.study.experiment.sizing import Cell
    from rkice.study.pipeline import committed, progress, publishing, scheduling, summary, tracking
    from rkice.study.pipeline.config import read_yaml, refuse_misread, refusing, resolve
    from rkice.study.pipeline.plan import Plan, folders, unheeded
    from rkice.study.pipeline.studies import BY_DATA, CELL_SERIES, OWNERS, STUDIES, TARGETS
    from rkice.study.replication.study import lengths_note
    from rkice.study.report import gallery

with refusing():
    given = read_yaml(ROOT / "config/config.yaml")
    PAPER = resolve(given)
    refuse_misread(workflow.config_settings.configfiles, workflow.config_settings.config_args)
    update_config(given, config)
    SETTINGS = resolve(given)

PLAN = Plan(SETTINGS)
WORK, FIGURES = folders(SETTINGS, PAPER)
STAGE = f"{WORK}/{{stage}}"
FORMATS = SETTINGS["style"]["formats"]
DISPLAY = progress.Display(logger)
TRACKED = {}
NAMED_AT_THE_END = {}  # the files of a small target, by its rule


wildcard_constraints:
    stage="build|redraw",
    data="|".join(BY_DATA),
    file="|".join(re.escape(file) for study in STUDIES for file in study.files(FORMATS)),


def prefixed(path):
    """With the `prefix` that Snakemake gives a module's inputs and outputs, but not its params."""
    return Path(rules.compile.output.marker.rpartition(WORK)[0] + path)


def tracked(name, content):
    """An input file that holds `content()`, and is only as new as the last change to that."""
    TRACKED[name] = content
    return f"{WORK}/inputs/{name}"


def fingerprint(name, *modules, libraries=()):
    """For jobs that make runs. Of the core, and of the modules that match these patterns."""
    if "." in name:  # a module of rkice/study, as in rules written for releases before 0.4.0
        return CODE
    return tracked(f"code/{name}.json", lambda: tracking.measuring(modules, libraries))


def copy_of(source):
    """Of a file of the checkout, whose own date may be anything, even in the future."""
    return tracked(source, (ROOT / source).read_bytes) if (ROOT / source).exists() else source


def pictures(stem):
    """A picture's files: one for each of the config's `style.formats`."""
    return [f"{stem}.{format}" for format in FORMATS]


def published(target):
    """Marks that the figures folder holds a target's fresh results. It is never committed."""
    return f"{WORK}/{target}.published"


CODE = tracked("code/drawing.json", tracking.drawing)
CONFIG = tracked("config.json", lambda: SETTINGS)
LAYOUT = json.dumps(SETTINGS["style"])
STYLE = tracked("style.json", lambda: SETTINGS["style"])
NOW = tracked("now.json", time.time_ns)  # a job that reads it is always due
COMMITTED = []  # the paper's own config takes no committed cell, and need not read them
if SETTINGS["reuse"] or FIGURES != "figures":
    COMMITTED = tracked(
        "committed.json", lambda: tracking.digests(committed.FOLDER, committed.FILES)
    )


@needing_packages()
def write_tracked_inputs():
    """A dry run writes them too, so that it can name the one that makes a job due."""
    inputs, figures, build = (prefixed(p) for p in (f"{WORK}/inputs", FIGURES, f"{WORK}/build"))
    with refusing(""):
        for folder in (figures, build, prefixed(f"{WORK}/redraw")):
            remove_abandoned(folder)
        tracking.undo_future_dates(figures / file for file in OWNERS)
        for name, content in TRACKED.items():
            tracking.keep(inputs / name, content())
        for path, job in PLAN.listed.items():
            tracking.keep(inputs / f"settings/{path}.json", asdict(job))
        for data, study in BY_DATA.items():
            digests = tracking.digests(figures, study.data_files)
            tracking.keep(inputs / f"stored/{data}.json", digests)
        for target in TARGETS:
            marker = prefixed(published(target))
            if marker.exists() and not publishing.is_published(target, build, figures, PLAN):
                marker.unlink()


@refusing()
def planned(wildcards):
    """The jobs that a data set needs, such as cells/overlapping/3/P-SW-AIC-0.1."""
    if not PLAN.jobs(wildcards.data):
        raise Refusal(f"the config selects no cell for the study {BY_DATA[wildcards.data].name}")
    name_unheeded_keys(BY_DATA[wildcards.data].target)
    return PLAN.to_run(wildcards.data)


def built_for(target):
    """An input function, so that the faults of a target's config count only if it is asked for."""
    return refusing()(lambda wildcards: expand(f"{WORK}/build/{{file}}", file=PLAN.files(target)))


@cache
def name_unheeded_keys(target):
    if note := unheeded(SETTINGS, PAPER, target):
        logger.warning(note)


@refusing()
def job_of(wildcards):
    return PLAN.find(wildcards.job)


def settings_file(wildcards):
    """A job that the config does not list has no file of its own, and heeds the whole config."""
    job_of(wildcards)
    return (
        f"{WORK}/inputs/settings/{wildcards.job}.json" if wildcards.job in PLAN.listed else CONFIG
    )


def cell_threads(wildcards):
    """On a cluster, a cell shares its CPUs with no other. Its job asks again, and must agree."""
    if workflow.is_main_process and not workflow.non_local_exec:
        return scheduling.threads(job_of(wildcards), workflow.cores)
    reserved = not workflow.is_main_process and os.getenv("SLURM_CPUS_PER_TASK")
    return min(scheduling.threads(job_of(wildcards), sys.maxsize), int(reserved or workflow.cores))


@refusing("")
def stored_studies():
    return publishing.stored(prefixed(FIGURES))


def stored_results(wildcards):
    """The tables and pictures that the runs in the figures folder give."""
    return [file for study in stored_studies() for file in study.drawn(FORMATS)]


@cache
@refusing("")
def redraws_a_selection():
    """Of the committed runs. A folder with runs that were made for it keeps those."""
    return FIGURES != "figures" and not publishing.has_runs_of_its_own(prefixed(FIGURES))


@cache
@refusing("")
def studies_to_redraw():
    return publishing.selected(PLAN) if redraws_a_selection() else stored_studies()


def results_to_redraw(wildcards):
    return [file for study in studies_to_redraw() for file in study.drawn(FORMATS)]


def redrawn(files):
    """An input function, so that runs which are not stored count only if these are asked for."""

    def sources(wildcards):
        if BY_DATA["runs"] not in studies_to_redraw():
            sys.exit(f"{FIGURES}/ holds no runs of the replication. Make them with the target all.")
        return [f"{WORK}/redraw/{file}" for file in files]

    return sources


def can_redraw(file):
    """The stored runs serve if they are the planned ones, and none have been made here."""
    study = OWNERS[file]
    made_here = prefixed(f"{WORK}/build/{study.data_files[0]}").exists()
    return not made_here and publishing.has_planned_runs(prefixed(FIGURES), study, PLAN)


def source_of(file):
    return f"{WORK}/{'redraw' if can_redraw(file) else 'build'}/{file}"


def equals_its_source(file):
    pair = [prefixed(source_of(file)), prefixed(f"{FIGURES}/{file}")]
    return all(path.exists() for path in pair) and pair[0].read_bytes() == pair[1].read_bytes()


def exhibit(study, file, name):
    titles = list(dict.fromkeys(other.title for other in STUDIES if other.shown))
    return report(
        before_update(f"{FIGURES}/{file}"),  # as it is now, so that a report needs no job
        caption=str(study.caption(file)),
        category=f"{titles.index(study.title) + 1}. {study.title}",  # the menu is sorted
        labels={"Result": name},
    )


def stored_exhibits():
    return [
        exhibit(study, file, name)
        for study in STUDIES
        for file, name in study.shown_in(prefixed(FIGURES)).items()
    ]


def front_page():
    page = prefixed(f"{WORK}/inputs/report.rst").resolve()
    if workflow.is_main_process:
        text = gallery.front_page(ROOT / "workflow/report/workflow.rst", prefixed(FIGURES))
        tracking.keep(page, text.encode())
    return str(page)


def say_the_outcome():
    figures, due = prefixed(FIGURES), DISPLAY.due
    targets = [target for target in TARGETS if f"publish_{target}" in due]
    if targets:
        studies = [study for target in targets for study in PLAN.studies(target)]
        markers = [prefixed(published(target)) for target in targets if FIGURES == "figures"]
        logger.info(summary.closing(figures, studies, markers))
    elif "redraw" in due:
        logger.info(summary.closing(figures, studies_to_redraw(), []))
    elif "collect" not in due and "cell" in due:
        cells = {prefixed(f"{WORK}/{path}.csv"): job for path, job in PLAN.found.items()}
        stored = Path(os.path.relpath(committed.FOLDER.parent))
        lines = [summary.of_cell(file, job, stored) for file, job in cells.items() if file.exists()]
        logger.info(summary.wrapped(lines))
    if due.keys() & {"redraw", "fig1", "fig2"} and (note := unplanned_note()):
        logger.warning(summary.wrapped([note]))
    named = [file for name, files in NAMED_AT_THE_END.items() if name in due for file in files]
    if named:
        logger.info("\n".join(summary.to_open([prefixed(file) for file in named])))


def unplanned_note():
    """Or a selection whose name is taken would pass for drawn."""
    replication = BY_DATA["runs"]
    if replication not in studies_to_redraw():
        return ""
    if publishing.has_planned_runs(prefixed(FIGURES), replication, PLAN):
        return ""
    return (
        f"Note: this drew the runs in {FIGURES}/data/, which are not the config's. To draw a "
        "selection of the committed runs, give it a new `name` in a config file of its own."
    )


def refuse_unquotable_paths():
    """Snakemake writes these paths into a cluster job's command without safe quotes."""
    for path in (sys.executable, str(ROOT), os.getcwd()):
        if found := re.search(r"""[\s'"`$\\;&|()<>]""", path):
            sys.exit(f"Snakemake cannot start cluster jobs from a path with {found[0]!r}: {path}")


def drop_default_rate_limit():
    """Under it, each finished job adds a pass of the scheduler per second. No flag turns it off."""
    limit = workflow.scheduler.job_rate_limiter
    if limit is not None and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None
