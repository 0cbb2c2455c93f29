"""What if, for a screen: the inputs behind a result, a plot against one, and its value for a target."""

import re

from loadpath.api.building import Building
from loadpath.api.draft import Data
from loadpath.building.addresses import read_address
from loadpath.derivation.display import Display
from loadpath.derivation.values import requested
from loadpath.sheet import glimpses
from loadpath.writers.live import markup


class Varier:
    def __init__(self, building: Building, units: str) -> None:
        self.building, self._units = building, units
        self._trace, self._evaluation = building._trace, building._evaluation
        self._rules = self._evaluation.rules

    def levers(self, result: str) -> list[Data]:
        """The stated numbers that a result rests on, each with a range to try."""
        found = []
        for step in self._trace.steps(requested(self._evaluation, [result])):
            if step.entry and type(step.value) is float and not step.quantity.hidden:
                unit, bounds = Display(self._units).unit(step.quantity.type), step.quantity.range
                low, high = sorted((step.value * 0.5, step.value * 1.5 or unit.size))
                low, high = (max(low, bounds.low), min(high, bounds.high)) if bounds else (low, high)
                ends = {"low": float(f"{low / unit.size:.4g}"), "high": float(f"{high / unit.size:.4g}")}
                named = {
                    "name": str(step.address),
                    "label": step.quantity.label,
                    "case": ", ".join(step.address.key),
                }
                group = self._rules.modules[step.quantity.scope] or step.quantity.scope
                found.append(named | ends | {"unit": unit.text, "group": group})
        return sorted(found, key=lambda lever: bool(lever["case"]))

    def unit(self, name: str) -> str:
        return Display(self._units).unit(read_address(name, self._evaluation.description)[0].type).text

    def _in_units(self, name: str) -> tuple[str, str]:
        """A heading for a sweep, and a title for its axis."""
        quantity, unit = read_address(name, self._evaluation.description)[0], self.unit(name)
        return f"{name} ({unit})" if unit else name, f"{quantity.label} ({unit})" if unit else quantity.label

    def varied(self, name: str, result: str, low: float, high: float) -> Data:
        """A plot of `result` against the input, and the same as rows."""
        (across, x_title), (up, y_title) = self._in_units(name), self._in_units(result)
        places = [low + (high - low) * n / 40 for n in range(41)]
        sweep = self.building.sweep({across: places}, [up])
        points = [
            (x, float(y) if isinstance(y, float) and y == y else None)
            for x, y in zip(places, sweep[up], strict=True)
        ]
        now = [self._number(each) for each in (name, result)]
        own = [each for each in now if each is not None] if None not in now else []
        rows = zip(places, sweep[up], sweep.status, sweep.message, strict=True)
        return {
            "html": markup(glimpses.curve((x_title, y_title), points, own)),
            "titles": [x_title, y_title],
            "rows": [
                [
                    f"{x:.5g}",
                    str(y or "") if not isinstance(y, float) else f"{y:.5g}" if y == y else "",
                    message or "",
                ]
                for x, y, _, message in list(rows)[::4]
            ],
        }

    def _number(self, name: str) -> float | None:
        address = requested(self._evaluation, [name])[0]
        value, kind = self._evaluation.value(address), self._rules.quantities[address.name].type
        return (
            value / Display(self._units).unit(kind).size
            if type(value) is float
            else getattr(value, "ratio", None)
        )

    def solved(self, name: str, result: str, target: str) -> Data:
        """A bare `target` is in the unit that the result is shown in."""
        unit = self.unit(result)
        is_bare = re.fullmatch(r"[-+\d.,]+", target.strip())
        solution = self.building.solve(name, result, f"{target} {unit}".strip() if is_bare else target)
        found = next(iter(solution.values.values()))
        return {
            "text": found.text(self._units),
            "gives": solution.result.text(self._units),
            "message": solution.message,
            "edit": {
                "name": found.address.name,
                "key": list(found.address.key),
                "text": f"{solution.value:.6g} {solution.unit}",
            },
        }
