import click

from loadpath.cli.command import Command
from loadpath.cli.options import (
    building_argument,
    common_options,
    names_argument,
    open_building,
)
from loadpath.writers.terminal.printing import print_json, print_notices
from loadpath.writers.terminal.values import print_unknown, print_values


@click.command(cls=Command)
@building_argument
@names_argument(nargs=-1, required=True)
@click.option("-o", "--output", metavar="FILE", help="Write a table: .csv, .tsv or .xlsx.")
@common_options
def command(
    building: str,
    names: tuple[str, ...],
    codes: tuple[str, ...],
    settings: tuple[str, ...],
    output: str | None,
    units: str,
    as_json: bool,
) -> None:
    """Print values, each with its clause. A name without its indexes means all of them."""
    values = open_building(building, codes, settings).value(*names)
    if output is not None:
        values.save(output, units)
    if as_json:
        print_json(values.to_dict())
    else:
        if output is None:
            print_values(values, units)
        print_notices(values.notices)
    print_unknown(values.unknown)
    raise SystemExit(values.exit_status)
