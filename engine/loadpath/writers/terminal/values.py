"""Values and needs."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

from loadpath.derivation.results import Values
from loadpath.derivation.values import Value
from loadpath.writers.terminal.printing import print_problems, print_table, safe

if TYPE_CHECKING:
    from loadpath.derivation.needs import Need, Needs


def print_values(values: Values, units: str) -> None:
    print_table([(name, value.text(units), value.ref) for name, value in values.items()])


def print_unknown(values: Iterable[Value]) -> None:
    print_problems(f"{value.text()}: {value.message}" for value in values)


def print_needs(needs: "Needs") -> None:
    if needs:
        print_table([(name, need.label, _form(need), need.ref) for name, need in needs.items()])
        remarks = (f"{name.partition('[')[0]}: {need.remark}" for name, need in needs.items() if need.remark)
        for position, remark in enumerate(dict.fromkeys(remarks)):
            click.echo(safe(remark if position else f"\n{remark}"))
    elif not needs.refused:
        click.echo("Nothing is missing.")


def _form(need: "Need") -> str:
    choices = " | ".join(need.choices)
    return need.unit or (choices if len(choices) <= 50 else f"one of {len(need.choices)}: see rules show")
