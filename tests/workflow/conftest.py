import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
import pytest

from rkice.core.compiled.kernel_cache import cache_folder
from tests.paths import ROOT
from tests.workflow.forked import run_snakemake

QUICK = ("--configfile", str(ROOT / "config/quick.yaml"))
MEASURING = ("compile", "cell", "contest", "rival_cell")


def command(folder, *arguments):
    return [sys.executable, "-m", "snakemake", "--directory", str(folder), *arguments]


def environment(**variables):
    """A copy of the checkout shares the compiled code."""
    return os.environ | {"NUMBA_CACHE_DIR": str(cache_folder().parent)} | variables


def snakemake(folder, *arguments, checkout=ROOT, fails=False, before=None, **variables):
    """Run from the top of the checkout, so that the root Snakefile is found by itself."""
    words = ["--directory", str(folder), "--cores", "2", *arguments]
    status, output = run_snakemake(words, checkout, environment(**variables), before)
    assert (status != 0) == fails, output
    return output


def planned(folder, *arguments, checkout=ROOT):
    """The number of jobs of each rule that are due."""
    output = snakemake(folder, "--dry-run", *arguments, checkout=checkout)
    return Counter(re.findall(r"^ *(?:local)?rule (\w+):$", output, re.MULTILINE))


def measuring(jobs):
    """Of the planned jobs, those that run an optimiser or compile one."""
    return {rule: count for rule, count in jobs.items() if rule in MEASURING}


@dataclass
class QuickRun:
    folder: Path
    checkout: Path
    finished_before_the_kill: dict[Path, int]
    output: str

    @property
    def figures(self):
        return self.folder / "results/quick/figures"


def copy_checkout(copy):
    for name in ("rkice", "workflow", "config", "profiles"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("Snakefile", "requirements.lock"):
        shutil.copy2(ROOT / name, copy)
    return copy


def commit(folder, name):
    """Into a repository that is made if need be, whatever the user's settings of git."""
    variables = os.environ | {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_SYSTEM": os.devnull}
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", name], ["commit", "-m", name]):
        subprocess.run([*git, *words], env=variables, check=True, capture_output=True)


def copy_runs(figures, copy):
    """The replication's, without the other studies'."""
    (copy / "data").mkdir(parents=True)
    for file in figures.glob("data/runs.*"):
        shutil.copy(file, copy / "data")


def personal_settings(home):
    """Each would break the notebook, or change a picture, if a job heeded it."""
    files = {
        "jupyter/jupyter_nbconvert_config.json": json.dumps(
            {"Exporter": {"preprocessors": ["a.B"]}}
        ),
        "jupyter/kernels/python3/kernel.json": json.dumps({"argv": ["false"], "display_name": ""}),
        "jupyter/nbconvert/templates/lab/index.html.j2": "personal",
        "ipython/profile_default/startup/seed.py": "import numpy; del numpy.polyfit",
        "matplotlib/matplotlibrc": "text.usetex: True\nlines.linewidth: 9\nsavefig.bbox: tight",
    }
    for name, text in files.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(text)
    jupyter = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_PATH")
    return dict.fromkeys(jupyter, str(home / "jupyter")) | {
        "IPYTHONDIR": str(home / "ipython"),
        "MATPLOTLIBRC": str(home / "matplotlib"),
        "MPLBACKEND": "no such backend",
    }


@pytest.fixture(scope="session")
def quick(tmp_path_factory):
    """The quick config, killed part way and then finished with the documented commands.

    It runs with personal settings, from a checkout whose files are dated 8 hours ahead.
    """
    folder, home = tmp_path_factory.mktemp("quick run"), tmp_path_factory.mktemp("home")
    source, personal = copy_checkout(home / "checkout"), personal_settings(home)
    for file in source.rglob("*"):
        os.utime(file, (time.time() + 8 * 3600,) * 2)
    with subprocess.Popen(
        command(folder, "-p", "--cores", "2", *QUICK),
        cwd=source,
        env=environment(**personal),
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        outputs, finished, seen, latest = {}, {}, [], None
        for line in process.stderr:
            seen.append(line)
            if match := re.match(r"\s+output: (\S+\.csv),", line):
                latest = folder / match[1]
            elif match := re.match(r"\s+jobid: (\d+)", line):
                outputs[match[1]] = latest
            elif match := re.match(r"Finished jobid: (\d+) \(Rule: cell\)", line):
                finished[outputs[match[1]]] = outputs[match[1]].stat().st_mtime_ns
                if len(finished) == 3:
                    break
        assert len(finished) == 3, "".join(seen)
        time.sleep(0.5)  # so that the next jobs are under way
        for victim in [process, *psutil.Process(process.pid).children(recursive=True)]:
            with suppress(ProcessLookupError):
                os.kill(victim.pid, signal.SIGKILL)
    assert not (folder / "results/quick/figures").exists()
    snakemake(folder, "--unlock")
    output = snakemake(folder, *QUICK, checkout=source, **personal)
    return QuickRun(folder, source, finished, output)


@pytest.fixture
def done(quick, tmp_path):
    """A copy of the finished quick run, to be damaged."""
    return shutil.copytree(quick.folder, tmp_path / "done")


@pytest.fixture
def checkout(tmp_path):
    """A copy of the source, to be edited."""
    return copy_checkout(tmp_path / "checkout")
