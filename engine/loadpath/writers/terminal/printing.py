"""Text, tables, JSON and notices."""

import re
from collections.abc import Iterable, Sequence

import click

from loadpath.derivation.layout import aligned
from loadpath.derivation.notices import Notices, named

_CONTROL = r"[\x00-\x08\x0b-\x1f\x7f-\x9f]"


def safe(text: str) -> str:
    """Users' text stays text: a control character in a name cannot steer the terminal."""
    return text if text.isprintable() else re.sub(_CONTROL, "\ufffd", text)


def print_json(data: object) -> None:
    import json

    click.echo(json.dumps(data, indent=2, allow_nan=False))


def print_table(rows: Sequence[Sequence[str]], colors: Sequence[str | None] = (), indent: str = "") -> None:
    """Columns lined up. A row's last cell may run on; `colors` are for each row's first."""
    for position, line in enumerate(map(safe, aligned(rows))):
        if colors and colors[position]:
            first = len(rows[position][0])
            line = click.style(line[:first], fg=colors[position], bold=True) + line[first:]
        click.echo(indent + line)


def print_lines(lines: Iterable[str]) -> None:
    """A line that is not indented heads those beneath it."""
    for line in lines:
        click.secho(safe(line), bold=not line.startswith(" "))


def print_warnings(warnings: Iterable[str], assumptions: Sequence[str] = (), unused: str = "") -> None:
    for warning in warnings:
        click.secho(f"warning: {safe(warning)}", fg="yellow", err=True)
    if unused:
        click.secho(f"unused: nothing reads {safe(unused)}", fg="yellow", err=True)
    if assumptions:
        click.secho(f"assumed: {safe('; '.join(assumptions))}", fg="yellow", err=True)


def print_notices(notices: Notices) -> None:
    print_warnings(notices.warnings, notices.assumptions, named(notices.unused or ()))


def print_problems(messages: Iterable[str]) -> None:
    """Each once, on standard error."""
    for message in dict.fromkeys(messages):
        click.echo(safe(message), err=True)
