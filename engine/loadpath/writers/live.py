"""Documents as parts of the workbench's page, where a symbol leads to its value's own page."""

import re
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

from loadpath.building.addresses import Address
from loadpath.document.model import Document
from loadpath.document.svg import escaped
from loadpath.writers.html import HtmlWriter

_ASSETS = Path(__file__).parent / "assets"
FONT = _ASSETS / "loadpath-math.woff2"


class _LiveWriter(HtmlWriter):
    def __init__(self, document: Document, name_of: Callable[[Address], str]) -> None:
        super().__init__(document, has_links=False)
        self._name_of = name_of

    def _link(self, target: Address) -> str:
        place = quote(self._name_of(target), safe="")
        return f'<a href="#value/{place}" title="{escaped(self._document.hint(target))}">'


def markup(document: Document, name_of: Callable[[Address], str] | None = None) -> str:
    """With no `name_of`, nothing is a link. The page allows no inline style, so its script sets widths."""
    body = (_LiveWriter(document, name_of) if name_of else HtmlWriter(document, has_links=False)).body()
    return re.sub(r'(<(?:figure|i)) style="width:', r'\1 data-width="', body)


def stylesheet(font_address: str) -> str:
    style = (_ASSETS / "sheet.css").read_text(encoding="utf-8")
    return style.replace("data:font/woff2;base64,FONT_DATA", font_address)
