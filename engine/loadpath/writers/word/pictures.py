"""Plots and users' images. A plot is drawn as a PNG, which every version of Word shows."""

import io
from collections.abc import Sequence
from contextlib import suppress

from docx.image.exceptions import InvalidImageStreamError, UnexpectedEndOfFileError, UnrecognizedImageError
from docx.image.image import Image
from docx.parts.document import DocumentPart

from loadpath.document.model import Figure
from loadpath.document.svg import escaped
from loadpath.writers.pdf.file import pngs

_EMU = 12700  # in a point


class Pictures:
    def __init__(self, part: DocumentPart, figures: Sequence[Figure]) -> None:
        self._part, self._count = part, 1000  # clear of the numbers in a template's header
        drawn = list(dict.fromkeys(figure for figure in map(_bare, figures) if not _is_embeddable(figure)))
        self._drawn = dict(zip(drawn, pngs(drawn), strict=True))

    def run(self, figure: Figure, room: float) -> str:
        data = self._drawn.get(_bare(figure)) or (figure.image.data if figure.image else b"")
        relation, image = self._part.get_or_add_image(io.BytesIO(data))
        width = round(_EMU * min(figure.width, room))
        size = f'cx="{width}" cy="{round(width * image.px_height / image.px_width)}"'
        self._count += 1
        named = f'id="{self._count}" name="Figure {self._count - 1000}" descr="{escaped(figure.caption)}"'
        return (
            f"<w:r><w:drawing><wp:inline><wp:extent {size}/><wp:docPr {named}/><a:graphic>"
            '<a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic>'
            f"<pic:nvPicPr><pic:cNvPr {named}/><pic:cNvPicPr/></pic:nvPicPr>"
            f'<pic:blipFill><a:blip r:embed="{relation}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
            f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm>'
            '<a:prstGeom prst="rect"/></pic:spPr>'
            "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        )


def _bare(figure: Figure) -> Figure:
    return figure._replace(notes=())


def _is_embeddable(figure: Figure) -> bool:
    """python-docx does not know every kind of JPEG. The others are drawn, as plots are."""
    with suppress(UnrecognizedImageError, InvalidImageStreamError, UnexpectedEndOfFileError):
        return figure.image is not None and Image.from_blob(figure.image.data).px_width > 0
    return False
