"""Show a workflow's progress by expected cost: a bar in a terminal, a few lines in a log.

It listens to the events that Snakemake documents for logger plugins. It is no plugin itself, since
one must be installed as a package, and would replace the output of dry runs and errors too.
"""

import logging
import threading
import time
from collections import Counter
from statistics import fmean
from typing import Any

from tqdm import tqdm

_START_SECONDS = 1
"""To start Python and load the libraries, which is most of a job that only draws."""
_RULE_SECONDS = {"compile": 30, "contest": 20}
_PRIOR_SECONDS = 60
_MOST_CREDIT = 0.9
_BAR = "{percentage:3.0f}%|{bar}| {desc}"
_LINES = 10
_LONGEST_SILENCE = 600


class Estimate:
    """The share of the expected cost that is done, at the pace that finished jobs have shown."""

    def __init__(self, due: dict[str, int], cells: list[int], now: float) -> None:
        """`cells` has the expected seconds of all cells. The due ones are taken to be typical."""
        self._waiting, self._cells, self._began = Counter(due), list(cells), now
        self._running: dict[int, tuple[str, float, float, int, bool]] = {}
        self._jobs, self._finished = sum(due.values()), 0
        self._done = self._spent = 0.0

    def start(self, job: dict[str, Any], now: float) -> None:
        rule, seconds = job["rule_name"], _RULE_SECONDS.get(job["rule_name"], 0)
        if rule == "cell" and job["priority"] in self._cells:  # which is its expected time
            seconds = self._cells.pop(self._cells.index(job["priority"]))
        self._waiting -= Counter([rule])
        cost = _START_SECONDS + seconds
        self._running[job["jobid"]] = (rule, cost, now, job["threads"], job["local"])

    def finish(self, job: int, now: float) -> None:
        rule, cost, began, threads, _ = self._running.pop(job)
        spent = (now - began) * threads
        # Compilation may find its work done, so its time says nothing about the machine's pace.
        self._done += spent * self._pace() if rule == "compile" else cost
        self._spent += spent
        self._finished += 1

    def _pace(self) -> float:
        return (self._done + _PRIOR_SECONDS) / (self._spent + _PRIOR_SECONDS)

    def share(self, now: float) -> float:
        """A running job counts too, since the longest go first, unless it may be in a queue."""
        typical = _RULE_SECONDS | {"cell": fmean(self._cells or [0])}
        done = total = self._done
        for rule, count in self._waiting.items():
            total += count * (_START_SECONDS + typical.get(rule, 0))
        for _, cost, began, threads, local in self._running.values():
            done += local * min((now - began) * threads * self._pace(), _MOST_CREDIT * cost)
            total += cost
        return done / total if total else 1.0

    def seconds_left(self, now: float) -> float | None:
        share = self.share(now)
        return (now - self._began) * (1 - share) / share if share and self._finished else None

    def words(self, now: float) -> str:
        said = f"{self._finished} of {self._jobs} jobs, {duration(now - self._began)} so far"
        left = self.seconds_left(now)
        return f"{said}, about {duration(left)} left" if left else said


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


class Display:
    """While it runs, the console gets only warnings and errors. The log file still gets all."""

    def __init__(self, logger: logging.Logger) -> None:
        self.due: dict[str, int] = {}
        """The number of jobs of each rule in this run."""
        self._console: Any = None
        self._logger, self._stopped, self._lock = logger, threading.Event(), threading.RLock()
        logger.addFilter(self._hear)

    def start(self, cells: list[int]) -> None:
        for console in self._logger.handlers:
            if isinstance(console, logging.StreamHandler) and self._is_as_usual(console):
                self._estimate = Estimate(self.due, cells, time.monotonic())
                self._share, self._said_share, self._said_at = 0.0, 0.0, time.monotonic()
                self._bar = tqdm(
                    total=1, file=console.stream, bar_format=_BAR, dynamic_ncols=True, disable=None
                )
                self._console = console
                console.setLevel(logging.WARNING)
                threading.Thread(target=self._tick, daemon=True).start()

    def _is_as_usual(self, handler: logging.Handler) -> bool:
        """A console without --quiet, --printshellcmds or --verbose."""
        job, command = (
            handler.filter(logging.makeLogRecord({"event": event, "levelno": logging.INFO}))
            for event in ("job_info", "shellcmd")
        )
        verbose = self._logger.isEnabledFor(logging.DEBUG)
        return bool(job) and not (command or verbose or isinstance(handler, logging.FileHandler))

    def stop(self) -> None:
        if self._console:
            self._end()
            self._console.setLevel(logging.NOTSET)

    def _end(self) -> None:
        with self._lock:
            self._show(last=True)
            self._stopped.set()
            self._bar.close()

    def _hear(self, record: logging.LogRecord) -> bool:
        event, fields = str(getattr(record, "event", None)), vars(record)
        with self._lock:
            if event == "run_info" and "stats" in fields:
                self.due = {rule: n for rule, n in fields["stats"].items() if rule != "total"}
            elif self._console and event == "job_info":
                self._estimate.start(fields, time.monotonic())
                if fields["rule_name"] == "verify":  # it writes to the console itself
                    self._end()
            elif self._console and event == "job_finished":
                self._estimate.finish(fields["job_id"], time.monotonic())
            elif self._console and record.levelno >= logging.WARNING:
                self._bar.clear()
        # A report of stored results would else warn of every job that has not run here.
        return not str(record.msg).startswith("Missing metadata for file")

    def _tick(self) -> None:
        while not self._stopped.wait(0.5):
            # The handler's lock keeps the bar out of a message that is being written.
            with self._lock, self._console.lock:
                self._show()

    def _show(self, last: bool = False) -> None:
        if self._stopped.is_set():
            return
        now = time.monotonic()
        self._share = max(self._share, self._estimate.share(now))
        further = int(self._share * _LINES) > int(self._said_share * _LINES)
        if not self._bar.disable:
            self._bar.n = self._share
            self._bar.set_description_str(self._estimate.words(now))
        elif last or (further and self._share < 1) or now - self._said_at > _LONGEST_SILENCE:
            self._said_share, self._said_at = self._share, now
            line = f"{int(100 * self._share + 1e-9)}% done: {self._estimate.words(now)}"
            print(line, file=self._console.stream, flush=True)
