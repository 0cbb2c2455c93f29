from pathlib import Path

import click

from loadpath.api.building import USUAL_TOLERANCE
from loadpath.cli.command import Command
from loadpath.cli.completion import files
from loadpath.cli.options import (
    building_argument,
    common_options,
    open_building,
    paper_option,
    sheet_option,
    template_option,
)
from loadpath.writers.terminal.printing import print_json, print_lines, print_warnings


@click.command(cls=Command)
@building_argument
@click.argument("claims", shell_complete=files)
@click.option("--tolerance", default=USUAL_TOLERANCE, show_default=True, help="How far off a claim may be.")
@click.option("--map", "mapped", type=click.Path(path_type=Path), help="Read a workbook by this map.")
@click.option("--save-map", type=click.Path(path_type=Path), help="Write what was matched, as a .csv map.")
@sheet_option()
@paper_option
@template_option
@common_options
def command(
    building: str,
    claims: str,
    tolerance: str,
    mapped: Path | None,
    save_map: Path | None,
    output: Path | None,
    paper: str,
    template: Path | None,
    codes: tuple[str, ...],
    settings: tuple[str, ...],
    units: str,
    as_json: bool,
) -> None:
    """Find the wrong steps in someone else's figures, and what they do.

    CLAIMS is a workbook as it is, a table of quantity and value, or the name of a bundled example.
    For a workbook, -o marked.xlsx writes a copy with the verdicts in it.
    """
    audit = open_building(building, codes, settings).audit(claims, tolerance, units, mapped)
    if save_map:
        audit.save_map(save_map)
    if output:
        audit.save(output, paper, template)
    if as_json:
        print_json(audit.to_dict())
    else:
        print_lines(repr(audit).split("\n"))
        print_warnings(audit.notices.warnings, audit.notices.assumptions)
    raise SystemExit(audit.exit_status)
