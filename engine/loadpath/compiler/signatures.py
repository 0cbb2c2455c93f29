"""What each name stands for: the indexes, and each quantity's type and indexes."""

from typing import assert_never

from loadpath.compiler import generics
from loadpath.compiler.definitions import Definition
from loadpath.compiler.lookups import Noting
from loadpath.compiler.model import Index, Quantity
from loadpath.compiler.overlay import Overlay
from loadpath.compiler.report import AlreadyReported, Mistake, Report, placed
from loadpath.compiler.types import ANALYSIS, BOOLEAN, CHECK, GENERIC, NUMBER, TEXT, Type, list_of
from loadpath.errors import LoadpathError, nearest, suggest
from loadpath.language.blocks import ChoiceBlock, EntityBlock, ModuleBlock, PlotBlock, QuantityBlock
from loadpath.language.directives import OrderedByLine, RequiredLine, SuppliedByLine
from loadpath.language.forms import (
    AnyUnitType,
    ChoiceType,
    IndexedType,
    ListType,
    NamedType,
    TypeForm,
    WholeType,
    Word,
)
from loadpath.language.lines import AlsoCalledLine, FromFileLine, NoteLine, PerLine, SymbolLine
from loadpath.spelling import as_declared
from loadpath.units.names import unit_named

_PLAIN_TYPES = {"number": NUMBER, "boolean": BOOLEAN, "text": TEXT, "analysis": ANALYSIS}
# A building file gives these words a meaning of its own.
_RESERVED_SCOPES = ("format", "name", "codes", "tables", "under")


