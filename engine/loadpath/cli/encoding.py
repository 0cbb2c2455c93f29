"""Output that keeps its meaning under any code page."""

import codecs
import io
import sys

_PLAIN = {
    **dict.fromkeys("─‐‑–—−", "-"),
    **dict.fromkeys("│├", "|"),
    **dict.fromkeys("‘’′´", "'"),
    **dict.fromkeys("“”″", '"'),
    **dict.fromkeys("·⋅•", "*"),
    **dict(zip("¹²³⁴⁵⁶", (f"^{power}" for power in range(1, 7)), strict=True)),
    **{"└": "`", "►": ">", "→": "->", "×": "x", "…": "...", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~"},
    **{"°": " deg", "±": "+/-", "√": "sqrt", "∑": "Sum", "§": "Sec.", "⁄": "/", "λ": "lambda", "Λ": "Lambda"},
}


def keep_meaning() -> None:
    codecs.register_error("loadpath", _spelled_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="loadpath")


def _spelled_out(failure: UnicodeError) -> tuple[str, int]:
    assert isinstance(failure, UnicodeEncodeError)
    return "".join(map(_plain, failure.object[failure.start : failure.end])), failure.end


def _plain(character: str) -> str:
    """Any other letter is written as TOML escapes it, since without its accent it may be another name."""
    import unicodedata

    if character in _PLAIN:
        return _PLAIN[character]
    match unicodedata.name(character, "").split():
        case ["GREEK", case, "LETTER", name]:
            return name.lower() if case == "SMALL" else name.title()
        case ["VULGAR", "FRACTION", *_]:
            return " " + unicodedata.normalize("NFKD", character).replace("⁄", "/")
    return f"\\u{ord(character):04x}" if ord(character) <= 0xFFFF else f"\\U{ord(character):08x}"
