"""Running the `example` blocks that keep a provision's tests beside it."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from loadpath.building.addresses import Address, quantity_named, split_name
from loadpath.building.description import Description
from loadpath.building.members import listed_members, part_links
from loadpath.building.reader import read_settings
from loadpath.building.values import read_entry
from loadpath.compiler.cache import rules_for
from loadpath.compiler.locating import locate, name_of
from loadpath.compiler.model import Rules
from loadpath.compiler.outline import Example
from loadpath.derivation.values import Value, requested
from loadpath.errors import LoadpathError, Problem, error, short_path
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import Unknown, Verdict
from loadpath.evaluator.trace import Trace
from loadpath.units.reading import read_quantity

TOLERANCE = 0.003
_STATES = {
    "passes": "pass",
    "fails": "fail",
    "is missing": "missing",
    "is out of scope": "out_of_scope",
    "does not apply": "not_applicable",
    "is checked elsewhere": "checked_elsewhere",
}
_PLAIN, _WITH_WORDS = (*_STATES, "warns", "is quiet"), ("cites", "warns", "refuses", "assumes")
_STATEMENT = re.compile(rf"([^=]+?)\s*(?:=\s*(.+)|\s({'|'.join(_PLAIN)})|\s({'|'.join(_WITH_WORDS)})\s+(.+))")


class ExampleStatement(NamedTuple):
    """`verb` is `=`, or a phrase such as `fails` or `cites`; `words` are what follows it."""

    name: str
    verb: str
    words: str


def read_statement(text: str) -> ExampleStatement:
    if found := _STATEMENT.fullmatch(text):
        name, value, state, verb, words = found.groups()
        return ExampleStatement(name, state or verb or "=", value or words or "")
    verbs = ", ".join(dict.fromkeys((*_PLAIN, *_WITH_WORDS)))
    raise error(
        f"cannot read '{text}'", f"write name = value (in quotes, if it holds #), or a name and: {verbs}"
    )


def examples_of(code: Path) -> list[Example]:
    """Those that the code inherits, then its own."""
    return list(rules_for([code]).examples)


class Compiled:
    """The rules of many examples. Asking the cache costs more than most examples do, so it is asked once."""

    def __init__(self) -> None:
        self._rules_for = cache(rules_for)

    def rules(self, example: Example) -> Rules:
        others = (locate(code, Path(example.file).parent) for code in example.codes)
        return self._rules_for((Path(example.code), *others))


def may_rest_on(example: Example, names: Iterable[str], compiled: Compiled) -> bool:
    """Whether one of these quantities could change what the example expects. It is not run to find out."""
    try:
        rules = compiled.rules(example)
        expected = (split_name(read_statement(text).name)[0] for text, _ in example.expect)
        affected = rules.downstream(names)
        return any(quantity_named(name, rules).name in affected for name in expected)
    except LoadpathError:
        return False


class Run:
    """An example, worked. `addresses` are the values of the expectations that it met."""

    def __init__(self, example: Example, compiled: Compiled) -> None:
        self.trace: Trace | None = None
        self.addresses: list[Address] = []
        self._met: list[str] = []
        found: list[Problem] = []
        line = example.line
        try:
            self.trace = Trace(Evaluation(_building(example, compiled.rules(example))))
            for text, line in example.expect:
                unmet = [Problem(said, file=example.file, line=line) for said in _unmet(text, self.trace)]
                found += unmet
                if not unmet:
                    self._note(text, self.trace)
        except LoadpathError as failure:
            found += [p if p.file else p._replace(file=example.file, line=line) for p in failure.problems]
        under = "" if example.code == example.origin else f" under {short_path(name_of(Path(example.code)))}"
        self.failures = [problem._replace(place=f'example "{example.title}"{under}') for problem in found]

    def _note(self, text: str, trace: Trace) -> None:
        self._met.append(text)
        if (statement := read_statement(text)).verb != "is quiet":  # which says nothing of the value
            self.addresses += requested(trace.evaluation, [statement.name])

    def holds_in(self, evaluation: Evaluation) -> bool:
        """Whether what was met is still met, with some rule altered."""
        trace = Trace(evaluation)
        try:
            return not any(any(_unmet(text, trace)) for text in self._met)
        except LoadpathError:
            return False


def _building(example: Example, rules: Rules) -> Description:
    """Naming a member brings it into being."""
    settings: dict[str, object] = {}
    sections: dict[str, dict[str, dict[str, None]]] = {}
    for statement, _ in example.given:
        text, verb, value = read_statement(statement)
        settings.pop(text, None)
        settings[text] = value.strip('"') if verb == "=" else ""
        name, words = split_name(text)
        for index, word in zip(quantity_named(name, rules).indexes[:1], words, strict=False):
            if index == name.partition(".")[0]:
                sections.setdefault(index, {}).setdefault(word.strip(), {})[name.partition(".")[2]] = None
    description = Description(example.title, "", rules, listed_members(sections, rules))
    return description.stating(
        [*read_settings(settings, description, "given"), *part_links(description.members, rules)]
    )


def _unmet(text: str, trace: Trace) -> Iterator[str]:
    name, verb, words = read_statement(text)
    quoted = words.strip('"')
    for address in requested(trace.evaluation, [name]):
        value = Value(trace, address)
        if verb == "cites":
            if words not in trace.step(address).citation.clauses:
                yield f"{address} should cite {words}, and cites {value.ref}"
        elif verb == "warns":
            if not any(quoted in warning for warning in value.warnings):
                yield f"{address} should warn{f' of {words}' if words else ''}, and {_warnings(value)}"
        elif verb == "is quiet":
            if value.warnings:
                yield f"{address} should be quiet, and {_warnings(value)}"
        elif verb == "assumes":
            assumed = value.assumptions
            if not any(_is_of(words, address, assumption) for assumption in assumed):
                yield f"{address} should assume {words}, and assumes {'; '.join(assumed) or 'nothing'}"
        elif verb == "refuses":
            if value.status != "out_of_scope" or quoted not in value.message:
                yield f"expected {text}, but {value}"
        elif not (
            _agrees(words, address, trace.evaluation) if verb == "=" else value.status == _STATES[verb]
        ):
            yield f"expected {text}, but {value}"


def _warnings(value: Value) -> str:
    return f"warns: {'; '.join(value.warnings)}" if value.warnings else "does not"


def _is_of(name: str, result: Address, assumption: str) -> bool:
    """A name with no module is in the result's, and one with no index stands for any member."""
    if "." not in name.partition("[")[0]:
        name = f"{result.name.partition('.')[0]}.{name}"
    return bool(re.match(rf"{re.escape(name)}(?!\w)", assumption))


