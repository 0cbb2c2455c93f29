"""A sheet as one HTML file: MathML, inline SVG and an embedded font, with no script and no request."""

import binascii
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

from loadpath.building.addresses import Address
from loadpath.compiler.cache import collector_paused
from loadpath.document.layout import UNBROKEN, breakable
from loadpath.document.math import SCRIPTED, SPACED, Math, chunks
from loadpath.document.model import (
    Anchors,
    Block,
    Cell,
    Document,
    Figures,
    Gauge,
    Heading,
    Inline,
    Paragraph,
    Span,
    StepLine,
    Table,
    Text,
    Working,
)
from loadpath.document.svg import escaped
from loadpath.document.symbols import printed

_ASSETS = Path(__file__).parent / "assets"
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:; img-src data:"
_ELEMENTS = {
    "root": "msqrt",
    "sub": "msub",
    "sup": "msup",
    "subsup": "msubsup",
    "under": "munder",
    "fraction": "mfrac",
}
_FIXED = ' movablelimits="false"'
# MathML Core's italic mapping: Latin, its stray h, and Greek.
_ITALICS = {
    int(unicodedata.decomposition(chr(code)).split()[1], 16): code
    for code in (*range(0x1D434, 0x1D455), 0x210E, *range(0x1D456, 0x1D468), *range(0x1D6E2, 0x1D71C))
}


@collector_paused()
def page(document: Document, paper: str = "letter") -> str:
    running = "".join(f"\\{ord(character):x} " for character in document.title[:80])
    printed = f'@page{{size:{paper};@top-left{{content:"{running}"}}}}'
    contents = "".join(
        f'<a class="level-{heading.level}" href="#{heading.anchor}">'
        f"<span>{heading.number}</span>{escaped(heading.text)}</a>"
        for heading in document.contents
    )
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<link rel="icon" href="data:,">\n'
        f"<title>{escaped(document.title)}: {escaped(document.kind)}</title>\n"
        f"<style>\n{_style('sheet.css', 'page.css')}{printed}\n</style>\n</head>\n<body>\n"
        f'<main class="loadpath">\n{_title_block(document)}<nav aria-label="Contents">{contents}</nav>\n'
        f"{HtmlWriter(document, has_links=True).body()}</main>\n</body>\n</html>\n"
    )


def fragment(document: Document) -> str:
    """For a notebook, whose styles it leaves alone. It has no links: cells would share their targets."""
    body = _title_block(document) + HtmlWriter(document, has_links=False).body()
    classes = "loadpath tex2jax_ignore mathjax_ignore"  # or a user's dollar signs would start formulas
    return f'<style>{_style("sheet.css")}</style>\n<div class="{classes}">\n{body}</div>'


def _style(*names: str) -> str:
    font = binascii.b2a_base64((_ASSETS / "loadpath-math.woff2").read_bytes(), newline=False).decode()
    return "".join((_ASSETS / name).read_text(encoding="utf-8") for name in names).replace("FONT_DATA", font)


def _title_block(document: Document) -> str:
    if not document.kind:
        return ""
    cells = "".join(
        f"<div><dt>{escaped(name)}</dt><dd>{escaped(text)}</dd></div>" for name, text in document.particulars
    )
    kind, title = escaped(document.kind), escaped(document.title)
    titled = f"<header><p>{kind}</p><h1>{title}</h1><dl>{cells}</dl></header>\n"
    if document.letterhead is None:
        return titled
    firm, address, logo = document.letterhead
    mark = f'<div style="width:{logo.width / 9.5:.1f}em">{logo.svg}</div>' if logo else ""
    lines = "".join(f"<br><small>{escaped(line)}</small>" for line in address)
    office = f'<div class="office">{mark}<p><b>{escaped(firm)}</b>{lines}</p></div>'
    return f'<div class="letterhead"><div>{office}{titled}</div><div class="seal">Seal</div></div>\n'


