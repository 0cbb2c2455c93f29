"""The blocks that say how results are shown and tested: chapters, plots, headlines and examples."""

from collections.abc import Iterable
from typing import assert_never

from loadpath.compiler.definitions import AnyBlock, Definition
from loadpath.compiler.expressions import Aggregate, Expr, Operation
from loadpath.compiler.loops import bind_loops
from loadpath.compiler.model import NO_CITATION, Line, Quantity
from loadpath.compiler.outline import Basis, Chapter, Example, Item, Mark, Plot
from loadpath.compiler.report import Mistake
from loadpath.compiler.resolving import Resolver
from loadpath.compiler.signatures import Signatures
from loadpath.compiler.types import TUPLE, Type, list_of
from loadpath.compiler.typing_rules import number
from loadpath.errors import suggest
from loadpath.language.blocks import ChapterBlock, CompareBlock, ExampleBlock, PlotBlock
from loadpath.language.directives import (
    CoversLine,
    DrawLine,
    MarkLine,
    OmitsLine,
    OrderLine,
    PageLine,
    PlotAxisLine,
    SectionLine,
    ShowLine,
    TabulateLine,
    ToScaleLine,
)
from loadpath.language.forms import Word
from loadpath.language.lines import NoteLine, OnlyIfLine
from loadpath.units.dimension import PLAIN

# The axis, 0 for x and 1 for y, of each coordinate that a mark takes. A bar's label stands for its y.
_COORDINATES = (
    dict.fromkeys(("line", "area", "points"), (0, 1))
    | dict.fromkeys(("segments", "arrows", "boxes", "dimensions"), (0, 1, 0, 1))
    | {"circles": (0, 1, 0), "bars": (0,), "regions": (0, 1) * 4}
)


def quantity_names(listed: Iterable[Word], scope: str, names: Signatures) -> tuple[str, ...]:
    """A name that a later edition withdrew is left out."""
    withdrawn = names.overlay.withdrawn
    kept = (name for name in listed if not {name.text, f"{scope}.{name.text}"} & withdrawn.keys())
    return tuple(names.full_name(name, scope) for name in kept)


def bases(block: CompareBlock, names: Signatures) -> dict[str, Basis]:
    """The quantities of a `compare` line, each with the factor that makes it comparable."""
    written, listed = block.factor, block.names
    if {written.text, f"{block.scope}.{written.text}"} & names.overlay.withdrawn.keys():
        return {}
    factor = names.find(written, block.scope)
    if factor.indexes or factor.parameters or factor.type.kind != "number" or factor.type.dimension != PLAIN:
        raise Mistake(written.at, f"{factor.name} cannot be the factor", "name one number that has no unit")
    found = quantity_names(listed, block.scope, names)
    if block.stand_in:
        stand_ins = quantity_names((block.stand_in,), block.scope, names)
        if len({names.quantities[name].indexes for name in (*found, *stand_ins)}) > 1:
            raise Mistake(
                listed[0].at, "these are not held per the same indexes", "name a value with the same per"
            )
        return {name: Basis(factor.name, block.label, other) for name in found for other in stand_ins}
    for quantity in map(names.quantities.__getitem__, found):
        if quantity.type.kind != "number" or quantity.parameters:
            raise Mistake(listed[0].at, f"{quantity.name} cannot be multiplied", "list only numbers")
    return dict.fromkeys(found, Basis(factor.name, block.label))


def chapter(definition: Definition[ChapterBlock], names: Signatures) -> tuple[Chapter, list[Quantity]]:
    """A chapter, and for each of its lines that has a condition, a hidden quantity."""
    block = definition.block
    order, page, covers, items, conditions = 1000.0, "", [], list[Item](), list[Quantity]()
    only_if = list[str]()

    def add(item: Item, line: ShowLine | TabulateLine) -> None:
        if line.condition and item.names:
            own = (index for name in item.names for index in names.quantities[name].indexes)
            indexes = tuple(dict.fromkeys(filter(None, [item.by, *own])))
            resolver = _resolver(definition, indexes, names)
            test = resolver.condition(line.condition)
            item = item._replace(condition=f"{block.name}.rows {len(items)}")
            conditions.append(_hidden(definition, item.condition, indexes, line.at, test, [], resolver.slots))
        items.append(item)

    for line in block.lines:
        match line:
            case OrderLine():
                order = number(line.number).value
            case CoversLine():
                covers += [
                    n.text if n.text in names.modules else names.full_name(n, block.scope) for n in line.names
                ]
            case OnlyIfLine():
                resolver = _resolver(definition, (), names)
                test = resolver.condition(line.condition)
                only_if.append(f"{block.name}.only if {len(only_if)}")
                conditions.append(_hidden(definition, only_if[-1], (), line.at, test, [], resolver.slots))
            case SectionLine():
                items.append(Item("section", line.title))
            case NoteLine():
                items.append(Item("note", line.text))
            case OmitsLine():
                items.append(Item("omits", line.text))
            case PageLine():
                if line.name not in names.overlay.chapters:
                    fix = suggest(line.name, names.overlay.chapters, "name the chapter that heads the page")
                    raise Mistake(line.at, f"unknown page '{line.name}'", fix)
                page = line.name
            case ShowLine():
                add(Item("show", names=quantity_names(line.names, block.scope, names)), line)
            case TabulateLine():
                columns = quantity_names(line.columns, block.scope, names)
                add(Item("tabulate", line.title, columns, names.index(line.by).name), line)
            case DrawLine():
                drawn, plots = line.plot.text, names.overlay.plots
                if drawn in plots:
                    items.append(Item("draw", drawn))
                elif not any(name.endswith(f".{drawn}") for name in names.overlay.broken):
                    raise Mistake(line.at, f"unknown plot '{drawn}'", suggest(drawn, plots))
            case _:
                assert_never(line)
    covered = tuple(covers or [block.scope])
    chapter = Chapter(
        block.name, block.label, order, covered, tuple(items), page, tuple(only_if), block.scope
    )
    return chapter, conditions


