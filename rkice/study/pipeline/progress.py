"""Show a workflow's progress by expected cost: a bar in a terminal, a few lines in a log.

This is no logger plugin, since one would be chosen before the Snakefile knows the costs, and
would replace the output of dry runs and errors too. It listens to the same events.
"""

import logging
import threading
import time
from typing import Any, NamedTuple

from tqdm import tqdm

START_SECONDS = 1
"""To start Python and load the libraries, which is most of a job that only draws."""
COMPILE_SECONDS = 30
UNKNOWN_SECONDS = 20
"""For a job that measures and has no estimate."""

_PRIOR_SECONDS = 60
_MOST_CREDIT = 0.9
_LINES = 10
_LONGEST_SILENCE = 600
_PER_JOB_EVENTS = {"job_info", "group_info", "job_started", "job_finished", "progress", "shellcmd"}
_PER_JOB_MESSAGES = ("Select jobs to execute", "Touching output file", "submitted with SLURM jobid")


class Job(NamedTuple):
    seconds: float
    cached: bool = False
    """It may find its work done, so its time says nothing about the machine's pace."""
    speaks: bool = False
    """It writes to the console itself, which ends the display."""
    queued: bool = False
    """It may wait on a cluster after its start, so it counts only once it has finished."""


class Estimate:
    """The share of the expected cost that is done, at the pace that finished jobs have shown."""

    def __init__(self, jobs: dict[int, Job], now: float) -> None:
        self.jobs, self.began = jobs, now
        self.costs = {number: job.seconds for number, job in jobs.items()}
        self.finished = 0
        self._running: dict[int, tuple[float, int]] = {}
        self._done = self._spent = 0.0

    def start(self, job: int, threads: int, now: float) -> None:
        self._running[job] = (now, threads)

    def finish(self, job: int, now: float) -> None:
        began, threads = self._running.pop(job, (now, 1))
        if self.jobs[job].cached:
            self.costs[job] = (now - began) * threads * self._pace()
        self.finished += 1
        self._done += self.costs[job]
        self._spent += (now - began) * threads

    def _pace(self) -> float:
        return (self._done + _PRIOR_SECONDS) / (self._spent + _PRIOR_SECONDS)

    def share(self, now: float) -> float:
        """A running job counts too, since the longest go first and may take minutes."""
        under_way = sum(
            min((now - began) * threads * self._pace(), _MOST_CREDIT * self.costs[job])
            for job, (began, threads) in self._running.items()
            if not self.jobs[job].queued
        )
        total = sum(self.costs.values())
        return (self._done + under_way) / total if total else 1.0

    def seconds_left(self, now: float) -> float | None:
        share = self.share(now)
        return (now - self.began) * (1 - share) / share if share and self.finished else None

    def words(self, now: float) -> str:
        said = f"{self.finished} of {len(self.costs)} jobs, {duration(now - self.began)} so far"
        left = self.seconds_left(now)
        unknown = left is None or self.finished == len(self.costs)
        return said if unknown else f"{said}, about {duration(left or 0)} left"


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


class Display(logging.Filter):
    """A filter on the console's handler. Snakemake's own log file still gets every record."""

    def __init__(self, logger: logging.Logger) -> None:
        super().__init__()
        self._logger = logger
        self._console: Any = None
        self._stopped = threading.Event()
        self._lock = threading.RLock()

    def start(self, jobs: dict[int, Job]) -> None:
        consoles = [item for item in self._logger.handlers if item.name == "DefaultStreamHandler"]
        if not consoles:  # the user chose a logger plugin
            return
        self._console = consoles[0]
        self._estimate = Estimate(jobs, time.monotonic())
        self._share, self._said_share, self._said_at = 0.0, 0.0, time.monotonic()
        self._bar: tqdm[Any] | None = None
        if self._console.stream.isatty():
            layout = "{percentage:3.0f}%|{bar}| {desc}"
            self._bar = tqdm(
                total=1, file=self._console.stream, bar_format=layout, dynamic_ncols=True
            )
        self._console.addFilter(self)
        threading.Thread(target=self._tick, daemon=True).start()

    def stop(self) -> None:
        with self._lock:
            if self._console is None or self._stopped.is_set():
                return
            self._show(last=True)
            self._stopped.set()
            if self._bar is not None:
                self._bar.close()

    def filter(self, record: logging.LogRecord) -> bool:
        event, fields = str(getattr(record, "event", None)), vars(record)
        with self._lock:
            if event == "job_info":
                self._estimate.start(fields["jobid"], fields["threads"], time.monotonic())
                if self._estimate.jobs[fields["jobid"]].speaks:
                    self.stop()
            elif event == "job_finished":
                self._estimate.finish(fields["job_id"], time.monotonic())
            if event in _PER_JOB_EVENTS or any(
                part in str(record.msg) for part in _PER_JOB_MESSAGES
            ):
                return False
            if self._bar is not None and not self._stopped.is_set():
                self._bar.clear()
            return True

    def _tick(self) -> None:
        while not self._stopped.wait(0.5):
            # The handler's lock keeps the bar out of a message that is being written.
            with self._lock, self._console.lock:
                if not self._stopped.is_set():
                    self._show()

    def _show(self, last: bool = False) -> None:
        now = time.monotonic()
        self._share = max(self._share, self._estimate.share(now))
        further = int(self._share * _LINES) > int(self._said_share * _LINES)
        if self._bar is not None:
            self._bar.n = self._share
            self._bar.set_description_str(self._estimate.words(now))
        elif last or (further and self._share < 1) or now - self._said_at > _LONGEST_SILENCE:
            self._said_share, self._said_at = self._share, now
            line = f"{int(100 * self._share + 1e-9)}% done: {self._estimate.words(now)}"
            print(line, file=self._console.stream, flush=True)
