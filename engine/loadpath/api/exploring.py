"""A building as a screen shows it: results as plain data, one step at a time, with typeset parts as HTML."""

import re
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any

from loadpath.api.draft import Data, Draft
from loadpath.authoring.showing import show
from loadpath.building.addresses import Address
from loadpath.building.values import can_be_stated
from loadpath.compiler.locating import built_in_name
from loadpath.compiler.model import Quantity
from loadpath.derivation.checks import check_row
from loadpath.derivation.display import Display
from loadpath.derivation.notices import notices_for, own_warnings, warning_texts
from loadpath.derivation.usage import chapters_in_use, possible_checks, unused
from loadpath.derivation.values import Value, headline_results, requested
from loadpath.document.symbols import number_text
from loadpath.evaluator.cautions import Caution
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import NOT_APPLICABLE
from loadpath.evaluator.trace import Step, Trace
from loadpath.sheet import glimpses
from loadpath.sheet.context import worded
from loadpath.writers.live import markup

_MOST_LISTED, _MOST_FOUND = 400, 40
_SLOW_SECONDS = 0.03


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
    """What is kept from one edit to the next: whose headlines are slow, and the calls that links name."""

    def __init__(self) -> None:
        self.slow: set[str] = set()
        self.calls: dict[str, Address] = {}


class Explorer:
    def __init__(self, draft: Draft, units: str, memory: Memory) -> None:
        self._draft, self._units, self._memory = draft, units, memory
        self.building = draft.whole()
        self._trace, self._evaluation = self.building._trace, self.building._evaluation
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
            "case": ", ".join(filter(None, address.key)),
            "group": self._rules.modules.get(quantity.scope) or quantity.scope,
        }

    def _result(self, address: Address) -> Data:
        value, quantity = Value(self._trace, address), self._rules.quantities[address.name]
        is_check = quantity.kind == "check"
        text = check_row(value)[1] if is_check else worded(value.text(self._units), quantity)
        return self._heading(address) | {"text": number_text(text), "status": value.status, "check": is_check}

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
        """If `quickly`, those of a module or entity that has been slow are left `pending`."""
        results: list[Data] = []
        shown, slow, seconds = [], self._memory.slow, defaultdict[str, float](float)
        for address in headline_results(self._evaluation):
            scope = address.name.partition(".")[0]
            if quickly and scope in slow:
                results.append(self._heading(address) | {"text": "", "status": "pending", "check": False})
                continue
            start = time.thread_time()
            if self._is_wanted(address):
                results.append(self._result(address))
                shown.append(address)
                seconds[scope] += time.thread_time() - start
        slow.update(scope for scope, taken in seconds.items() if taken > _SLOW_SECONDS)
        return {"results": results, "needs": self._needs(shown)}

    def sketches(self, scope: str) -> list[str]:
        drawn = glimpses.sketches(self._trace, scope, self._units)
        return [markup(document) for document in drawn]

    def checks(self, is_current: Callable[[], bool]) -> Data | None:
        """None, as soon as the building has been edited again."""
        for address in possible_checks(self._evaluation):
            if not is_current():
                return None
            self._evaluation.value(address)
        checks = self.building.check()
        ranked = sorted(
            checks.worst_first, key=lambda c: (c.status == "pass", c.status != "fail", -(c.ratio or 0))
        )
        return {
            "counts": checks.counts,
            "checks": [self._result(c.address) | {"ratio": c.ratio, "message": c.message} for c in ranked],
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

    def step(self, name: str) -> Data:
        """One value, typeset, with its neighbors; or if the name covers several, a list of them."""
        call = self._memory.calls.get(name)
        first, *others = [call] if call else requested(self._evaluation, [name])
        if others:
            values = [self._result(address) for address in [first, *others][:_MOST_LISTED]]
            return self._heading(Address(first.name)) | {"values": values, "count": len(others) + 1}
        step = self._trace.step(first)
        quantity, forms = step.quantity, self._draft.forms(self._units)
        is_open = can_be_stated(quantity) or (
            quantity.kind == "check" and not Value(self._trace, first).known
        )
        uses = [address for address in step.uses if all(address.key)]
        return self._result(first) | {
            "kind": "assumed" if step.is_assumed else step.kind,
            "clause": str(step.entry.origin or "" if step.entry else step.citation),
            "html": "" if step.entry else markup(glimpses.one_step(step, self._units), self._name),
            "warnings": warning_texts(own_warnings(step)),
            "uses": [self._result(address) for address in uses[:_MOST_LISTED]],
            "feeds": [self._heading(address) for address in self._users(first)],
            "field": forms.field(quantity) | {"part": "", "cells": [forms.cell(quantity, first.key)]}
            if is_open and not quantity.hidden
            else None,
        }

    def _users(self, address: Address) -> Iterator[Address]:
        """The rules that may read it, for the same members. Which branch each takes is not worked out."""
        case = dict(zip(self._rules.quantities[address.name].indexes, address.key, strict=True))
        waiting, seen = list(self._rules.users.get(address.name, ())), {address.name}
        for name in waiting:
            if name in seen:
                continue
            seen.add(name)
            user = self._rules.quantities[name]
            if user.hidden or user.parameters:
                waiting += self._rules.users.get(name, ())
            elif self._has_values(user) and name not in self._rules.only_warned_of:
                yield Address(name, tuple(case.get(index, "") for index in user.indexes))

    def _has_values(self, quantity: Quantity) -> bool:
        return all(map(self._evaluation.description.members_of, quantity.indexes))

    def rule(self, name: str) -> str:
        """Its text, in the edition in force."""
        codes = [built_in_name(code.name) or code.path for code in self._rules.codes]
        return str(show(re.split(r"[\[(]", name)[0], codes)["text"])

    def search(self, words: str) -> list[Data]:
        """By symbol, name, label or clause. An exact symbol comes first, then what the building uses."""
        wanted, mentions = words.casefold().split(), self._evaluation.description.mentions
        used = {scope for scope in self._rules.modules if mentions(scope)}
        found = []
        for quantity in self._rules.visible():
            symbols = {quantity.short_name, re.sub(r"[_ ,]", "", quantity.symbol), quantity.name}
            clauses = " ".join(map(str, [quantity.citation, *(line.citation for line in quantity.lines)]))
            text = f"{' '.join(symbols)} {quantity.label} {clauses}".casefold()
            if (
                all(word in text for word in wanted)
                and not quantity.parameters
                and self._has_values(quantity)
            ):
                typed, folded = words.strip(), {symbol.casefold() for symbol in symbols}
                is_minor = quantity.name not in self._rules.headlines
                rank = (
                    typed not in symbols,
                    typed.casefold() not in folded,
                    quantity.scope not in used,
                    is_minor,
                )
                found.append((*rank, len(quantity.label), quantity.name))
        return [
            self._heading(Address(name)) | {"clause": _clause(self._rules.quantities[name])}
            for *_, name in sorted(found)[:_MOST_FOUND]
        ]

    def topics(self) -> list[Data]:
        """What a sheet may be limited to."""
        pages = {
            name: next((c.title for c in held if c.name == name), name)
            for name, held in self._rules.pages.items()
        }
        chapters = {chapter.name: chapter.title for chapter in chapters_in_use(self._evaluation, ())}
        return [{"name": name, "title": title} for name, title in (pages | chapters).items()]

    def html(self, sheet: Any) -> str:
        return markup(sheet._document, self._name)


def _clause(quantity: Quantity) -> str:
    return next(filter(None, (str(each.citation) for each in quantity.lines)), "") or str(quantity.citation)
