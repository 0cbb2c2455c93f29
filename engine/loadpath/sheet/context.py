"""What every part of a sheet reads: the trace, the units, and the words for members and clauses."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property, partial
from operator import attrgetter
from typing import Any, TypeVar

from loadpath.building.addresses import Address
from loadpath.compiler.model import Citation, Quantity
from loadpath.compiler.notation import Piece
from loadpath.compiler.outline import Item
from loadpath.derivation.display import Display
from loadpath.derivation.numbers import Number
from loadpath.derivation.values import status_of as status_of
from loadpath.derivation.working import Row, row_pieces
from loadpath.document.model import Span, listed
from loadpath.document.symbols import number_text
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import MISSING, NOT_APPLICABLE, Unknown, Verdict
from loadpath.evaluator.trace import Step, Trace

# Some of an address's indexes, each with its member.
Case = tuple[tuple[str, str], ...]
Held = TypeVar("Held")
Key = TypeVar("Key", bound=Hashable)


class Context:
    """`in_full` writes out every level and member. Clauses of `document` are cited without its name.

    The section in hand has `said` some sums and conditions, and need not again. A `brief` document is
    for a terminal: it has no chapters or figures, and spells values as a building file does.
    `asked` are the values that the chapters have looked at, whether they show them or not.
    An `abridged` sheet works only the path that governs. One with a `subject`, which is a member and
    its parts, takes as given whatever it needs from the rest of the building.
    """

    def __init__(self, trace: Trace, units: str = "us", in_full: bool = False, brief: bool = False) -> None:
        self.trace, self.evaluation, self.rules = trace, trace.evaluation, trace.evaluation.rules
        self.display, self.in_full, self.brief = Display(units), in_full, brief
        self.document, self.abridged = "", False
        self.subject: frozenset[tuple[str, str]] = frozenset()
        self.standards: frozenset[str] = frozenset()  # of the subject's results
        self.depths: dict[str, int] = {}  # how many values deep each result is worked, where room is short
        self.said: set[str] = set()
        self.asked: dict[Address, None] = {}
        self._addresses: dict[str, list[Address]] = {}
        self._cases: dict[Address, Case] = {}
        self._rows: dict[Step, list[Row[Piece]]] = {}
        self._ranks: dict[str, dict[str, int]] = {}
        # Stated text whose only index is a choice gives that choice's members their everyday names.
        stated = map(self.rules.quantities.__getitem__, self.evaluation.description.stated)
        self._aliases = {
            (quantity.indexes[0], member): entry.value
            for quantity in stated
            if quantity.type.kind == "text" and len(quantity.indexes) == 1
            for member in self.rules.indexes[quantity.indexes[0]].members
            if (entry := self.evaluation.entry(quantity.name, (member,)))
        }

    @cached_property
    def spellings(self) -> dict[str, str]:
        """The `full_names`, less their numbering, and with true minus signs."""
        names = self.full_names.items()
        return {member: (text.partition(": ")[2] or text).replace(" - ", " − ") for member, text in names}

    @cached_property
    def full_names(self) -> dict[str, str]:
        """How a choice's members read, where a rule called `name` writes them out."""
        quantities, aside = self.rules.quantities, self.trace.aside.evaluation
        rules = (
            q for name in quantities if name.endswith(".name") and (q := quantities[name]).kind == "rule"
        )
        named = (
            q for q in rules if len(q.indexes) == 1 and self.rules.indexes[q.indexes[0]].kind == "choice"
        )
        return {
            address.key[0]: text
            for quantity in (() if self.brief else named)
            for address in self.addresses(quantity.name)
            if quantity.type.kind == "text" and isinstance(text := aside.value(address), str)
        }

    def quantity(self, address: Address) -> Quantity:
        return self.rules.quantities[address.name]

    def addresses(self, name: str) -> list[Address]:
        if name not in self._addresses:
            quantity = self.rules.quantities[name]
            keys = () if quantity.parameters else self.evaluation.keys_of(quantity.indexes)
            self._addresses[name] = [Address(name, key) for key in keys]
        return self._addresses[name].copy()

    def listed_by(self, item: Item, name: str) -> list[Address]:
        """The values of one of a line's names, less those for which its condition is false."""
        if not item.condition:
            return self.addresses(name)
        quantities = self.rules.quantities
        places = [*map(quantities[item.condition].indexes.index, quantities[name].indexes)]
        rows = (test.key for test in self.addresses(item.condition) if self.value(test) is not False)
        kept = {tuple(map(row.__getitem__, places)) for row in rows}
        return [address for address in self.addresses(name) if address.key in kept]

    def value(self, address: Address) -> Any:
        self.asked[address] = None
        return self.evaluation.value(address)

    def applies(self, address: Address) -> bool:
        return type(value := self.value(address)) is not Unknown or value.status != NOT_APPLICABLE

    def rows(self, step: Step) -> list[Row[Piece]]:
        if step not in self._rows:
            self._rows[step] = row_pieces(step, self.display)
        return self._rows[step]

    def case(self, address: Address) -> Case:
        if (case := self._cases.get(address)) is None:
            case = self._cases[address] = tuple(zip(self.quantity(address).indexes, address.key, strict=True))
        return case

    def is_entity(self, index: str) -> bool:
        return self.rules.indexes[index].kind in ("entity", "supplied")

    def is_ordered(self, index: str) -> bool:
        return bool(self.rules.indexes[index].ordered_by)

    def _members(self, index: str) -> dict[str, int]:
        if index not in self._ranks:
            members = [key[0] for key in self.evaluation.keys_of((index,))]
            ordered = members[::-1] if self.is_ordered(index) else members
            self._ranks[index] = {member: position for position, member in enumerate(ordered)}
        return self._ranks[index]

    def rank(self, case: Case) -> tuple[int, ...]:
        """For sorting as a drawing would: an ordered entity's highest member comes first."""
        return tuple(self._members(index).get(member, -1) for index, member in case)

    def member_text(self, index: str, member: str, brief: bool = False) -> str:
        """A user's own name for a member stays as typed."""
        alias = None if brief else self._aliases.get((index, member))
        kind = self.rules.indexes[index].type
        text = self.spellings.get(member, kind.worded(member)) if kind.kind == "choice" else member
        return f"{text} ({alias})" if alias else text

    def is_alone(self, index: str) -> bool:
        """Whether the building has only one member of this entity."""
        return len(self._members(index)) == 1

    def is_listed(self, index: str, member: str) -> bool:
        """Whether the building itself names this member of an entity whose members have no order."""
        is_part = self.evaluation.is_part(index, member)
        return self.is_entity(index) and not self.is_ordered(index) and not is_part

    def owner(self, index: str, member: str) -> tuple[str, str]:
        """The listed member of which this is a part, or else itself."""
        for part in self.rules.indexes[index].parts:
            if entry := self.evaluation.entry(part.links[0], (member,)):
                return self.owner(part.indexes[0], entry.value)
        return index, member

    def cases_text(self, cases: Sequence[Case], most: int = 5, brief: bool = False) -> str:
        """`level Roof, x and y`. If `brief`, a choice is not mentioned where all of its members are meant."""
        members = grouped((pair for case in cases for pair in case), lambda pair: pair[0])
        distinct = {index: list(dict.fromkeys(m for _, m in pairs)) for index, pairs in members.items()}
        if math.prod(map(len, distinct.values())) > len(set(cases)):  # not every combination of them
            varying = next((index for index, held in distinct.items() if held[1:]), "")
            heads = grouped(cases, lambda case: dict(case).get(varying)).values()
            texts = [self.cases_text(held, most, brief) for held in heads]
            return "; ".join(texts if len(texts) <= 3 else [*texts[:2], "and others"])
        return ", ".join(filter(None, (self._members_text(*pair, most, brief) for pair in distinct.items())))

    def _members_text(self, index: str, members: list[str], most: int, brief: bool) -> str:
        is_entity, noun = self.is_entity(index), index.replace("_", " ")
        if len(members) == len(self._members(index)):
            if members[2:]:
                return f"every {noun}"
            if brief and not is_entity:
                return ""
        if is_entity:  # a part's name says what it is
            is_part = not self.is_ordered(index) and not self.is_listed(index, members[0])
            return listed(members, most) if is_part and brief else f"{noun} {listed(members, most)}"
        said = listed([self.member_text(index, m, brief or bool(members[1:])) for m in members], most)
        is_numbered = any(map(str.isdigit, self._members(index)))
        return f"{noun} {said}" if is_numbered else said

    def set_document(self, names: Iterable[str]) -> None:
        """To the code that most of these quantities are from."""
        titles, counted = {code.standard: code.title for code in self.rules.codes}, sorted(names)
        standards: Counter[str] = Counter()
        for name in counted:
            standards[standard := self.rules.quantities[name].standard] += 1
            if standard in titles and 2 * standards[standard] > len(counted):  # the rest need not be unpacked
                break
        self.document = next((titles[name] for name, _ in standards.most_common() if name in titles), "")

    def clause(self, *citations: Citation) -> str:
        documents: dict[str, dict[str, None]] = {}
        for citation in citations:
            shown = "" if citation.document == self.document else citation.document
            documents.setdefault(shown, {}).update(dict.fromkeys(citation.clauses))
        return "; ".join(filter(None, (str(Citation(name, tuple(held))) for name, held in documents.items())))

    def margin(self, *citations: Citation) -> tuple[str, str]:
        """The clause for a step's margin. Of what is not code, only the first word: the rest is a remark."""
        if coded := [citation for citation in citations if citation.document]:
            return self.clause(*coded), ""
        clauses = [clause for citation in citations for clause in citation.clauses] or [""]
        word, _, remark = max(clauses, key=len).partition(":")
        return word, remark.strip()

    def value_text(self, step: Step) -> str:
        return self.worded(self.display.result(step), step.quantity)

    def worded(self, text: str, quantity: Quantity) -> str:
        return (quantity.type.kind == "choice" and self.spellings.get(text)) or worded(text, quantity)

    def item(self, step: Step) -> Number | str:
        """A step's value, which stays a number if it is one."""
        if type(step.value) is float:
            return self.display.number(step.value, step.quantity.type, step.entry, step.address)
        return self.value_text(step)

    @property
    def hint(self) -> Callable[[Address], str]:
        """It holds no trace, which is most of a large sheet's memory."""
        return partial(_hint, self.evaluation, self.display)

    def why_unknown(self, values: Iterable[tuple[Address, Unknown]]) -> str:
        """One reason for values that share it: the inputs that they need, or the refusal."""
        held = list(values)
        address, first = held[0]
        if first.status != MISSING:
            is_own = first.origin is None or first.origin.name == address.name
            return (
                first.reason
                if is_own or not first.origin
                else f"{self._described(first.origin)}: {first.reason}"
            )
        needs: dict[str, list[Address]] = {}
        remarks: dict[str, None] = {}
        for _, value in held:
            for needed, remark in value.needs.items():
                needs.setdefault(needed.name, []).append(needed)
                remarks |= {remark: None} if remark else {}
        names = [
            self._described(found[0] if len(set(found)) == 1 else Address(name))
            for name, found in needs.items()
        ]
        return "; ".join([f"needs {listed(names)}", *remarks])

    def _described(self, address: Address) -> str:
        quantity = self.rules.quantities.get(address.name)
        return f"{address} ({lowered(quantity.label)})" if quantity else str(address)


