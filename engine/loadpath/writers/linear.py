"""Mathematics written along the line, as Markdown text with subscripts and superscripts."""

import re
from collections.abc import Iterator

from loadpath.document.math import SPACED, Math
from loadpath.document.svg import printable

_MARKUP = re.compile(r"[\\`*_\[\]<>#|~&!@]|:(?=\S)|(?<=www)\.")
# These bind more loosely than a division.
_LOOSE = ("relation", "comma", "plus")
_ARITHMETIC = ("plus", "times", "fraction", "root")


def escaped(text: str) -> str:
    """GitHub would take a dollar sign for the start of a formula, even after a backslash."""
    return _MARKUP.sub(r"\\\g<0>", printable(text)).replace("$", "<span>$</span>")


def needs_layout(maths: Math) -> bool:
    """Whether a fraction or a root holds arithmetic of its own, which brackets make hard to read."""
    if maths.kind in ("fraction", "root"):
        return any(inner.kind in _ARITHMETIC for part in maths.parts for inner in _within(part))
    return any(map(needs_layout, maths.parts))


def _within(maths: Math) -> Iterator[Math]:
    yield maths
    for part in maths.parts:
        yield from _within(part)


def linear(maths: Math) -> str:
    text, parts = escaped(maths.text), maths.parts
    match maths.kind:
        case "row":
            return "".join(_in_row(parts, n) for n in range(len(parts))).replace("</i><i>", "")
        case "letter":
            return f"<i>{text}</i>"
        case "link":
            return linear(parts[0])
        case "strong":
            return f"<b>{linear(parts[0])}</b>"
        case "fence":
            return f"{escaped(maths.text[0])}{linear(parts[0])}{escaped(maths.text[1])}"
        case "fraction":
            return f"{_dividend(parts[0])}/{_single(parts[1])}"
        case "root":
            return f"√({linear(parts[0])})"
        case "bar":
            return re.sub(r"(</i>)?$", "\u0304\\1", linear(parts[0]), count=1)
        case "sub" | "sup" | "subsup" | "under":
            tags = re.findall("su.", maths.kind) or ["sub"]
            return _single(parts[0]) + "".join(map(_script, tags, parts[1:]))
        case "comma":
            return ", "
        case kind if kind in SPACED and text != "/":
            return f" {text} "
    return text


def _script(tag: str, script: Math) -> str:
    """A prime is raised already."""
    return script.text if script.text == "′" else f"<{tag}>{linear(script)}</{tag}>"


def _bare(maths: Math) -> Math:
    return _bare(maths.parts[0]) if maths.kind in ("link", "strong") else maths


def _single(maths: Math) -> str:
    return f"({linear(maths)})" if _bare(maths).kind in ("row", "fraction") else linear(maths)


def _dividend(maths: Math) -> str:
    bare = _bare(maths)
    is_product = bare.kind == "row" and not any(part.kind in _LOOSE for part in bare.parts)
    return linear(maths) if is_product else _single(maths)


def _in_row(parts: tuple[Math, ...], position: int) -> str:
    """A fraction beside another factor is bracketed, so that it is plain where its divisor ends."""
    part, neighbors = parts[position], (*parts[:position][-1:], *parts[position + 1 :][:1])
    is_factor = _bare(part).kind == "fraction" and any(other.kind not in _LOOSE for other in neighbors)
    return _single(part) if is_factor else linear(part)
