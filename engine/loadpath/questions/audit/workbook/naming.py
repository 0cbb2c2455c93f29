"""The quantities that a figure's description and symbol may mean."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from loadpath.questions.audit.workbook import words
from loadpath.questions.audit.workbook.vocabulary import Meanings, Named, Vocabulary

_SHORT = 6  # the most letters in a symbol


class Name(NamedTuple):
    """`unit` is None if none is given. `letters` is the length of the longest name that was recognized.

    It is `final` if it is marked as the one that was used. `suffixed` reads Vx as V along x.
    """

    meanings: Meanings
    unit: str | None
    members: Named
    letters: int = 0
    final: bool = False
    suffixed: "Name | None" = None


def read_name(texts: Sequence[str], vocabulary: Vocabulary) -> Name:
    name = _read(texts, vocabulary, True)
    quantities = vocabulary.rules.quantities
    # In `Exponent (k)`, k is no unit.
    if name.unit and not any(quantities[each].type.shown_unit.text for each in name.meanings):
        letter = re.search(r"[(,]\s*([A-Za-z])\)?[ =:]*$", texts[-1])
        plain = _read(texts, vocabulary, False)
        if letter and plain.meanings.keys() & vocabulary.meanings(letter[1]).keys():
            return plain
    return name


def _read(texts: Sequence[str], vocabulary: Vocabulary, with_units: bool) -> Name:
    unit, members, pieces, final = None, Named(), list[str](), False
    for text in filter(None, texts):
        is_symbol = len(text.strip("=: ")) == 1 and not (pieces and len(words.spelling(pieces[-1])) <= 3)
        if with_units and pieces and not is_symbol and (own := words.unit_in(text)) is not None:
            unit = own
            continue
        text, own = words.split_unit(text) if with_units else (text, None)
        text, unit = text.partition("=")[0], unit if own is None else own
        if not vocabulary.meanings(text):
            named, text = vocabulary.members_in(text)
            members |= named
            final = final or bool(words.FINAL & set(words.folded(text)))
            text = re.sub(rf"(?i)(?<![a-z])(?:{'|'.join(words.FINAL)})\b", "", text)
        pieces += _pieces(text, vocabulary)
    meanings, letters = _meant(pieces, vocabulary)
    name = Name(meanings, unit, members, letters, final)
    for index, member in vocabulary.axes:
        last = words.spelling(pieces[-1]) if pieces else ""
        if 1 < len(last) <= _SHORT and last.endswith(member):
            stem = "".join(words.tokens(pieces[-1]))[: -len(member)]
            along, letters = _meant([*pieces[:-1], stem], vocabulary)
            if along and vocabulary.meanings(stem):
                suffixed = Name(along, unit, members | {index: {member}}, letters, final)
                return name._replace(suffixed=suffixed) if vocabulary.meanings(last) else suffixed
    return name


def _pieces(text: str, vocabulary: Vocabulary) -> list[str]:
    """`Base shear, V` and `Base shear V` are each a description and a symbol."""
    if vocabulary.meanings(text):
        return [text]
    if re.search(r"[*^+·×]|\w/\(|^\S*/\S*$", text):  # a formula is not the symbols in it
        return [text] if words.tokens(text) else []
    pieces = []
    for piece in (piece.strip() for piece in re.split(r"[,:;()\[\]\n]| [-–] ", text) if words.tokens(piece)):
        head, _, last = piece.rpartition(" ")
        known = {} if vocabulary.meanings(piece) or len(last) > 4 else vocabulary.meanings(last)
        is_pair = any(words.stems(head) & words.stems(f"{vocabulary.wording(n)} {n}") for n in known)
        pieces += [head, last] if is_pair else [piece]
    # A short tail is a subscript, as in Cs,1.
    is_subscript = re.fullmatch(r"\S{1,4},\S{1,4}", text.strip())
    return [text] if is_subscript else pieces


def _meant(pieces: list[str], vocabulary: Vocabulary) -> tuple[Meanings, int]:
    if pieces[1:] and (whole := vocabulary.meanings(" ".join(pieces))):
        return whole, _SHORT
    known = [piece for piece in pieces if vocabulary.meanings(piece)]
    if not known:
        return {}, 0
    # The symbol has the say, and a description narrows it.
    symbol = min(reversed(known), key=lambda piece: len(words.spelling(piece)) > _SHORT)
    meanings, letters = vocabulary.meanings(symbol), len(words.spelling(symbol))
    for other in (piece for piece in known if piece is not symbol):
        if shared := {name: rank for name, rank in meanings.items() if name in vocabulary.meanings(other)}:
            meanings, letters = shared, max(letters, len(words.spelling(other)))
    # One plain word, such as Density, says no more than one letter does.
    if not pieces[1:] and re.fullmatch(r"[A-Za-z]{5,}", symbol.strip("=: ")):
        letters = 1
    rest = " ".join(piece for piece in pieces if piece is not symbol)
    qualifiers, described = words.qualifiers(rest), words.stems(rest)

    def suits(name: str) -> bool:
        wording = f"{vocabulary.wording(name)} {name}"
        is_described = letters > 1 or not described or described & words.stems(wording)
        return bool(is_described) and qualifiers <= words.qualifiers(wording)

    return {name: rank for name, rank in meanings.items() if suits(name)}, letters
