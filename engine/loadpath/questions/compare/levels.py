"""Loads that two editions hold at different levels, brought to the one that the rule files name."""

from collections.abc import Iterable

from loadpath.compiler.expressions import Operation, Ref, Variable, structure
from loadpath.compiler.model import FIRST_SLOT, Line, Quantity, Rules
from loadpath.compiler.outline import Basis
from loadpath.evaluator.evaluation import Evaluation
from loadpath.questions.compare.differences import same


def unlike_levels(before: Evaluation, after: Evaluation) -> dict[str, Basis]:
    """The quantities whose values on the two sides cannot be set beside each other as they are."""

    def differs(name: str) -> bool:
        if name not in before.rules.quantities or name not in after.rules.quantities:
            return False
        return has_two_editions(before.rules, after.rules, name) and not same(
            before[name][()], after[name][()]
        )

    bases = before.rules.bases | after.rules.bases
    factors = set(filter(differs, {basis.factor for basis in bases.values()}))
    return {
        name: basis
        for name, basis in bases.items()
        if basis.factor in factors and name in before.rules.quantities and name in after.rules.quantities
    }


def has_two_editions(old: Rules, new: Rules, name: str) -> bool:
    """Whether the standard that defines a quantity is in force in a different edition on each side."""
    standard = new.quantities[name].standard
    return len({code.edition for code in (*old.codes, *new.codes) if code.standard == standard}) > 1


def at_one_level(
    sides: Iterable[Evaluation], bases: dict[str, Basis]
) -> tuple[list[Evaluation], dict[str, str]]:
    """The sides, with a rule for each product that they lack; and the name to compare for each quantity."""
    sides, names = list(sides), {}
    added: list[dict[str, Quantity]] = [{} for _ in sides]
    for name, basis in bases.items():
        if basis.stand_in:
            names[name] = basis.stand_in
            continue
        products = [_product(side.rules, name, basis) for side in sides]
        written = (_written_as(p, name, side.rules) for p, side in zip(products, sides, strict=True))
        names[name] = min(set.intersection(*written), default=products[0].name)
        for own, product in zip(added, products, strict=True) if names[name] == products[0].name else ():
            own[product.name] = product
    return [_extended(side, own) if own else side for side, own in zip(sides, added, strict=True)], names


def _product(rules: Rules, name: str, basis: Basis) -> Quantity:
    load, factor = rules.quantities[name], rules.quantities[basis.factor]
    key = tuple(Variable(rules.indexes[n].type, n, slot) for slot, n in enumerate(load.indexes, FIRST_SLOT))
    operands = Ref(factor.type, factor.name, factor.name), Ref(load.type, name, name, key)
    line = Line("case", Operation(load.type, "*", operands), None, "", factor.citation, load.source)
    label = f"{load.label}, {basis.label}"
    return load.replaced(name=f"{factor.name} × {name}", kind="rule", label=label, lines=(line,))


def _written_as(product: Quantity, load: str, rules: Rules) -> set[str]:
    """The rules that are already that product."""

    def formulas(quantity: Quantity) -> list[object]:
        return [structure((line.formula, line.condition)) for line in quantity.lines if line.role != "warn"]

    return {
        name for name in rules.users.get(load, ()) if formulas(rules.quantities[name]) == formulas(product)
    }


def _extended(side: Evaluation, products: dict[str, Quantity]) -> Evaluation:
    uses = {name: tuple(name.split(" × ")) for name in products}
    quantities = side.rules.quantities.replacing(products)
    rules = side.rules.replaced(quantities=quantities, uses=side.rules.uses | uses)
    return Evaluation(side.description.replaced(rules=rules))
