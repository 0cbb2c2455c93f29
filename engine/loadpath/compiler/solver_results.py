"""A result that is read from an analysis, checked against the signature of the solver behind it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from loadpath.compiler.expressions import Call, Expr, Literal, Ref, constant
from loadpath.compiler.model import Quantity
from loadpath.compiler.namespace import Namespace
from loadpath.compiler.references import reference
from loadpath.compiler.report import AlreadyReported, Mistake, Report
from loadpath.compiler.signatures import Signatures
from loadpath.compiler.solver_calls import field_type, index_lines
from loadpath.compiler.types import ANALYSIS, NUMBER, TEXT, Type
from loadpath.errors import suggest
from loadpath.language.directives import SuppliedByLine
from loadpath.language.forms import ArithmeticForm, Form, NameForm, SolverForm, Word, bare_word
from loadpath.language.lines import CaseLine
from loadpath.solvers.signatures import SIGNATURES, Field


class SolverCall(NamedTuple):
    """The solver behind an analysis, and the rules' index that fills each of the solver's."""

    solver: str
    indexes: Mapping[str, str]


def named_result(space: Namespace, form: NameForm) -> Call | None:
    """`analysis.sway[top]`, if `form` is one. Subscripts that the result does not take are the analysis's."""
    head, _, name = form.word.text.rpartition(".")
    if not head or space.names.declares(form.word.text):
        return None
    held = space.bound.get(head) or _quantity(space.names, head, space.scope)
    if held is None or held.type != ANALYSIS:
        return None
    origin = _origin(space.names, held) if isinstance(held, Quantity) else None
    if origin is None:
        fix = "read it from a rule whose cases all call one solver, on the same indexes"
        raise Mistake(form.at, f"the solver behind {head} is not known here", fix)
    result = _result(origin.solver, Word(name, form.at + len(head) + 1))
    kinds = {index: _index_type(space.names, origin, index) for index in result.per}
    filled: dict[str, Expr] = {}
    others = [subscript for subscript in form.subscripts if not _fill(space, subscript, kinds, filled)]
    analysis = reference(space, NameForm(form.at, Word(head, form.at), tuple(others), form.arguments))
    places = [filled.get(index) or _implied(space, form, index, kinds[index]) for index in result.per]
    return Call(field_type(result), "read", (analysis, Literal(TEXT, name, f'"{name}"'), *places))


def positional_result(space: Namespace, call: Call, forms: Sequence[Form]) -> Call:
    """`read(analysis, "sway", 1)`. Where its solver is not known, any solver's result will do."""
    analysis, name, *places = call.arguments
    if not isinstance(name, Literal):
        return call
    origin = (
        _origin(space.names, space.names.quantities[analysis.name]) if isinstance(analysis, Ref) else None
    )
    giving = [solver for solver, signature in SIGNATURES.items() if name.value in signature.results]
    if origin is None and giving[1:]:
        return call
    result = _result(origin.solver if origin else (*giving, *SIGNATURES)[0], Word(name.value, forms[1].at))
    if len(places) != len(result.per):
        fix = f"give the number of its {' and its '.join(result.per)}" if result.per else "remove them"
        raise Mistake(
            forms[1].at, f"{name.value} takes {len(result.per)} position(s), not {len(places)}", fix
        )
    return Call(field_type(result), "read", call.arguments)


def with_own_unit(form: ArithmeticForm, left: Expr, right: Expr) -> Expr | None:
    """In `read(...) * 1 ft`, the factor only names the unit that the result has."""
    for side, result, unit in ((form.left, left, right), (form.right, right, left)):
        is_read = form.sign == "*" and isinstance(side, NameForm) and side.word.text == "read"
        if (
            is_read
            and isinstance(result, Call)
            and constant(unit) == 1
            and unit.type.dimension == result.type.dimension
        ):
            return result
    return None


