"""Optimisers' names in print: a look for each, and a warning of signs that cannot be shown."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib.font_manager import FontProperties, findfont, get_font

from rkice.study.report import style
from rkice.study.report.pages import listed, sentences
from rkice.study.report.tables import latex_text, markdown


def looks(names: list[str]) -> dict[str, dict[str, Any]]:
    """A variant of ICE has the look of its family, and a dashed line if that is taken."""
    styles = style.styles(name.removeprefix("ICE ") for name in names)
    found: dict[str, dict[str, Any]] = {}
    for name in names:
        look = dict(styles[name.removeprefix("ICE ")])
        if look in found.values():
            look["linestyle"] = "--"
        found[name] = look
    return found


@contextmanager
def without_font_warnings() -> Iterator[None]:
    """`warn_of_signs` says it once, and in plain words."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


def warn_of_signs(names: list[str]) -> str:
    """Prints a warning if a name cannot be shown, and returns it as Markdown."""
    text, font = "".join(names), get_font(findfont(FontProperties()))
    faults = []
    if lacking := [sign for sign in dict.fromkeys(text) if not font.get_char_index(ord(sign))]:
        faults.append(f"The figure's font lacks {listed(lacking)}, so its key shows boxes.")
    if unknown := latex_text.unknown_signs(text):
        faults.append(f"LaTeX lacks {listed(unknown)}, so its tables show question marks.")
    if not faults:
        return ""
    warning = sentences("Warning:", *faults, "Rename the optimiser to avoid that.")
    print(warning)
    return markdown.escape(warning)
