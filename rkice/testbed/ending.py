"""How a run ends. The longer an optimiser outlasts its run, the firmer the means.

1. `cost` raises RunEnded. An optimiser that has asked `cost.done` is spared that for a second.
2. After ten seconds the run is refused, and the exception is forced past the optimiser's handler.
   If the optimiser is waiting, as for a thread that the exception has ended, `watch` wakes it.
"""

import mmap
import sys
import threading
from multiprocessing.dummy import DummyProcess
from types import FrameType
from typing import Any, NoReturn

from rkice.errors import Refusal

POLITE_SECONDS, OVERDUE_SECONDS = 1.0, 10.0
ONE_PROCESS = (
    "cost stays in one process, since evaluations in another could not be counted: "
    "use one worker, or threads"
)


class RunEnded(BaseException):
    """No Exception, so that it passes an optimiser's `except Exception`."""


class RunEndedInPool(RunEnded, Exception):
    """For the threads of `multiprocessing`, whose pools hang on anything but an Exception."""


class Ending:
    def __init__(self, who: str) -> None:
        self.who = who
        """The run, as a message names it."""
        self.has_come = False
        self.fault: BaseException | None = None
        """What the caller gets in place of an outcome, even if the optimiser hid it."""
        self.was_asked = False
        self.has_returned = False
        self.seconds_late = 0.0
        self.evaluating = threading.Lock()
        self._thread = threading.get_ident()
        self._called_elsewhere = mmap.mmap(-1, 1)  # a byte that a forked process shares with ours

    def begin(self, fault: BaseException | None = None) -> None:
        self.fault = self.fault or fault
        self.has_come = True

    def note_another_process(self) -> None:
        self._called_elsewhere[0] = 1

    def let_pass(self, seconds: float) -> None:
        """`watch` calls this while the optimiser runs, and once more when it has returned."""
        if self._called_elsewhere[0]:
            self.begin(Refusal(f"{self.who} called cost in another process, but {ONE_PROCESS}"))
        if self.has_come:
            self.seconds_late += seconds
        if self.is_overdue:
            self.begin(
                Refusal(
                    f"{self.who} went on for {OVERDUE_SECONDS:g} seconds after the run had ended. "
                    "cost ends a run by an exception, which also ends a thread that calls it: "
                    "let it pass, or loop with `while not cost.done`"
                )
            )

    @property
    def is_overdue(self) -> bool:
        return self.seconds_late >= OVERDUE_SECONDS and not self.has_returned

    def enforce(self) -> None:
        """Raises if the run has ended, unless the optimiser is about to notice that by itself."""
        if not self.has_come:
            return
        will_notice = self.was_asked and self.seconds_late < POLITE_SECONDS
        if self.fault or self.has_returned or not will_notice:
            self.stop_the_optimiser()

    def stop_the_optimiser(self) -> NoReturn:
        if self.is_overdue and threading.get_ident() == self._thread:
            _raise_in_the_next_handler()
        in_pool = isinstance(threading.current_thread(), DummyProcess)
        raise (RunEndedInPool if in_pool else RunEnded)("this cost function's run has ended")


def _raise_in_the_next_handler() -> None:
    """As a debugger would, stop at the optimiser's next line, which is that of its `except:`."""

    def trace(frame: FrameType, event: str, argument: object) -> Any:
        if event == "line":
            raise RunEnded
        return trace

    def is_ours(frame: FrameType) -> bool:
        return frame.f_globals.get("__package__") == __package__

    frame: FrameType | None = sys._getframe()
    while frame and is_ours(frame):
        frame = frame.f_back
    while frame and not is_ours(frame):
        frame.f_trace, frame = trace, frame.f_back
    sys.settrace(lambda *_: None)
