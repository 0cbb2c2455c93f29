"""Compiled rules: plain data, which the cache keeps and every later stage reads."""

import _pickle as pickle
import math
import threading
import zlib
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from functools import cache, cached_property, lru_cache
from importlib import import_module
from io import BytesIO
from itertools import product
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self, dataclass_transform, get_args

from loadpath.compiler.expressions import Axis, Expr
from loadpath.compiler.types import Type
from loadpath.tuples import LightTuple

if TYPE_CHECKING:
    from loadpath.compiler.clauses import Clause
    from loadpath.compiler.outline import Basis, Chapter, Example, Plot
    from loadpath.compiler.tags import IndexKind, Role
    from loadpath.language.tags import QuantityKind

# A running rule keeps its evaluation and its log in the first slots, then its indexes and parameters.
FIRST_SLOT = 2
_SELDOM_READ = ("chapters", "pages", "plots", "bases", "files", "checks", "only_warned_of", "headlines")
_unpacking = threading.Lock()


@dataclass_transform(eq_default=False)
class _Fields:
    """Built as a dataclass is, but with no code to compile at every start. A default is never pickled."""

    def __init__(self, *values: Any, **named: Any) -> None:
        fields = type(self).__annotations__
        assert named.keys() <= fields.keys()
        vars(self).update(zip(fields, values, strict=False), **named)

    def replaced(self, **changes: Any) -> Self:
        """A copy, less whatever was worked out from the fields."""
        return type(self)(**self._stated() | changes)

    def _stated(self) -> dict[str, Any]:
        return {name: held for name, held in vars(self).items() if name in type(self).__annotations__}


class Citation(LightTuple):
    """`document` is empty for statics and office practice, so that they never pass for a clause."""

    document: str
    clauses: tuple[str, ...]

    @property
    def parts(self) -> tuple["Clause", ...]:
        """Each clause, with its kind, its number and any qualifier."""
        from loadpath.compiler.clauses import clause

        return tuple(map(clause, self.clauses))

    def __str__(self) -> str:
        return f"{self.document} {'; '.join(self.clauses)}".strip() if self.clauses else ""


NO_CITATION = Citation("", ())


class Line(LightTuple):
    """One line of a rule.

    A `hidden` line was written by the compiler, and is shown only where it governs. An `assumed` case is
    reported with every result that reads it. A warning that `tests_stated` holds for a stated value too.
    """

    role: "Role"
    formula: Expr | None
    condition: Expr | None
    text: str
    citation: Citation
    source: str
    hidden: bool = False
    assumed: bool = False
    tests_stated: bool = False


class Range(LightTuple):
    """The values that a user may state, in base units. `open` leaves out `low` itself."""

    low: float
    high: float
    open: bool
    text: str


class Quantity(_Fields):
    """`lines` are in the order in which they apply.

    `mapped` is None, or says why a value belongs to one edition, or to all that give it one `mapped_as`.
    `factors` are those that a stated value is meant for, each with the one choice that it is for, if any.
    `standard` is the one that defines the quantity.
    A `recursive` one may use itself for another member. `suppliers` are the
    links by which a member is known to be a part whose owner supplies this quantity.
    A `hidden` one is never shown. An `internal` one is shown only as a step in the working.
    An `election` is an option that a designer may take.
    A `prescriptive` check is of detailing or of a method's limits, so its ratio is no measure of reserve.
    `instance_of` names the generic function that it was compiled from, if any.
    """

    name: str
    kind: "QuantityKind"
    label: str
    type: Type
    indexes: tuple[str, ...]
    parameters: tuple[tuple[str, Type], ...]
    symbol: str
    citation: Citation
    source: str
    standard: str
    lines: tuple[Line, ...] = ()
    slots: int = 0
    range: Range | None = None
    aliases: Mapping[str, str] = MappingProxyType({})
    notes: tuple[str, ...] = ()
    optional: bool = False
    mapped: str | None = None
    mapped_as: str = ""
    factors: tuple[tuple[str, str], ...] = ()
    recursive: bool = False
    hidden: bool = False
    internal: bool = False
    election: bool = False
    prescriptive: bool = False
    instance_of: str = ""
    suppliers: tuple[str, ...] = ()
    also_called: tuple[str, ...] = ()

    @property
    def scope(self) -> str:
        return self.name.partition(".")[0]

    @property
    def short_name(self) -> str:
        return self.name.partition(".")[2]


