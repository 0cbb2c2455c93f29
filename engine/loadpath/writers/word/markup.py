"""Word's runs, paragraphs and tables, as XML. Lengths are in points."""

from collections.abc import Iterable, Mapping, Sequence

from loadpath.document.layout import unbroken
from loadpath.document.math import SCRIPTED, Math
from loadpath.document.model import TAGS, Anchors, Cell, Gauge, Inline, Span, Text, Working
from loadpath.document.svg import escaped
from loadpath.document.symbols import printed
from loadpath.writers.word.equations import broken, in_line

TAB, BREAK = "<w:r><w:tab/></w:r>", "<w:r><w:br/></w:r>"
_TONES = {"strong": "Strong", "quiet": "Calc Quiet"} | {tag: f"Calc {tag.title()}" for tag in TAGS}
_GAPS = {"relation": " {} ", "plus": " {} ", "times": "\u2009{}\u2009", "comma": "{} "}
_SHIFTS = {"sub": ("subscript",), "sup": ("superscript",), "subsup": ("subscript", "superscript")}


def twips(points: float) -> int:
    return round(20 * points)


def tab_stop(at: float, side: str = "right") -> str:
    return f'<w:tabs><w:tab w:val="{side}" w:pos="{twips(at)}"/></w:tabs>'


def field_mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def field(instruction: str, shown: str) -> str:
    """`shown` stands until Word works the field out."""
    code = f'<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
    return field_mark("begin") + code + field_mark("separate") + shown + field_mark("end")


def cell(width: float, paragraphs: str, settings: str = "") -> str:
    return f'<w:tc><w:tcPr><w:tcW w:w="{twips(width)}" w:type="dxa"/>{settings}</w:tcPr>{paragraphs}</w:tc>'


def table_row(cells: Iterable[str], is_head: bool = False, may_split: bool = False) -> str:
    settings = "<w:cantSplit/>" * (not may_split) + "<w:tblHeader/>" * is_head
    return f"<w:tr><w:trPr>{settings}</w:trPr>{''.join(cells)}</w:tr>"


class Markup:
    """`styles` gives each style's id. `width` is that between the margins."""

    def __init__(self, styles: Mapping[str, str], anchors: Anchors, width: float) -> None:
        self._styles = {name: escaped(own) for name, own in styles.items()}
        self._anchors, self.width = anchors, width
        self._bookmarks: dict[str, int] = {}
        self._placed: set[str] = set()

    def run(self, text: str, style: str = "", look: str = "") -> str:
        settings = (f'<w:rStyle w:val="{self._styles[style]}"/>' if style else "") + look
        settings = f"<w:rPr>{settings}</w:rPr>" if settings else ""
        return f'<w:r>{settings}<w:t xml:space="preserve">{escaped(text)}</w:t></w:r>' if text else ""

    def paragraph(self, style: str, runs: str = "", layout: str = "", keep: bool = False) -> str:
        """One that is to `keep` stays on the page with the next."""
        settings = f'<w:pStyle w:val="{self._styles[style]}"/>{"<w:keepNext/>" * keep}{layout}'
        return f"<w:p><w:pPr>{settings}</w:pPr>{runs}</w:p>"

    def table(self, style: str, widths: Sequence[float], rows: Iterable[str]) -> str:
        """The gap after it keeps Word from joining it to another."""
        grid = "".join(f'<w:gridCol w:w="{twips(width)}"/>' for width in widths)
        return (
            f'<w:tbl><w:tblPr><w:tblStyle w:val="{self._styles[style]}"/>'
            f'<w:tblW w:w="{twips(sum(widths))}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
            f'<w:tblLook w:val="0420"/></w:tblPr><w:tblGrid>{grid}</w:tblGrid>{"".join(rows)}</w:tbl>'
        ) + self.paragraph("Calc Gap")

    def _number(self, place: str) -> int:
        return self._bookmarks.setdefault(place, len(self._bookmarks) + 1)

    def bookmark(self, place: str) -> str:
        if not place or place in self._placed:
            return ""
        self._placed.add(place)
        number = self._number(place)
        return f'<w:bookmarkStart w:id="{number}" w:name="_calc{number}"/><w:bookmarkEnd w:id="{number}"/>'

    def anchor(self, holder: Working | Cell) -> str:
        return self.bookmark(self._anchors.name_of(holder))

    def link(self, place: str, runs: str) -> str:
        return f'<w:hyperlink w:anchor="_calc{self._number(place)}">{runs}</w:hyperlink>' if place else runs

    def text(self, text: Text, room: float = 20.0, as_equations: bool = False, style: str = "") -> str:
        """`room` is in ems. Mathematics that lies flat is text, but for formulas that are `as_equations`."""
        return "".join(self._inline(item, room, as_equations, style) for item in text)

    def _inline(self, item: Inline, room: float, as_equations: bool, style: str) -> str:
        match item:
            case Math() if (as_equations and item.kind == "row") or not _lies_flat(item):
                return self.run(" ").join(map(in_line, broken(item, room)))
            case Math():
                return self._flat(item, style, "")
            case Span(text, tone, target):
                words = unbroken(text)
                words = f"\u00a0{words}\u00a0".replace(" ", "\u00a0") if tone in TAGS else words
                return self.link(self._anchors.place_of(target), self.run(words, _TONES.get(tone, style)))
            case Gauge():
                return ""
        return self.run(printed(item), style)

    def _flat(self, maths: Math, style: str, shift: str) -> str:
        if maths.kind in SCRIPTED:
            base, *scripts = maths.parts
            runs = [
                self._flat(script, style, shift or f'<w:vertAlign w:val="{side}"/>')
                for script, side in zip(scripts, _SHIFTS[maths.kind], strict=True)
            ]
            if scripts[-1].text == "′":
                runs = [self.run("′", style, shift), *runs[:-1]]
            return self._flat(base, style, shift) + "".join(runs)
        if not maths.parts:
            text = _GAPS.get(maths.kind, "{}").format(maths.text)
            return self.run(text, style, "<w:i/>" * (maths.kind == "letter") + shift)
        inside = "".join(
            self._flat(part, "Strong" if maths.kind == "strong" else style, shift) for part in maths.parts
        )
        if maths.kind == "fence":
            return self.run(maths.text[0], style, shift) + inside + self.run(maths.text[1], style, shift)
        return inside


def _lies_flat(maths: Math, is_script: bool = False) -> bool:
    if maths.kind in ("fraction", "root", "bar", "under") or (is_script and maths.kind in SCRIPTED):
        return False
    scripted = maths.kind in SCRIPTED
    return all(_lies_flat(part, is_script or (scripted and at > 0)) for at, part in enumerate(maths.parts))
