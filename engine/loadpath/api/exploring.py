"""A building as a screen shows it: its results as plain data, with typeset parts as HTML."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property

from loadpath.api.draft import Data, Draft
from loadpath.building.addresses import Address
from loadpath.derivation.checks import check_row
from loadpath.derivation.display import Display
from loadpath.derivation.notices import notices_for
from loadpath.derivation.usage import chapters_in_use, possible_checks, unused
from loadpath.derivation.values import Value, headline_results
from loadpath.document.symbols import number_text
from loadpath.evaluator.cautions import Caution
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import NOT_APPLICABLE
from loadpath.evaluator.trace import Step, Trace
from loadpath.sheet import glimpses
from loadpath.sheet.context import Context, worded
from loadpath.sheet.member import members_named
from loadpath.writers.live import markup
from loadpath.writers.output import Sheet

_SLOW_SECONDS = 0.05


class _Abandoned(Exception):
    pass


class _Abandonable(Trace):
    def __init__(self, evaluation: Evaluation, is_current: Callable[[], bool]) -> None:
        super().__init__(evaluation)
        self._is_current = is_current

    def pause(self) -> None:
        if not self._is_current():
            raise _Abandoned

    def step(self, address: Address) -> Step:
        self.pause()
        return super().step(address)

    def cautions(self, address: Address) -> list[Caution]:
        self.pause()
        return super().cautions(address)


class Memory:
    """Kept from edit to edit: how long each scope's headlines took, and the calls that links name."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self.calls: dict[str, Address] = {}


class Explorer:
    def __init__(self, draft: Draft, units: str, memory: Memory) -> None:
        self._draft, self._units, self._memory = draft, units, memory
        self._building = draft.whole()
        self._trace, self._evaluation = self._building._trace, self._building._evaluation
        self._rules = self._evaluation.rules

    def _name(self, address: Address) -> str:
        """A call of a function has no name that can be looked up, so it is remembered."""
        if not address.arguments:
            return str(address)
        name = Display().name(address, self._rules.quantities[address.name])
        self._memory.calls[name] = address
        return name

    def _heading(self, address: Address) -> Data:
        quantity = self._rules.quantities[address.name]
        return {
            "name": self._name(address),
            "label": quantity.label,
            "symbol": quantity.short_name,
            "case": ", ".join(filter(None, address.key)),
            "group": self._rules.modules.get(quantity.scope) or quantity.scope,
        }

    def _result(self, address: Address) -> Data:
        value, quantity = Value(self._trace, address), self._rules.quantities[address.name]
        is_check = quantity.kind == "check"
        text = check_row(value)[1] if is_check else worded(value.text(self._units), quantity)
        return self._heading(address) | {"text": number_text(text), "status": value.status, "check": is_check}

    def _is_held(self, address: Address) -> bool:
        """Whether it has been worked out already."""
        return address.key in (self._evaluation.held(address.name) or ())

    def _is_wanted(self, headline: Address) -> bool:
        """Those of what the file mentions, and any others that can be given."""
        scope, value = headline.name.partition(".")[0], Value(self._trace, headline)
        is_asked = scope in self._draft.data or self._evaluation.description.mentions(scope)
        return value.status != NOT_APPLICABLE and (is_asked or value.known)

    def _needs(self, addresses: Iterable[Address]) -> list[Data]:
        lacking = (getattr(self._evaluation.value(address), "needs", {}).items() for address in addresses)
        needs = {address: remark for each in lacking for address, remark in each}
        known = self._rules.quantities
        return [
            {"name": at.name, "key": list(at.key), "remark": remark}
            | {"label": known[at.name].label if at.name in known else self._rules.modules[at.name]}
            for at, remark in needs.items()
        ]

    def headlines(self, quickly: bool) -> Data:
        """If `quickly`, those of a module or entity that was slow the last time are left `pending`."""
        results: list[Data] = []
        shown, seconds = [], defaultdict[str, float](float)
        for address in headline_results(self._evaluation):
            scope, is_held = address.name.partition(".")[0], self._is_held(address)
            if quickly and not is_held and self._memory.seconds.get(scope, 0) > _SLOW_SECONDS:
                results.append(self._heading(address) | {"text": "", "status": "pending", "check": False})
                continue
            start = time.thread_time()
            if self._is_wanted(address):
                results.append(self._result(address))
                shown.append(address)
            if not is_held:
                seconds[scope] += time.thread_time() - start
        self._memory.seconds |= seconds
        return {"results": results, "needs": self._needs(shown)}

    def figures(self, scope: str) -> list[Data]:
        """The sizes or the main coefficients of a section, where they are known and not just as stated."""
        names = glimpses.key_figures(self._rules, scope)
        keys = (
            (n, key) for n in names for key in self._evaluation.keys_of(self._rules.quantities[n].indexes)
        )
        addresses = (Address(name, key) for name, key in keys if not self._evaluation.entry(name, key))
        return [
            self._result(address) | {"owner": self._owner(address)}
            for address in addresses
            if Value(self._trace, address).value
        ]

    def _owner(self, address: Address) -> tuple[str, str]:
        """The section that a value is shown in, and the member's row."""
        quantity = self._rules.quantities[address.name]
        if quantity.indexes[:1] == (quantity.scope,):
            return self._context.owner(quantity.scope, address.key[0])
        return quantity.scope, ""

    @cached_property
    def _context(self) -> Context:
        return Context(self._trace, self._units)

    def sketches(self, scope: str) -> list[str]:
        drawn = glimpses.sketches(self._trace, scope, self._units)
        return [markup(document) for document in drawn]

    def checks(self, is_current: Callable[[], bool]) -> Data | None:
        """None, as soon as the building has been edited again."""
        for address in possible_checks(self._evaluation):
            if not is_current():
                return None
            self._evaluation.value(address)
        checks = self._building.check()
        return {
            "counts": checks.counts,
            "checks": [
                self._result(c.address)
                | {"ratio": c.ratio, "message": c.message, "owner": self._owner(c.address)}
                for c in checks.ranked
            ],
            "needs": self._needs(check.address for check in checks.values()),
        }

    def notices(self, is_current: Callable[[], bool]) -> Data | None:
        """None, as soon as the building has been edited again."""
        trace = _Abandonable(self._evaluation, is_current)
        with suppress(_Abandoned):
            wanted = filter(self._is_wanted, headline_results(self._evaluation))
            said = notices_for(trace, [*wanted, *possible_checks(self._evaluation)])
            return said._replace(unused=unused(trace)).to_dict()
        return None

    def topics(self) -> list[Data]:
        """What a sheet may be limited to."""
        pages = {
            name: next((c.title for c in held if c.name == name), name)
            for name, held in self._rules.pages.items()
        }
        chapters = {chapter.name: chapter.title for chapter in chapters_in_use(self._evaluation, ())}
        members = {
            f"{index}.{member}": f"{self._rules.modules[index]} {member}"
            for index, every in self._evaluation.description.members.items()
            if (own := [member for member in every if not self._evaluation.is_part(index, member)])
            and members_named(self._evaluation, f"{index}.{own[0]}")
            for member in own
        }
        return [{"name": name, "title": title} for name, title in (pages | chapters | members).items()]

    def html(self, sheet: Sheet, is_linked: bool) -> str:
        return markup(sheet._document, self._name if is_linked else None)
