"""A finished sheet, which can be saved in any format and shows itself in a notebook."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from loadpath.errors import error
from loadpath.files import check_output, write_whole

if TYPE_CHECKING:
    from loadpath.derivation.notices import Notices
    from loadpath.derivation.values import Value
    from loadpath.document.model import Document
    from loadpath.sheet.workbook.model import Workbook

FORMATS = (".html", ".pdf", ".docx", ".xlsx", ".md")
PAPERS = ("letter", "a4")


def format_of(path: Path) -> str:
    if path.suffix.lower() not in FORMATS:
        raise error(
            "a sheet cannot be written in this format",
            "end the name in .html, .pdf, .docx, .xlsx or .md",
            file=str(path),
        )
    return path.suffix.lower()


def check_template(path: Path, template: str | os.PathLike[str] | None) -> None:
    if template and path.suffix.lower() != ".docx":
        raise error("a template is only for a Word file", "end the name in .docx", file=str(path))
    if template:
        check_output(path, [os.fspath(template)])


class Sheet:
    def __init__(
        self,
        document: "Document",
        inputs: Sequence[str] = (),
        unknown: "Sequence[Value]" = (),
        workbook: "Callable[[], Workbook] | None" = None,
    ) -> None:
        """`inputs` are the files that it comes from, which it never replaces.

        `unknown` are the values that were asked for by name, and that it cannot give.
        Only a calculation has a `workbook`, which is composed when it is saved.
        """
        self._document, self._inputs, self.unknown = document, inputs, unknown
        self._workbook = workbook

    @property
    def exit_status(self) -> int:
        return 2 if self.unknown else 0

    @property
    def notices(self) -> "Notices":
        """The warnings, assumptions and unused values that it reports."""
        return self._document.notices

    def save(
        self,
        path: str | os.PathLike[str],
        paper: str = "letter",
        template: str | os.PathLike[str] | None = None,
    ) -> None:
        """The name's ending picks the format. Markdown's figures go in a folder `figures` beside it.

        A Word file takes its styles, page, header and footer from `template`, a .docx or .dotx.
        """
        path, document = Path(path), self._document
        suffix = format_of(path)
        if paper.lower() not in PAPERS:
            raise error(f"unknown paper '{paper}'", "use letter or a4")
        check_template(path, template)
        check_output(path, self._inputs)
        if suffix == ".html":
            from loadpath.writers.html import page

            write_whole(path, page(document, paper.lower()).encode())
        elif suffix == ".pdf":
            from loadpath.writers.pdf.file import pdf

            write_whole(path, pdf(document, paper.lower()))
        elif suffix == ".docx":
            from loadpath.writers.word.package import word

            write_whole(path, word(document, paper.lower(), Path(template) if template else None))
        elif suffix == ".xlsx":
            from loadpath.writers.excel import excel

            if self._workbook is None:
                raise error(
                    "only a calculation can be a workbook", "end the name in .html or .pdf", file=str(path)
                )
            write_whole(path, excel(self._workbook(), paper.lower()))
        else:
            _save_markdown(document, path, self._inputs)

    def _repr_html_(self) -> str:
        from loadpath.writers.html import fragment

        return fragment(self._document)

    def __repr__(self) -> str:
        return f"<Sheet: {self._document.kind} for {self._document.title}>"


def _save_markdown(document: "Document", path: Path, inputs: Sequence[str]) -> None:
    """The figures first, so that the sheet never points to a missing one. A failure takes them back."""
    from loadpath.writers.markdown import figure_files, markdown

    with ExitStack() as undo:
        for name, svg in figure_files(document).items() if path.parent.is_dir() else ():
            figure = path.parent / name
            for new in (figure.parent, figure):
                if not os.path.lexists(new):
                    undo.callback(_remove, new)
            try:
                figure.parent.mkdir(exist_ok=True)
            except OSError as failure:
                fix = "check that the folder can be written to"
                raise error(f"cannot be made: {failure.strerror}", fix, file=str(figure.parent)) from None
            write_whole(figure, svg.encode(), inputs)
        write_whole(path, markdown(document).encode())
        undo.pop_all()


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.rmdir() if path.is_dir() else path.unlink()
