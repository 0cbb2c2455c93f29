"""A document as plain text, as a terminal prints it. Figures are left out."""

import re
from collections.abc import Iterator, Sequence
from typing import assert_never

from loadpath.derivation.layout import aligned
from loadpath.document.math import SPACED, Math
from loadpath.document.model import (
    Block,
    Document,
    Figures,
    Gauge,
    Heading,
    Inline,
    Paragraph,
    Span,
    Table,
    Text,
    Working,
)

_INDENT = "  "
_PLAIN = str.maketrans({"\u2003": "  ", "\u2002": " ", "\u2009": " ", "\u00a0": " "})
_OPTIONAL = re.compile(r"\[([^{\]]*\{(\d)\}[^\]]*)\]")


def lines(document: Document) -> Iterator[str]:
    """A line that is not indented heads those beneath it."""
    yield document.headline or ": ".join(filter(None, (document.title, document.kind)))
    before: Block | None = None
    for block in document.blocks:
        if isinstance(block, Figures):
            continue
        depth = _depth(block)
        if not depth and not (_is_remark(block) and _is_remark(before)):
            yield ""
        yield from ((_INDENT * depth + line).rstrip() for text in _block(block) for line in text.split("\n"))
        before = block


def _depth(block: Block) -> int:
    return block.depth if isinstance(block, Paragraph | Table) else int(isinstance(block, Working))


def _is_remark(block: Block | None) -> bool:
    return isinstance(block, Paragraph) and not block.tone and not block.depth


def _block(block: Block) -> Iterator[str]:
    match block:
        case Heading(_, number, text, aside):
            yield "  ".join(filter(None, (number, text, aside and f"[{aside}]")))
        case Paragraph([Span(word, "caution"), *rest]) if rest:
            yield f"{word}: {_text(rest).lstrip()}"
        case Paragraph(text):
            yield _text(text)
        case Working(label, case, worked):
            yield from [", ".join(filter(None, (label, case)))] if label or case else []
            for line in worked:
                formula = " ".join(filter(None, map(_text, (line.lead, line.text))))
                said = (formula, _text(line.remark), line.clause and f"[{line.clause}]")
                yield _INDENT + "  ".join(filter(None, said))
        case Table(caption):
            yield from [caption] if caption else []
            rows = (line for row in _rows(block) for line in row.split("\n"))
            yield from (_INDENT * bool(caption) + line for line in rows)
        case Figures():
            pass
        case _:
            assert_never(block)


def _rows(table: Table) -> list[str]:
    rows = [[_text(cell.text) for cell in row] for row in table.rows]
    if table.reading:
        rows = [[_filled(pattern, row) for pattern in table.reading] for row in rows]
        right = [n for n, pattern in enumerate(table.reading) if pattern.endswith(">")]
    else:
        rows.insert(0, [_text(c.heading) + (c.beneath and f", {c.beneath}") for c in table.columns])
        right = [n for n, column in enumerate(table.columns) if column.numeric]
    return [*aligned(rows, right), *([_text(table.legend)] if table.legend else [])]


def _filled(pattern: str, cells: Sequence[str]) -> str:
    kept = _OPTIONAL.sub(lambda found: found[1] if cells[int(found[2])] else "", pattern)
    return kept.removesuffix(">").format(*cells)


def _text(text: Text) -> str:
    return "".join(map(_inline, text)).translate(_PLAIN)


def _inline(item: Inline) -> str:
    if isinstance(item, Math):
        return _maths(item).strip()
    return "" if isinstance(item, Gauge) else str(item.text if isinstance(item, Span) else item)


def _maths(maths: Math) -> str:
    parts = maths.parts
    match maths.kind:
        case "row" | "link" | "strong":
            return "".join(map(_maths, parts))
        case "fence":
            return f"{maths.text[0]}{_maths(parts[0])}{maths.text[1]}"
        case "fraction":
            return f"({_single(parts[0])}/{_single(parts[1])})"
        case "root" | "bar":
            return f"{'sqrt' if maths.kind == 'root' else 'bar'}({_maths(parts[0])})"
        case "sub" | "sup" | "subsup" | "under":
            marks = {"sub": "_", "sup": "^", "subsup": "_^", "under": "_"}[maths.kind]
            scripts = (mark + _single(script) for mark, script in zip(marks, parts[1:], strict=True))
            return _single(parts[0]) + "".join(scripts).replace("^′", "′")
        case "comma":
            return ", "
    return f" {maths.text} " if maths.kind in SPACED and maths.text != "/" else maths.text


def _single(maths: Math) -> str:
    if maths.kind in ("link", "strong"):
        return _single(maths.parts[0])
    return f"({_maths(maths)})" if maths.kind == "row" else _maths(maths)
