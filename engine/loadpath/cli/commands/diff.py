from functools import partial
from pathlib import Path

import click

from loadpath import diff_all
from loadpath.cli.command import Command
from loadpath.cli.completion import files_or_quantities
from loadpath.cli.options import (
    assignments,
    buildings_and_names,
    common_options,
    open_building,
    paper_option,
    sheet_option,
    template_option,
)
from loadpath.writers.terminal.printing import print_json, print_lines, print_warnings, safe


@click.command(cls=Command)
@click.argument(
    "words", nargs=-1, required=True, metavar="BUILDING... [NAME]...", shell_complete=files_or_quantities
)
@click.option("--from", "old", multiple=True, metavar="CODE", help="The edition before; else the file's.")
@click.option("--to", "new", multiple=True, metavar="CODE", help="The edition after; else the file's.")
@sheet_option()
@paper_option
@template_option
@common_options
def command(
    words: tuple[str, ...],
    old: tuple[str, ...],
    new: tuple[str, ...],
    output: Path | None,
    paper: str,
    template: Path | None,
    codes: tuple[str, ...],
    settings: tuple[str, ...],
    units: str,
    as_json: bool,
) -> None:
    """Show what changes under another edition, or between two versions of a building, and why.

    Give --from and --to for editions, or two BUILDINGs and neither option for versions. With no
    NAME it says whether the building passes on each side and which ratios moved most, then compares
    the headline results. Several BUILDINGs with --to give one table.
    """
    buildings, names = buildings_and_names(words)
    if not old and not new and len(buildings) != 2:
        raise click.UsageError("give --to CODE, or two versions of a building")
    if (old or new) and buildings[1:]:
        if output:
            raise click.UsageError("-o writes a sheet for one building at a time")
        from loadpath.cli.many import answer_for_all

        ask = partial(diff_all, buildings, *names, old=(*codes, *old), new=(*codes, *new), units=units)
        answer_for_all(partial(ask, stated=assignments(settings)), as_json)
    before = open_building(buildings[0], (*codes, *old), settings)
    comparison = before.diff(open_building(buildings[-1], (*codes, *new), settings), *names, units=units)
    if output:
        comparison.save(output, paper, template)
    if as_json:
        print_json(comparison.to_dict())
    else:
        print_lines(repr(comparison).split("\n"))
        print_warnings(comparison.notices.warnings, comparison.notices.assumptions)
    for name, reason in comparison.unknown.items():
        click.echo(safe(f"{name} is known on neither side: {reason}"), err=True)
    raise SystemExit(comparison.exit_status)
