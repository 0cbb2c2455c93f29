from pathlib import Path

import click

from loadpath.cli.command import Command
from loadpath.cli.options import (
    building_argument,
    codes_option,
    names_argument,
    open_building,
    paper_option,
    set_option,
    sheet_option,
    template_option,
    units_option,
)
from loadpath.writers.terminal.printing import print_notices
from loadpath.writers.terminal.values import print_unknown


@click.command(cls=Command)
@building_argument
@names_argument(nargs=-1)
@sheet_option(required=True)
@click.option("--all", "in_full", is_flag=True, help="Write out every level and member, not one and a table.")
@paper_option
@template_option
@codes_option
@set_option
@units_option
def command(
    building: str,
    names: tuple[str, ...],
    output: Path,
    in_full: bool,
    paper: str,
    template: Path | None,
    codes: tuple[str, ...],
    settings: tuple[str, ...],
    units: str,
) -> None:
    """Write a calc sheet: formulas, numbers, clauses, tables and plots.

    With no NAMES it covers every chapter that the building has inputs for. A name may be a quantity,
    a module or a chapter. The name criteria gives the design criteria, on one page for the drawings.
    """
    sheet = open_building(building, codes, settings).sheet(*names, units=units, in_full=in_full)
    sheet.save(output, paper, template)
    print_notices(sheet.notices)
    print_unknown(sheet.unknown)
    raise SystemExit(sheet.exit_status)
