"""Mathematics in the LaTeX that GitHub sets."""

import re

from loadpath.document.math import Math
from loadpath.document.svg import printable
from loadpath.document.symbols import GREEK

_SIGNS = {
    "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "<": r"\lt", ">": r"\gt", "×": r"\times", "⋅": r"\cdot", "−": "-",
    "∑": r"\sum", "√": r"\surd", "′": r"\prime", "⌊": r"\lfloor", "⌋": r"\rfloor", "⌈": r"\lceil",
    "⌉": r"\rceil", "|": r"\vert", "\\": r"\backslash", "^": r"\hat{}", "~": r"\sim", "`": r"\grave{}",
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    **{letter: f"\\{name}" for name, letter in GREEK.items()},
}  # fmt: skip
_SIGN = re.compile(f"([{re.escape(''.join(_SIGNS))}])")


def latex(maths: Math) -> str:
    text, parts = maths.text, [latex(part) for part in maths.parts]
    match maths.kind:
        case "row" | "link":
            return "".join(parts)
        case "strong":
            return (
                parts[0].replace("\\text{", "\\textbf{")
                if maths.parts[0].kind == "word"
                else f"\\mathbf{{{parts[0]}}}"
            )
        case "word":
            runs = filter(None, _SIGN.split(printable(text)))
            return "".join(f"{{{_SIGNS[run]}}}" if run in _SIGNS else f"\\text{{{run}}}" for run in runs)
        case "space":
            return "\\ " if text == " " else "\\,"
        case "fence":
            sizes = ("\\left", "\\right") if maths.is_tall else ("", "")
            return f"{sizes[0]}{_signs(text[0])}{parts[0]}{sizes[1]}{_signs(text[1])}"
        case "bracket":
            return f"\\bigg{_signs(text)}"
        case "fraction":
            return f"\\dfrac{{{parts[0]}}}{{{parts[1]}}}"
        case "sub" | "sup":
            base = parts[0] if len(parts[0]) == 1 else f"{{{parts[0]}}}"
            return f"{base}{'_' if maths.kind == 'sub' else '^'}{{{parts[1]}}}"
        case "under":
            return f"\\underset{{{parts[1]}}}{{{parts[0]}}}"
        case "subsup":
            return f"{{{parts[0]}}}_{{{parts[1]}}}^{{{parts[2]}}}"
        case "root" | "bar":
            return f"\\{'sqrt' if maths.kind == 'root' else 'overline'}{{{parts[0]}}}"
    return _signs(text)


def _signs(text: str) -> str:
    return _SIGN.sub(lambda sign: f"{_SIGNS[sign[0]]} ", text)
