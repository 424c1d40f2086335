"""A text file of every finished evaluation: a header, then a line of `cost item item ...` each."""

import os
import re
import secrets
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np

from rkice.core.compiled.arrays import Integers
from rkice.optimize.costs import Cost, parse, spell

VERSION = 1
_MAGIC = b"rkice-checkpoint version="
_HEADER = re.compile(re.escape(_MAGIC) + rb"(\d+)(?: length=(\d+) seed=(\d+)\r?\n)?")
_LONGEST_HEADER = 200
_SECONDS_BETWEEN_SYNCS = 1
_holders: dict[tuple[int, int, int], "Checkpoint"] = {}
"""By process, device and inode. A file's lock keeps out other processes, but not other threads."""


class Checkpoint:
    """Nothing is written until the whole file has been found sound."""

    def __init__(self, path: Path, length: int) -> None:
        self.path = path.absolute()
        self._items = list(range(length))
        self._words = [f" {item}" for item in self._items]
        self.seed = secrets.randbits(64)
        """For a call that has no `rng`, so that it too can be made again."""
        self.stored = 0
        """The number of records that earlier calls left."""
        self._first_record = 0
        if not path.exists():
            path.touch()
        if not path.is_file():
            raise ValueError(f"checkpoint {path} is not a file")
        identity = os.getpid(), path.stat().st_dev, path.stat().st_ino
        with ExitStack() as stack:
            # Before the file is opened, as closing it again would drop the holder's lock.
            if is_free := _holders.setdefault(identity, self) is self:
                stack.callback(_holders.pop, identity)
                self._file = stack.enter_context(path.open("a+b"))
            if not (is_free and self._lock()):
                raise ValueError(f"checkpoint {self.path} is in use by another search")
            self._resume(length)
            stack.callback(self._sync)
            self.close = stack.pop_all().close
        self._synced = time.monotonic()

    def records(self) -> Iterator[tuple[Integers, Cost]]:
        """Those of earlier calls."""
        offset = self._first_record
        for _ in range(self.stored):
            # Closing a second handle would drop the lock, so all readers share this one.
            self._file.seek(offset)
            line = self._file.readline()
            offset += len(line)
            cost, *order = line.split()
            yield np.array(list(map(int, order)), np.int64), parse(cost.decode())

    def append(self, orders: Integers, costs: list[Cost]) -> None:
        lines = (
            f"{spell(cost)}{''.join([self._words[item] for item in order])}\n"
            for order, cost in zip(orders.tolist(), costs, strict=True)
        )
        self._file.seek(0, os.SEEK_END)
        self._file.write("".join(lines).encode())
        self._file.flush()  # enough for a kill; the sync is for a power cut
        if time.monotonic() - self._synced >= _SECONDS_BETWEEN_SYNCS:
            self._sync()

    def _sync(self) -> None:
        with suppress(OSError):  # some file systems cannot
            os.fsync(self._file.fileno())
        self._synced = time.monotonic()

    def _lock(self) -> bool:
        """With lockf, as a flock would live on in the workers that `f` forks."""
        try:
            import fcntl

            fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (ImportError, OSError) as error:  # Windows and some file systems have no such lock
            return not isinstance(error, BlockingIOError | PermissionError)
        return True

    def _resume(self, length: int) -> None:
        self._file.seek(0)
        header = self._file.readline(_LONGEST_HEADER)
        is_ours = _MAGIC.startswith(header) or header.startswith(_MAGIC)
        if is_ours and not header.endswith(b"\n") and len(header) < _LONGEST_HEADER:  # cut short
            self._file.truncate(0)
            self._file.write(_MAGIC + b"%d length=%d seed=%d\n" % (VERSION, length, self.seed))
            self._file.flush()
            return
        self._read_header(header)
        self._first_record = sound_bytes = len(header)
        for line in self._file:
            if not line.endswith(b"\n"):
                self._file.truncate(sound_bytes)
                break
            if not self._is_record(line):
                raise ValueError(
                    f"checkpoint {self.path}, line {self.stored + 2} is damaged: "
                    "delete that line to go on with the rest"
                )
            self.stored += 1
            sound_bytes += len(line)

    def _read_header(self, header: bytes) -> None:
        fields = _HEADER.match(header)
        if fields and int(fields[1]) != VERSION:
            raise ValueError(f"checkpoint {self.path} has version {int(fields[1])}, not {VERSION}")
        if fields is None or fields[2] is None:
            raise ValueError(f"checkpoint {self.path} is not a checkpoint of rkice: use a new path")
        if int(fields[2]) != len(self._items):
            raise ValueError(
                f"checkpoint {self.path} is for length {int(fields[2])}, not {len(self._items)}"
            )
        self.seed = int(fields[3])

    def _is_record(self, line: bytes) -> bool:
        try:
            text, *order = line.split()
            cost = parse(text.decode())
            return cost == cost and sorted(map(int, order)) == self._items
        except ValueError:
            return False
