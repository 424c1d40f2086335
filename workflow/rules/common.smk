# The checked config, the folders, and the functions that rules call. docs/rules.md explains them.

import filecmp
import json
import os
import re
import sys
import time
from dataclasses import asdict
from pathlib import Path

from snakemake.logging import logger
from snakemake.utils import update_config

ROOT = Path(workflow.snakefile).resolve().parents[2]

# Jobs run this checkout's package with this Python, so the code is the code that is fingerprinted.
sys.path.insert(0, str(ROOT))
os.environ.update(RKICE_CHECKOUT=str(ROOT))  # for envs/jobs.post-deploy.sh
for variable, first in (("PYTHONPATH", str(ROOT)), ("PATH", os.path.dirname(sys.executable))):
    os.environ[variable] = os.pathsep.join(filter(None, [first, os.getenv(variable)]))

from rkice.core.variant import Variant
from rkice.study.experiment.sizing import Cell
from rkice.study.pipeline import progress, publishing, scheduling, summary, tracking
from rkice.study.pipeline.config import read_yaml, refusing, resolve
from rkice.study.pipeline.plan import Plan, folders
from rkice.study.pipeline.studies import BY_DATA, CELL_SERIES, OWNERS, STUDIES, TARGETS

with refusing():
    given = read_yaml(ROOT / "config/config.yaml")
    PAPER = resolve(given)
    for path in workflow.overwrite_configfiles:
        read_yaml(Path(path))  # refuses what Snakemake has silently misread
    update_config(given, config)
    SETTINGS = resolve(given)
    PLAN = Plan(SETTINGS)

WORK, FIGURES = folders(SETTINGS, PAPER)
STAGE = f"{WORK}/{{stage}}"
DISPLAY = progress.Display(logger)


wildcard_constraints:
    stage="build|redraw",
    data="|".join(BY_DATA),


def on_disk(path):
    """With the `prefix` that Snakemake gives the paths of a module."""
    return Path(rules.compile.output.marker.rpartition(WORK)[0] + path)


def within(folder, names):
    return [f"{folder}/{name}" for name in names]


def tracked(name, content):
    """An input file that holds `content`, and is only as new as the last change to that."""
    tracking.keep(on_disk(f"{WORK}/inputs/{name}"), content)
    return f"{WORK}/inputs/{name}"


def fingerprint(module, measuring=False):
    return lambda wildcards: tracked(f"code/{module}.json", tracking.software(module, measuring))


def copy_of(source):
    """Of a file of the checkout, whose own date may be anything, even in the future."""
    return lambda wildcards: tracked(source, (ROOT / source).read_bytes())


def job_of(wildcards):
    with refusing():
        return PLAN.find(wildcards.job)


def cells_in_the_dag():
    return [job for job in PLAN.found.values() if isinstance(job, Cell)]


def settings_file(wildcards):
    return tracked(f"settings/{wildcards.job}.json", asdict(job_of(wildcards)))


def cell_threads(wildcards):
    """On a cluster, a cell shares its CPUs with no other. Its job asks again, and must agree."""
    if not (workflow.non_local_exec or workflow.remote_exec):
        return scheduling.threads(job_of(wildcards), workflow.cores)
    reserved = workflow.remote_exec and os.getenv("SLURM_CPUS_PER_TASK")
    return min(scheduling.threads(job_of(wildcards), sys.maxsize), int(reserved or workflow.cores))


def kernels(wildcards):
    model = Variant.parse(job_of(wildcards).variant).model
    return f"{WORK}/kernels/{'P' if model == 'PDT' else model}.compiled"


def job_files(data, suffix):
    with refusing():
        return [f"{WORK}/{path}{suffix}" for path in PLAN.jobs(data)]


def stored_studies():
    return publishing.stored(on_disk(FIGURES))


def drawable():
    return [file for study in stored_studies() for file in study.derived]


def stored_digests(wildcards):
    files = within(FIGURES, BY_DATA[wildcards.data].data_files)
    digests = {file: tracking.digest(on_disk(file)) for file in files}
    return tracked(f"stored/{wildcards.data}.json", digests)


