"""The room that a figure or table has on the reader's page: the config's section `style`."""

from dataclasses import dataclass
from typing import Any

USUAL_WIDTH = 7.0
"""Inches: the text of a page in two columns."""
USUAL_FONT_SIZE = 9.0
FEWEST_EMS = 22
"""A narrower figure has no room for a panel beside its labels."""


@dataclass(frozen=True)
class Layout:
    width: float | None = None
    """Inches. Without it a picture has the usual width, and a table fits the line that it is on."""
    font_size: float = USUAL_FONT_SIZE
    """Points, of a picture's labels."""
    notes: bool = True

    @classmethod
    def from_section(cls, section: dict[str, Any]) -> "Layout":
        """The key `formats` is not needed here, since it only decides the names of the files."""
        return cls(**{key: value for key, value in section.items() if key != "formats"})

    @property
    def inches(self) -> float:
        return self.width or USUAL_WIDTH

    @property
    def em(self) -> float:
        """The font's size in inches. Panels are measured in it, so that their text has room."""
        return self.font_size / 72

    @property
    def ems(self) -> float:
        """The width in those units: 56 as usual, and 26 in a column of 3.3 inches."""
        return self.inches / self.em

    def panels_across(self, panels: int, least_ems: int, margin_ems: int = 0) -> int:
        """How many go side by side, if each needs `least_ems` beside one shared margin."""
        return min(panels, max(1, int(self.ems - margin_ems) // least_ems))
