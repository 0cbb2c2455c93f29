"""One step of the trace, worked on a sheet: formula, numbers, result, reasons and clause."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from loadpath.compiler import expressions as tree
from loadpath.compiler.clauses import clauses
from loadpath.compiler.model import Citation
from loadpath.compiler.notation import Piece, phrase, piece
from loadpath.derivation.notices import own_warnings
from loadpath.derivation.numbers import Number
from loadpath.derivation.working import Row, overruled_rows, reason_piece, result_item, telling_lines
from loadpath.document.math import EQUALS, ROOM, Math, separated, word
from loadpath.document.model import Inline, Span, StepLine, Text, length
from loadpath.document.symbols import measure, symbol_of
from loadpath.evaluator.outcomes import Unknown, Verdict
from loadpath.evaluator.record import Evaluated
from loadpath.evaluator.trace import Step, winning_term
from loadpath.sheet.context import Context
from loadpath.sheet.prose import is_condition
from loadpath.sheet.relevance import beneath, is_analysis, worked_parts
from loadpath.sheet.steps import (
    GAP,
    because_of,
    called,
    defining,
    references,
    result_of,
    stated_line,
    strong,
    verdict_text,
)
from loadpath.sheet.typesetting import Typesetter, number_of

_ASIDE_SCALE, _ASIDE_ROOM = 0.86, 44.0
_MOST_RIVALS = 4


class StepCall(NamedTuple):
    """A step, and the symbols that its caller gave for its parameters."""

    step: Step
    arguments: Mapping[str, Math] = {}


class _Head(NamedTuple):
    """How a step is to be written, and what it hands to a function or table that is worked in its place."""

    symbol: Math
    again: bool
    is_usual: bool
    sides: Sequence[Math] = ()
    facts: Sequence[Piece] = ()
    citations: Sequence[Citation] = ()
    ranges: Sequence[Text] = ()


def lines_of(
    context: Context, chain: Sequence[StepCall], again: bool = False, is_usual: bool = False
) -> list[StepLine]:
    """Each of `chain` only passes on the value of the next. A formula is not printed `again`.

    The `is_usual` case of a rule needs no bookkeeping, such as that there is a level below, to explain it.
    """
    step = chain[0].step
    lines = list(_Lines(context, chain, _Head(called(context, step), again, is_usual)).all())
    for warning in (warning for call in chain for warning in own_warnings(call.step)):
        text = (Span("warning", "caution"), " ", warning.text)
        lines.append(StepLine((), text, context.clause(warning.citation), aside=True))
    return lines


def call_of(context: Context, caller: StepCall, callee: Step) -> StepCall:
    """A parameter takes the symbol of its argument, where that is a single quantity."""
    read = (worked for part in worked_parts(caller.step) for worked in beneath(part))
    site = next((w for w in read if w.address == callee.address), None) if callee.address.arguments else None
    symbols = {}
    given = site.parts[len(callee.address.key) :] if site else ()
    for (name, _), argument in zip(callee.quantity.parameters, given, strict=False):
        if (address := argument.address) and not address.arguments:
            symbols[name] = Math("link", parts=(symbol_of(context.quantity(address)),), target=address)
        elif isinstance(argument.node, tree.Variable) and argument.node.name in caller.arguments:
            symbols[name] = caller.arguments[argument.node.name]
    texts = Counter(context.quantity(s.target).symbol for s in symbols.values() if s.target)
    return StepCall(  # two arguments that share a symbol keep their parameters' names
        callee,
        {n: s for n, s in symbols.items() if not s.target or texts[context.quantity(s.target).symbol] == 1},
    )


class _Lines:
    def __init__(self, context: Context, chain: Sequence[StepCall], head: _Head) -> None:
        self._context, self._chain, self._head = context, chain, head
        self._step = step = chain[0].step
        addresses = dict(pair for part in worked_parts(step)[::-1] for pair in references(part))
        self._setter = Typesetter(
            context.rules, step.quantity, addresses, chain[0].arguments, context.spellings
        )
        self._said: set[str] = set()

    def all(self) -> Iterator[StepLine]:
        context, step = self._context, self._step
        if step.entry:
            given = (Span("given", "caution"), Span(" in place of its rule", "quiet"))
            said = given if step.kind == "given" else (Span("input", "quiet"),)
            yield stated_line(context, step, *said, clause=context.margin(step.quantity.citation)[0])
            return
        if is_analysis(step):
            clause = context.margin(step.citation)[0]
            if step.quantity.type.kind == "number":
                yield stated_line(context, step, Span("from the analysis", "quiet"), clause=clause)
            else:
                yield StepLine((), (Span("by analysis", "quiet"),), clause)
            return
        worked = (line.formula for line in telling_lines(step))
        pairs = list(zip(context.rows(step), worked, strict=True))
        passed_over = [each for each, formula in pairs if each.role == "case" and not formula]
        limits = [each for each, formula in pairs if formula and _is_idle_limit(each, step)]
        pairs = [pair for pair in pairs if not any(pair[0] is other for other in (*passed_over, *limits))]
        competing = sum(each.role != "requirement" for each, formula in pairs if formula) > 1
        is_terse = self._head.again or context.abridged
        for each, formula in pairs:
            if formula is None:
                yield from () if is_terse else [self._skipped(each)]
            elif each.role == "case":
                yield from self._applied(each, formula, passed_over, limits, competing)
                yield from self._overruled(each) if not is_terse or _is_exception(each) else ()
            else:
                yield from self._applied(each, formula, (), (), competing)
        if any(each.status == "governs" and each.role.startswith("at ") for each, _ in pairs):
            yield defining(self._head.symbol, [strong(result_of(context, step))], (), "")

    def _applied(
        self,
        each: Row[Piece],
        formula: Evaluated,
        passed_over: Sequence[Row[Piece]],
        limits: Sequence[Row[Piece]],
        competing: bool,
    ) -> Iterator[StepLine]:
        context, head, is_case = self._context, self._head, each.role == "case"
        facts = [
            *(head.facts if is_case else ()),
            *(f for r in (each, *passed_over) for f in r.because.parts),
        ]
        if context.abridged:
            facts = [fact for fact in facts if not _is_denial(fact) or _is_constant(formula.node)]
        if (head.is_usual or context.abridged) and not _is_constant(formula.node):
            facts = [fact for fact in facts if not self._is_bookkeeping(fact)]
        citations = (each.citation, *(head.citations if is_case else ()))
        if is_case and self._chain[1:]:
            inner = self._chain[1]
            is_plain = len(inner.arguments) == len(inner.step.quantity.parameters)
            sides = [*head.sides, *(() if is_plain else [self._setter.formula(each.formula)])]
            handed = head._replace(sides=sides, facts=[*filter(self._is_news, facts)], citations=citations)
            handed = handed._replace(ranges=[*head.ranges, *self._setter.ranges()])
            yield from _Lines(context, self._chain[1:], handed).all()
            return
        clause, basis = context.margin(*citations)
        if _is_judgement(each, formula):
            facts += (
                () if isinstance(formula.node, tree.Literal) else reason_piece(formula, context.display).parts
            )
        if each.role == "requirement":
            line = self._requirement(each, formula, clause)
        else:
            line = self._formula(each, formula, clause)
        if competing and each.status == "governs":
            line = line._replace(text=(*line.text, GAP, Span("governs", "governs")))
        sums = list(self._set_aside())
        own = [clause for citation in citations for clause in citation.clauses]
        others = [
            r.citation for r in passed_over if r.citation.document and not {*r.citation.clauses} & {*own}
        ]
        ruled_out = "" if context.abridged else context.clause(*others)
        since = because_of(self._setter, [fact for fact in facts if self._is_news(fact)], ruled_out)
        said = [*each.remarks, *(phrase(f"{limit.role} ", limit.substituted) for limit in limits)]
        said += [phrase(basis)] if basis else []
        ranges = [*(head.ranges if is_case else ()), *self._setter.ranges()]
        asides = [*ranges, since, *(tuple(self._setter.sentence(one)) for one in said)]
        yield from _with_asides(line, asides, sums)

    def _is_bookkeeping(self, fact: Piece) -> bool:
        subject = fact.parts[0].node
        is_guard = fact.form == "!=" and fact.parts[1].text.partition(" ")[0] == "0"
        is_guard |= isinstance(subject, tree.Aggregate) or fact.text.endswith(" is given")
        if self._context.abridged and (is_guard or fact.text in self._context.said):
            return True
        if fact.form != "valued" or not isinstance(subject, tree.Ref) or self._context.in_full:
            return False
        quantity = self._context.rules.quantities[subject.name]
        return quantity.kind == "rule" and not any(line.citation.document for line in quantity.lines)

    def _is_news(self, fact: Piece) -> bool:
        """A fact is said once, and not at all if it only names the case that the step is for."""
        subject = fact.parts[0].node
        is_case = isinstance(subject, tree.Variable) and subject.name in self._step.quantity.indexes
        named = fact.parts[0].parts[0].node if fact.parts[0].form == "valued" else None
        is_own = isinstance(named, tree.Variable) and named.name in self._step.quantity.indexes
        is_own = is_own and named is not None and named.type.kind == "choice"
        is_new = fact.text not in self._said and not is_own and not (is_case and fact.form == "phrase")
        self._said.add(fact.text)
        if is_new and (fact.form == "phrase" or is_condition(fact)):
            self._context.said.add(fact.text)
        return is_new

    def _formula(self, each: Row[Piece], formula: Evaluated, clause: str) -> StepLine:
        step, head = self._step, self._head
        after: list[Inline] = []
        sides = [*head.sides] if each.role == "case" else []
        if each.formula.form == "phrase":  # a table or a solver, of which only the keys can be written
            lead = "from the table, at " if isinstance(formula.node, tree.Lookup) else "by the "
            after = [" \u2002", Span(lead, "quiet"), *self._setter.sentence(each.formula)]
        elif not _is_judgement(each, formula):
            terms, best = each.substituted.parts, winning_term(formula)
            if (
                self._context.abridged
                and best is not None
                and len(formula.terms) == len(terms) > _MOST_RIVALS
            ):
                each = each._replace(substituted=terms[best])  # the remark says which one it is
            sides += self._sides(each, formula)
        if step.kind == "default":
            after += [GAP, Span("default", "quiet")]
        item = result_item(formula, step, self._context.display)
        result = (
            measure(item) if isinstance(item, Number) else word(self._context.worded(item, step.quantity))
        )
        is_bare = not isinstance(item, Number) and (not sides or isinstance(formula.node, tree.Ref))
        if is_bare and each.role == "case" and _has_no_symbol(step):  # its label is all that names it
            return StepLine((), (strong(result), *after), clause)
        if each.role != "case":
            return StepLine((Span(each.role, "quiet"),), (separated(EQUALS, [*sides, result]),), clause)
        return defining(
            head.symbol, [*sides, strong(result) if each.status == "governs" else result], after, clause
        )

    def _sides(self, each: Row[Piece], formula: Evaluated) -> list[Math]:
        """The formula and its numbers, as far as they say more than the result."""
        unit = self._step.quantity.type.shown_unit.text
        results = (each.result, each.result.removesuffix(f" {unit}"), f"({each.result})")
        if _is_constant(formula.node):
            is_converted = each.formula.text.partition(" ")[2] not in ("", each.result.partition(" ")[2])
            return [self._setter.formula(each.formula)] if is_converted and formula.value else []
        has_numbers = each.substituted.text not in (*results, each.formula.text)
        sides = (
            [] if (self._head.again and has_numbers) or self._is_namesake(formula.node) else [each.formula]
        )
        return [self._setter.formula(side) for side in sides + [each.substituted] * has_numbers]

    def _is_namesake(self, node: tree.Expr) -> bool:
        """Whether it would read `d = d`."""
        if not isinstance(node, tree.Ref) or node.arguments or self._setter.places(node):
            return False
        own, other = self._step.quantity, self._context.rules.quantities[node.name]
        return (own.symbol, own.scope) == (other.symbol, other.scope)

    def _requirement(self, each: Row[Piece], formula: Evaluated, clause: str) -> StepLine:
        verdict = formula.value if isinstance(formula.value, Verdict | Unknown) else Verdict(formula.value)
        if _is_judgement(each, formula):
            return StepLine((), verdict_text(verdict), clause)
        sides = (self._setter.formula(each.formula), ":\u2002", self._setter.formula(each.substituted))
        return StepLine((), (*sides, GAP, *verdict_text(verdict)), clause)

    def _skipped(self, each: Row[Piece]) -> StepLine:
        is_bound = each.role != "requirement"
        is_numeric = is_bound or each.formula.form in ("<", "<=", ">", ">=")
        what = self._setter.sentence(each.formula) if is_numeric else ("a further requirement",)
        text = (*what, " does not apply, ", *because_of(self._setter, each.because.parts))
        return StepLine((each.role,) * is_bound, text, self._context.margin(each.citation)[0], aside=True)

    def _overruled(self, taken: Row[Piece]) -> Iterator[StepLine]:
        """A later case that also holds, where it has a clause of its own to cite."""
        for each in overruled_rows(self._step, self._context.display):
            if each.citation != taken.citation:
                said = phrase("overrules a later case, ", each.formula, ", for which ", each.because)
                clause = self._context.margin(each.citation)[0]
                yield StepLine((), tuple(self._setter.sentence(said)), clause, aside=True)

    def _set_aside(self) -> Iterator[StepLine]:
        """Each long sum, term by term, unless the section has had it."""
        while self._setter.set_aside:
            terms = self._setter.set_aside.pop(0)
            assert terms.node
            if terms.text in self._context.said:
                continue
            self._context.said.add(terms.text)
            sides = [*map(self._setter.formula, (piece(terms.node), terms)), measure(number_of(terms))]
            yield StepLine((Span("where", "quiet"),), (separated(EQUALS, sides),))


def _has_no_symbol(step: Step) -> bool:
    name = step.quantity.short_name
    return step.quantity.symbol == name and not name.isupper() and not step.address.arguments


def _is_denial(fact: Piece) -> bool:
    """That an option was not taken, or an input not stated."""
    return fact.text.endswith((" is not given", " does not apply")) or (
        fact.form == "valued" and fact.parts[1].text == "false"
    )


def _is_constant(node: tree.Expr) -> bool:
    if isinstance(node, tree.Rescale):
        return _is_constant(node.operand)
    is_negative = isinstance(node, tree.Operation) and node.operator == "minus"
    return isinstance(
        node.operands[0] if isinstance(node, tree.Operation) and is_negative else node, tree.Literal
    )


def _is_idle_limit(each: Row[Piece], step: Step) -> bool:
    """A fixed limit, in the result's own clause, that did not govern: a remark is enough."""
    is_fixed = each.role.startswith("at ") and each.formula.form == "number" and not each.because.parts
    return is_fixed and each.status == "applied" and each.citation == step.citation


