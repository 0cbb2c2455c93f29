import click

from loadpath.cli.command import Command
from loadpath.cli.options import (
    building_argument,
    common_options,
    names_argument,
    open_building,
)
from loadpath.writers.terminal.printing import print_json, print_problems
from loadpath.writers.terminal.tree import print_trees


@click.command(cls=Command)
@building_argument
@names_argument("name")
@click.option("--depth", type=click.IntRange(min=0), help="Open this many steps down, and fold nothing.")
@common_options
def command(
    building: str,
    name: str,
    depth: int | None,
    codes: tuple[str, ...],
    settings: tuple[str, ...],
    units: str,
    as_json: bool,
) -> None:
    """Show how a value came about: each formula, its numbers and its clause."""
    derivation = open_building(building, codes, settings).why(name, depth, units)
    if as_json:
        print_json(derivation.to_dict())
    else:
        print_trees(derivation.trees())
    print_problems(map(repr, derivation.results.unknown))
    raise SystemExit(derivation.exit_status)
