"""The pieces of a step's working, set as mathematics. The tree is the one that `why` prints as text."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import assert_never

from loadpath.building.addresses import Address
from loadpath.compiler import expressions as tree
from loadpath.compiler.model import Quantity, Rules
from loadpath.compiler.notation import Piece, piece, result_name, scope_of
from loadpath.derivation.numbers import Number
from loadpath.document.math import COMMA, SLASH, SPACE, THIN, Math, fence, row, scripted, separated, word
from loadpath.document.symbols import measure, named, number_text, printed, subscripted, symbol_of, unit_text
from loadpath.sheet.operators import (
    ATOM,
    FRACTION,
    MEASURE,
    POWER,
    RATIO,
    SERIES,
    SIGNED,
    SUM,
    WORDS,
    Setting,
    called,
    combined,
)
from loadpath.sheet.prose import Prose, Said, is_condition
from loadpath.sheet.wording import words

_MOST_TERMS_IN_PLACE = 3


class Typesetter:
    """For one step of `quantity`. `addresses` holds the value that each of its references read.

    `arguments` has the symbols that stand for its parameters. A long sum inside a formula is replaced
    by its total, and kept in `set_aside` to be written beneath. Some choices have `spellings` of their own.
    What a sum or a maximum runs over, where that is too long to stand beneath it, is given by `ranges`.
    """

    def __init__(
        self,
        rules: Rules,
        quantity: Quantity,
        addresses: Mapping[tree.Expr, Address],
        arguments: Mapping[str, Math],
        spellings: Mapping[str, str] = {},
    ) -> None:
        self._spellings = spellings
        self._rules, self._quantity, self._addresses, self._arguments = rules, quantity, addresses, arguments
        self.set_aside: list[Piece] = []
        self._ranges: dict[str, list[Said]] = {}
        self._prose = Prose(rules, self)
        names = {quantity.name, *(address.name for address in addresses.values())}
        self._sharing = Counter(rules.quantities[name].symbol for name in names)

    def formula(self, whole: Piece) -> Math:
        return (self._terms(whole, False) if whole.form == "terms" else self._set(whole, False)).maths

    def inline(self, whole: Piece) -> Math:
        return self._set(whole, True).maths

    def ranges(self) -> list[list[Said]]:
        """Those of the formulas set since it was last asked."""
        waiting, self._ranges = self._ranges, {}
        return list(waiting.values())

    def sentence(self, whole: Piece) -> Iterator[Said]:
        """Running text, in which a fraction is written with a slash."""
        waiting, self._ranges = self._ranges, {}
        said = list(self._prose.sentence(whole))
        said += [item for each in self.ranges() for item in (" (", *each, ")")]
        self._ranges = waiting
        return iter(said)

    def item(self, whole: Piece) -> Said:
        """A piece of running text that has no words to rearrange."""
        if spelled := self._spelled(whole):
            return spelled
        if whole.form == "number":
            return number_of(whole)
        if isinstance(whole.node, tree.Literal):
            return literal_text(whole.node)
        if whole.form or whole.node:
            return self.inline(whole)
        return number_text(whole.text) if "→" in whole.text else unit_text(whole.text)

    def _spelled(self, whole: Piece) -> str:
        is_word = not whole.parts and not isinstance(whole.node, tree.Ref | tree.Variable)
        return self._spellings.get(whole.text.replace(" ", "_"), "") if is_word else ""

    def _set(self, whole: Piece, inline: bool) -> Setting:
        form, parts = whole.form, whole.parts
        if not parts and (spelled := self._spelled(whole)):
            return Setting(word(spelled), SUM)
        if is_condition(whole):
            return _in_words(self._prose.sentence(whole))
        match form:
            case "other":
                return _in_words(["other ", self.inline(parts[0])])._replace(binding=SUM)
            case "":
                return self._node(whole.node, inline) if whole.node else Setting(word(unit_text(whole.text)))
            case "number":
                return _measured(number_of(whole))
            case "terms" if len(parts) > _MOST_TERMS_IN_PLACE:
                if not all(part.text == whole.total and _is_zero(part) for part in parts):
                    self.set_aside.append(whole)
                return _measured(number_of(whole))
            case "terms":
                return self._terms(whole, inline)
            case "/":
                return self._quotient(parts[0], parts[1], inline)
            case "^":
                base, exponent = self._set(parts[0], inline), self._set(parts[1], True)
                return Setting(scripted("sup", base.within(ATOM), exponent.maths), POWER)
        return combined(whole, [self._set(part, inline) for part in parts])

    def _quotient(self, dividend: Piece, divisor: Piece, inline: bool) -> Setting:
        above, below = self._set(dividend, True), self._set(divisor, True)
        if inline:
            return Setting(row(above.within(RATIO), SLASH, below.within(POWER)), RATIO)
        return Setting(Math("fraction", parts=(above.maths, below.maths)), FRACTION)

    def _terms(self, whole: Piece, inline: bool) -> Setting:
        assert isinstance(whole.node, tree.Aggregate)
        function, terms = whole.node.function, [self._set(part, inline) for part in whole.parts]
        if len(terms) == 1:
            return terms[0]
        if function in ("min", "max"):
            return called(function, terms)
        total = separated(
            Math("plus", "+"), [terms[0].within(SIGNED), *(term.within(SERIES) for term in terms[1:])]
        )
        if function == "sum":
            return Setting(total, SUM)
        return Setting(row(fence(total), SLASH, Math("number", str(len(terms)))), RATIO)

    def _node(self, node: tree.Expr, inline: bool) -> Setting:
        match node:
            case tree.Ref():
                return self._reference(node)
            case tree.Variable():
                symbol = self._arguments.get(node.name) or named(node.name)
                return Setting(symbol, RATIO if symbol.width > 2 and _has_slash(symbol) else ATOM)
            case tree.Literal():
                return Setting(Math("letter", "π") if node.text == "pi" else word(literal_text(node)))
            case tree.Aggregate():
                return self._aggregate(node, inline)
            case tree.Call(function="read"):
                result = word(words(result_name(node)))
                for place in node.arguments[2:]:
                    if isinstance(place, tree.Literal):
                        result = subscripted(result, self.inline(piece(place)))
                return _in_words([result, " from the analysis"])
            case tree.Root() | tree.Selection():
                return _in_words(self._prose.search(node))
            case (
                tree.Operation()
                | tree.Call()
                | tree.Rescale()
                | tree.Members()
                | tree.Lookup()
                | tree.Solver()
            ):
                return Setting(word(piece(node).text))
            case _:
                assert_never(node)

    def _reference(self, node: tree.Ref) -> Setting:
        """A subscript gives each index that is not implied, and tells apart two that share a symbol."""
        quantity = self._rules.quantities[node.name]
        symbol, after = symbol_of(quantity), []
        binding = RATIO if "/" in quantity.symbol else ATOM
        places = self.places(node)
        for index in places:
            if not isinstance(index, tree.Aggregate):
                symbol = subscripted(symbol, self.inline(piece(index)))
        is_shared = self._sharing[quantity.symbol] > 1 and symbol is symbol_of(quantity)
        if is_shared and quantity.scope != self._quantity.scope and not node.arguments:
            symbol = subscripted(symbol, named(quantity.scope))
        if arguments := [self.inline(piece(argument)) for argument in node.arguments]:
            after.append(fence(separated(COMMA, arguments)))
        for index in places:
            if isinstance(index, tree.Aggregate):
                after, binding = [*after, SPACE, word("of"), SPACE, self.inline(piece(index))], WORDS
        linked = Math("link", parts=(symbol,), target=self._addresses.get(node) or Address(node.name))
        return Setting(row(linked, *after), binding)

    def places(self, node: tree.Ref) -> list[tree.Expr]:
        """The indexes that a reader must be told, since the step's own case does not imply them."""
        own, found = self._quantity.indexes, []
        for name, index in zip(self._rules.quantities[node.name].indexes, node.indexes, strict=True):
            is_implied = index.name == name if isinstance(index, tree.Variable) else _is_any(index)
            if isinstance(index, tree.Variable) and index.type.kind == "choice":  # one of a narrower list
                is_implied |= (
                    index.name in own and name not in own and index.type.choices[0] in self._spellings
                )
            if not is_implied and self._rules.indexes[name].kind != "catalogue":
                found.append(index)
        return found

    def _aggregate(self, node: tree.Aggregate, inline: bool) -> Setting:
        if node.function not in ("sum", "count", "mean", "min", "max"):
            return _in_words(self._prose.search(node))
        is_count = node.function == "count"
        body = Setting(Math("number", "1")) if is_count else self._set(piece(node.body), inline)
        beneath, remark = self._prose.range(node)
        if remark:
            self._ranges[scope_of(node)] = remark
        sign = Math("mark", "∑") if is_count or node.function == "sum" else word(node.function)
        sign = scripted("under", sign, _in_words(beneath).maths)
        return Setting(row(sign, THIN, body.within(RATIO)), SERIES)