class HtmlWriter:
    def __init__(self, document: Document, has_links: bool) -> None:
        self._document, self._anchors = document, Anchors(document.blocks if has_links else ())
        self._links: dict[Address, str] = {}
        self._symbols: dict[tuple[Math, Address], str] = {}

    def body(self) -> str:
        return "".join(f"{self._block(block)}\n" for block in self._document.blocks)

    def _block(self, block: Block) -> str:
        match block:
            case Heading(level, number, text, aside):
                named = f' id="{block.anchor}"' if number else ""
                parts = (
                    number and f"<span>{number}</span>",
                    escaped(text),
                    aside and f"<small>{escaped(aside)}</small>",
                )
                return f"<h{level + 1}{named}>{''.join(parts)}</h{level + 1}>"
            case Paragraph(text, tone):
                return f"<p{_classes(tone)}>{self._text(text)}</p>"
            case Working(label, case, lines):
                said = escaped(label) + (case and f" <small>{escaped(case)}</small>")
                classes = _classes("step", "next" * (not label))
                worked = "".join(map(self._line, lines))
                return f"<div{classes}{self._id(block)}><p>{said}</p><div>{worked}</div></div>"
            case Table():
                return "".join(self._table(block))
            case Figures(figures):
                drawn = (
                    f'<figure style="width:{figure.width / 9.5:.1f}em"><figcaption>{escaped(figure.caption)}'
                    f"<small>{escaped(' '.join(figure.notes))}</small></figcaption>{figure.svg}</figure>"
                    for figure in figures
                )
                return f'<div class="figures">{"".join(drawn)}</div>'

    def _id(self, holder: Working | Cell) -> str:
        name = self._anchors.name_of(holder)
        return name and f' id="{name}"'

    def _line(self, line: StepLine) -> str:
        clauses = " ".join(f"<span>{escaped(part)}</span>" for part in line.clause_parts)
        remark = f" <small>{self._text(line.remark)}</small>" if line.remark else ""
        return (
            f"<div{_classes('line', 'aside' * line.aside)}><span>{self._text(line.lead)}</span>"
            f"<span>{self._text(line.text)}{remark}</span><cite>{clauses}</cite></div>"
        )

    def _table(self, table: Table) -> Iterator[str]:
        yield f"<div{_classes('table', 'wide' * table.wide, 'short' * (len(table.rows) <= UNBROKEN))}>"
        yield table.caption and f'<p class="caption">{escaped(table.caption)}</p>'
        yield "<table><thead><tr>"
        sides = [_classes("n" * column.numeric) for column in table.columns]
        for side, (heading, beneath, _) in zip(sides, table.columns, strict=True):
            yield f"<th{side}>{self._text(heading)}<small>{_wrapping(beneath)}</small></th>"
        yield "</tr></thead><tbody>"
        for cells in table.rows:
            pairs = zip(sides, cells, strict=True)
            held = "".join(f"<td{side}{self._id(cell)}>{self._cell(cell)}</td>" for side, cell in pairs)
            yield f"\n<tr>{held}</tr>"
        yield "</tbody></table>"
        yield f'<p class="legend">{self._text(table.legend)}</p></div>' if table.legend else "</div>"

    def _cell(self, cell: Cell) -> str:
        """A browser does not say where a page breaks, so in print every row names its group."""
        return (
            f'<small class="again">{_wrapping(cell.group)}</small>' if cell.group else self._text(cell.text)
        )

    def _text(self, text: Text) -> str:
        return "".join(map(self._inline, text))

    def _inline(self, item: Inline) -> str:
        match item:
            case str():
                return _wrapping(item)
            case Math():
                return "<wbr>".join(map(self._chunk, chunks(item)))
            case Span(text, tone, target):
                said = _wrapping(printed(text))
                said = f"<span{_classes(tone)}>{said}</span>" if tone else said
                return f"{self._link(target)}{said}</a>" if target else said
            case Gauge(ratio, tone):
                share = min(max(ratio, 0), 1.25) / 1.25
                return f'<span class="gauge {tone}-bar"><i style="width:{share:.0%}"></i></span>'
        return _wrapping(printed(item))

    def _chunk(self, chunk: Math) -> str:
        return f"<math{_classes('tall' * chunk.is_tall)}>{self._maths(chunk)}</math>"

    def _link(self, target: Address) -> str:
        if target not in self._links:
            place = self._anchors.place_of(target)
            href = place and f' href="#{place}"'
            self._links[target] = f'<a{href} title="{escaped(self._document.hint(target))}">'
        return self._links[target]

    def _maths(self, maths: Math, link: str = "") -> str:
        """Browsers follow a link only inside a token, so it goes around a symbol's letters."""
        kind, parts = maths.kind, maths.parts
        if not parts:
            return _leaf(kind, maths.text, link)
        if kind == "link" and maths.target:
            if (key := (parts[0], maths.target)) not in self._symbols:
                self._symbols[key] = self._maths(parts[0], self._link(maths.target))
            return self._symbols[key]
        if kind == "row":
            inner = "".join([self._maths(p, link) if p.parts else _leaf(p.kind, p.text, link) for p in parts])
            if 'form="infix"' in inner and "<mi>" not in inner and "<mn>" not in inner:
                inner += (
                    "<mi></mi>"  # words and one sign would count as one operator, spaced only at its ends
                )
            return f"<mrow>{inner}</mrow>"
        inner = self._maths(parts[0], link)
        for part in parts[1:]:
            markup = self._maths(part)
            # Firefox sets a script in the text font at full size, unless a row holds it.
            is_bare_script = kind in SCRIPTED and markup.startswith(("<mn>", "<mtext>"))
            inner += f"<mrow>{markup}</mrow>" if is_bare_script else markup
        if kind == "fence":
            bracket = '<mo lspace="0" rspace="0"' + ("" if maths.is_tall else ' stretchy="false"')
            return f"<mrow>{bracket}>{maths.text[0]}</mo>{inner}{bracket}>{maths.text[1]}</mo></mrow>"
        if kind in ("strong", "bar"):
            return f'<mrow class="{kind}">{inner}</mrow>'
        return f"<{_ELEMENTS[kind]}>{inner}</{_ELEMENTS[kind]}>"


