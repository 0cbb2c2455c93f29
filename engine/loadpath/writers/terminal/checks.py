"""Checks by member: those that need attention, and then a line for each member that passes."""

from collections import Counter
from collections.abc import Sequence

import click

from loadpath.derivation.checks import Checks, check_row
from loadpath.derivation.layout import aligned
from loadpath.derivation.values import Value
from loadpath.writers.terminal.printing import print_notices, print_table, safe

_COLORS = {"fail": "red", "missing": "yellow", "out_of_scope": "yellow", "pass": "green"}
_SETTLING = 'Once you have made a check that is out of scope, state it as "checked elsewhere".'


def print_checks(checks: Checks, in_full: bool = False) -> None:
    passing = {}
    for subject, own in checks.by_member.items():
        if in_full or own[0].status != "pass":
            _print_member(subject, own, in_full)
        else:
            passing[subject] = own
    if passing:
        click.secho("Passing, each with its governing check", bold=True)
        rows = [_folded(subject, own) for subject, own in passing.items()]
        print_table(rows, [_COLORS["pass"]] * len(rows), "  ")
        click.echo()
    if checks.counts["out_of_scope"]:
        click.echo(_SETTLING)
    _print_idle(checks, in_full)
    click.echo(checks.summary)
    print_notices(checks.notices)


def _print_member(subject: str, own: Sequence[Value], in_full: bool) -> None:
    counts = Counter(check.status.replace("_", " ") for check in own)
    click.secho(safe(f"{subject}: {', '.join(f'{n} {status}' for status, n in counts.items())}"), bold=True)
    listed = [check for check in own if in_full or check.status != "pass"]
    rows = [(*check_row(check), check.label, check.ref) for check in listed]
    print_table(rows, [_COLORS.get(check.status) for check in listed], "  ")
    unknown = [check for check in listed if check.message]
    messages = [_reason(unknown[0])] if len(listed) == len(unknown) == 1 else [c.message for c in unknown]
    for message in dict.fromkeys(messages):
        click.echo(safe(f"    {message}"))
    click.echo()


def _reason(check: Value) -> str:
    """Without the name and the clause, which its row has."""
    return check.message.removeprefix(f"{check.name}: ").removesuffix(f" ({check.ref})")


def _folded(subject: str, own: Sequence[Value]) -> tuple[str, ...]:
    governing, count = own[0], f"{len(own)} check{'s' * (len(own) > 1)}"
    status, ratio, _ = check_row(governing)
    return (
        status,
        ratio,
        subject,
        count,
        *((governing.label, governing.ref) if ratio or not own[1:] else ()),
    )


def _print_idle(checks: Checks, in_full: bool) -> None:
    idle = checks.idle_by_subject
    if in_full and idle:
        click.secho("Not applicable to what the file states", bold=True)
        for line in aligned([(check.name, check.label) for own in idle.values() for check in own]):
            click.echo(safe(f"  {line}"))
        click.echo()
    elif idle:
        counted = ", ".join(f"{subject} ({len(own)})" for subject, own in idle.items())
        click.echo(safe(f"Not applicable to what the file states: {counted}. Add --all to name them."))