def _is_judgement(each: Row[Piece], formula: Evaluated) -> bool:
    """A yes or no, which the facts that settled it explain better than its formula would."""
    if each.role == "requirement":
        return not isinstance(formula.value, Verdict) or formula.value.ratio is None
    return type(formula.value) is bool and not isinstance(formula.node, tree.Lookup)


def _with_asides(line: StepLine, asides: list[Text], sums: list[StepLine]) -> Iterator[StepLine]:
    """Short remarks follow on the last line of the formula, where there is room."""
    text = [item for aside in asides if aside for item in ("; ", *aside)][1:]
    used = length(line.text)
    if text and (used + 1 + _ASIDE_SCALE * length(text) <= ROOM + 3 or not isinstance(line.text[0], Math)):
        yield from (line._replace(remark=text), *sums)
    else:
        packed: list[Text] = []
        for aside in filter(None, asides):
            if packed and length([*packed[-1], *aside]) <= _ASIDE_ROOM:
                aside = [*packed.pop(), "; ", *aside]
            packed.append(aside)
        yield from (line, *sums, *(StepLine((), aside, aside=True) for aside in packed))


def _is_exception(row: Row[Piece]) -> bool:
    """Even a short sheet says what an exception overrules."""
    return any(cited.qualifier for cited in clauses("; ".join(row.citation.clauses)))
