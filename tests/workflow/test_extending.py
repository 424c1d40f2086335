"""The examples of docs/extending.md, carried out in a copy of the checkout."""

import os
import re
import shutil
import subprocess
import sys

import pandas as pd

from rkice.core.compiled.fingerprint import core_fingerprint, fingerprint
from rkice.core.compiled.kernel_cache import cache_folder
from tests.paths import ROOT

OTHER_RULES = """
rule by_shell:
    input: f"{STAGE}/data/runs.csv"
    output: f"{STAGE}/count.txt"
    shell: "tail -n +2 {input} | wc -l > {output}"

rule by_run:
    input: fingerprint("analysis.summaries")
    output: "run.txt"
    run: open(output[0], "w").write("run")

rule by_script:
    input: "run.txt"
    output: "script.txt"
    script: "own.py"
"""


def add(checkout, block):
    heading, _, text = block.partition("\n")
    name, _, line = heading.removeprefix("# ").partition(", after: ")
    file = checkout / name
    file.parent.mkdir(exist_ok=True)
    old = file.read_text() if file.exists() else ""
    assert line in old
    file.write_text(old.replace(f"{line}\n", f"{line}\n{text}") if line else f"{old}\n{text}")


def test_the_examples_work(checkout, tmp_path):
    blocks = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.DOTALL)
    for block in (block for language, block in blocks if language != "sh"):
        add(checkout, block)
    add(checkout, f"# Snakefile\n{OTHER_RULES}")
    add(checkout, "# own.py\nopen(snakemake.output[0], 'w').write(open('run.txt').read())")
    # No example touches a kernel, so the edited core can have today's machine code.
    edited = fingerprint("core/**/*.py", package=checkout / "rkice")
    name = cache_folder().name.replace(core_fingerprint(), edited)
    shutil.copytree(cache_folder(), tmp_path / "cache" / name)
    variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def run(command):
        words = [sys.executable, "-m", *command.split()[1:]]
        done = subprocess.run(words, cwd=checkout, env=variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    single = "--problem tight --blocks 2 --variant P-SW-AIC-0.1 --population 500"
    printed = run(f"./run rkice run {single} --tau 0.5 --block-size 6")
    header, row = (line.split(",") for line in printed.splitlines())
    assert dict(zip(header, row, strict=True)).items() >= {"tau": "0.5", "block_size": "6"}.items()

    (workflow,) = (block for language, block in blocks if language == "sh")
    run(workflow.replace("--cores 2", "--cores 2 script.txt results/mine/build/count.txt"))

    made = checkout / "results/mine"
    runs, points = (
        pd.read_csv(made / "build" / name) for name in ("data/runs.csv", "fig1_points.csv")
    )
    assert set(zip(runs.tau, runs.reading, strict=True)) == {(0.5, "late-stop+floor-8")}
    assert (set(points.problem), list(points.length)) == ({"tight"}, [6, 9, 12])
    assert int((made / "build/count.txt").read_text()) == len(runs)
    assert list(pd.read_csv(made / "figures/seeds.csv").base_seed) == [1, 2]
    assert (checkout / "script.txt").read_text() == "run"
