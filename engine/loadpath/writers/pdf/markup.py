"""Words and mathematics in typst's markup."""

from collections.abc import Iterable, Iterator, Sequence

from loadpath.document.layout import breakable, unbroken
from loadpath.document.math import Math, chunks
from loadpath.document.model import (
    TAGS,
    Anchors,
    Block,
    Cell,
    Gauge,
    Inline,
    Number,
    Paragraph,
    Span,
    Table,
    Text,
    Working,
)
from loadpath.document.svg import printable
from loadpath.document.symbols import printed

# In ems, between a step's symbol and its clause.
_ROOM = 32.5
_CLASSES = {
    "relation": "relation",
    "plus": "binary",
    "times": "binary",
    "comma": "punctuation",
    "mark": "normal",
}


def quoted(text: str) -> str:
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def wrapping(text: str) -> str:
    return quoted("\u200b".join(breakable(text)))


def array(items: Iterable[str]) -> str:
    return f"({''.join(f'{item},' for item in items)})"


def truth(holds: bool) -> str:
    return str(holds).lower()


class Markup:
    def __init__(self, blocks: Sequence[Block]) -> None:
        # Only words link, as the summary's do: a link on every symbol would double the time and the size.
        self._anchors = Anchors(blocks)
        texts = (text for block in blocks for text in _texts(block))
        spans = (item for text in texts for item in text if isinstance(item, Span))
        self._linked = {self._anchors.place_of(span.target) for span in spans if span.target}

    def anchor(self, holder: Working | Cell) -> str:
        name = self._anchors.name_of(holder)
        return f"#anchor({quoted(name)});" if name and name in self._linked else ""

    def text(self, text: Text, before: str = "") -> str:
        if len(text) == 1 and isinstance(text[0], str | Number) and not before:
            return wrapping(printed(text[0]))
        return f"[{before}{''.join(map(self._inline, text))}]"

    def _inline(self, item: Inline) -> str:
        match item:
            case Math():
                return " ".join(
                    f"#{'tall' if c.is_tall else 'box'}(${self._maths(c)}$);" for c in chunks(item, _ROOM)
                )
            case Span(text, tone, target):
                words = wrapping(unbroken(text))
                said = f"tag({quoted(tone)}, {words})" if tone in TAGS else f"{tone}({words})"
                place = self._anchors.place_of(target)
                return f"#to({quoted(place)}, text(accent, {said}));" if place else f"#{said};"
            case Gauge(ratio, tone):
                return f"#gauge({min(max(ratio, 0), 1.25):.3f}, {quoted(tone)});"
        return f"#{wrapping(printed(item))};"

    def _maths(self, maths: Math) -> str:
        text, parts = maths.text, [self._maths(part) for part in maths.parts]
        match maths.kind:
            case "row":
                return "/**/".join(parts)  # a space would be typeset beside a word
            case "letter":
                return "/**/".join(text)
            case "word" | "number":
                return quoted(text)
            case "space":
                return f"#h({0.26 if text == ' ' else 0.14}em);"
            case "link":
                return parts[0]
            case "strong":
                return f'#text(weight: "bold", ${parts[0]}$);'
            case "fence":
                return f"lr(\\{text[0]}/**/{parts[0]}/**/\\{text[1]})"
            case "bracket":
                return f"stretch(\\{text}, size: #2em)"
            case "fraction":
                return f"display(frac({parts[0]}, {parts[1]}))"
            case "sub" | "sup":
                return f"attach({parts[0]}, {'br' if maths.kind == 'sub' else 'tr'}: {parts[1]})"
            case "under":
                return f"attach(limits({parts[0]}), b: {parts[1]})"
            case "subsup":
                return f"attach({parts[0]}, br: {parts[1]}, tr: {parts[2]})"
            case "root" | "bar":
                return f"{'sqrt' if maths.kind == 'root' else 'overline'}({parts[0]})"
        return f'class("{"normal" if text == "/" else _CLASSES[maths.kind]}", \\u{{{ord(text):x}}})'


def _texts(block: Block) -> Iterator[Text]:
    if isinstance(block, Table):
        yield from (cell.text for row in block.rows for cell in row)
    elif isinstance(block, Working):
        yield from (line.text for line in block.lines)
    elif isinstance(block, Paragraph):
        yield block.text
