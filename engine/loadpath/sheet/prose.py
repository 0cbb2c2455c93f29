"""Conditions, searches and the ranges of sums as an engineer would say them, with symbols among the words."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

from loadpath.compiler import expressions as tree
from loadpath.compiler.model import Rules
from loadpath.compiler.notation import Piece, piece
from loadpath.derivation.numbers import Number
from loadpath.derivation.working import OPPOSITE
from loadpath.document.math import EQUALS, Math, row
from loadpath.document.model import length
from loadpath.document.symbols import named
from loadpath.sheet.operators import RELATIONS
from loadpath.sheet.wording import is_plural, noun, plural, statement, words

Said = str | Number | Math
# What each test says of its subject where it holds, and where it does not.
_TESTS = {
    "given": (" is given", " is not given"),
    "applies": (" applies", " does not apply"),
    "==": (" is ", " is not "),
    "!=": (" is not ", " is "),
    "in": (" is ", " is not "),
    "<": (" is below ", " is at or above "),
    ">": (" is above ", " is at or below "),
    "<=": (" is at or below ", " is above "),
    ">=": (" is at or above ", " is below "),
}
_OF_MANY = {" is ": " are ", " applies": " apply", " does ": " do "}
_WIDEST_BENEATH = 13.0  # ems


class Setter(Protocol):
    def inline(self, whole: Piece) -> Math: ...
    def item(self, whole: Piece) -> Said: ...
    def places(self, node: tree.Ref) -> list[tree.Expr]: ...


def is_condition(whole: Piece) -> bool:
    """Whether it is a yes or no that takes words. A comparison of numbers is mathematics."""
    if whole.form in OPPOSITE:
        return any(side and side.type.kind != "number" for side in map(_subject, whole.parts))
    if whole.form == "valued":
        return is_condition(whole.parts[0])
    if whole.form:
        return whole.form.partition(" ")[0] in ("and", "or", "not", "given", "applies", "in")
    is_named = isinstance(whole.node, tree.Ref | tree.Variable | tree.Aggregate)
    return is_named and whole.node is not None and whole.node.type.kind in ("boolean", "check")


def _subject(side: Piece) -> tree.Expr | None:
    return side.parts[0].node if side.form == "valued" else side.node


def _joined(separator: str, texts: Iterable[Iterable[Said]]) -> list[Said]:
    return [item for text in texts for item in (separator, *text)][1:]


class Prose:
    def __init__(self, rules: Rules, setter: Setter) -> None:
        self._rules, self._setter = rules, setter

    def sentence(self, whole: Piece) -> Iterator[Said]:
        if whole.form == "phrase":
            yield from self._phrase(whole.parts)
        elif whole.form == "member":
            yield from self._member(*whole.parts)
        elif is_condition(whole):
            yield from self._condition(whole, True)
        else:
            yield self._setter.item(whole)

    def _phrase(self, parts: Sequence[Piece]) -> Iterator[Said]:
        if parts[1:] and parts[1].text.startswith(tuple(_OF_MANY)) and not parts[1].form:
            if parts[1].text == " is undecided" and is_condition(parts[0]):
                yield from ("it is undecided whether ", *self.sentence(parts[0]))
            else:
                yield from self._predicated(parts[0], parts[1].text)
            parts = parts[2:]
        elif parts and parts[0].node and parts[0].node.type.kind == "check":
            yield from self._named(parts[0])
            parts = parts[1:]
        named_last = ""
        for part in parts:
            is_bound = part.form in RELATIONS and part.parts[0].form == "valued" and not is_condition(part)
            if is_bound and part.parts[0].text == named_last:  # `L = 15 psf > 0 psf and ≤ 20 psf`
                yield from (f"{RELATIONS[part.form]}\u00a0", self._setter.inline(part.parts[1]))
            else:
                yield from self.sentence(part)
            named_last = part.parts[0].text if is_bound else named_last * (part.text == " and ")

    def _member(self, variable: Piece, value: Piece) -> list[Said]:
        """`level Roof`, `load case 1` or `i = 2`."""
        name, said = words(variable.text), self._setter.item(value)
        if not isinstance(said, str):
            return [self._setter.inline(variable), " = ", said]
        return [f"{name} ", said.removeprefix(f"{name.split()[-1]} ")]

    def _named(self, subject: Piece) -> list[Said]:
        """A symbol if it has one, and otherwise words."""
        node = subject.node
        if isinstance(node, tree.Variable) and node.type.kind != "number" and len(node.name) > 1:
            return [f"the {words(node.name)}"]
        if not isinstance(node, tree.Ref) or subject.form:
            return [self._setter.item(subject)]
        quantity = self._rules.quantities[node.name]
        if quantity.kind == "check":
            return [f"the check “{quantity.label}”", *self._for(node)]
        is_word = named(quantity.symbol).kind == "word" or quantity.type.kind != "number"
        if quantity.symbol != quantity.short_name or not is_word or quantity.symbol.isupper():
            return [self._setter.item(subject)]
        return [noun(quantity), *self._for(node)]

    def _for(self, node: tree.Ref) -> list[Said]:
        """Whom it is for, where neither the step nor its own label says so."""
        label, places = self._rules.quantities[node.name].label, (*self._setter.places(node), *node.arguments)
        cases = [[self._setter.item(each)] for each in map(piece, places) if f"the {each.text}" not in label]
        return [" (", *_joined(", ", cases), ")"] if cases else []

    def _predicated(self, subject: Piece, verb: str) -> list[Said]:
        said = self._named(subject)
        if isinstance(said[0], str) and is_plural(said[0]):
            verb = next(verb.replace(one, many) for one, many in (*_OF_MANY.items(), ("", "")) if one in verb)
        return [*said, verb]

    def _condition(self, whole: Piece, holds: bool) -> list[Said]:
        form, parts, node = whole.form, whole.parts, whole.node
        if form == "valued":
            return self._condition(parts[0], holds == (parts[1].text == "true"))
        if form == "not":
            return self._condition(parts[0], not holds)
        if form.startswith("not "):
            return self._condition(whole._replace(form=form.removeprefix("not ")), not holds)
        if form in ("and", "or"):
            joint = " and " if (form == "and") == holds else " or "
            return _joined(joint, (self._bracketed(part, holds, len(parts) > 1) for part in parts))
        if form in OPPOSITE and not is_condition(whole):
            return [self._setter.inline(whole if holds else whole._replace(form=OPPOSITE[form]))]
        if form in _TESTS:
            return self._test(whole, holds)
        if isinstance(node, tree.Aggregate):
            return self._quantified(node, holds)
        if isinstance(node, tree.Ref) and node.type.kind == "boolean":
            return [statement(self._rules.quantities[node.name].label, holds), *self._for(node)]
        if isinstance(node, tree.Ref):
            return [*self._named(whole), " passes" if holds else " fails"]
        if isinstance(node, tree.Variable):
            return [statement(words(node.name).capitalize(), holds)]
        return [*([] if holds else ["not "]), *self.sentence(whole)]

    def _bracketed(self, part: Piece, holds: bool, is_one_of_many: bool) -> list[Said]:
        while part.form == "not":
            part, holds = part.parts[0], not holds
        said = self._condition(part, holds)
        return ["(", *said, ")"] if is_one_of_many and part.form in ("and", "or") else said

    def _test(self, whole: Piece, holds: bool) -> list[Said]:
        subject, *others = whole.parts
        if facts := [side for side in whole.parts if side.form == "valued"]:  # which one it is says it all
            pairs = (fact.parts for fact in facts)
            return _joined(" and ", ([*self._predicated(a, " is "), self._setter.item(b)] for a, b in pairs))
        said = self._predicated(subject, _TESTS[whole.form][not holds])
        for other in others:
            if other.form == "tuple":
                said += _joined(" or ", ([self._setter.item(each)] for each in other.parts))
            elif isinstance(other.node, tree.Variable) and other.node.name in self._rules.indexes:
                said.append(f"this {words(other.node.name)}")
            else:
                said += ["among " * (whole.form == "in"), *self._named(other)]
        return said

    def _quantified(self, node: tree.Aggregate, holds: bool) -> list[Said]:
        body = [] if isinstance(node.body, tree.Literal) else [piece(node.body)]
        if node.function == "any":
            some = "there is at least one " if holds else "there is no "
            return [some, *self._each(node, *body)]
        if holds:
            return ["for every ", *self._each(node), ", ", *self._condition(piece(node.body), True)]
        return ["there is at least one ", *self._each(node, Piece("", form="not", parts=(piece(node.body),)))]

    def _each(self, node: tree.Aggregate, *further: Piece) -> list[Said]:
        """`level at or above that is a roof`: any one of what it runs over."""
        said = _joined(" and ", map(self._one, node.variables, node.sources))
        tests = [*([piece(node.condition)] if node.condition else []), *further]
        if not tests:
            return said
        first, *rest = self._condition(
            Piece("", form="and", parts=tuple(tests)) if tests[1:] else tests[0], True
        )
        if isinstance(first, str) and " or " not in rest and " and " not in rest and not node.variables[1:]:
            for subject in ("it", f"the {words(node.variables[0].name)}"):
                if f"{first} ".startswith(f"{subject} ") and not first.startswith("it is not so"):
                    return [*said, f" that{first.removeprefix(subject)}", *rest]
        return [*said, " where ", first, *rest]

    def _one(self, variable: tree.Variable, source: tree.Expr) -> list[Said]:
        symbol = self._setter.inline(piece(variable))
        if isinstance(source, tree.Members):
            called: list[Said] = [] if variable.name in self._rules.indexes else [" (", symbol, ")"]
            return [f"{self._kind(variable, source)} {source.relation}".rstrip().replace("_", " "), *called]
        if isinstance(source, tree.Call) and source.function == "steps":
            start, stop, step = (self._setter.inline(piece(each)) for each in source.arguments)
            by: list[Said] = [] if step.text == "1" else [" in steps of ", step]
            return [symbol, " from ", start, " to ", stop, *by]
        return [symbol, " among ", *self._named(piece(source))]

    def _kind(self, variable: tree.Variable, source: tree.Members) -> str:
        """A narrower list of a choice may be named for what narrows it alone, as `gravity_strength` is."""
        kind, last = words(source.index), words(variable.name).split()[-1]
        return f"{kind} {last}" if variable.name in self._rules.indexes and not kind.endswith(last) else kind

    def range(self, node: tree.Aggregate) -> tuple[list[Said], list[Said]]:
        """What stands beneath the sign of a sum or a maximum, and a remark if that does not say it all."""
        loops = list(map(self._beneath, node.variables, node.sources))
        beneath, is_whole = _joined(", ", (text for text, _ in loops)), all(whole for _, whole in loops)
        if node.condition and (test := piece(node.condition)).form in OPPOSITE and not is_condition(test):
            fuller = [*beneath, ", ", self._setter.inline(test)]
            if is_whole and length(fuller) <= _WIDEST_BENEATH:
                return fuller, []
        return beneath, [] if is_whole and not node.condition else ["over each ", *self._each(node)]

    def _beneath(self, variable: tree.Variable, source: tree.Expr) -> tuple[list[Said], bool]:
        symbol, is_index = self._setter.inline(piece(variable)), variable.name in self._rules.indexes
        if isinstance(source, tree.Members):
            many = f"{plural(self._kind(variable, source))} {words(source.relation)}".rstrip()
            return [many] if is_index else [symbol, f": {many}"], True
        if isinstance(source, tree.Call) and source.function == "steps":
            start, stop, step = (self._setter.inline(piece(each)) for each in source.arguments)
            if step.text == "1" and start.width + stop.width < _WIDEST_BENEATH:
                return [row(symbol, EQUALS, start), " to ", stop], True
        if isinstance(source, tree.Ref) and source.name.endswith("s"):
            many = words(self._rules.quantities[source.name].short_name)
            return [many] if is_index else [symbol, f": {many}"], True
        return [symbol], False

    def search(self, node: tree.Aggregate | tree.Root | tree.Selection) -> list[Said]:
        """What has no sign of its own in mathematics."""

        def said(part: tree.Expr) -> Math:
            return self._setter.inline(piece(part))

        if isinstance(node, tree.Root):
            ends: list[Said] = [said(node.variable), " from ", said(node.low), " to ", said(node.high)]
            return ["the ", *ends, " at which ", row(said(node.left), EQUALS, said(node.right))]
        if isinstance(node, tree.Selection):
            order = _joined(", and after that the least ", ([said(each)] for each in node.order))
            among = [", of those where ", *self._condition(piece(node.among), True)] if node.among else []
            return ["the ", said(node.target), " that passes with the least ", *order, *among]
        each, first = self._each(node), node.variables[0]
        is_itself = isinstance(node.body, tree.Variable) and node.body.name == first.name
        match node.function:
            case "first":
                return ["the first ", *each] if is_itself else [said(node.body), " of the first ", *each]
            case "where_max" | "where_min":
                best = "largest" if node.function == "where_max" else "smallest"
                return ["the ", *each, "," * bool(node.condition), f" with the {best} ", said(node.body)]
        return [said(node.body), " for each ", *each]
