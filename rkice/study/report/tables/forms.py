"""Write a table in all its forms."""

from pathlib import Path

from rkice.files import write_text
from rkice.study.report import style
from rkice.study.report.layout import Layout
from rkice.study.report.pages import write_page
from rkice.study.report.tables import latex, latex_text, markdown, picture
from rkice.study.report.tables.table import Table


def write(
    table: Table, title: str, layout: Layout, page: Path, tex: Path, pictures: list[Path]
) -> None:
    """The notes of a table without rows say why it has none."""
    with style.lettering(layout):
        if table.rows:
            write_page(page, title, markdown.typeset(table), table.notes.replace("*", r"\*"))
            plain = table._replace(notes=table.notes.replace("`", ""))
            write_text(tex, latex.typeset(plain, layout))
            style.save(picture.draw(plain, layout), *pictures)
        else:
            write_page(page, title, table.notes)
            write_text(tex, latex_text.escape(table.notes.replace("`", "")) + "\n")
            style.save(style.empty(table.notes, layout), *pictures)
