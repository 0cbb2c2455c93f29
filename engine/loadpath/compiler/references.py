"""A name in a formula, resolved to a quantity with each of its indexes and parameters filled."""

from loadpath.compiler import generics
from loadpath.compiler.expressions import Expr, Literal, Ref
from loadpath.compiler.model import Quantity
from loadpath.compiler.namespace import Namespace
from loadpath.compiler.notation import written
from loadpath.compiler.report import AlreadyReported, Mistake
from loadpath.compiler.types import NUMBER, TEXT, Type
from loadpath.compiler.typing_rules import require
from loadpath.language.forms import Form, NameForm, Word, bare_word, named


def reference(space: Namespace, form: Form, for_any: bool = False) -> Ref:
    """With `for_any`, an index that nothing chooses is left open, and stands for any member."""
    if not isinstance(form, NameForm):
        raise Mistake(form.at, "this must be a quantity's name", "give the formula a rule of its own")
    name = form.word
    quantity, owner = _follow(space, name)
    filled = {quantity.indexes[0]: owner} if owner else {}
    shown = []
    for subscript in form.subscripts:
        index, filled[index] = _subscript(space, subscript, quantity, filled)
        shown.append(quantity.indexes.index(index))
    filled = {
        n: Literal(TEXT, "", '""') for n in quantity.indexes if for_any and n not in space.bound
    } | filled
    indexes = tuple(filled.get(index) or _implied(space, index, quantity, name) for index in quantity.indexes)
    if len(form.arguments) != len(quantity.parameters):
        wanted = ", ".join(parameter for parameter, _ in quantity.parameters)
        fix = f"write {name.text}({wanted})" if wanted else "put * before the bracket to multiply"
        message = f"{name.text} takes {len(quantity.parameters)} value(s), not {len(form.arguments)}"
        raise Mistake(name.at, message, fix)
    if quantity.parameters and generics.is_generic(quantity):
        return _instance(space, form, quantity, indexes, tuple(sorted(shown)))
    pairs = zip(form.arguments, quantity.parameters, strict=True)
    values = tuple(space.typed(value, kind, parameter) for value, (parameter, kind) in pairs)
    text = generics.written_name(quantity, space.scope) if name.text in space.given else name.text
    return Ref(quantity.type, quantity.name, text, indexes, values, tuple(sorted(shown)))


def _instance(
    space: Namespace, call: NameForm, function: Quantity, indexes: tuple[Expr, ...], shown: tuple[int, ...]
) -> Ref:
    """A call of a generic function. The first argument that has a unit settles it for them all."""
    given: dict[str, Quantity] = {}
    values: list[Expr] = []
    found: list[tuple[Expr, Type, int, str]] = []
    own = {n for n, member in zip(function.indexes, indexes, strict=True) if member is space.bound.get(n)}
    for form, (parameter, kind) in zip(call.arguments, function.parameters, strict=True):
        if kind.kind == "quantity" and kind.element:
            whole = given[parameter] = _whole_quantity(space, form, kind.domain, own)
            found.append((Ref(whole.type, whole.name, whole.name), kind.element, form.at, parameter))
        else:
            with space.nested({}):
                values.append(space.resolve(form, kind))
            found.append((values[-1], kind, form.at, parameter))
    units = (node.type.element or node.type for node, kind, *_ in found if generics.is_open(kind))
    unit = next((Type("number", each.unit) for each in units if each.unit), NUMBER)
    for node, kind, at, parameter in found:
        require(node, generics.closed(kind, unit), at, parameter)
    instance = space.names.instances.of(function, unit, given, call.at)
    named_here = ", ".join(generics.written_name(whole, space.scope) for whole in given.values())
    text = f"{call.word.text}({named_here})" if given else call.word.text
    return Ref(instance.type, instance.name, text, indexes, tuple(values), shown)


def _whole_quantity(space: Namespace, form: Form, per: str, shared: set[str]) -> Quantity:
    """Besides `per`, it may have only indexes that mean the same member in the function as they do here."""
    word = bare_word(form)
    quantity, owner = _follow(space, word) if word and word.text not in space.bound else (None, None)
    if quantity is None or owner or quantity.parameters or per not in quantity.indexes:
        raise Mistake(form.at, f"this must be a quantity that is held per {per}", "write its name alone")
    if loose := [index for index in quantity.indexes if index != per and index not in shared]:
        message = f"{quantity.name} has a value for each {loose[0]}, and the function is not given this one"
        raise Mistake(form.at, message, f"give the function 'per {loose[0]}', and leave that index implied")
    return quantity


def _follow(space: Namespace, name: Word) -> tuple[Quantity, Expr | None]:
    """The quantity that a name means, and the member that a name such as `top.height` goes through."""
    names, scope = space.names, space.scope
    if name.text in space.given:
        return space.given[name.text], None
    head, _, last = name.text.rpartition(".")
    through = space.bound.get(head) or names.quantities.get(f"{scope}.{head}")
    if head and not through and names.declares(f"{scope}.{head}"):
        raise AlreadyReported
    if (through and through.type.kind == "member") or "." in head:
        owner = space.resolve(named(head, name.at))
        if owner.type.kind == "member":
            return names.find(Word(f"{owner.type.domain}.{last}", name.at), scope), owner
    return names.find(name, scope), None


def _subscript(space: Namespace, form: Form, quantity: Quantity, filled: dict[str, Expr]) -> tuple[str, Expr]:
    """A written index is matched by its kind, so the order does not matter."""
    free = [space.names.indexes[index] for index in quantity.indexes if index not in filled]
    word = bare_word(form)
    for index in free:
        if word and word.text in index.members and word.text not in space.bound:
            return index.name, Literal(index.type, word.text, word.text)
    node = space.resolve(form, free[0].type if len(free) == 1 else None)
    for index in free:
        if index.type.accepts(node.type):
            return index.name, node
    if node.type.kind == "member" and node.type.domain in filled:
        fix = f"write {written(node)}.{quantity.short_name}"
        raise Mistake(form.at, f"its {node.type.domain} is chosen twice", fix)
    has = f"its indexes are {', '.join(quantity.indexes)}" if quantity.indexes else "remove the brackets"
    raise Mistake(form.at, f"{quantity.name} has no index that is {node.type}", has)


def _implied(space: Namespace, index: str, quantity: Quantity, name: Word) -> Expr:
    variable = space.bound.get(index)
    if variable is None or not space.names.indexes[index].type.accepts(variable.type):
        fix = f"add 'per {index}', or combine the values, as in max({name.text} for {index})"
        raise Mistake(name.at, f"{quantity.name} has a value for each {index}, and none is chosen here", fix)
    return variable
