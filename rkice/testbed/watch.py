"""A thread beside the optimiser's, which keeps the time, hears Ctrl-C, and reports on the run."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NamedTuple

from rkice.testbed.ending import Ending, RunEnded
from rkice.testbed.meter import Meter

TICK_SECONDS, IDLE_SECONDS = 0.25, 30.0


class Status(NamedTuple):
    meter: Meter
    ending: Ending
    warning: str
    """Empty unless the optimiser has evaluated nothing for a while."""


Follower = Callable[[Status], None]
"""Is called in the watching thread, at each tick."""


def print_warning(status: Status) -> None:
    if status.warning:
        print(status.warning, file=sys.stderr, flush=True)


@contextmanager
def watching(meter: Meter, ending: Ending, follower: Follower) -> Iterator[None]:
    """Around the optimiser's call. It leaves Python's hooks and handlers as it found them."""
    stopped = threading.Event()
    with _quiet_hooks(), _signals(ending) as attend_to_signals:

        def watch() -> None:
            idleness = _Idleness(meter, ending)
            while not stopped.wait(TICK_SECONDS):
                ending.let_pass(TICK_SECONDS)
                attend_to_signals()
                follower(Status(meter, ending, idleness.tick()))

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            ending.has_returned = True
            stopped.set()
            watcher.join()
            ending.let_pass(0)
            attend_to_signals()


class _Idleness:
    def __init__(self, meter: Meter, ending: Ending) -> None:
        self._meter, self._ending = meter, ending
        self._evaluations, self._seconds, self._patience = 0, 0.0, IDLE_SECONDS

    def tick(self) -> str:
        """A warning after IDLE_SECONDS without an evaluation, and after each doubling of that."""
        if self._meter.evaluations > self._evaluations or self._ending.evaluating.locked():
            self._evaluations, self._seconds = self._meter.evaluations, 0.0
        else:
            self._seconds += TICK_SECONDS
        if self._seconds < self._patience:
            return ""
        self._patience *= 2
        return (
            f"Warning: {self._ending.who} has evaluated nothing for {self._seconds:.0f} seconds, "
            f"after {self._evaluations} evaluations. If it is stuck, stop it with Ctrl-C."
        )


@contextmanager
def _signals(ending: Ending) -> Iterator[Callable[[], None]]:
    """Gives a function that ends the run after a Ctrl-C, and wakes an overdue optimiser.

    Python writes each signal to the "wakeup" pipe, so we hear Ctrl-C even if the optimiser catches
    it, or sets a handler. SIGURG does the waking, since one that comes too late is harmless.
    """
    if os.name != "posix" or threading.current_thread() is not threading.main_thread():
        yield lambda: None  # only the main thread gets signals
        return
    thread, on_ctrl_c = threading.get_ident(), signal.getsignal(signal.SIGINT)
    reader, writer = os.pipe()

    def wake(*_: object) -> None:
        if ending.is_overdue:
            raise RunEnded

    def attend() -> None:
        with suppress(BlockingIOError):
            if signal.SIGINT in os.read(reader, 4096) and on_ctrl_c is signal.default_int_handler:
                ending.begin(KeyboardInterrupt())
        if ending.is_overdue:
            signal.pthread_kill(thread, signal.SIGURG)

    with ExitStack() as undo:
        for end in (reader, writer):
            os.set_blocking(end, False)
            undo.callback(os.close, end)
        undo.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(writer))
        undo.callback(_put_back, signal.SIGINT, on_ctrl_c)
        undo.callback(_put_back, signal.SIGURG, signal.signal(signal.SIGURG, wake))
        yield attend


def _put_back(number: int, handler: Any) -> None:
    if handler is not None and signal.getsignal(number) is not handler:  # None was set from C
        signal.signal(number, handler)


@contextmanager
def _quiet_hooks() -> Iterator[None]:
    """Keeps threads and callbacks from C from printing the exception that ends a run."""
    hooks, trace = (sys.unraisablehook, threading.excepthook), sys.gettrace()

    def quiet(hook: Any) -> Any:
        return lambda event: None if isinstance(event.exc_value, RunEnded) else hook(event)

    sys.unraisablehook, threading.excepthook = ours = tuple(map(quiet, hooks))
    try:
        yield
    finally:
        if (sys.unraisablehook, threading.excepthook) == ours:
            sys.unraisablehook, threading.excepthook = hooks
        if sys.gettrace() is not trace:
            sys.settrace(trace)
