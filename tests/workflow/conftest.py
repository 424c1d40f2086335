import os
import re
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

from tests.paths import ROOT

QUICK = ("--configfile", str(ROOT / "config/quick.yaml"))


def command(folder, *arguments):
    return [sys.executable, "-m", "snakemake", "--directory", str(folder), *arguments]


def snakemake(folder, *arguments, checkout=ROOT, fails=False):
    """Run from the top of the checkout, so that the root Snakefile is found by itself."""
    done = subprocess.run(
        command(folder, "--cores", "2", *arguments),
        cwd=checkout,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert (done.returncode != 0) == fails, done.stdout
    return done.stdout


def planned(folder, *arguments, checkout=ROOT):
    """The number of jobs of each rule that are due."""
    output = snakemake(folder, "--dry-run", *arguments, checkout=checkout)
    return Counter(re.findall(r"^ *(?:local)?rule (\w+):$", output, re.MULTILINE))


@dataclass
class QuickRun:
    folder: Path
    finished_before_the_kill: dict[Path, int]

    @property
    def figures(self):
        return self.folder / "results/quick/figures"


@pytest.fixture(scope="session")
def quick(tmp_path_factory):
    """The quick config, killed part way and then finished with the documented commands."""
    folder = tmp_path_factory.mktemp("quick run")
    with subprocess.Popen(
        command(folder, "--cores", "2", *QUICK), cwd=ROOT, stderr=subprocess.PIPE, text=True
    ) as process:
        outputs, finished, seen, latest = {}, {}, [], None
        for line in process.stderr:
            seen.append(line)
            if match := re.match(r"\s+output: (\S+\.csv)", line):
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
    snakemake(folder, *QUICK)
    return QuickRun(folder, finished)