def plot(definition: Definition[PlotBlock], names: Signatures) -> tuple[Plot, list[Quantity]]:
    """A plot, and for each of its marks a hidden quantity that lists the shapes to draw."""
    block = definition.block
    is_entity = block.scope in names.indexes and names.indexes[block.scope].kind in ("entity", "supplied")
    indexes = names.per(block, (block.scope,) if is_entity else ())
    declared = {axis.side: axis for axis in block.every(PlotAxisLine)}
    if len(declared) < 2:
        raise Mistake(block.at, "a plot needs both axes", 'add lines such as: x axis "Title": ft')
    axes = tuple((axis.title, names.type(axis.type)) for axis in (declared["x axis"], declared["y axis"]))
    marks, quantities = [], []
    for position, line in enumerate(block.every(MarkLine)):
        resolver = _resolver(definition, indexes, names)
        conditions = [resolver.condition(only.condition) for only in block.every(OnlyIfLine)]
        shapes, label = _shapes(line, [kind for _, kind in axes], resolver)
        name = f"{block.name}.mark {position}"
        quantities.append(_hidden(definition, name, indexes, line.at, shapes, conditions, resolver.slots))
        marks.append(Mark(line.kind, line.legend, name, label))
    notes = tuple(note.text for note in block.every(NoteLine))
    return Plot(
        block.name, block.label, indexes, axes, bool(block.first(ToScaleLine)), tuple(marks), notes
    ), quantities


def _resolver(definition: Definition[AnyBlock], indexes: tuple[str, ...], names: Signatures) -> Resolver:
    resolver = Resolver(names, definition.block.scope)
    for index in indexes:
        resolver.bind(index, names.indexes[index].type)
    return resolver


def _hidden(
    definition: Definition[AnyBlock],
    name: str,
    indexes: tuple[str, ...],
    at: int,
    formula: Expr,
    conditions: list[Expr],
    slots: int,
) -> Quantity:
    """A quantity that only a sheet reads."""
    source, label, standard = definition.source(at), definition.block.label, definition.layer.standard
    lines = [Line("only if", None, condition, "", NO_CITATION, source) for condition in conditions]
    quantity = Quantity(name, "rule", label, formula.type, indexes, (), "", NO_CITATION, source, standard)
    quantity.lines = (*lines, Line("case", formula, None, "", NO_CITATION, source))
    quantity.slots, quantity.hidden = slots, True
    return quantity


def _shapes(line: MarkLine, axes: list[Type], resolver: Resolver) -> tuple[Expr, Type | None]:
    wanted = _COORDINATES[line.kind]
    if len(line.coordinates) != len(wanted):
        fix = f"give {', '.join('xy'[axis] for axis in wanted)}"
        raise Mistake(line.at, f"{line.kind} takes {len(wanted)} coordinates", fix)
    variables, sources = bind_loops(resolver, line.loops)
    pairs = zip(line.coordinates, wanted, strict=True)
    values = [resolver.typed(form, axes[axis], "this coordinate") for form, axis in pairs]
    label = resolver.resolve(line.label) if line.label else None
    shape = Operation(TUPLE, "tuple", (*values, label) if label else tuple(values))
    test = resolver.condition(line.condition) if line.condition else None
    return Aggregate(list_of(TUPLE), "list", shape, variables, sources, test), label.type if label else None


def example(block: ExampleBlock, code: str, earlier: list[Example]) -> Example:
    """An example's statements stay text, and are read as a user's `--set` would be."""
    said: dict[str, list[tuple[str, int]]] = {"given": [], "expect": [], "codes": []}
    for line in block.lines:
        if line.key == "like":
            model = _earlier(line.statements, block.scope, code, earlier)
            said["given"] += model.given
            said["codes"] += [(other, 0) for other in model.codes]
            continue
        for statement in filter(
            None, (part.strip() for part in line.statements.text.replace("\v", " ").split(";"))
        ):
            is_local = (
                line.key != "codes" and "." not in statement.split()[0].partition("[")[0].partition("=")[0]
            )
            said[line.key].append(
                (f"{block.scope}.{statement}" if is_local else statement, block.source.line_at(line.at))
            )
    if not said["expect"]:
        raise Mistake(block.at, "this example expects nothing", "add a line: expect name = value")
    return Example(
        title=block.label,
        code=code,
        file=block.source.path,
        line=block.source.line_at(block.at),
        codes=tuple(dict.fromkeys(other for other, _ in said["codes"])),
        given=tuple(said["given"]),
        expect=tuple(said["expect"]),
        module=block.scope,
        origin=code,
        source=block.citation,
    )


def _earlier(written: Word, module: str, code: str, earlier: list[Example]) -> Example:
    """The last of that title: the code's own, or else an inherited one, of this module if there is one."""
    title = written.text.strip('"')
    found = [other for other in earlier if other.title == title]
    if not found:
        fix = suggest(title, [other.title for other in earlier])
        raise Mistake(written.at, f"no earlier example is called '{title}'", fix)
    return ([other for other in found if other.origin == code or other.module == module] or found)[-1]
