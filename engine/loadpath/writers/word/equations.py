"""Mathematics as Word's own equations (OMML)."""

from loadpath.document.math import SPACED, THIN, Math, chunks, row
from loadpath.document.svg import escaped

_SCRIPTS = {
    "sub": ("sSub", "sub"),
    "sup": ("sSup", "sup"),
    "subsup": ("sSubSup", "sub", "sup"),
    "under": ("limLow", "lim"),
}
_FONT = '<w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/>'
_OPERATORS = frozenset("=<>≤≥≠+−×")


def broken(maths: Math, room: float) -> list[Math]:
    """In as few lines of `room` ems as will hold it."""
    lines: list[Math] = []
    for chunk in chunks(maths, room):
        if lines and lines[-1].width + chunk.width <= room:
            lines[-1] = row(lines[-1], chunk)
        else:
            lines.append(chunk)
    return lines


def in_line(maths: Math) -> str:
    """With an unseen letter after it, since Word centers an equation that is alone in its paragraph."""
    return f"{_equation(maths)}<w:r><w:t>\u200b</w:t></w:r>"


def displayed(maths: Math) -> str:
    """On a line of its own, where Word sets a fraction at full size."""
    return f'<m:oMathPara><m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>{_equation(maths)}</m:oMathPara>'


def _equation(maths: Math) -> str:
    return f"<m:oMath>{_whole(maths, False)}</m:oMath>"


def _whole(maths: Math, bold: bool) -> str:
    """LibreOffice prints an error for an operator that lacks an operand, so it is given an empty one."""
    items = _flat(maths)
    empty, parts = _run("", "<m:nor/>", bold), []
    for before, item in zip([None, *items], items, strict=False):
        if item.text == THIN.text and before and before.parts:
            continue  # a script or a bracket parts two factors well enough
        if _is_operator(item) and (before is None or _is_operator(before)):
            parts.append(empty)
        parts.append(_item(item, bold))
    return "".join(parts) + (empty if not items or _is_operator(items[-1]) else "")


def _flat(maths: Math) -> list[Math]:
    return (
        [item for part in maths.parts for item in _flat(part)] if maths.kind in ("row", "link") else [maths]
    )


def _is_operator(maths: Math) -> bool:
    return maths.kind in SPACED and maths.text in _OPERATORS


def _item(maths: Math, bold: bool) -> str:
    def built(tag: str, *slots: str, settings: str = "") -> str:
        pairs = zip(slots, maths.parts, strict=True)
        inside = "".join(f"<m:{slot}>{_whole(part, bold)}</m:{slot}>" for slot, part in pairs)
        return f"<m:{tag}>{settings}{inside}</m:{tag}>"

    match maths.kind:
        case "strong":
            return _whole(maths.parts[0], True)
        case "fraction":
            return built("f", "num", "den")
        case "sub" | "sup" | "subsup" | "under":
            tag, *slots = _SCRIPTS[maths.kind]
            return built(tag, "e", *slots)
        case "root":
            return built("rad", "e", settings='<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>')
        case "bar":
            return built("bar", "e", settings='<m:barPr><m:pos m:val="top"/></m:barPr>')
        case "fence":
            opening, closing = map(escaped, maths.text)
            ends = f'<m:dPr><m:begChr m:val="{opening}"/><m:endChr m:val="{closing}"/></m:dPr>'
            return built("d", "e", settings=ends)
        case "letter" if maths.text[1:]:  # LibreOffice takes many pairs, such as in and LL, for commands
            return _run(maths.text, "<m:nor/>", bold, italic=True)
        case "letter":
            return _run(maths.text, '<m:sty m:val="bi"/>' * bold, False)
        case "number" if maths.text[0].isdigit():
            return _run(maths.text, '<m:sty m:val="b"/>' * bold, False)
    if _is_operator(maths):
        return _run(maths.text, "", False)
    # As ordinary text, a word or a lone bracket is never parsed. LibreOffice would end it at a quote.
    text = {"comma": "{} ", "relation": " {} "}.get(maths.kind, "{}").format(maths.text.replace('"', "″"))
    return _run(text, "<m:nor/>", bold)


def _run(text: str, settings: str, bold: bool, italic: bool = False) -> str:
    own = f"<m:rPr>{settings}</m:rPr>" if settings else ""
    look = f"<w:rPr>{_FONT}{'<w:b/>' * bold}{'<w:i/>' * italic}</w:rPr>"
    return f'<m:r>{own}{look}<m:t xml:space="preserve">{escaped(text)}</m:t></m:r>'
