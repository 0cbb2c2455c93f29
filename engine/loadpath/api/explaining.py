"""One value as a screen shows it: its typeset step, its neighbors and its rule; and finding a value."""

import re
from collections.abc import Callable, Iterator

from loadpath.api.draft import Data
from loadpath.api.exploring import Explorer
from loadpath.authoring.showing import shown_in
from loadpath.building.addresses import Address
from loadpath.building.values import can_be_stated
from loadpath.compiler.model import Quantity
from loadpath.derivation.notices import own_warnings, warning_texts
from loadpath.derivation.values import Value, requested
from loadpath.evaluator.outcomes import Unknown
from loadpath.sheet import glimpses
from loadpath.writers.live import markup

_MOST_LISTED, _MOST_FOUND = 400, 40


class Explainer(Explorer):
    def step(self, name: str) -> Data:
        """One value; or if the name covers several, a list of them."""
        call = self._memory.calls.get(name)
        first, *others = [call] if call else requested(self._evaluation, [name])
        quantity = self._rules.quantities[first.name]
        if others:
            values = [self._result(address) for address in [first, *others][:_MOST_LISTED]]
            listed = {"values": values, "count": len(others) + 1, "input": quantity.kind == "input"}
            return self._heading(Address(first.name)) | listed
        step = self._trace.step(first)
        worked = self._trace.by_its_rule(first) if step.kind == "given" else step
        is_shown = worked.kind != "input" and (worked is step or not isinstance(worked.value, Unknown))
        feeds = dict.fromkeys(self._users(first, self._is_read_by))
        return self._result(first) | {
            "kind": "assumed" if step.is_assumed else step.kind,
            "input": step.kind == "input" or quantity.kind == "input",
            "clause": str((step.entry and step.entry.origin) or worked.citation),
            "html": markup(glimpses.one_step(worked, self._units), self._name) if is_shown else "",
            "warnings": warning_texts(own_warnings(step)),
            "uses": [self._result(address) for address in step.uses[:_MOST_LISTED] if all(address.key)],
            "feeds": list(map(self._glance, feeds)),
            "others": [self._heading(a) for a in self._users(first, lambda *_: True) if a not in feeds],
            "field": self._field(first, quantity),
        }

    def _field(self, address: Address, quantity: Quantity) -> Data | None:
        is_open = quantity.kind == "check" and not Value(self._trace, address).known
        if quantity.hidden or not (is_open or can_be_stated(quantity)):
            return None
        forms = self._draft.forms(self._units)
        return forms.field(quantity) | {"part": "", "cells": [forms.cell(quantity, address.key)]}

    def _glance(self, address: Address) -> Data:
        """With its value, where that costs nothing."""
        return self._result(address) if self._is_held(address) else self._heading(address)

    def _is_read_by(self, name: str, user: str) -> bool:
        return self._draft.evaluation is not None and self._draft.evaluation.is_read_by(name, user)

    def _users(self, address: Address, reads: Callable[[str, str], bool]) -> Iterator[Address]:
        """The rules that name it and pass the test, for the same members. Hidden ones are seen through."""
        case = dict(zip(self._rules.quantities[address.name].indexes, address.key, strict=True))
        waiting, seen = [address.name], {address.name}
        for used in waiting:
            for name in self._rules.users.get(used, ()):
                if name in seen or not reads(used, name):
                    continue
                seen.add(name)
                user = self._rules.quantities[name]
                if user.hidden or user.parameters:
                    waiting.append(name)
                elif self._has_values(user) and name not in self._rules.only_warned_of:
                    yield Address(name, tuple(case.get(index, "") for index in user.indexes))

    def _has_values(self, quantity: Quantity) -> bool:
        return all(map(self._evaluation.description.members_of, quantity.indexes))

    def rule(self, name: str) -> str:
        """Its text, in the edition in force."""
        return str(shown_in(self._rules, re.split(r"[\[(]", name)[0])["text"])

    def search(self, words: str) -> list[Data]:
        """By symbol, name, label or clause. An exact symbol comes first, then what the building uses."""
        typed, wanted, found = words.strip(), words.casefold().split(), []
        for quantity in self._rules.visible():
            symbols = {quantity.short_name, re.sub(r"[_ ,]", "", quantity.symbol), quantity.name}
            clauses = map(str, [quantity.citation, *(line.citation for line in quantity.lines)])
            text = " ".join([*symbols, quantity.label, *quantity.also_called, *clauses]).casefold()
            if all(w in text for w in wanted) and not quantity.parameters and self._has_values(quantity):
                rank = (
                    typed not in symbols,
                    typed.casefold() not in map(str.casefold, symbols),
                    not self._evaluation.has_read(quantity.name),
                    quantity.name not in self._rules.headlines,
                )
                found.append((*rank, len(quantity.label), quantity.name))
        quantities = (self._rules.quantities[name] for *_, name in sorted(found)[:_MOST_FOUND])
        return [self._glance(Address(q.name)) | {"clause": _clause(q)} for q in quantities]


def _clause(quantity: Quantity) -> str:
    return next(filter(None, map(str, [quantity.citation, *(line.citation for line in quantity.lines)])), "")