@lru_cache(maxsize=4096)
def _wrapping(text: str) -> str:
    return "<wbr>".join(map(escaped, breakable(text)))


@lru_cache(maxsize=4096)
def _leaf(kind: str, text: str, link: str) -> str:
    if kind == "letter" and text[1:]:  # a browser slants only single letters
        return f"<mrow>{''.join([_leaf(kind, letter, link) for letter in text])}</mrow>"
    if kind == "space":
        return f'<mspace width="{0.28 if text == " " else 0.14}em"></mspace>'
    if kind == "letter" and link:  # Firefox and Safari slant only a letter that is alone in its <mi>
        text = text.translate(_ITALICS)
    return _token(kind, f"{link}{escaped(text)}</a>" if link else escaped(text))


def _token(kind: str, text: str) -> str:
    match kind:
        case "letter":
            return f"<mi>{text}</mi>"
        case "number":
            return f"<mn>{text}</mn>"
        case "bracket":
            return f'<mo lspace="0" rspace="0" stretchy="true" minsize="2em" maxsize="2em">{text}</mo>'
        case "comma":
            return "<mo>,</mo>"
        case _ if kind in SPACED and text != "/":
            return f'<mo form="infix">{text}</mo>'
        case "word":
            return f"<mtext>{text}</mtext>"
    return f'<mo lspace="0" rspace="0" stretchy="false" largeop="false"{_FIXED * (text == "∑")}>{text}</mo>'


@cache
def _classes(*names: str) -> str:
    return f' class="{" ".join(filter(None, names))}"' if any(names) else ""
