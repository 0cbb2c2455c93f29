"""The named styles that hold a sheet's whole look. A template's style of the same name is used instead."""

from typing import NamedTuple

from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

_ACCENT, _GRAY, _FAINT = "1F4E86", "5D6675", "D9DDE3"
_KEEP = "<w:keepNext/>"


class Style(NamedTuple):
    kind: str
    base: str = ""
    paragraph: str = ""
    letters: str = ""
    table: str = ""


def _letters(size: float = 0, color: str = "", bold: bool = False, caps: bool = False, fill: str = "") -> str:
    return (
        "<w:b/>" * bold
        + "<w:caps/>" * caps
        + (f'<w:color w:val="{color}"/>' if color else "")
        + (f'<w:sz w:val="{round(2 * size)}"/>' if size else "")
        + (_shaded(fill) if fill else "")
    )


def _shaded(fill: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>'


def _spaced(before: float, after: float) -> str:
    gaps = f'w:before="{round(20 * before)}" w:after="{round(20 * after)}"'
    return f'<w:spacing {gaps} w:line="240" w:lineRule="auto"/>'


def rule(side: str, eighths: int = 2, color: str = _FAINT) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="0" w:color="{color}"/>'


def _heading(level: int, size: float, before: float, after: float, frame: str = "") -> Style:
    layout = f'{_KEEP}{frame}{_spaced(before, after)}<w:outlineLvl w:val="{level - 1}"/>'
    return Style("paragraph", "Normal", layout, _letters(size, _ACCENT if level < 3 else "", bold=True))


def _table(borders: str, head: str = "") -> Style:
    margins = '<w:tblCellMar><w:left w:w="60" w:type="dxa"/><w:right w:w="60" w:type="dxa"/></w:tblCellMar>'
    first = f'<w:tblStylePr w:type="firstRow"><w:tcPr>{head}</w:tcPr></w:tblStylePr>' if head else ""
    return Style("table", table=f"<w:tblPr><w:tblBorders>{borders}</w:tblBorders>{margins}</w:tblPr>{first}")


# A style comes after the one that it is based on.
STYLES = {
    "Normal": Style(
        "paragraph",
        "",
        _spaced(0, 0),
        '<w:rFonts w:ascii="Times New Roman" w:hAnsi="Times New Roman"/>' + _letters(9.5),
    ),
    "Title": Style("paragraph", "Normal", _spaced(2, 6), _letters(18, bold=True)),
    "Subtitle": Style("paragraph", "Normal", _spaced(6, 0), _letters(8, _ACCENT, caps=True)),
    "heading 1": _heading(1, 12, 12, 4, f"<w:pBdr>{rule('bottom', 8, _ACCENT)}</w:pBdr>"),
    "heading 2": _heading(2, 10, 7, 3),
    "heading 3": _heading(3, 9, 3, 1, _shaded("F1F3F6")),
    "Body Text": Style("paragraph", "Normal", _spaced(3, 3)),
    "caption": Style("paragraph", "Normal", _KEEP + _spaced(4, 2), _letters(9, bold=True)),
    "header": Style("paragraph", "Normal", f"<w:pBdr>{rule('bottom')}</w:pBdr>", _letters(8, _GRAY)),
    "footer": Style("paragraph", "Normal", "", _letters(8, _GRAY)),
    "Calc Firm": Style("paragraph", "Normal", _spaced(2, 0), _letters(12, bold=True)),
    "Calc Note": Style("paragraph", "Normal", _spaced(1, 3), _letters(7.5, _GRAY)),
    "Calc Label": Style("paragraph", "Normal", _spaced(2, 1), _letters(8)),
    "Calc Formula": Style("paragraph", "Normal", _spaced(1, 1)),
    "Calc Aside": Style("paragraph", "Calc Formula", _spaced(0, 1), _letters(8, _GRAY)),
    "Calc Clause": Style(
        "paragraph", "Normal", _spaced(2, 1) + '<w:jc w:val="right"/>', _letters(7.5, _ACCENT)
    ),
    "Calc Cell": Style("paragraph", "Normal", _spaced(0.75, 0.75), _letters(8)),
    "Calc Column Head": Style("paragraph", "Calc Cell", _KEEP + _spaced(1.5, 1.5)),
    "Calc Figure": Style("paragraph", "Normal", _spaced(1, 2) + '<w:jc w:val="center"/>'),
    "Calc Gap": Style(
        "paragraph", "Normal", '<w:spacing w:before="0" w:after="0" w:line="60" w:lineRule="exact"/>'
    ),
    "Strong": Style("character", letters=_letters(bold=True)),
    "Calc Quiet": Style("character", letters='<w:b w:val="0"/>' + _letters(7.5, _GRAY)),
    "Calc Governs": Style("character", letters=_letters(7, _ACCENT, True, True, "E3ECF8")),
    "Calc Pass": Style("character", letters=_letters(7, "1D6B45", True, True, "E0F2E8")),
    "Calc Fail": Style("character", letters=_letters(7, "B3261E", True, True, "FBDEDB")),
    "Calc Caution": Style("character", letters=_letters(7, "8A5A00", True, True, "FDF0D0")),
    "Calc Table": _table(
        rule("top", 6, _GRAY) + rule("bottom", 6, _GRAY) + rule("insideH"),
        f"<w:tcBorders>{rule('bottom', 4, _GRAY)}</w:tcBorders>{_shaded('F1F3F6')}",
    ),
    "Calc Steps": _table(rule("top") + rule("insideH")),
    "Calc Layout": _table(""),
}


def supply_styles(document: Document) -> dict[str, str]:
    """Add those that it lacks. Gives each one's id, which in a template may be anything."""
    held = document.styles.element
    ids = {(style.name_val or "").casefold(): style.styleId for style in held.style_lst}
    for name, (kind, base, paragraph, letters, table) in STYLES.items():
        if name.casefold() in ids:
            continue
        own = name.title().replace(" ", "")
        while own in ids.values():
            own += "1"
        ids[name.casefold()] = own
        origin = 'w:customStyle="1"' if name.startswith("Calc ") else 'w:default="1"' * (name == "Normal")
        style = parse_xml(
            f'<w:style {nsdecls("w")} w:type="{kind}" {origin} w:styleId="{own}">'
            f'<w:name w:val="{name}"/><w:qFormat/>'
            + (f"<w:pPr>{paragraph}</w:pPr>" if paragraph else "")
            + (f"<w:rPr>{letters}</w:rPr>" if letters else "")
            + f"{table}</w:style>"
        )
        style.basedOn_val = ids.get(base.casefold()) if base else None
        held.append(style)
    return {name: ids[name.casefold()] for name in STYLES}
