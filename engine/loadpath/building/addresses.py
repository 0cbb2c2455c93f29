"""Names with their indexes, such as `module.name[Roof, x]`: printing them, and reading them back."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from loadpath.building.description import Description, Key, Pattern
from loadpath.compiler.model import Quantity, Rules
from loadpath.errors import LoadpathError, error, nearest, suggest
from loadpath.spelling import as_declared, in_us_spelling

_NAME = re.compile(r"\s*+([^\s\[\]]++)\s*+(?:\[(.*)\])?\s*", re.DOTALL)


class Address(NamedTuple):
    """One value of a quantity. `arguments` are for a rule with parameters; an empty member is any member."""

    name: str
    key: Key = ()
    arguments: tuple[Any, ...] = ()

    def __str__(self) -> str:
        members = ", ".join(filter(None, self.key))
        return f"{self.name}[{members}]" if members else self.name


def split_name(text: str) -> tuple[str, list[str]]:
    """A name, and what stands between the commas in its brackets."""
    found = _NAME.fullmatch(text) if isinstance(text, str) else None
    if found is None:
        raise error(f"'{text}' is not a name", "write it like module.name, or module.name[member]")
    return found[1], found[2].split(",") if found[2] else []


def quantity_named(name: str, rules: Rules) -> Quantity:
    if (name := as_declared(name, rules.quantities)) in rules.quantities:
        return rules.quantities[name]
    raise unknown_name(name, rules)


def unknown_name(name: str, rules: Rules) -> LoadpathError:
    if name in rules.withdrawn:
        fix = "to state it for an earlier edition only, put it under [under.<that edition>]"
        return error(f"{name} is withdrawn by {rules.withdrawn[name]}", fix)
    names = [quantity.name for quantity in rules.visible()]
    scope, _, short = name.rpartition(".")
    if alike := [other for other in names if other.endswith(f".{short}") and not scope]:
        return error(f"unknown name '{name}'", f"did you mean {' or '.join(alike)}?")
    if scope and not nearest(scope, rules.modules, 0.7):
        return error(f"unknown name '{name}'", f"check that codes lists the code that defines {scope}")
    if name in rules.modules:
        return error(
            f"unknown name '{name}'", f"name one of its quantities; see: loadpath rules list {name}."
        )
    close = nearest(short, (other.partition(".")[2] for other in names if other.startswith(f"{scope}.")))
    listing = f"loadpath rules list {scope}." if scope else "loadpath rules list"
    lacking = f"{name} is not covered by these codes; for what is, see: {listing}"
    fix = f"did you mean {scope}.{close}?" if close else suggest(name, names, lacking)
    return error(f"unknown name '{name}'", fix)


def read_address(text: str, description: Description) -> tuple[Quantity, Pattern]:
    """The quantity that `text` names. An index that it leaves out stands for all its members."""
    name, words = split_name(text)
    quantity = quantity_named(name, description.rules)
    if quantity.parameters:
        wanted = ", ".join(parameter for parameter, _ in quantity.parameters)
        raise error(f"{name} is a function of {wanted}", "ask for a quantity that uses it")
    return quantity, read_pattern(text, name, words, quantity.indexes, description)


def read_pattern(
    text: str, name: str, words: list[str], indexes: Sequence[str], description: Description
) -> Pattern:
    """The members that `words` name. `text` and `name` are for the error."""
    if not words:
        return (None,) * len(indexes)
    if (pattern := next(_patterns(words, indexes, description), None)) is not None:
        return pattern
    members = [member for index in indexes for member in description.members_of(index)]
    if stranger := next((word.strip() for word in words if indexes and word.strip() not in members), None):
        fix = suggest(stranger, members) if members else "the building has none"
        raise error(f"{text}: there is no {' or '.join(indexes)} '{stranger}'", fix)
    written = f"{name}[{', '.join(indexes)}]" if indexes else name
    raise error(f"{text}: these are not its indexes", f"write it as {written}")


def composed(name: str) -> str:
    """Some programs save é as one character, and others as a letter and an accent."""
    if name.isascii():
        return name
    from unicodedata import normalize

    return normalize("NFC", name)


def member_named(text: str, index: str, description: Description) -> str | None:
    """The member that `text` spells. The rules' own sets forgive case and spaces; a user's do not."""
    if description.has_member(index, text := composed(text.strip())):
        return text
    return choice_named(text, description.rules.indexes[index].members)


def choice_named(text: str, choices: tuple[str, ...]) -> str | None:
    return text if text in choices else _by_plain_spelling(choices).get(plain_spelling(text))


def plain_spelling(word: str) -> str:
    """Less its case, spaces and underscores, and any hyphen between two letters; in US spelling.

    After a number, `Gr.` is written out.
    """
    spelled = re.sub(r"(?<=\d)[\s,]*gr(?:ade|\.)?", "grade", word.replace("×", "x").casefold())
    return re.sub(r"[\s_]|(?<=[a-z])-(?=[a-z])", "", in_us_spelling(spelled))


@lru_cache(maxsize=64)
def _by_plain_spelling(choices: tuple[str, ...]) -> dict[str, str | None]:
    spelled: dict[str, str | None] = {}
    for choice in choices:
        plain = plain_spelling(choice)
        spelled[plain] = None if plain in spelled else choice
    return spelled


def _patterns(words: list[str], indexes: Sequence[str], description: Description) -> Iterator[Pattern]:
    """Each way to deal `words` out to `indexes`. A member's own name may hold commas."""
    if not indexes or not words:
        yield from [] if words else [(None,) * len(indexes)]
        return
    for taken in range(1, min(len(words), 10) + 1):
        if (member := member_named(",".join(words[:taken]), indexes[0], description)) is not None:
            yield from ((member, *rest) for rest in _patterns(words[taken:], indexes[1:], description))
    yield from ((None, *rest) for rest in _patterns(words, indexes[1:], description))
