"""The typeset numbers of every step give its result."""

import math
import re
from functools import partial

import pytest

import loadpath
from documents import blocks, said
from loadpath.derivation.display import Display
from loadpath.document.math import Math, chunks
from loadpath.document.model import Working
from loadpath.sheet import context
from loadpath.units.reading import read_unit

# A calculator, which reads what is typeset and knows nothing of the rules.
SIGNS = {"×": "*", "⋅": "*", "−": "-", "^": "**", "[": "(", "]": ")", "√": "sqrt", "π": "pi", "°": "*pi/180"}
SIGNS |= {"⌈": "ceil(", "⌊": "floor(", "⌉": ")", "⌋": ")"}
FENCES = {"||": "abs", "⌊⌋": "floor", "⌈⌉": "ceil"}
KEYS = vars(math) | {"ln": math.log, "sign": lambda value: (value > 0) - (value < 0)}
KEYS |= {"floor": lambda value: math.floor(value + 1e-7), "ceil": lambda value: math.ceil(value - 1e-7)}


def keyed(maths):
    parts = [keyed(part) for part in maths.parts]
    match maths.kind:
        case "fraction":
            return "(({})/({}))".format(*parts)
        case "sup":
            return "{}**({})".format(*parts)
        case "root":
            return f"sqrt({parts[0]})"
        case "fence":
            return f"{FENCES.get(maths.text, '')}({parts[0]})"
        case "word" if maths.text.startswith("\u00a0"):
            unit = re.sub("[²³⁴⁶]", lambda power: f"^{'²³⁴⁵⁶'.index(power[0]) + 2}", maths.text.strip())
            return f"*{read_unit(unit).size!r}"
    return "".join(parts) or SIGNS.get(maths.text, maths.text)


def sides_in_numbers(formula, room):
    def has_symbols(maths):
        is_name = (
            maths.kind == "word"
            and maths.text.strip() == maths.text
            and maths.text not in {*KEYS, "min", "max", "°"}
        )
        return (
            is_name
            or maths.kind in ("link", "sub")
            or (maths.kind == "letter" and maths.text != "π")
            or any(map(has_symbols, maths.parts))
        )

    sides = [[]]
    for chunk in chunks(formula, room):
        for part in chunk.parts if chunk.kind == "row" else [chunk]:
            sides += [[]] if part.kind == "relation" else []
            sides[-1] += [] if part.kind == "relation" else [part]
    return [
        "".join(map(keyed, side)).replace("\u2009", "")
        for side in sides
        if side and not any(map(has_symbols, side))
    ]


@pytest.mark.parametrize(("name", "units", "room"), [("kingstowne", "us", 29), ("residence_inn", "si", 6)])
def test_a_calculator_gives_each_result_from_the_typeset_numbers(name, units, room, monkeypatch):
    """A narrow room opens every fraction and root, as the longest formulas need."""
    monkeypatch.setattr(context, "Display", partial(Display, digits=11))
    count = 0
    for step in blocks(loadpath.load(name), Working, units=units):
        texts = [said([*line.text, *line.remark]) for line in step.lines]
        for line in step.lines if not any("empirical" in text or "ratio" in text for text in texts) else ():
            formula = line.text[0]
            if (
                isinstance(formula, Math)
                and not line.aside
                and len(sides := sides_in_numbers(formula, room)) == 2
            ):
                numbers, result = (
                    eval(re.sub(r"\|([^|]*)\|", r"abs(\1)", side), dict(KEYS)) for side in sides
                )
                assert numbers == pytest.approx(result, rel=1e-6, abs=1e-7), (step.label, sides)
                count += 1
    assert count > 120