def further_cells(wildcards):
    """The verdicts read these studies' fresh runs if this run makes them, and else any stored."""
    asked, found = [*SETTINGS["studies"], *workflow.dag_settings.targets], {}
    for name in ("long", "default_reading"):
        made = any(re.fullmatch(rf"(\w+_)?{name}", target) for target in asked)  # as a module too
        fresh = made and wildcards.stage == "build"
        file = f"{WORK}/{'build' if fresh else 'redraw'}/{name}/cells.csv"
        found[name] = [file] if fresh or BY_DATA[name] in stored_studies() else []
    return found | {"choice": tracked(f"further_cells/{wildcards.stage}.json", found)}


def published(target):
    return f"{WORK}/{target}.published"


def lost_copies(target):
    """A file that changes whenever a published copy is found lost or edited."""
    name, files = f"lost_copies/{target}.json", TARGETS[target]
    _, edited, lost = filecmp.cmpfiles(on_disk(f"{WORK}/build"), on_disk(FIGURES), files, False)
    lost += ["README.md"] * (not on_disk(f"{FIGURES}/README.md").exists())
    if edited or lost or not on_disk(f"{WORK}/inputs/{name}").exists():
        tracked(name, {"files": edited + lost, "found at": time.time()})
    return f"{WORK}/inputs/{name}"


def is_at_hand(file):
    """Only the paper's config trusts stored runs: another may have changed since they were made."""
    return FIGURES == "figures" and on_disk(f"{FIGURES}/data/{OWNERS[file].data}.csv").exists()


def offered_files():
    """Stored runs are an output only if asked for by path, so that no clean-up meets them else."""
    for file, study in OWNERS.items():
        if (
            file in study.derived
            or not is_at_hand(file)
            or str(on_disk(FIGURES) / file) in sys.argv
        ):
            yield re.escape(file)


def figure_source(wildcards):
    if is_at_hand(wildcards.file):
        return {"source": f"{WORK}/redraw/{wildcards.file}"}
    study = OWNERS[wildcards.file]
    return {"source": f"{WORK}/build/{wildcards.file}", "published": published(study.target)}


def exhibit(study, file):
    titles = list(dict.fromkeys(other.title for other in STUDIES if other.shown))
    return report(
        before_update(f"{FIGURES}/{file}"),  # as it is now, so that a report needs no job
        caption=str(study.caption(file)),
        category=f"{titles.index(study.title) + 1}. {study.title}",  # the menu is sorted
        labels={"Result": study.shown[file]},
    )


def stored_exhibits():
    shown = [(study, file) for study in STUDIES for file in study.shown]
    return [exhibit(study, file) for study, file in shown if on_disk(f"{FIGURES}/{file}").exists()]


def front_page():
    text = summary.front_page(
        ROOT / "workflow/report/workflow.rst", on_disk(f"{FIGURES}/claims.md")
    )
    return str(on_disk(tracked("report.rst", text.encode())).resolve())


def say_the_outcome():
    targets = [target for target in TARGETS if f"publish_{target}" in DISPLAY.due]
    tallies = [on_disk(published(target)) for target in targets if FIGURES == "figures"]
    if targets or "redraw" in DISPLAY.due:
        judged = "replication" in targets or "redraw" in DISPLAY.due
        logger.info(summary.closing(on_disk(FIGURES), judged, tallies))


def refuse_unquotable_paths():
    """Snakemake writes these paths into a cluster job's command without safe quotes."""
    for path in (sys.executable, str(ROOT), os.getcwd()):
        if workflow.non_local_exec and (found := re.search(r"""[\s'"`$\\;&|()<>]""", path)):
            sys.exit(
                f"Snakemake cannot start cluster jobs from a path with {found[0]!r} in it: {path}. "
                "Use a folder without one."
            )


def drop_default_rate_limit():
    """Under it, each finished job adds a pass of the scheduler per second. No flag turns it off."""
    limit = workflow.scheduler.job_rate_limiter
    if limit is not None and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None
