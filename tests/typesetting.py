"""Runs pdflatex, where that is installed."""

import re
import shutil
import subprocess

import pytest

needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def faults_of(folder, document):
    """The errors, and each box that is too wide or too tall for its page."""
    (folder / "paper.tex").write_text(document)
    command = ["pdflatex", "-interaction=batchmode", "paper.tex"]
    subprocess.run(command, cwd=folder, capture_output=True)
    log = (folder / "paper.log").read_text(errors="replace")
    assert "Output written" in log, log
    return re.findall(r"^(?:!|Overfull|Missing character|.*Float too large).*", log, re.MULTILINE)


def article(body, options=""):
    return rf"\documentclass[{options}]{{article}}\begin{{document}}{body}\end{{document}}"