class Signatures:
    def __init__(self, overlay: Overlay, report: Report) -> None:
        self.overlay = overlay
        self.looked_up: set[str] = set()
        self.indexes = Noting[Index](self.looked_up)
        self.modules: dict[str, str] = {}
        self.quantities = Noting[Quantity](self.looked_up)
        self.instances = generics.Instances(self.quantities)
        scopes: list[EntityBlock | ModuleBlock] = [entity.block for entity in overlay.entities]
        scopes += [module.block for module in overlay.modules]
        for scope in scopes:
            with report.catching(scope):
                self._add_scope(scope)
        # Members are listed in this order, and a part's name is made from its owner's.
        ordered = [owner for name in self.indexes for owner in overlay.owners_of(name)]
        self.indexes.held = {name: self.indexes[name] for name in ordered if name in self.indexes}
        for block in (definition.block for definition in overlay.choices.values()):
            with report.catching(block):
                if block.name in self.indexes:
                    raise Mistake(block.at, f"duplicate: {block.name} is also an entity", "rename one")
                members = self.type(block.choices).choices
                self.indexes[block.name] = index = Index(block.name, "choice", members=members)
                self.indexes[block.name] = index._replace(labels=_labels(block, members))

    def declares(self, name: str) -> bool:
        """Even with a mistake in it."""
        return (
            name in self.quantities or name in self.overlay.quantities.declared or name in self.overlay.broken
        )

    def find(self, written: Word, scope: str) -> Quantity:
        return self.quantities[self.full_name(written, scope)]

    def full_name(self, written: Word, scope: str) -> str:
        name = written.text if "." in written.text else f"{scope}.{written.text}"
        if (name := as_declared(name, self.quantities)) in self.quantities:
            return name
        if name in self.overlay.withdrawn:
            message = f"{name} is withdrawn by {self.overlay.withdrawn[name]}"
            raise Mistake(written.at, message, "replace this rule there too")
        if self.declares(name):
            raise AlreadyReported
        declared = self.overlay.quantities.declared
        local = [other.removeprefix(f"{scope}.") for other in declared if other.startswith(f"{scope}.")]
        elsewhere = [other for other in declared if other.endswith(f".{written.text}")]
        close = (
            elsewhere[0] if elsewhere else nearest(written.text, declared if name == written.text else local)
        )
        fix = f"did you mean {close}?" if close else "declare it as an input or a rule"
        raise Mistake(written.at, f"unknown name '{written.text}'", fix)

    def index(self, written: Word) -> Index:
        if written.text not in self.indexes:
            raise Mistake(written.at, f"unknown index '{written.text}'", suggest(written.text, self.indexes))
        return self.indexes[written.text]

    def per(self, block: QuantityBlock | PlotBlock, own: tuple[str, ...] = ()) -> tuple[str, ...]:
        """However they are written, members come first, then ordered members, then choices."""
        added: dict[str, tuple[bool, bool]] = {}
        for written in (name for line in block.every(PerLine) for name in line.indexes):
            if (index := self.index(written)).name in (*own, *added):
                raise Mistake(written.at, f"duplicate: it already has the index {written.text}", "remove it")
            added[index.name] = index.kind == "choice", bool(index.ordered_by)
        return (*own, *sorted(added, key=added.__getitem__))

    def type(self, form: TypeForm | None, generic: bool = False) -> Type:
        match form:
            case None:
                return CHECK
            case NamedType():
                return self._named_type(form.word.text, form.word.at)
            case WholeType():
                return NUMBER._replace(whole=True)
            case ListType():
                return list_of(self.type(form.element, generic))
            case AnyUnitType():
                if not generic:
                    raise Mistake(form.at, "only a rule with a parameter in any unit has one", "name a unit")
                return GENERIC
            case IndexedType():
                element = self.type(form.element, generic)
                return Type("quantity", domain=self.index(form.per).name, element=element)
            case ChoiceType():
                choices = tuple(choice.text for choice in form.choices)
                if len(set(choices)) < len(choices):
                    raise Mistake(form.choices[0].at, "duplicate: a choice is listed twice", "list each once")
                return Type("choice", choices=choices)
            case _:
                assert_never(form)

    def _named_type(self, word: str, at: int) -> Type:
        if word in _PLAIN_TYPES:
            return _PLAIN_TYPES[word]
        if word in self.indexes:
            return self.indexes[word].type
        with placed(at):
            try:
                return Type("number", unit_named(word))
            except LoadpathError:
                if close := nearest(word, [*_PLAIN_TYPES, *self.indexes], 0.8):
                    raise Mistake(at, f"unknown type '{word}'", f"did you mean {close}?") from None
                raise

    def _add_scope(self, block: EntityBlock | ModuleBlock) -> None:
        name = block.name
        if name in _RESERVED_SCOPES:
            raise Mistake(block.at, f"a building file keeps the word '{name}' for itself", "choose another")
        self.modules[name] = block.label or self.modules.get(name) or name.replace("_", " ").capitalize()
        if isinstance(block, ModuleBlock):
            return
        members = self.overlay.catalogues.get(name, ())
        parts = tuple(self.overlay.parts.get(name, ()))
        index = self.indexes.get(name) or Index(
            name, "catalogue" if members else "entity", "", members, parts=parts
        )
        index = index._replace(
            label=self.modules[name], required=index.required or bool(block.every(RequiredLine))
        )
        if members and (name not in self.indexes or block.every(FromFileLine)):
            declared = self.overlay.quantities.declared.items()
            split = (each.split(".", 1) for each, (kind, _) in declared if kind == "input")
            inputs = tuple(short for scope, short in split if scope == name)
            aliases = "".join([f"{alias}\0" for alias in self.overlay.aliases.get(name, ())])
            index = index._replace(joined_aliases=aliases, inputs=inputs)
        if supplied := block.first(SuppliedByLine):
            if members or parts or name in ("level", "weight"):
                raise Mistake(supplied.at, f"{name} has members of its own", "give the index another name")
            index = index._replace(kind="supplied", supplied_by=supplied.analysis.text)
            if "." not in index.supplied_by:
                raise Mistake(
                    supplied.analysis.at, "the analysis needs its module", "write it like model.analysis"
                )
        self.indexes[name] = index
        if ordered := block.first(OrderedByLine):
            key = f"{name}.{ordered.key.text}"
            if key not in self.overlay.quantities or self.overlay.quantities[key].block.every(PerLine):
                raise Mistake(
                    ordered.at, f"{key} cannot order the members", "name a number that each one has"
                )
            self.indexes[name] = index._replace(ordered_by=key)

    def quantity(self, definition: Definition[QuantityBlock]) -> Quantity:
        block = definition.block
        if block.name == "like":
            raise Mistake(block.at, "a building file keeps the word 'like' for itself", "choose another")
        is_entity = block.scope in self.indexes and self.indexes[block.scope].kind != "choice"
        parameters = tuple((name.text, self.type(kind, generic=True)) for name, kind in block.parameters)
        own_type = self.type(block.type, any(generics.is_open(kind) for _, kind in parameters))
        symbol = next((line for each in definition.history() if (line := each.block.first(SymbolLine))), None)
        called = next(
            (lines for each in definition.history() if (lines := list(each.block.every(AlsoCalledLine)))), ()
        )
        if old := definition.replaces:
            old_type = self.type(old.block.type, generic=True)
            if old.layer.standard == definition.layer.standard and own_type.dimension != old_type.dimension:
                message = f"unit mismatch: {block.full_name} is in {own_type}, and replaces one in {old_type}"
                raise Mistake(block.at, message, "keep the dimension, or give it a name of its own")
        return Quantity(
            name=block.full_name,
            kind=block.kind,
            label=block.label,
            type=own_type,
            indexes=self.per(block, (block.scope,) if is_entity else ()),
            parameters=parameters,
            symbol=symbol.text if symbol else block.name,
            citation=definition.cite(None),
            source=definition.source(block.at),
            standard=definition.layer.standard,
            notes=tuple(note.text for note in block.every(NoteLine)),
            hidden=block.hidden,
            also_called=tuple(name for line in called for name in line.names),
        )


def _labels(block: ChoiceBlock, choices: tuple[str, ...]) -> tuple[tuple[str, str], ...]:
    labels: dict[str, str] = {}
    for line in block.lines:
        choice, words = line.choice.text, line.words.text
        if choice not in choices:
            raise Mistake(line.at, f"unknown choice '{choice}'", suggest(choice, choices))
        if choice in labels or words in labels.values():
            raise Mistake(line.at, f"duplicate label for {choice}", "give each choice one label of its own")
        labels[choice] = words
    return tuple(labels.items())