class Part(LightTuple):
    """Each member of an owner, the first of `indexes`, adds members to another entity.

    `links` are an added member's references to each index; `exists` is the owner's condition for it.
    """

    indexes: tuple[str, ...]
    name: str
    links: tuple[str, ...]
    exists: str

    def members(self, members_of: Callable[[str], Iterable[str]]) -> dict[str, tuple[str, ...]]:
        """Each added member, named `<owner>.<name>` and then for any other index, with its key."""
        keys = product(*map(members_of, self.indexes))
        return {".".join((key[0], self.name, *key[1:])): key for key in keys}


class Index(LightTuple):
    """A set to index by. A building gives an entity's members; an analysis numbers those it supplies."""

    name: str
    kind: "IndexKind"
    label: str = ""
    members: tuple[str, ...] = ()
    ordered_by: str = ""
    required: bool = False
    parts: tuple[Part, ...] = ()
    supplied_by: str = ""
    # Of a catalogue: its `aliases` as one text, which is quick to load, and the inputs that add a member.
    joined_aliases: str = ""
    inputs: tuple[str, ...] = ()
    labels: tuple[tuple[str, str], ...] = ()

    @property
    def aliases(self) -> tuple[str, ...]:
        """Each member's other name, which may be empty."""
        return _split(self.joined_aliases)

    @property
    def type(self) -> Type:
        return _index_type(self.name, self.members if self.kind == "choice" else None, self.labels)


@cache
def _split(joined: str) -> tuple[str, ...]:
    return tuple(joined.split("\0")[:-1])


@cache  # one object for each index keeps the cached rules small
def _index_type(name: str, choices: tuple[str, ...] | None, labels: tuple[tuple[str, str], ...]) -> Type:
    if choices is None:
        return Type("member", domain=name)
    return Type("choice", choices=choices, domain=name, labels=labels)


class BuildingCode(LightTuple):
    """It selects editions of standards, and has no rules. `editions` gives the title of each, by name."""

    name: str
    title: str
    spellings: tuple[str, ...]
    editions: Mapping[str, str]


class Code(LightTuple):
    """`edition` is the code's own name or, for an amendment, the name of the edition beneath it.

    `maps` names the edition whose maps it reads.
    """

    name: str
    title: str
    standard: str
    edition: str
    path: str
    supplements: tuple[str, ...] = ()
    maps: str = ""

    @property
    def full_title(self) -> str:
        return f"{self.title} with {' and '.join(self.supplements)}" if self.supplements else self.title


class _Unpickler(pickle.Unpickler):
    """Each quantity names the same dozen classes, which pickle would import anew each time."""

    find_class = staticmethod(cache(lambda module, name: getattr(import_module(module), name)))


@lru_cache(maxsize=4096)
def _common(pickled: bytes) -> Any:
    return _Unpickler(BytesIO(pickled)).load()


@lru_cache(maxsize=4096)
def _as_common(held: Type | Axis) -> tuple[Any, ...]:
    return _common, (pickle.dumps(held),)


class _Pickler(pickle.Pickler):
    """A node is rebuilt by its constructor, which is quicker and leaner than filling a dictionary.

    Many quantities hold the same types, and a catalogue's columns the same axis, so those are read once.
    """

    dispatch_table: Mapping[type, Callable[[Any], Any]] = {
        **dict.fromkeys(get_args(Expr), lambda node: (type(node), tuple(vars(node).values()))),
        **dict.fromkeys((Type, Axis), _as_common),
    }


def pack(quantity: Quantity) -> bytes:
    _Pickler(pickled := BytesIO()).dump(quantity)
    deflating = zlib.compressobj(2, strategy=zlib.Z_FIXED)  # so that no code table is built to read it
    return deflating.compress(pickled.getbuffer()) + deflating.flush()


def unpack(packed: bytes) -> Quantity:
    quantity: Quantity = _Unpickler(BytesIO(zlib.decompress(packed))).load()
    return quantity


class Quantities(Mapping[str, Quantity]):
    """Quantities by name. Each is unpacked only when it is first used."""

    def __init__(self, held: Mapping[str, Quantity | bytes]) -> None:
        self._held = dict(held)

    def __getitem__(self, name: str) -> Quantity:
        held = self._held[name]
        if isinstance(held, Quantity):
            return held
        with _unpacking:  # every thread must get the same object
            if isinstance(held := self._held[name], bytes):
                held = self._held[name] = unpack(held)
        return held

    def __contains__(self, name: object) -> bool:
        return name in self._held

    def __iter__(self) -> Iterator[str]:
        return iter(self._held)

    def __len__(self) -> int:
        return len(self._held)

    def __reduce__(self) -> tuple[Any, ...]:
        held = self._held.items()
        return Quantities, ({name: each if isinstance(each, bytes) else pack(each) for name, each in held},)

    def replacing(self, others: Mapping[str, Quantity]) -> "Quantities":
        return Quantities({**self._held, **others})


