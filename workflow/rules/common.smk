# The checked config, the folders, and the functions that rules call.

import json
import os
import re
import shlex
import sys
from dataclasses import asdict
from functools import cache
from pathlib import Path

from snakemake.settings.types import DeploymentMethod
from snakemake.utils import update_config

ROOT = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).resolve().parents[1]

# Jobs run this checkout's package with this Python, so the code is the code that is fingerprinted.
sys.path.insert(0, str(ROOT))
for variable, first in (("PYTHONPATH", str(ROOT)), ("PATH", os.path.dirname(sys.executable))):
    os.environ[variable] = os.pathsep.join(filter(None, [first, os.getenv(variable)]))

# Under conda, Snakemake drops PYTHONPATH, and activation may leave this Python ahead of the job's.
if DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method:
    os.environ.update(RKICE_CHECKOUT=str(ROOT))
    shell.prefix(
        'set -euo pipefail; export PYTHONPATH="$RKICE_CHECKOUT" PATH="$CONDA_PREFIX/bin:$PATH";'
    )

from rkice.core.variant import Variant
from rkice.study.pipeline import products, progress, publishing, receipts, scheduling, summary
from rkice.study.pipeline.config import read_yaml, resolve
from rkice.study.pipeline.plan import Plan

PUBLISHED = os.path.relpath(ROOT / "config/fig2_published.csv")
FLOW_SHOPS = os.path.relpath(ROOT / "config/flow_shops.csv")
CAPTIONS = os.path.relpath(ROOT / "workflow/report")
ENVIRONMENT = str(ROOT / "workflow/envs/jobs.yaml")

try:
    schema = read_yaml(ROOT / "workflow/schemas/config.schema.yaml")
    given = read_yaml(ROOT / "config/config.yaml")
    PAPER = resolve(given, schema)
    for path in workflow.overwrite_configfiles:
        read_yaml(Path(path))  # refuses a key that is set twice
    update_config(given, config)
    SETTINGS = resolve(given, schema)
    PLAN = Plan(SETTINGS, Path(PUBLISHED), Path(FLOW_SHOPS))
except ValueError as error:
    sys.exit(f"Invalid config: {error}")

WORK, FIGURES = products.folders(SETTINGS, PAPER)
STAGE = f"{WORK}/{{stage}}"


wildcard_constraints:
    stage="build|redraw",
    data="|".join(PLAN.jobs),
    problem="[a-z]+",
    blocks=r"\d+",
    seed=r"\d+",
    variant="[^/]+",
    reading="[^/]+",


# Where each data set's jobs leave their rows.
JOB_FILES = {
    "runs": "cells/{problem}/{blocks}/{variant}",
    "long": "cells/{problem}/{blocks}/{variant}",
    "sensitivity": "sensitivity/{reading}/{blocks}/{variant}",
    "comparison": "comparison/{task}/{algorithm}",
    "any other": "{data}/{seed}/{problem}/{blocks}/{variant}",
}


def rows_of(data):
    """The outputs of one of a data set's jobs."""
    stem = f"{WORK}/{JOB_FILES.get(data, JOB_FILES['any other'])}"
    return {"rows": f"{stem}.csv", "manifest": f"{stem}.json"}


@cache
def jobs_by_file(data):
    return {
        rows_of(data)["rows"].format(data=data, **asdict(job)): job for job in PLAN.require(data)
    }


def job_files(wildcards):
    return list(jobs_by_file(wildcards.data))


def job_of(wildcards):
    names = dict(wildcards.items())
    if "data" not in names:
        return PLAN.find(names)
    file = rows_of("any other")["rows"].format(**names)
    if file not in jobs_by_file(wildcards.data):
        raise ValueError(f"the config has no job that makes {file}")
    return jobs_by_file(wildcards.data)[file]


def job_settings(wildcards):
    return json.dumps(asdict(job_of(wildcards)))


def kernels(wildcards):
    model = Variant.parse(wildcards.variant).model
    return f"{WORK}/kernels/{'P' if model == 'PDT' else model}.compiled"


def cell_threads(wildcards):
    """On a cluster, a cell shares its CPUs with no other. Its job asks again, and must agree."""
    if not (workflow.non_local_exec or workflow.remote_exec):
        return scheduling.threads(job_of(wildcards), workflow.cores)
    reserved = workflow.remote_exec and os.getenv("SLURM_CPUS_PER_TASK")
    return min(scheduling.threads(job_of(wildcards), sys.maxsize), int(reserved or workflow.cores))


def cell_seconds(wildcards):
    return scheduling.expected_seconds(job_of(wildcards))


def cell_megabytes(wildcards, threads):
    return scheduling.megabytes(job_of(wildcards), threads)


def cell_minutes(wildcards):
    return scheduling.minutes(job_of(wildcards))


def cell_group(wildcards):
    return None if scheduling.is_long(job_of(wildcards)) else "short"


def resolved_config(wildcards):
    return json.dumps(SETTINGS)


def stored_digest(wildcards):
    return products.digest(Path(FIGURES), wildcards.data)


def long_cells(wildcards):
    """The verdicts read fresh long runs if this run makes them, and else any that are stored."""
    asked = [*SETTINGS["studies"], *workflow.dag_settings.targets]
    if wildcards.stage == "build" and "long" in asked:
        return [f"{WORK}/build/long/cells.csv"]
    return [f"{WORK}/redraw/long/cells.csv"] * os.path.exists(f"{FIGURES}/data/long.csv")


def within(folder, names):
    return [f"{folder}/{name}" for name in names]


def finished(study):
    return f"{WORK}/{study}.published"


def built(study, name):
    """A file of the study, with its caption if `--report` shows it."""
    file = f"{WORK}/build/{name}"
    if name not in products.REPORTED:
        return file
    caption = publishing.caption_file(ROOT / "workflow/report", name)
    return report(file, caption=str(caption), category=study.capitalize())


STORED = publishing.stored_data(Path(FIGURES))
DERIVED = publishing.drawable(STORED)
REDRAWN, REDRAW_TARGETS = within(f"{WORK}/redraw", DERIVED), within(FIGURES, DERIVED)
INDEXING = shlex.join(["--folder", FIGURES, "--captions", CAPTIONS])
