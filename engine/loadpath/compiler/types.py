"""What kind of value a quantity or an expression has."""

from functools import cache
from typing import TYPE_CHECKING, Optional

from loadpath.tuples import LightTuple
from loadpath.units.dimension import PLAIN, Dimension
from loadpath.units.names import ANY_UNIT, NO_UNIT, Unit, usual_unit

if TYPE_CHECKING:
    from loadpath.compiler.tags import TypeKind


class Type(LightTuple):
    """A number with no `unit` fits any dimension, as a bare 0 does.

    `domain` names the set that a member or a named choice comes from.
    A parameter of kind quantity has an `element` for each member of `domain`.
    """

    kind: "TypeKind"
    unit: Unit | None = None
    whole: bool = False
    choices: tuple[str, ...] = ()
    domain: str = ""
    element: Optional["Type"] = None
    labels: tuple[tuple[str, str], ...] = ()

    def worded(self, choice: str) -> str:
        """As a sheet prints it: its label, or else its name as words."""
        return dict(self.labels).get(choice) or choice.replace("_", " ")

    @property
    def dimension(self) -> Dimension:
        return self.unit.dimension if self.unit else PLAIN

    @property
    def shown_unit(self) -> Unit:
        return self.element.shown_unit if self.element else self.unit or NO_UNIT

    @property
    def fractional(self) -> "Type":
        return self._replace(whole=False) if self.whole else self

    def accepts(self, other: "Type") -> bool:
        if self is other:
            return True
        if self.kind != other.kind:
            return self.kind == "text" and other.kind in ("choice", "member")
        if self.kind == "number":
            return self.unit is None or other.unit is None or self.dimension == other.dimension
        if self.element and other.element:
            return self.element.accepts(other.element)
        if self.kind == "choice":
            return set(other.choices) <= set(self.choices)
        return self.domain == other.domain

    def __str__(self) -> str:
        if self.kind == "number":
            return self.shown_unit.text or ("a whole number" if self.whole else "a plain number")
        if self.kind == "choice":
            return f"one of {', '.join(self.choices)}"
        if self.kind == "quantity":
            return f"{self.element} per {self.domain}"
        if self.kind == "list":
            return f"a list of {self.element}"
        return {"member": f"a {self.domain}", "boolean": "true or false"}.get(self.kind, self.kind)


NUMBER = Type("number", NO_UNIT)
ANY_NUMBER = Type("number")
GENERIC = Type("number", ANY_UNIT)
BOOLEAN = Type("boolean")
TEXT = Type("text")
CHECK = Type("check")
ANALYSIS = Type("analysis")
TUPLE = Type("tuple")


@cache
def measured(dimension: Dimension) -> Type:
    return Type("number", usual_unit(dimension))


def list_of(element: Type) -> Type:
    return Type("list", element=element)