def _agrees(expected: str, address: Address, evaluation: Evaluation) -> bool:
    """A number agrees to 0.3 percent, or to half of its last decimal place."""
    held: Any = evaluation.value(address)
    quantity = evaluation.rules.quantities[address.name]
    if isinstance(held, Unknown):
        return False
    if isinstance(held, Verdict):
        held = held.ratio
    elif not isinstance(held, float):
        readable = quantity.replaced(internal=False)  # it can be expected, though never stated
        wanted: Any = read_entry(expected.strip('"'), readable, evaluation.description).value
        if type(held) is tuple and len(held) == len(wanted) and all(type(item) is float for item in held):
            return all(abs(a - b) <= max(TOLERANCE * abs(b), 1e-9) for a, b in zip(held, wanted, strict=True))
        return bool(held == wanted)
    reading = read_quantity(expected)
    if held is None or reading.unit.dimension != quantity.type.dimension:
        return False
    rounding = reading.resolution / 2 * reading.unit.size if reading.resolution < 1 else 1e-9
    # One or two digits, as in 1.0 or 0.85, are taken as exact: rounding them would forgive too much.
    has_figures = len(re.sub(r"\D", "", expected.split()[0]).lstrip("0")) > 2
    return bool(
        abs(held - reading.value) <= max(TOLERANCE * abs(reading.value), rounding if has_figures else 1e-9)
    )
