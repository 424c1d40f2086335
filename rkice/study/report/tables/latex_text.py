"""Any text as ASCII that pdflatex sets without a package."""

import unicodedata

_GREEK = {sign: unicodedata.name(sign).split()[-1].lower() for sign in "αβγδεζηθικμνξπρστυφχψω"}
_GREEK["λ"] = "lambda"  # Unicode spells it "lamda"
_IN_MATH = {
    **{sign: sign for sign in "<>|"},
    **{sign: f"\\{name}" for sign, name in _GREEK.items()},
    **{sign.upper(): f"\\{_GREEK[sign].title()}" for sign in "γδθλξπσυφψω"},
    **{sign: f"_{digit}" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{sign: f"^{digit}" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    "\\": r"\backslash",
    "†": r"^\dagger",
    "≤": r"\leq",
    "≥": r"\geq",
    "≈": r"\approx",
    "−": "-",
    "±": r"\pm",
    "×": r"\times",
    "·": r"\cdot",
    "√": r"\surd",
    "∞": r"\infty",
    "ϵ": r"\epsilon",
    "µ": r"\mu",
    "ℓ": r"\ell",
}
_SIGNS = {
    **{sign: f"${code}$" for sign, code in _IN_MATH.items()},
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{sign: f"\\{sign}{{}}" for sign in "^~"},
    **{sign: f"\\{name}{{}}" for sign, name in zip("øØłŁ", "oOlL", strict=True)},
    "ß": r"\ss{}",
    "æ": r"\ae{}",
    "[": "{[}",
    "*": "{*}",
    '"': "''",
    "’": "'",
    "–": "--",
    "\N{NO-BREAK SPACE}": "~",
    "\N{NARROW NO-BREAK SPACE}": r"\,",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
"""From Unicode's combining marks to TeX's commands."""
UNKNOWN = "?"


def escape(text: str) -> str:
    return "".join(_code(sign) or UNKNOWN for sign in unicodedata.normalize("NFC", text))


def unknown_signs(text: str) -> list[str]:
    """Those that `escape` turns into a question mark."""
    signs = dict.fromkeys(unicodedata.normalize("NFC", text))
    return [sign for sign in signs if not _code(sign)]


def _code(sign: str) -> str | None:
    if sign in _SIGNS:
        return _SIGNS[sign]
    if sign.isascii():
        return sign if sign.isprintable() else " "
    letter, *marks = list(unicodedata.normalize("NFD", sign))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return None
