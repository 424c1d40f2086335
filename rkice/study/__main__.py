"""`python -m rkice.study FOLDER.MODULE.FUNCTION --argument VALUE ...` calls one workflow step.

The function's annotations say how each value is read. With `--code FILE`, the step fails unless
the core that it ran is the one whose fingerprint is in that file.
"""

import argparse
import gc
import importlib
import json
import os
import sys
import threading
from pathlib import Path
from typing import Any, get_type_hints

from rkice.core.compiled.fingerprint import core_fingerprint
from rkice.errors import Refusal
from rkice.study.report.layout import Layout

_READERS: dict[object, dict[str, Any]] = {
    list[Path]: {"type": Path, "nargs": "*"},
    dict[str, Any]: {"type": json.loads},
    Layout: {"type": lambda section: Layout.from_section(json.loads(section))},
}


def main(words: list[str]) -> None:
    module, _, name = (words[0] if words else "").rpartition(".")
    if not module:
        sys.exit(__doc__)
    step = getattr(importlib.import_module(f"rkice.study.{module}"), name)
    parser = argparse.ArgumentParser(prog=words[0], description=step.__doc__)
    parser.add_argument("--code", type=Path)
    for argument, kind in get_type_hints(step).items():
        if argument != "return":
            parser.add_argument(
                f"--{argument}", required=True, **_READERS.get(kind, {"type": kind})
            )
    arguments = vars(parser.parse_args(words[1:]))
    code = arguments.pop("code")
    try:
        step(**arguments)
        if code and core_fingerprint() not in code.read_text():
            raise Refusal("the fast ICE was edited while the workflow ran: start it again")
    except (Refusal, OSError) as error:  # any other is a slip in the code, and shows its place
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("interrupted")


def isolate() -> None:
    """Keep personal settings and the kind of processor out of the results. Call before numpy loads.

    `report/style.py` resets matplotlib's other settings, and `report/notebook.py` Jupyter's.
    """
    os.environ.pop("NPY_ENABLE_CPU_FEATURES", None)
    os.environ.update(
        MPLBACKEND="agg",
        MATPLOTLIBRC=os.devnull,
        # With AVX-512, numpy rounds logarithms otherwise, which moves pixels.
        NPY_DISABLE_CPU_FEATURES="X86_V4 AVX512_ICL AVX512_SPR",
    )


def leave_threads_behind(status: str | int | None) -> None:
    """Ends the job now if a user's optimiser has left a thread, for which Python would wait."""
    if all(
        thread.daemon or thread is threading.current_thread() for thread in threading.enumerate()
    ):
        return
    if isinstance(status, str):
        print(status, file=sys.stderr)
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(1 if status else 0)


if __name__ == "__main__":
    isolate()
    # Most jobs are short, and would spend much of their time scanning the libraries for garbage.
    gc.set_threshold(1_000_000)
    try:
        main(sys.argv[1:])
    except SystemExit as failure:
        leave_threads_behind(failure.code)
        raise
    leave_threads_behind(0)
    gc.freeze()
