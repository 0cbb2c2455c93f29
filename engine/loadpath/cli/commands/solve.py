import click

from loadpath.cli.command import Command
from loadpath.cli.ending import json_on_failure
from loadpath.cli.options import (
    assignments,
    building_argument,
    common_options,
    open_building,
)
from loadpath.writers.terminal.printing import print_json
from loadpath.writers.terminal.whatif import print_solution


@click.command(cls=Command)
@building_argument
@click.option("--for", "name", required=True, metavar="INPUT", help="The input to find.")
@click.option("--target", required=True, metavar="NAME=VALUE", help="A result's value, or a check's ratio.")
@click.option("--between", nargs=2, metavar="LOW HIGH", help="Search here, and not the input's whole range.")
@common_options
def command(
    building: str,
    name: str,
    target: str,
    between: tuple[str, str] | None,
    codes: tuple[str, ...],
    settings: tuple[str, ...],
    units: str,
    as_json: bool,
) -> None:
    """Find the value of an input that gives a target, and confirm it by a forward run."""
    opened = open_building(building, codes, settings)
    [(result, wanted)] = assignments([target], "--target").items()
    with json_on_failure(as_json, {"values": {}, "solutions": []}):
        solution = opened.solve(name, result, wanted, between or ())
    if as_json:
        print_json(solution.to_dict())
    else:
        print_solution(solution, units)
