"""Snakemake's command line in a forked process, which saves the two seconds of its imports.

Nothing here imports rkice, so a copy of the checkout runs its own code.
"""

import gc
import multiprocessing
import os
import sys
from tempfile import NamedTemporaryFile

from snakemake.cli import main

_SERVER = multiprocessing.get_context("forkserver")
_SERVER.set_forkserver_preload(
    ["snakemake.cli", "snakemake.report.html_reporter", "smart_open", "numba", "pandas"]
)


def run_snakemake(words, cwd, variables, before=None):
    """The exit status, and both streams as one text."""
    with NamedTemporaryFile("r") as output:
        process = _SERVER.Process(target=_run, args=(words, cwd, variables, before, output.name))
        process.start()
        process.join()
        return process.exitcode, output.read()


def _run(words, cwd, variables, before, output):
    gc.freeze()  # or each collection scans, and so copies, the preloaded libraries
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(variables)
    with open(output, "a") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())
    if before:
        before()
    sys.argv = ["snakemake", *words]
    main(words)
