import click

from loadpath.cli.command import Command
from loadpath.cli.options import (
    building_argument,
    common_options,
    names_argument,
    open_building,
)
from loadpath.writers.terminal.printing import print_json
from loadpath.writers.terminal.values import print_needs, print_unknown


@click.command(cls=Command)
@building_argument
@names_argument(nargs=-1)
@common_options
def command(
    building: str,
    names: tuple[str, ...],
    codes: tuple[str, ...],
    settings: tuple[str, ...],
    units: str,
    as_json: bool,
) -> None:
    """List all the inputs that these values still lack.

    With no NAMES, those that the checks and main results of the building's own topics lack.
    """
    needs = open_building(building, codes, settings).needs(*names)
    if as_json:
        print_json(needs.to_dict())
    else:
        print_needs(needs)
    print_unknown(needs.refused)
    raise SystemExit(needs.exit_status)