def grouped(items: Iterable[Held], key: Callable[[Held], Key]) -> dict[Key, list[Held]]:
    groups: dict[Key, list[Held]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def by_name(steps: Iterable[Step]) -> dict[str, list[Step]]:
    return grouped(steps, attrgetter("address.name"))


def tag(status: str) -> Span:
    return Span(status.replace("_", " "), status if status in ("pass", "fail") else "caution")


def ratio_of(verdict: Verdict, address: Address | None = None) -> Number | str:
    """With enough digits that a failure never reads as 1.00. Empty, if the check has no ratio."""
    if (ratio := verdict.ratio) is None:
        return ""
    enough = (places for places in range(2, 9) if verdict.passed or round(ratio, places) != 1)
    return Number(ratio, address=address, places=next(enough, None))


def worded(text: str, quantity: Quantity) -> str:
    """A choice as words, and a truth value as yes or no."""
    kind = (quantity.type.element or quantity.type).kind
    if kind == "boolean":
        return {"true": "yes", "false": "no"}.get(text, text)
    if kind == "choice":
        return ", ".join(map((quantity.type.element or quantity.type).worded, text.split(", ")))
    return number_text(text) if kind == "number" else text


def lowered(label: str) -> str:
    """For the middle of a sentence. A label that starts with a symbol keeps its capital."""
    first = label.split(" ")[0].rstrip(",:")
    return (
        label[0].lower() + label[1:]
        if (first[2:] or first == "A") and first[1:] == first[1:].lower()
        else label
    )


def _hint(evaluation: Evaluation, display: Display, address: Address) -> str:
    quantity = evaluation.rules.quantities[address.name]
    if len(address.key) != len(quantity.indexes) or len(address.arguments) != len(quantity.parameters):
        return quantity.label
    entry = evaluation.entry(address.name, address.key)
    return f"{quantity.label}: {display.value(evaluation.value(address), quantity.type, entry)}"
