"""Put what Snakemake cannot watch into small files that it can: code, pins and settings.

Such a file is rewritten only when its content changes, so its date says when that was. Snakemake
then reruns what reads it, with or without the records in `.snakemake/`.
"""

import json
import re
import time
from collections.abc import Iterable, Sequence
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

from rkice.core.compiled.fingerprint import PACKAGE, core_fingerprint, fingerprint
from rkice.errors import Refusal
from rkice.files import replacing
from rkice.study.data.datasets import CORE_LIBRARIES
from rkice.study.planning import CHECKOUT


def keep(path: Path, content: object) -> None:
    """Bytes as they are, and anything else as JSON."""
    if not isinstance(content, bytes):
        content = f"{json.dumps(content, indent=1)}\n".encode()
    if not path.exists() or path.read_bytes() != content:
        # There are about a thousand, and the next start mends any that a power cut has damaged.
        with replacing(path, wait_for_disk=False) as partial:
            partial.write_bytes(content)


def undo_future_dates(files: Iterable[Path]) -> None:
    """Snakemake would never replace a file that an archive has dated later than now."""
    for file in files:
        if file.exists() and file.stat().st_mtime > time.time():
            file.touch()


def digests(folder: Path, names: Iterable[str]) -> dict[str, str]:
    """Of those files that exist."""
    present = (name for name in names if (folder / name).is_file())
    return {name: sha256((folder / name).read_bytes()).hexdigest()[:16] for name in present}


def measuring(patterns: Sequence[str], libraries: Iterable[str]) -> dict[str, object]:
    """Runs are dear, so they heed only the executed code of the core and of these modules."""
    for pattern in patterns:
        if not any(PACKAGE.glob(pattern)):  # or a module that has moved would go unwatched
            raise Refusal(f"a rule's fingerprint names rkice/{pattern}, but no file matches it")
    code = {"core": core_fingerprint(), "modules": fingerprint(*patterns)}
    return code | _versions([*CORE_LIBRARIES, *libraries])


def drawing() -> dict[str, object]:
    """Tables and plots are cheap, so they heed the whole package, with its captions."""
    found = [*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.rst")]
    sources = sorted(str(file.relative_to(PACKAGE)) for file in found if file.stem.isidentifier())
    files = digests(PACKAGE, sources) | digests(CHECKOUT, ["requirements.lock"])
    return files | _versions(["numpy", "pandas", "scipy", "matplotlib"])


def _versions(libraries: list[str]) -> dict[str, object]:
    pins = dict(re.findall(r"(\S+)==(\S+)", (CHECKOUT / "requirements.lock").read_text()))
    return {name: {"pinned": pins[name], "installed": version(name)} for name in libraries}