def check_supplied_indexes(names: Signatures, report: Report) -> None:
    for block in (entity.block for entity in names.overlay.entities):
        if line := block.first(SuppliedByLine):
            with report.catching(block):
                analysis = names.find(line.analysis, block.name)
                origin = _origin(names, analysis) if analysis.type == ANALYSIS else None
                if origin is None or analysis.indexes or analysis.parameters:
                    fix = "name a rule that calls a solver, and has no index or parameter"
                    raise Mistake(line.analysis.at, f"{analysis.name} cannot supply members", fix)
                if block.name not in (supplied := SIGNATURES[origin.solver].supplied_indexes):
                    fix = f"it supplies {', '.join(supplied) or 'no index'}"
                    raise Mistake(
                        line.analysis.at, f"the solver {origin.solver} supplies no {block.name}", fix
                    )


def _quantity(names: Signatures, written: str, scope: str) -> Quantity | None:
    """The quantity that a name ends in, even through a member, as `west.analysis` does."""
    head, _, last = written.rpartition(".")
    through = _quantity(names, head, scope) if head else None
    owner = through.type.domain if through and through.type.kind == "member" else head or scope
    return names.quantities.get(f"{owner}.{last}")


def _origin(names: Signatures, analysis: Quantity, seen: tuple[str, ...] = ()) -> SolverCall | None:
    """Found from the cases as they are written, since rules compile in any order."""
    origins: list[SolverCall | None] = []
    for form in (case.value for case in names.overlay.quantities[analysis.name].block.every(CaseLine)):
        if isinstance(form, SolverForm):
            if form.name.text not in SIGNATURES:
                raise AlreadyReported
            lines = index_lines(form, SIGNATURES[form.name.text], names)
            words = {index: bare_word(line.value) for index, line in lines.items()}
            indexes = {
                index: word.text for index, word in words.items() if word and word.text in names.indexes
            }
            if len(indexes) < len(lines):
                raise AlreadyReported
            origins.append(SolverCall(form.name.text, indexes))
        else:
            used = _quantity(names, form.word.text, analysis.scope) if isinstance(form, NameForm) else None
            origins.append(
                _origin(names, used, (*seen, used.name)) if used and used.name not in seen else None
            )
    return origins[0] if origins and all(origin == origins[0] for origin in origins) else None


def _result(solver: str, name: Word) -> Field:
    results = SIGNATURES[solver].results
    if name.text not in results:
        fix = suggest(name.text, results, f"its results are {', '.join(results)}")
        raise Mistake(name.at, f"the solver {solver} gives no result '{name.text}'", fix)
    return results[name.text]


def _index_type(names: Signatures, origin: SolverCall, index: str) -> Type:
    """Members where the rules have some for this index of the solver's, and otherwise numbers."""
    if choices := SIGNATURES[origin.solver].choices.get(index):
        return Type("choice", choices=choices, domain=index)
    if index in origin.indexes:
        return names.indexes[origin.indexes[index]].type
    return (
        names.indexes[index].type if index in names.indexes and names.indexes[index].supplied_by else NUMBER
    )


def _fill(space: Namespace, form: Form, kinds: Mapping[str, Type], filled: dict[str, Expr]) -> bool:
    """Put a subscript in the first free index that takes its kind."""
    free, word = {index: kind for index, kind in kinds.items() if index not in filled}, bare_word(form)
    for index, kind in free.items():
        if word and word.text in kind.choices and word.text not in space.bound:
            filled[index] = Literal(kind, word.text, word.text)
            return True
    try:
        with space.nested({}):
            node = space.resolve(form)
    except Mistake:  # it may be a choice of the analysis's own; if not, that reports it
        return False
    for index, kind in free.items():
        is_numbered = kind.kind == "member" and space.names.indexes[kind.domain].supplied_by
        if kind.accepts(node.type) or (is_numbered and NUMBER.accepts(node.type)):
            filled[index] = node
            return True
    return False


def _implied(space: Namespace, form: NameForm, index: str, kind: Type) -> Expr:
    name, own = form.word.text, kind.domain or index
    variable = space.bound.get(own)
    if variable is None or not kind.accepts(variable.type):
        fix = f"add 'per {own}', or combine the values, as in max({name} for {own})"
        fix = fix if own in space.names.indexes else f"write {name}[{(*kind.choices, 1)[0]}]"
        raise Mistake(form.at, f"{name} has a value for each {own}, and none is chosen here", fix)
    return variable
