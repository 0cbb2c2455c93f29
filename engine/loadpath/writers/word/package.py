"""The .docx file: its pages, its header and footer, and any firm's template that it starts from."""

import io
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import docx
from docx.document import Document as WordDocument
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Pt

from loadpath.document.model import Anchors, Document
from loadpath.document.svg import printable
from loadpath.errors import error
from loadpath.files import read_bytes
from loadpath.writers.word.body import body, figures_of
from loadpath.writers.word.markup import TAB, Markup, field, tab_stop
from loadpath.writers.word.pictures import Pictures
from loadpath.writers.word.styles import supply_styles

# In points: the width, the height and the side margin.
_PAPERS = {"letter": (612, 792, 40), "a4": (595.3, 841.9, 34)}
_NAMESPACES = nsdecls("w", "m", "r", "wp", "a", "pic")
_UNWANTED = ("/thumbnail", "/stylesWithEffects", "/customXml", "/extended-properties")
_MOST_UNPACKED, _LONGEST_TITLE = 200_000_000, 255


def word(document: Document, paper: str = "letter", template: Path | None = None) -> bytes:
    file = _from_template(template) if template else _blank(paper)
    section = file.sections[-1]
    margins = (section.left_margin or 0) + (section.right_margin or 0) + (section.gutter or 0)
    width = ((section.page_width or Pt(_PAPERS[paper][0])) - margins) / Pt(1)
    markup = Markup(supply_styles(file), Anchors(document.blocks), width)
    end = file.element.body.get_or_add_sectPr()
    for element in _parsed(body(document, markup, Pictures(file.part, figures_of(document)))):
        end.addprevious(element)
    _add_margin_notes(file, document, markup)
    file.core_properties.title = printable(f"{document.title}: {document.kind}")[:_LONGEST_TITLE]
    file.save(saved := io.BytesIO())
    return _repacked(saved.getvalue())


def _parsed(pieces: Iterable[str]) -> Iterator[BaseOxmlElement]:
    for piece in pieces:
        yield from list(parse_xml(f"<w:body {_NAMESPACES}>{piece}</w:body>"))


def _blank(paper: str) -> WordDocument:
    """python-docx's own start, less its styles, its preview, its author and its mode for an old Word."""
    file = docx.Document()
    for style in file.styles.element.style_lst:
        if not style.default or style.name_val == "Normal":
            style.delete()
    for level in file.part.numbering_part.element.xpath("./*"):
        level.getparent().remove(level)
    for relations in (file.part.rels, file.part.package.rels):
        for key in [key for key, each in relations.items() if each.reltype.endswith(_UNWANTED)]:
            del relations[key]
    for mode in file.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")
    section = file.sections[0]
    section.page_width, section.page_height, section.left_margin = map(Pt, _PAPERS[paper])
    section.right_margin = section.left_margin
    section.top_margin, section.bottom_margin = Pt(48), Pt(44)
    section.header_distance = section.footer_distance = Pt(26)
    return _emptied(file)


def _from_template(path: Path) -> WordDocument:
    content = read_bytes(path)
    try:
        if sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(content)).infolist()) > _MOST_UNPACKED:
            raise ValueError
        return _emptied(docx.Document(io.BytesIO(_repacked(content))))
    except Exception:  # zipfile, zlib, lxml and python-docx each have errors of their own
        fix = "save it from Word as a .docx or .dotx file, with no macros or password"
        raise error("is not a Word template that can be read", fix, file=str(path)) from None


def _emptied(file: WordDocument) -> WordDocument:
    """Only the last section's page stays, with the header and footer that it shows."""
    last = file.element.body.get_or_add_sectPr()
    for earlier in reversed(file.element.sectPr_lst[:-1]):
        for reference in earlier.xpath("./w:headerReference | ./w:footerReference"):
            if not any(
                own.get(qn("w:type")) == reference.get(qn("w:type")) for own in last.findall(reference.tag)
            ):
                last.insert(0, reference)
    file.element.body.clear_content()
    file.core_properties._element.clear()
    return file


def _add_margin_notes(file: WordDocument, document: Document, markup: Markup) -> None:
    """A template's own header or footer stays, if it holds anything."""
    section, run = file.sections[-1], markup.run
    firm = document.letterhead.firm if document.letterhead else ""
    job = "   ·   ".join(": ".join(pair) for pair in document.particulars[-2:])
    page = run("Page ") + field("PAGE", run("1")) + run(" of ") + field("NUMPAGES", run("1"))
    notes = (
        (
            section.header,
            "header",
            run("   ·   ".join(filter(None, (firm, document.title)))),
            run(document.kind),
        ),
        (section.footer, "footer", run(job), page),
    )
    for margin, style, left, right in notes:
        held = margin._element
        if not held.xpath(".//w:t | .//w:drawing | .//w:pict | .//w:fldChar | .//w:fldSimple"):
            held[:] = list(_parsed([markup.paragraph(style, left + TAB + right, tab_stop(markup.width))]))


def _repacked(content: bytes) -> bytes:
    """With no dates, so that the same input gives the same bytes; and as a document, if it was a .dotx."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            if name == "[Content_Types].xml":
                part = part.replace(b"wordprocessingml.template.main", b"wordprocessingml.document.main")
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            new.writestr(entry, part, zipfile.ZIP_DEFLATED)
    return packed.getvalue()
