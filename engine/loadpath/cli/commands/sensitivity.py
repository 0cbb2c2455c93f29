import click

from loadpath.cli.command import Command
from loadpath.cli.ending import json_on_failure
from loadpath.cli.options import (
    building_argument,
    common_options,
    names_argument,
    open_building,
)
from loadpath.writers.terminal.printing import print_json
from loadpath.writers.terminal.whatif import print_sensitivity


@click.command(cls=Command)
@building_argument
@names_argument("name")
@common_options
def command(
    building: str, name: str, codes: tuple[str, ...], settings: tuple[str, ...], units: str, as_json: bool
) -> None:
    """Rank the inputs by the percent change in one value for one percent more of each."""
    opened = open_building(building, codes, settings)
    with json_on_failure(as_json, {"sensitivity": {}}):
        influences = opened.sensitivity(name)
    if as_json:
        print_json(influences.to_dict())
    else:
        print_sensitivity(influences, units)
