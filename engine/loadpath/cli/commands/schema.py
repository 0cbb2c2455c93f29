import click

from loadpath import schema
from loadpath.cli.command import Command
from loadpath.writers.terminal.printing import print_json


@click.command(cls=Command)
@click.option("--codes", multiple=True, metavar="CODE", help="Only this code's keys. Default: every code's.")
def command(codes: tuple[str, ...]) -> None:
    """Print the JSON Schema with which an editor completes and checks a building file."""
    print_json(schema(codes))
