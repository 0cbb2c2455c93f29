"""What the names in one rule's formulas can mean: its module's quantities, and the variables bound so far."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from loadpath.compiler.expressions import Expr, Literal, Variable
from loadpath.compiler.model import FIRST_SLOT, Quantity
from loadpath.compiler.report import Mistake
from loadpath.compiler.signatures import Signatures
from loadpath.compiler.types import BOOLEAN, Type
from loadpath.compiler.typing_rules import require
from loadpath.errors import suggest
from loadpath.language.forms import Form, NumberForm, StringForm, bare_word
from loadpath.units.names import Unit


class Namespace(ABC):
    """`assumed` holds the units of an empirical formula's names, and `given` the quantity parameters."""

    def __init__(self, names: Signatures, scope: str) -> None:
        self.names, self.scope = names, scope
        self.bound: dict[str, Variable] = {}
        self.given: Mapping[str, Quantity] = {}
        self.slots = FIRST_SLOT
        self.assumed: dict[str, Unit] = {}

    @abstractmethod
    def resolve(self, form: Form, expected: Type | None = None) -> Expr:
        """`expected` only says how to read a bare word, which may be a choice."""

    def bind(self, name: str, kind: Type) -> Variable:
        self.bound[name] = Variable(kind, name, self.slots)
        self.slots += 1
        return self.bound[name]

    @contextmanager
    def nested(self, assumed: dict[str, Unit] | None = None) -> Iterator[None]:
        """Within this, variables may be bound and other units assumed; both are undone after."""
        before = self.bound, self.assumed
        self.bound, self.assumed = dict(self.bound), self.assumed if assumed is None else assumed
        try:
            yield
        finally:
            self.bound, self.assumed = before

    def typed(self, form: Form, wanted: Type, what: str) -> Expr:
        """`form`, with its names in their true units whatever the formula around it assumes."""
        with self.nested({}):
            return require(self.resolve(form, wanted), wanted, form.at, what)

    def condition(self, form: Form) -> Expr:
        return self.typed(form, BOOLEAN, "a condition")

    def choice(self, form: Form, expected: Type | None) -> Literal | None:
        """The choice or member that `form` spells, where one is expected."""
        if expected is None or expected.kind not in ("choice", "member"):
            return None
        written = form.word if isinstance(form, NumberForm) else bare_word(form)
        if written is None:
            return None
        word, choices = written.text, expected.choices or self.names.indexes[expected.domain].members
        if word in choices:
            return Literal(expected, word, word)
        is_name = (
            "." in word
            or word in self.bound
            or word in self.given
            or self.names.declares(f"{self.scope}.{word}")
        )
        if choices and (isinstance(form, StringForm) or not is_name):
            raise Mistake(form.at, f"unknown choice '{word}'", suggest(word, choices))
        return None
