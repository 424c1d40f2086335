"""What `minimize` writes to standard error."""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from numba.core import event

from rkice.optimize.allowance import Allowance
from rkice.optimize.costs import Cost

Report = Callable[[int, Cost], object]
"""Takes the number of new evaluations, and the best cost so far."""
_LINES = 10
_LEAST_SECONDS_BETWEEN_LINES = 2


def is_watched() -> bool:
    """In a terminal or a notebook."""
    stream = sys.stderr
    if stream is None or getattr(stream, "closed", False):
        return False
    in_notebook = type(stream).__module__.startswith(("ipykernel", "marimo"))
    return in_notebook or (hasattr(stream, "isatty") and stream.isatty())


@contextmanager
def reporting(wanted: bool, allowance: Allowance) -> Iterator[Report]:
    if not wanted or sys.stderr is None:
        yield lambda evaluations, best: None
        return
    display = _Bar(allowance) if is_watched() else _Lines(allowance)
    try:
        yield display.update
    finally:
        display.close()


def _brief(cost: Cost) -> str:
    return f"{Decimal(cost) if isinstance(cost, int) else cost:.10g}"


class _Bar:
    def __init__(self, allowance: Allowance) -> None:
        from tqdm import tqdm

        # tqdm's own lock would fix the start method of multiprocessing, and its monitor is a
        # thread that outlives the bar.
        own: Any = type("Bar", (tqdm,), {"monitor_interval": 0})
        own.set_lock(threading.RLock())
        total = allowance.budget if allowance.has_budget else None
        self._bar = own(total=total, unit=" evaluations", unit_scale=True, miniters=1)
        self._best: Cost = math.inf

    def update(self, evaluations: int, best: Cost) -> None:
        if best != self._best:
            self._best = best
            self._bar.set_postfix_str(f"best={_brief(best)}", refresh=False)
        self._bar.update(evaluations)

    def close(self) -> None:
        self._bar.close()


class _Lines:
    """For a log: a line at each tenth of the allowance, or else each time the count doubles."""

    def __init__(self, allowance: Allowance) -> None:
        self._allowance = allowance
        self._best: Cost = math.inf
        self._shown_count, self._shown_tenth, self._shown_at = 0, 0, time.monotonic()

    def update(self, evaluations: int, best: Cost) -> None:
        self._best, allowance = best, self._allowance
        if time.monotonic() - self._shown_at < _LEAST_SECONDS_BETWEEN_LINES:
            return
        if allowance.has_budget or allowance.seconds < math.inf:
            if int(_LINES * allowance.spent()) > self._shown_tenth:
                self._show()
        elif allowance.evaluations >= 2 * self._shown_count:
            self._show()

    def close(self) -> None:
        if self._allowance.evaluations > self._shown_count:
            self._show()

    def _show(self) -> None:
        allowance = self._allowance
        self._shown_count, self._shown_at = allowance.evaluations, time.monotonic()
        self._shown_tenth = int(_LINES * allowance.spent())
        total = f"/{allowance.budget}" if allowance.has_budget else ""
        line = f"rkice: {allowance.evaluations}{total} evaluations, best {_brief(self._best)}"
        print(line, file=sys.stderr, flush=True)


class _Listener(event.Listener):
    def __init__(self, action: Callable[[], object]) -> None:
        self._action, self._thread = action, threading.get_ident()

    def on_start(self, event: Any) -> None:
        if threading.get_ident() == self._thread:  # listeners hear all threads
            self._action()

    def on_end(self, event: Any) -> None:
        pass


def on_compilation(action: Callable[[], object]) -> Any:
    """A context that calls `action` when numba starts to compile, but not when it loads."""
    return event.install_listener("numba:compile", _Listener(action))


def announcing_compilation(what: str) -> Any:
    lines = [f"rkice: compiling {what}; this happens once, and can take a minute"]

    def announce() -> None:
        if lines and is_watched():
            print(lines.pop(), file=sys.stderr, flush=True)

    return on_compilation(announce)
