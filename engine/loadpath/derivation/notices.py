"""What a reader must be told beside a result: warnings, and the assumptions that it rests on."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from loadpath.building.addresses import Address
from loadpath.compiler.model import NO_CITATION, Citation
from loadpath.derivation.display import Display
from loadpath.derivation.overrides import hidden_by
from loadpath.evaluator.trace import Step, Trace
from loadpath.tuples import LightTuple

_MOST_NAMED = 4
_LONGEST_FORMULA = 30


class Notice(LightTuple):
    """One thing that is said of one or more values of a quantity.

    Of an assumption, `text` is the value and `formula` is where it came from. A warning that `is_carried`
    came with stated values, and they may be of several quantities.
    """

    addresses: tuple[Address, ...]
    text: str
    citation: Citation = NO_CITATION
    formula: str = ""
    is_carried: bool = False


class Notices(NamedTuple):
    """What a command says beside its results. `unused` is None where that was not looked for."""

    warnings: Sequence[str] = ()
    assumptions: Sequence[str] = ()
    unused: Sequence[Address] | None = None

    def to_dict(self) -> dict[str, list[str]]:
        data = {"warnings": list(self.warnings), "assumptions": list(self.assumptions)}
        return data if self.unused is None else data | {"unused": list(map(str, self.unused))}


def named(addresses: Iterable[Address]) -> str:
    """As `level.live[2], [3] and 9 more, module.name`: each quantity once, with a few of its members."""
    members: dict[str, list[str]] = {}
    for address in addresses:
        members.setdefault(address.name, []).append(str(address).removeprefix(address.name))
    parts = []
    for name, each in members.items():
        each = list(dict.fromkeys(each))
        shown = each if len(each) <= _MOST_NAMED else each[: _MOST_NAMED - 1]
        parts.append(
            name + ", ".join(shown) + (f" and {len(each) - len(shown)} more" if shown != each else "")
        )
    return ", ".join(parts)


def _folded(notices: Iterable[Notice]) -> list[Notice]:
    groups: dict[tuple[str, Notice], list[Address]] = {}
    for notice in notices:
        subject = "" if notice.is_carried else notice.addresses[0].name
        groups.setdefault((subject, notice._replace(addresses=())), []).extend(notice.addresses)
    return [said._replace(addresses=tuple(addresses)) for (_, said), addresses in groups.items()]


def own_warnings(step: Step) -> Iterator[Notice]:
    for line, limit, carried in step.warnings:
        if line is None:
            yield Notice((step.address,), carried, is_carried=True)
            continue
        text = line.text
        if limit is not None:
            beyond = "above its cap" if line.role == "at most" else "below its lower limit"
            amount = Display().value(limit, step.quantity.type)
            text = f"the stated value is {beyond} of {amount}, and is used as stated"
        yield Notice((step.address,), text, line.citation)


def cautions_under(trace: Trace, roots: Iterable[Address]) -> list[Notice]:
    return _folded(notice for step in trace.warned(roots) for notice in own_warnings(step))


def warnings_under(trace: Trace, roots: Iterable[Address]) -> list[Notice]:
    """Those of the roots, and of every value that they rest on."""
    roots = list(roots)
    return [*cautions_under(trace, roots), *_hiding(trace, roots)]


def _hiding(trace: Trace, roots: Sequence[Address]) -> Iterator[Notice]:
    hiding: dict[str, dict[Address, list[Address]]] = {}
    for address, hidden in hidden_by(trace, roots).items():
        hiding.setdefault(address.name, {})[address] = hidden
    for found in hiding.values():
        hidden = [address for each in found.values() for address in each]
        yield Notice(tuple(found), f"the stated value is used, so it takes no account of {named(hidden)}")


def assumptions_under(trace: Trace, roots: Iterable[Address]) -> list[Notice]:
    def formula(step: Step) -> str:
        from loadpath.compiler.notation import written

        return next(written(n.formula.node) for n in step.lines if n.line.assumed and n.formula)

    steps = trace.assumed(roots)
    return _folded(Notice((s.address,), Display().result(s), formula=formula(s)) for s in steps)


def warning_texts(notices: Iterable[Notice]) -> list[str]:
    return [
        f"{named(notice.addresses)}: {notice.text}"
        + (f" ({notice.citation})" if notice.citation.clauses else "")
        for notice in notices
    ]


def warnings_for(trace: Trace, roots: Iterable[Address]) -> list[str]:
    return warning_texts(warnings_under(trace, roots))


def assumptions_for(trace: Trace, roots: Iterable[Address]) -> list[str]:
    return assumption_texts(assumptions_under(trace, roots))


def notices_for(trace: Trace, roots: Sequence[Address]) -> Notices:
    return Notices(warnings_for(trace, roots), assumptions_for(trace, roots))


def assumption_texts(assumptions: Iterable[Notice]) -> list[str]:
    """Each reads as the statement that would settle it. Values that differ by member are one line."""
    by_name: dict[str, list[Notice]] = {}
    for notice in assumptions:
        by_name.setdefault(notice.addresses[0].name, []).append(notice)
    texts = []
    for notices in by_name.values():
        if len(notices) > 2:
            first, *others = {notice.formula for notice in notices}
            said = "as estimated" if others or len(first) > _LONGEST_FORMULA else f"= {first}"
            texts.append(f"{named(a for notice in notices for a in notice.addresses)} {said}")
        else:
            texts += [f"{named(notice.addresses)} = {notice.text}" for notice in notices]
    return texts