class Rules(_Fields):
    """Everything that a set of codes defines.

    `uses` gives each quantity's direct dependencies, on any branch. `listed` maps a standard to the
    edition that the building file names, before any swap. `withdrawn` maps a name to the title of
    the code that withdrew it. `warns`, `assumes` and `limited` name the quantities that have a warning, an
    assumption or a limit, and `only_warned_of` those that nothing but a warning reads. `asking` names the
    modules that have inputs, other than those that they assume.
    """

    codes: tuple[Code, ...]
    listed: dict[str, Code]
    quantities: Quantities
    uses: dict[str, tuple[str, ...]]
    indexes: dict[str, Index]
    modules: dict[str, str]
    withdrawn: dict[str, str]
    warns: frozenset[str]
    assumes: frozenset[str]
    limited: frozenset[str]
    only_warned_of: frozenset[str]
    checks: tuple[str, ...]
    asking: frozenset[str]
    chapters: "tuple[Chapter, ...]"
    pages: "dict[str, tuple[Chapter, ...]]"
    plots: "dict[str, Plot]"
    headlines: tuple[str, ...]
    bases: "dict[str, Basis]"
    files: tuple[str, ...]
    building_code: BuildingCode | None = None

    def _stated(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in Rules.__annotations__}

    def __getstate__(self) -> dict[str, Any]:
        """The fields that a single value never reads are pickled apart, and loaded when first read."""
        state = self._stated()
        state["_pickled"] = {name: pickle.dumps(state.pop(name)) for name in _SELDOM_READ}
        return state

    @cached_property
    def _downstream(self) -> dict[frozenset[str], frozenset[str]]:
        return {}

    @cached_property
    def users(self) -> dict[str, list[str]]:
        users: dict[str, list[str]] = defaultdict(list)
        for name, used in self.uses.items():
            for other in used:
                users[other].append(name)
        return dict(users)

    @cached_property
    def examples(self) -> "tuple[Example, ...]":
        """Few runs need them, so they are read when first used."""
        from loadpath.compiler.review import examples_of

        return examples_of([Path(code.path) for code in self.codes])

    @cached_property
    def positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.quantities)}

    def distances(self, name: str, through: Container[str] | None = None) -> dict[str, int]:
        """Each quantity that may depend on `name`, and the fewest steps by which it does.

        The steps may be limited to those `through` some quantities.
        """
        distances, waiting = {name: 0}, [name]
        for nearer in waiting:
            for user in self.users.get(nearer, ()):
                if user not in distances and (through is None or user in through):
                    distances[user] = distances[nearer] + 1
                    waiting.append(user)
        return distances

    def downstream(self, names: Iterable[str]) -> frozenset[str]:
        """`names`, and every quantity that may depend on one of them."""
        start = frozenset(names)
        if start not in self._downstream:
            self._downstream[start] = _reach(start, self.users)
        return self._downstream[start]

    def upstream(self, names: Iterable[str]) -> frozenset[str]:
        """`names`, and every quantity that one of them may depend on."""
        return _reach(frozenset(names), self.uses)

    def order_of(self, name: str) -> float:
        """Where a module, or a quantity of it, comes in a calculation: the first chapter that covers it."""
        scope = name.partition(".")[0]
        covering = (c for c in self.chapters if any(n.partition(".")[0] == scope for n in c.covers))
        return next((chapter.order for chapter in covering), math.inf)

    def visible(self) -> Iterator[Quantity]:
        """The quantities that are offered to users."""
        return (each for each in self.quantities.values() if not (each.hidden or each.internal))


class _Deferred:
    """Gives a field of unpickled `Rules` at its first reading. After that the instance holds it."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, rules: Rules | None, owner: type) -> Any:
        if rules is None:
            return self
        own = vars(rules)
        return own.setdefault(self._name, pickle.loads(own["_pickled"][self._name]))


for _name in _SELDOM_READ:
    setattr(Rules, _name, _Deferred(_name))


def _reach(start: frozenset[str], edges: Mapping[str, Iterable[str]]) -> frozenset[str]:
    seen, waiting = set(start), list(start)
    while waiting:
        for name in edges.get(waiting.pop(), ()):
            if name not in seen:
                seen.add(name)
                waiting.append(name)
    return frozenset(seen)
