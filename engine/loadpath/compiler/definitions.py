"""A declaration as it stands once every later code is laid over its own."""

from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from loadpath.compiler.clauses import Clause, clauses
from loadpath.compiler.codes import Layer
from loadpath.compiler.locating import BASE
from loadpath.compiler.model import Citation
from loadpath.compiler.report import Mistake
from loadpath.language.blocks import ChangeBlock, Declaration, PartBlock, QuantityBlock, SharedTableBlock
from loadpath.language.forms import Word
from loadpath.language.lines import citation_of

AnyBlock = TypeVar("AnyBlock", bound=Declaration)
HEADING = -1


class Cited(NamedTuple):
    """Clauses, and the code whose numbers they are."""

    layer: Layer
    clauses: tuple[Clause, ...]


class Origin(NamedTuple):
    """A file that a definition is made from."""

    layer: Layer
    path: str
    digest: str


@dataclass(eq=False)
class Definition(Generic[AnyBlock]):
    """`written` is the block with its shorthand, and `change` what made that from an earlier one.

    `carried` holds the citations that were written in an earlier code, as they now stand, by their offset or
    by `HEADING`. `declared` holds every clause as its own code had it.
    """

    block: AnyBlock
    layer: Layer
    written: Declaration
    change: ChangeBlock | None = None
    replaces: "Definition[AnyBlock] | None" = None
    carried: dict[int, Cited] = field(default_factory=dict)
    declared: frozenset[Clause] = frozenset()

    def history(self) -> "list[Definition[AnyBlock]]":
        """Itself, and then each that it replaced."""
        return [self, *self.replaces.history()] if self.replaces else [self]

    def cited(self, written: Word | None) -> Cited:
        """A line's citation; or, where it has none, the heading's."""
        at, text = (written.at, written.text) if written else (HEADING, self.block.citation)
        return self.carried.get(at) or Cited(self.layer, clauses(text))

    def citations(self) -> dict[int, Cited]:
        return {HEADING: self.cited(None)} | {word.at: self.cited(word) for word in cited_lines(self.block)}

    def cite(self, written: Word | None) -> Citation:
        layer, cited = self.cited(written)
        is_code = layer.standard != BASE and any(clause.is_code for clause in cited)
        return Citation(layer.header.label if is_code else "", tuple(clause.text for clause in cited))

    def source(self, at: int) -> str:
        """A changed rule lies where it was changed, and each of its lines where that was written."""
        if self.change and at == self.block.at:
            return self.change.source.place(self.change.at)
        return self.block.source.place(at)


def check_name(block: Declaration) -> None:
    if "." in block.name:
        raise Mistake(block.at, "a declared name has no dot", "put it under a module line instead")
    if isinstance(block, QuantityBlock | SharedTableBlock | PartBlock) and not block.scope:
        raise Mistake(block.at, f"{block.name} lies in no module", "put a module or entity line above it")


def define(known: dict[str, Definition[AnyBlock]], name: str, new: Definition[AnyBlock]) -> None:
    """Put `new` among the `known`, in place of any that its code may replace."""
    old = new.replaces = known.get(name)
    if old is None or old.layer in new.layer.lineage[:-1]:
        known[name] = new
    elif old.layer.standard == BASE != new.layer.standard:
        known[name] = new if new.layer.listed else old
    elif old.layer is not new.layer and old.layer.relation == new.layer.relation == "amends":
        message = f"two amendments replace {name}: {old.layer.header.label} and {new.layer.header.label}"
        fix = f"keep one, or let one amend the other; the other is at {old.source(old.block.at)}"
        raise Mistake((new.change or new.block).at, message, fix)
    else:
        fix = f"rename or remove one; the first is at {old.source(old.block.at)}"
        raise Mistake((new.change or new.block).at, f"duplicate: {name} is defined twice", fix)


def cited_lines(block: Declaration) -> list[Word]:
    """The citations that end its lines."""
    if not isinstance(block, QuantityBlock | SharedTableBlock | PartBlock):
        return []
    return [citation for line in block.lines if (citation := citation_of(line))]
