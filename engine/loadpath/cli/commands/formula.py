import click

from loadpath.cli.command import Command
from loadpath.cli.ending import json_on_failure
from loadpath.cli.options import (
    building_argument,
    codes_option,
    json_option,
    names_argument,
    open_building,
    set_option,
)
from loadpath.writers.terminal.printing import print_json
from loadpath.writers.terminal.whatif import print_formula


@click.command(cls=Command)
@building_argument
@names_argument("name")
@codes_option
@set_option
@json_option
def command(
    building: str, name: str, codes: tuple[str, ...], settings: tuple[str, ...], as_json: bool
) -> None:
    """Give one value as a formula in the inputs, along the path that governs."""
    opened = open_building(building, codes, settings)
    with json_on_failure(as_json, {"formula": None, "latex": None, "inputs": []}):
        formula = opened.formula(name)
    if as_json:
        print_json(formula.to_dict())
    else:
        print_formula(formula)