def _in_words(said: Iterable[Said]) -> Setting:
    """Running text inside a formula, which may break at any space."""
    parts: list[Math] = []
    for item in said:
        texts = [] if isinstance(item, Math) else printed(item).split(" ")
        parts += [item] if isinstance(item, Math) else [p for text in texts for p in (SPACE, word(text))][1:]
    return Setting(row(*(part for part in parts if part.text or part.parts)), WORDS)


def number_of(whole: Piece) -> Number | str:
    """Of a number, or the total of some terms. One in a rule's own formula stays as it is written there."""
    if isinstance(whole.number, Number):
        return whole.number
    if isinstance(node := whole.node, tree.Literal):
        return Number(node.value, node.type.shown_unit, typed=node.text)
    return whole.total or whole.text


def _is_zero(whole: Piece) -> bool:
    number = number_of(whole)
    return isinstance(number, Number) and number.figures[0] == "0"


def _measured(number: Number | str) -> Setting:
    maths = measure(number)
    return Setting(maths, SIGNED if _is_negative(number) else ATOM if maths.kind == "number" else MEASURE)


def _is_negative(number: Number | str) -> bool:
    is_plainly_not = isinstance(number, Number) and not number.typed and number.value >= 0
    return not is_plainly_not and str(number)[0] == "-"


def literal_text(node: tree.Literal) -> str:
    if type(node.value) is bool:
        return "yes" if node.value else "no"
    kind = (node.type.element or node.type).kind
    return (
        (node.type.element or node.type).worded(node.text)
        if kind == "choice"
        else number_text(node.text)
        if kind == "number"
        else node.text
    )


def _is_any(index: tree.Expr) -> bool:
    """An index that `is given` leaves open."""
    return isinstance(index, tree.Literal) and not index.value


def _has_slash(maths: Math) -> bool:
    return maths.text == "/" or any(map(_has_slash, maths.parts))
