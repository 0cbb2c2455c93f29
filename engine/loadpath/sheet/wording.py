"""The labels and names of rule files, bent into running English."""

import re

from loadpath.compiler.model import Quantity
from loadpath.sheet.context import lowered
from loadpath.spelling import in_us_spelling

_AUXILIARIES = {"is": "is not", "are": "are not", "was": "was not", "can": "cannot", "may": "cannot"}
# Only those that a label would not also use as a noun before its verb.
_VERBS = (
    "act add allow apply bar bear belong bend carry come count cover cross describe dominate end exceed give "
    "hang have hold include leave lie list meet need outweigh pass put reach rely resist rest rule run say "
    "shelter show stand state stop suit take"
)
_NOUNS_TOO = ("bar", "bars", "cover", "end", "ends", "run", "runs", "rule", "rules", "list", "lists")
_ORDERS = ("Cap", "Find", "Leave", "Take", "Use")
# With one of these, a "not" beside the verb might deny less than the whole statement.
_UNSAFE = re.compile(
    r"\b(and|or|but|not|no|nothing|neither|some|every|each|any|all|both|only|one|always|over|where|if|when"
    r"|unless|until|must|so|too|apart|alone|what)\b|[,;]",
    re.IGNORECASE,
)
_CLAUSE = re.compile(r"\b(that|which|whose)\b")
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
    if first.lower() in _DENIALS and first.endswith("s") and first.lower() not in _NOUNS_TOO:
        return f"it {first.lower()} {rest}"
    if first in ("A", "An") and head != label:
        return f"it is {first.lower()} {head.partition(' ')[2]}"
    if first in ("The", "the", "It", "Its", "There", "An", "No", "At", "On"):
        return label[0].lower() + label[1:]
    return lowered(label) if any(word in _DENIALS for word in rest.split()) else ""


def _denied(sentence: str) -> str:
    """A plain statement takes a "not". Any other is denied as a whole, which is never wrong."""
    if sentence.startswith("the design elects "):
        return sentence.replace("elects", "does not elect", 1)
    if found := re.fullmatch(r"it is (an? [\w ]+)", sentence):
        return f"it is not {found[1]}"
    parts = sentence.split()
    verbs = (n for n, word in enumerate(parts) if n and word in _DENIALS and word not in _NOUNS_TOO)
    at = next((n for n in verbs if parts[n - 1] not in ("the", "a", "an", "its", "to")), 0)
    if not at or _UNSAFE.search(sentence) or _CLAUSE.search(" ".join(parts[:at])) or at > 5:
        return f"it is not so that {sentence}"
    if parts[0] in ("a", "an"):
        return " ".join(["no", *parts[1:]])
    if parts[at + 1 : at + 2] in (["a"], ["an"]) and (parts[at] in ("has", "have") or parts[0] == "there"):
        return " ".join([*parts[: at + 1], "no", *parts[at + 2 :]])
    return " ".join([*parts[:at], _DENIALS[parts[at]], *parts[at + 1 :]])


def noun(quantity: Quantity) -> str:
    """For one with no symbol: the head of its label if that is a short noun phrase, or else its name."""
    head = re.split("[,;]", quantity.label)[0].rpartition(": ")[2]
    is_noun = not head.startswith(_QUESTIONS) and ":" not in quantity.label.partition(",")[0][:7]
    if is_noun and head and len(head.split()) <= _LONGEST_NOUN:
        return f"the {lowered(head).removeprefix('the ')}"
    return f"the {words(quantity.short_name)}"


def is_plural(phrase: str) -> bool:
    head = re.split(r" (?:of|in|on|for|that|whose|to|at) ", phrase)[0]
    return bool(re.search("[^sui']s$", head))
