"""Typeset mathematics in no particular format, and where a long formula may break."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from loadpath.building.addresses import Address
from loadpath.derivation.numbers import Number

# The widest unbroken piece, in ems: a little less than a step's working has on paper.
ROOM = 29.0
_SHORT = 15.0


_WIDTHS = (
    dict.fromkeys("ABCDEFGHKLNOPQRSTUVXYZw&#%", 0.7)
    | dict.fromkeys("MWm@→∑", 0.92)
    | dict.fromkeys(" .,:;'ijl|\u2009\u00a0", 0.27)
    | dict.fromkeys("()[]ftr-I", 0.36)
)
_PADDING = {"relation": 0.85, "plus": 0.75, "times": 0.7, "comma": 0.2, "letter": 0.08, "root": 0.9}


@lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    """In ems, and erring on the wide side."""
    return sum([_WIDTHS.get(character, 0.49 if character < "\u2e80" else 1.0) for character in text])


class Math:
    """A leaf has `text`, and is a letter (italic), word, number, mark, (large) bracket, space or `SPACED`.

    The other kinds have `parts`: row, strong, bar, root, fence (`text` is its two brackets), fraction,
    sub, sup, subsup, under (as beneath a sum), and link (to `target`). `width` is an estimate, in ems.
    The leaf that has the digits of a value keeps that value as its `number`.
    """

    __slots__ = ("is_tall", "kind", "number", "parts", "target", "text", "width")

    def __init__(
        self,
        kind: str,
        text: str = "",
        parts: tuple["Math", ...] = (),
        target: Address | None = None,
        number: Number | None = None,
    ) -> None:
        self.kind, self.text, self.parts, self.target = kind, text, parts, target
        self.number = number
        if not parts:
            self.is_tall: bool = kind == "bracket" or text == "∑"
            self.width: float = text_width(text) + _PADDING.get(kind, 0.0)
            return
        is_tall, widths = kind in ("fraction", "under"), []
        for part in parts:
            is_tall = is_tall or part.is_tall
            widths.append(part.width)
        self.is_tall = is_tall
        if kind in ("row", "link"):
            self.width = sum(widths)
        elif kind == "fraction":
            self.width = max(widths) + 0.3
        elif kind == "under":
            self.width = max(widths[0], 0.78 * widths[1])
        elif kind in SCRIPTED:
            self.width = widths[0] + 0.78 * max(widths[1:]) + 0.05
        elif kind == "fence":
            self.width = widths[0] + (1.4 if self.is_tall else 0.8)
        else:
            self.width = sum(widths) * (1.1 if kind == "strong" else 1.0) + _PADDING.get(kind, 0.0)


SCRIPTED = ("sub", "sup", "subsup", "under")
# A line breaks before one of these, and at the loosest that will do.
SPACED = ("relation", "comma", "plus", "times")
THIN, SPACE = Math("space", "\u2009"), Math("space", " ")
EQUALS, COMMA, TIMES, SLASH = (
    Math("relation", "="),
    Math("comma", ","),
    Math("times", "×"),
    Math("times", "/"),
)


def row(*parts: Math) -> Math:
    flat: list[Math] = []
    for part in parts:
        if part.kind == "row":
            flat += part.parts
        else:
            flat.append(part)
    return flat[0] if len(flat) == 1 else Math("row", "", tuple(flat))


def separated(separator: Math, parts: Sequence[Math]) -> Math:
    return row(*[item for part in parts for item in (separator, part)][1:])


@lru_cache(maxsize=4096)
def word(text: str) -> Math:
    return Math("word", text)


def fence(body: Math, brackets: str = "()") -> Math:
    return Math("fence", brackets, (body,))


def scripted(kind: str, base: Math, script: Math) -> Math:
    """A superscript stands over any subscript that the base has."""
    if kind == "sup" and base.kind == "link" and base.parts[0].kind == "sub":
        return Math("link", parts=(scripted(kind, base.parts[0], script),), target=base.target)
    if kind == "sup" and base.kind == "sub":
        return Math("subsup", parts=(*base.parts, script))
    return Math(kind, parts=(base, script))


def chunks(maths: Math, room: float = ROOM) -> list[Math]:
    """The formula in pieces that each fit `room`, to be set side by side and wrapped like words."""
    if maths.width <= _SHORT:
        return [maths]
    return [piece for side in _split(maths, "relation") for piece in _fitted(side, room)]


def _fitted(maths: Math, room: float) -> Iterator[Math]:
    if maths.width <= room:
        yield maths
        return
    for kind in (*SPACED, "space"):
        if len(pieces := _split(maths, kind)) > 1:
            yield from (inner for piece in pieces for inner in _fitted(piece, room))
            return
    items = maths.parts if maths.kind == "row" else (maths,)
    widest = max(range(len(items)), key=lambda position: items[position].width)
    opened = _opened(items[widest])
    yield from _fitted(row(*items[:widest], opened, *items[widest + 1 :]), room) if opened else [maths]


def _split(maths: Math, kind: str) -> list[Math]:
    """Before each item of this kind; but a comma or a space ends its piece."""
    pieces: list[list[Math]] = [[]]
    for item in maths.parts if maths.kind == "row" else (maths,):
        if item.kind == kind and kind not in ("comma", "space"):
            pieces.append([])
        pieces[-1].append(item)
        if item.kind == kind and kind in ("comma", "space"):
            pieces.append([])
    return [row(*piece) for piece in pieces if piece]


def _opened(maths: Math) -> Math | None:
    """The same meaning written along the line, where it can break."""

    def bracketed(body: Math, brackets: str = "()") -> Math:
        kind = "bracket" if body.is_tall else "mark"
        return row(Math(kind, brackets[0]), body, Math(kind, brackets[1]))

    first = maths.parts[0] if maths.parts else maths
    match maths.kind:
        case "fence":
            return bracketed(first, maths.text)
        case "fraction":
            above, below = (fence(part, "[]") if part.kind in _COMPOUND else part for part in maths.parts)
            return row(above, SLASH, below)
        case "root":
            return row(Math("mark", "√"), bracketed(first, "[]"))
        case "sup" if first.kind == "fence" and first.width > maths.parts[1].width:
            closing = scripted("sup", Math("mark", first.text[1]), maths.parts[1])
            return row(Math("mark", first.text[0]), first.parts[0], closing)
        case "sup":
            return row(first, Math("times", "^"), fence(maths.parts[1]))
        case "strong" | "link":
            return first
        case "word" if " " in maths.text.strip():
            return separated(SPACE, [word(each) for each in maths.text.split()])
    return None


_COMPOUND = ("row", "fraction")
