"""What a user sees, in the programs that show it. A test is skipped if its program is missing."""

import json
import re
import shlex
import shutil
import subprocess

import pytest

from tests.paths import FIGURES
from tests.workflow.conftest import command, snakemake

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
MEASURE = """<script>setTimeout(() => {
    const top = (selector) => document.querySelector(selector).getBoundingClientRect().top;
    const box = document.querySelector("#outcome"), found = {title: top("h1.title")};
    found.graph = top("#rulegraph");
    box.scrollTop = box.scrollHeight;
    found.picture_end = box.querySelector("img").getBoundingClientRect().bottom;
    found.screen = innerHeight;
    document.title = "measured " + JSON.stringify(found);
}, 3000)</script>"""


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_all_of_the_reports_front_page_can_be_reached(tmp_path):
    shutil.copytree(FIGURES, tmp_path / "figures")
    report = tmp_path / "report.html"
    snakemake(tmp_path, "--report", str(report))
    report.write_text(report.read_text() + MEASURE)
    flags = ["--headless", "--no-sandbox", "--window-size=1440,800", "--virtual-time-budget=9000"]
    flags += [f"--user-data-dir={tmp_path / 'browser'}", "--host-resolver-rules=MAP * ~NOTFOUND"]
    shown = subprocess.run(
        [BROWSER, *flags, "--dump-dom", report.as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
    )
    found = json.loads(re.search(r"<title>measured (.*?)</title>", shown.stdout)[1])
    screen = found.pop("screen")
    assert all(0 <= place <= screen for place in found.values()), found


@pytest.mark.skipif(not shutil.which("tmux"), reason="needs tmux")
def test_the_closing_lines_fit_a_terminal_of_80_columns(tmp_path):
    """The workflow's own function prints them, after a job that takes no time."""
    (tmp_path / "Snakefile").write_text(
        f"include: {str(FIGURES.parent / 'Snakefile')!r}\n"
        "rule nothing:\n    shell: 'true'\n"
        "onsuccess:\n    DISPLAY.stop()\n    DISPLAY.due['redraw'] = 1\n    say_the_outcome()\n"
    )
    shutil.copytree(FIGURES, tmp_path / "figures")
    tmux = ["tmux", "-u", "-f", "/dev/null", "-S", "socket"]
    run = shlex.join(command(tmp_path, "--cores", "1", "nothing"))
    script = f"{run}; {shlex.join(tmux)} wait-for -S ended; sleep 60"

    def ask(*words):
        done = subprocess.run([*tmux, *words], cwd=tmp_path, capture_output=True, timeout=120)
        return done.stdout.decode()

    try:
        ask("new-session", "-d", "-x", "80", "-y", "100", script)
        ask("wait-for", "ended")
        shown, joined = (
            ask("capture-pane", "-p", *flags).rpartition("100%")[2].partition("Complete log")[0]
            for flags in ([], ["-J"])
        )
    finally:
        ask("kill-server")
    assert re.search(r"Reproduced +2\. .*\n  figures/fig1\.png\n", shown, re.DOTALL)
    assert shown.count("\n") == joined.count("\n")  # the terminal broke no line
