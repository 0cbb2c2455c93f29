"""The one family of errors that users see: each names the place and the fix."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from loadpath.spelling import is_slip

# A file with more mistakes than this is the wrong file, and finding a fix for each would be slow.
MOST_PROBLEMS = 200
_MOST_COMPARED = 1000
# A message quotes the user's text, which must not steer the terminal.
_CONTROLS = dict.fromkeys([*range(9), *range(11, 32), *range(127, 160)], "\ufffd")


class Problem(NamedTuple):
    """One mistake in a user's input. `place` is a key or a cell, where a file has no useful line."""

    message: str
    fix: str = ""
    file: str = ""
    line: int = 0
    column: int = 0
    source: str = ""
    place: str = ""
    clause: str = ""

    def __str__(self) -> str:
        file = short_path(self.file) + (f":{self.line}" if self.line else "")
        lines = [": ".join(filter(None, (file, _shortened(self.place), _shortened(self.message))))]
        if self.source:
            lines.append(f"    {self.source[:200].expandtabs(1)}")
            if 0 < self.column <= 200:
                lines.append(f"    {' ' * (self.column - 1)}^")
        if self.clause:
            lines.append(f"  clause: {self.clause}")
        if self.fix:
            lines.append(f"  fix: {_shortened(self.fix)}")
        return "\n".join(lines).translate(_CONTROLS)


def _shortened(text: str) -> str:
    return text if len(text) <= 2000 else f"{text[:200]} ... {text[-200:]}"


class LoadpathError(Exception):
    """Bad input, or a value that cannot be given. `problems` holds every mistake that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.problems))


def error(message: str, fix: str = "", *, file: str = "", place: str = "") -> LoadpathError:
    return LoadpathError(Problem(message, fix, file=file, place=place))


def raise_any(problems: Iterable[Problem]) -> None:
    found = list(dict.fromkeys(problems))
    if len(found) >= MOST_PROBLEMS:
        more = Problem(f"stopped after {MOST_PROBLEMS} mistakes", "mend these first", found[0].file)
        raise LoadpathError(*found[:MOST_PROBLEMS], more)
    if found:
        raise LoadpathError(*found)


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known word that `word` most likely misspells, where it cannot well be another thing."""
    from difflib import get_close_matches

    folded = {name.casefold(): name for name in known}
    typed, word, names = word[:100], word.casefold()[:100], list(folded)
    if len(names) > _MOST_COMPARED:  # among thousands, try only its neighbors in the alphabet
        at = sorted([word, *names]).index(word)
        names = sorted(names)[max(at - 50, 0) : at + 50]
    close = (folded[name] for name in get_close_matches(word, names, n=10, cutoff=cutoff))
    return next((name for name in close if is_slip(typed, name)), None)


def suggest(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """A fix for an unknown word: the nearest known one, else `otherwise`, else a list of them."""
    names = list(known)
    if close := nearest(word, names):
        return f"did you mean {close}?"
    return otherwise or f"use one of: {', '.join(names[:30])}{', ...' if len(names) > 30 else ''}"


def short_path(file: str) -> str:
    """`file` relative to the working folder, where it lies beneath it."""
    try:
        return str(Path(file).relative_to(Path.cwd()))
    except (ValueError, OSError):
        return file
