"""LaTeX that needs no package, and can be put in a float or straight into the text."""

import unicodedata

from rkice.study.report.layout import Layout

_GREEK = {sign: unicodedata.name(sign).split()[-1].lower() for sign in "αβγδεζηθικμνξπρστυφχψω"}
_GREEK["λ"] = "lambda"  # Unicode spells it "lamda"
_ESCAPES = {sign: f"\\{sign}" for sign in "&%$#_{}"} | {
    **{sign: f"${sign}$" for sign in "<>|"},
    **{sign: f"\\{sign}{{}}" for sign in "^~"},
    **{"\\": r"$\backslash$", "†": r"$^\dagger$", "[": "{[}", "*": "{*}", '"': "''"},
    **{sign: f"$\\{name}$" for sign, name in _GREEK.items()},
    **{sign.upper(): f"$\\{_GREEK[sign].title()}$" for sign in "γδθλξπσυφψω"},
    **{"≤": r"$\leq$", "≥": r"$\geq$", "\N{NARROW NO-BREAK SPACE}": r"\,"},
}


def escape(text: str) -> str:
    return text.translate(str.maketrans(_ESCAPES))


def width(layout: Layout) -> str:
    return f"{layout.width:g}in" if layout.width else r"\linewidth"


def notes(text: str, layout: Layout) -> str:
    """A paragraph below a table, or else a comment that the author can move into a caption."""
    if not layout.notes:
        return f"% For the caption: {escape(text)}"
    return rf"\par\smallskip\noindent\parbox{{{width(layout)}}}{{\raggedright {escape(text)}}}"
