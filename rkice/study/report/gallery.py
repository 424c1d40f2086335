"""The first pages of a figures folder: its index, and the front of Snakemake's report."""

import re
from base64 import encodebytes
from collections.abc import Iterable
from pathlib import Path
from textwrap import indent

import mistune

from rkice.study.definition import Study
from rkice.study.report.pages import write_page
from rkice.text import read_text

# The report centres this page in one screen's height, and what rises above that cannot be reached.
_BOX = '<div id="outcome" style="max-height: calc(100vh - 10em); overflow-y: auto">\n'


def write_index(figures: Path, studies: Iterable[Study]) -> None:
    sections: dict[str, list[str]] = {}
    for study in studies:
        for file in study.shown_in(figures):
            forms = [file.rpartition(".")[0] + end for end in (".csv", ".md", ".tex")]
            tables = [name for name in forms if name in study.derived] or study.tables
            sections.setdefault(study.title, [f"## {study.title}"]).extend(
                [
                    f"**{_links([file])}.** {' '.join(read_text(study.caption(file)).split())}",
                    f"![{Path(file).stem}]({file})" if file.endswith((".png", ".svg")) else "",
                    f"Tables: {_links(tables)}. Runs: {_links(study.data_files[:1])}.",
                ]
            )
    parts = (part for section in sections.values() for part in section)
    opening = "Everything here is made from the runs in `data/`."
    write_page(figures / "README.md", "Figures", opening, *parts)


def _links(files: Iterable[str]) -> str:
    return ", ".join(f"[{file}]({file})" for file in files)


def outcome(page: Path) -> str:
    """The opening of the page of verdicts, as Markdown without its pictures and links."""
    opening = re.split(r"^#+ .*", read_text(page), flags=re.MULTILINE)[1:2]
    return re.sub(r"!\[.*?\]\(.*?\)\s*|\[([^]]*)\]\(.*?\)", r"\1", "".join(opening)).strip()


def front_page(introduction: Path, figures: Path) -> str:
    """In reStructuredText, which Snakemake reads as a template."""
    page, picture = figures / "claims.md", figures / "fig1.png"
    text = outcome(page) if page.exists() else f"There are no results yet in `{figures}/`."
    html = str(mistune.create_markdown(plugins=["table"])(text)).replace("{", "&#123;")
    if picture.exists():
        # In short lines, since docutils refuses a long one.
        source = f"data:image/png;base64,{encodebytes(picture.read_bytes()).decode().strip()}"
        html += f'<img alt="Fig. 1" style="width: 100%; max-width: 50em" src="{source}">\n'
    return "\n".join([_raw(_BOX), read_text(introduction), _raw(f"{html}</div>\n")])


def _raw(html: str) -> str:
    return f".. raw:: html\n\n{indent(html, '   ')}"
