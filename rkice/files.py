"""The one routine that writes files. A reader sees the old file or the whole new one."""

import errno
import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

_UNSUPPORTED = {errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP}


@contextmanager
def replacing(path: Path, *, wait_for_disk: bool = True) -> Iterator[Path]:
    """Gives a path to write to, which takes the place of `path` if all goes well.

    It needs neither links nor permissions, which shared folders may lack.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        yield partial
        if wait_for_disk:
            _sync_closed(partial)
        partial.replace(path)
    except OSError as error:
        if error.errno and error.filename in (None, str(partial)):
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise
    finally:
        partial.unlink(missing_ok=True)


def write_set(contents: Mapping[Path, bytes]) -> None:
    """Replaces no file until every new one is whole, and then the last one first."""
    with ExitStack() as staged:
        for path, content in contents.items():
            partial = staged.enter_context(replacing(path, wait_for_disk=False))
            partial.write_bytes(content)
            _sync_closed(partial)  # now, before any file of the set is renamed


def write_text(path: Path, text: str) -> None:
    write_set({path: text.encode()})


def remove_abandoned(folder: Path) -> None:
    """Deletes the partial files that killed processes have left under a folder.

    It is for folders that only this machine writes, since it asks here whether a writer is alive.
    """
    for partial in folder.rglob(".*.partial"):
        writer = partial.stem.rpartition(".")[2]
        if writer.isdecimal() and not _is_alive(int(writer)):
            partial.unlink(missing_ok=True)


def _is_alive(process: int) -> bool:
    try:
        os.kill(process, 0)  # on POSIX, signal 0 only asks
    except (ProcessLookupError, OverflowError):
        return False
    except PermissionError:  # it is another user's
        pass
    return True


def sync(stream: IO[Any]) -> None:
    """Some file systems report a full disk only now. Others cannot sync, which is no error."""
    stream.flush()
    try:
        os.fsync(stream.fileno())
    except OSError as error:
        if error.errno not in _UNSUPPORTED:
            raise


def _sync_closed(path: Path) -> None:
    with path.open("rb+") as written:
        sync(written)
