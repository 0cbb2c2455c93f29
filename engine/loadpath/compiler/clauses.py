"""A clause, as a citation names it: its kind, its number, and any qualifier."""

import re
from functools import lru_cache
from typing import NamedTuple

_NOT_CODE = r"(Statics|Practice|Source)\b"
_SHAPE = r"([A-Za-z]+\.?) (\w[\w.()-]*?)(?: of (Appendix \w+))?(?:, (.+))?"
# A-8 in Eq. A-8-1 is an appendix, and no part of Chapter A.
_STEP = r"^[A-Z]-\d+|\d{1,9}|[A-Za-z]+"
Position = tuple[tuple[int, str], ...]


class Clause(NamedTuple):
    """`Sec. 11.4.8, Exception 1` has the kind `Sec.`, the number `11.4.8` and the qualifier `Exception 1`.

    Text of any other shape, such as `Practice: H/400`, has no kind and no number.
    """

    text: str
    kind: str = ""
    number: str = ""
    appendix: str = ""
    qualifier: str = ""

    def __str__(self) -> str:
        return self.text

    @property
    def is_code(self) -> bool:
        return not re.match(_NOT_CODE, self.text)

    @property
    def position(self) -> Position:
        """Sorts as the standard does, with 12.8 before 12.12. The first step is the chapter."""
        return _position(self.number)

    @property
    def unqualified(self) -> "Clause":
        return clause(self.text.removesuffix(f", {self.qualifier}"))

    def holds(self, other: "Clause") -> bool:
        """Whether `other` is this clause, or lies within it."""
        if self.qualifier or not self.number:
            return self.text.casefold() == other.text.casefold()
        return other.lies_between(self, self)

    def lies_between(self, first: "Clause", last: "Clause") -> bool:
        """What lies within `last` counts too. A chapter holds clauses of every kind."""
        if first.kind == "Chapter":
            comparable = self.kind != "Appendix" and not self.appendix
        else:
            comparable = (self.kind, self.appendix) == (first.kind, first.appendix)
        own, end = self.position, last.position
        return comparable and first.position <= own and own[: len(end)] <= end


@lru_cache(maxsize=4096)
def clause(written: str) -> Clause:
    text = " ".join(written.split())
    found = None if re.match(_NOT_CODE, text) else re.fullmatch(_SHAPE, text)
    return Clause(text, *found.groups("")) if found else Clause(text)


@lru_cache(maxsize=4096)
def _position(number: str) -> Position:
    return tuple((int(step), "") if step.isdigit() else (0, step) for step in re.findall(_STEP, number))


@lru_cache(maxsize=4096)
def clauses(written: str) -> tuple[Clause, ...]:
    """Those of a citation, which separates them with semicolons."""
    return tuple(clause(part) for part in written.split(";") if part.strip())


def joined(cited: tuple[Clause, ...]) -> str:
    return "; ".join(each.text for each in cited)
