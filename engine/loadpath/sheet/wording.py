"""The labels and names of rule files, bent into running English."""

import re

from loadpath.compiler.model import Quantity
from loadpath.sheet.context import lowered
from loadpath.spelling import in_us_spelling

_AUXILIARIES = {"is": "is not", "are": "are not", "was": "was not", "can": "cannot", "may": "cannot"}
_VERBS = (
    "act add allow apply bar bear belong bend call carry come count cover cross describe dominate end exceed "
    "give hang have hold include lean leave lie list make meet miss need outweigh pass push put reach "
    "rely resist rest restrain rule run say shelter show slide speed stand state stop suit take twist yield"
)
# These are verbs only before one of the words that follow.
_NOUNS_TOO = re.compile("(bar|cover|end|list|push|rule|run|speed|twist)s?")
_AFTER_A_VERB = ("the", "a", "out", "all", "along", "between", "items", "frames")
_ORDERS = ("Cap", "Find", "Leave", "Take", "Use")
# With one of these, a "not" beside the verb might deny less than the whole statement.
_UNSAFE = re.compile(
    r"\b(but|not|cannot|no|nothing|neither|some|every|each|any|all|both|only|always"
    r"|where|if|when|unless|must)\b|[,;]"
)
_UNSAFE_SUBJECT = re.compile(r"\b(and|or|that|which|whose|what|one|over|alone)\b")
_QUESTIONS = ("How", "What", "Where", "Whether", "Which")
_LONGEST_NOUN = 6  # words


def words(name: str) -> str:
    return in_us_spelling(name).replace("_", " ")


def plural(noun: str) -> str:
    """Or of a verb, its third person."""
    if re.search("[^aeiou]y$", noun):
        return f"{noun[:-1]}ies"
    return noun + ("es" if noun.endswith(("s", "x", "sh", "ch")) else "s")


_DENIALS = (
    {verb: f"do not {verb}" for verb in _VERBS.split()}
    | {"has" if verb == "have" else plural(verb): f"does not {verb}" for verb in _VERBS.split()}
    | _AUXILIARIES
)


def statement(label: str, holds: bool) -> str:
    """What the label of a yes-or-no quantity says, or else its denial."""
    said = _sentence(label)
    if not said:
        return f"“{label}”: {'yes' if holds else 'no'}"
    return said if holds else _denied(said)


def _sentence(label: str) -> str:
    """With a subject, and for the middle of a line. Nothing, if the label is not a statement."""
    label = label.removeprefix("Whether ")
    first, _, rest = label.partition(" ")
    head = label.partition(":")[0]
    if first in _ORDERS:
        return f"the design elects to {first.lower()} {rest}"
    if first.lower() in _DENIALS and first.endswith("s") and not _NOUNS_TOO.fullmatch(first.lower()):
        return f"it {first.lower()} {rest}"
    if first in ("A", "An") and head != label:
        return f"it is {first.lower()} {head.partition(' ')[2]}"
    if first in ("The", "the", "It", "Its", "There", "An", "No", "At", "On"):
        return label[0].lower() + label[1:]
    return lowered(label) if any(word in (*_DENIALS, "cannot", "must") for word in rest.split()) else ""


def _denied(sentence: str) -> str:
    """A plain statement takes a "not". Any other is denied as a whole, which is never wrong."""
    if sentence.startswith("the design elects "):
        return sentence.replace("elects", "does not elect", 1)
    if found := re.fullmatch(r"it is (an? [\w ]+)", sentence):
        return f"it is not {found[1]}"
    parts = sentence.split()
    at, *later = [n for n in range(1, len(parts)) if _is_verb(*[*parts, ""][n - 1 : n + 2])] or [0]
    is_compound = later and {"and", "or"}.intersection(parts)
    if not at or is_compound or _UNSAFE.search(sentence) or _UNSAFE_SUBJECT.search(" ".join(parts[:at])):
        return f"it is not so that “{sentence}”"
    if parts[0] in ("a", "an"):
        return " ".join(["no", *parts[1:]])
    if parts[at + 1 : at + 2] in (["a"], ["an"]) and (parts[at] in ("has", "have") or parts[0] == "there"):
        return " ".join([*parts[: at + 1], "no", *parts[at + 2 :]])
    return " ".join([*parts[:at], _DENIALS[parts[at]], *parts[at + 1 :]])


def _is_verb(before: str, word: str, after: str) -> bool:
    is_noun = before in ("the", "a", "an", "its", "to") or (
        _NOUNS_TOO.fullmatch(word) and after not in _AFTER_A_VERB
    )
    return word in _DENIALS and not is_noun


def noun(quantity: Quantity) -> str:
    """For one with no symbol: the head of its label if that is a short noun phrase, or else its name."""
    name, is_of_a_part, _ = quantity.short_name.partition("_for_")
    head = re.split("[,;]", quantity.label.partition(": ")[2] if is_of_a_part else quantity.label)[0]
    if head and ":" not in head and not head.startswith(_QUESTIONS) and len(head.split()) <= _LONGEST_NOUN:
        return lowered(head) if head.startswith(("The ", "Its ")) else f"the {lowered(head)}"
    if name.endswith(("_in", "_of", "_on", "_for", "_from")):
        return lowered(head)
    return f"the {words(name if is_of_a_part else quantity.short_name)}"


def is_plural(phrase: str) -> bool:
    head = re.split(r" (?:of|in|on|for|that|whose|to|at) ", phrase)[0]
    return bool(re.search("[^sui']s$", head))
