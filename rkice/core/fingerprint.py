"""Short digests that tell one state of some source code from another."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path


def fingerprint(files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for file in sorted(files):
        # Text mode, so that a checkout with CRLF line ends has the same fingerprint.
        digest.update(f"{file.name}\0{file.read_text(encoding='utf-8')}\0".encode())
    return digest.hexdigest()[:16]


@cache
def core_fingerprint() -> str:
    return fingerprint(Path(__file__).parent.glob("*.py"))
