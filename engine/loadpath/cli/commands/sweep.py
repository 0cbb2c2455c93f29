from pathlib import Path

import click

from loadpath.cli.command import Command
from loadpath.cli.options import (
    building_argument,
    codes_option,
    json_option,
    names_argument,
    open_building,
    set_option,
)
from loadpath.cli.progress import progress_bar
from loadpath.writers.terminal.printing import print_json, print_warnings, safe

_PATH = click.Path(path_type=Path, readable=False)


@click.command(cls=Command)
@building_argument
@names_argument(nargs=-1, required=True)
@click.option("--cases", "source", type=_PATH, required=True, help="A CSV or XLSX file, with a row a case.")
@click.option("-o", "--output", type=_PATH, required=True, help="The .csv or .xlsx file to write.")
@click.option("--plot", type=_PATH, help="Also draw the results against the one varied input, as .svg.")
@codes_option
@set_option
@json_option
def command(
    building: str,
    names: tuple[str, ...],
    source: Path,
    output: Path,
    plot: Path | None,
    codes: tuple[str, ...],
    settings: tuple[str, ...],
    as_json: bool,
) -> None:
    """Give some values for every case in a table. A header, or a NAME, is `name` or `name (unit)`."""
    opened = open_building(building, codes, settings)
    with progress_bar("cases") as progress:
        written = opened.sweep_file(source, names, output, plot, progress)
    if as_json:
        print_json(written.to_dict())
    else:
        click.echo(safe(repr(written)))
        print_warnings((), written.assumptions)
    raise SystemExit(written.exit_status)
