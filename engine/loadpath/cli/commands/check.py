from functools import partial

import click

from loadpath import check_all
from loadpath.cli.command import Command
from loadpath.cli.completion import files
from loadpath.cli.options import (
    assignments,
    common_options,
    open_building,
)
from loadpath.writers.terminal.checks import print_checks
from loadpath.writers.terminal.printing import print_json


@click.command(cls=Command)
@click.argument("buildings", nargs=-1, required=True, metavar="BUILDING...", shell_complete=files)
@click.option("--all", "in_full", is_flag=True, help="List every check, and name those that do not apply.")
@common_options
def command(
    buildings: tuple[str, ...],
    in_full: bool,
    codes: tuple[str, ...],
    settings: tuple[str, ...],
    units: str,
    as_json: bool,
) -> None:
    """Run every check that applies: by member, failures first, with what passes folded.

    Several BUILDINGs give one table.
    """
    if buildings[1:]:
        from loadpath.cli.many import answer_for_all

        answer_for_all(partial(check_all, buildings, codes=codes, stated=assignments(settings)), as_json)
    checks = open_building(buildings[0], codes, settings).check()
    if as_json:
        print_json(checks.to_dict())
    else:
        print_checks(checks, in_full)
    raise SystemExit(checks.exit_status)
