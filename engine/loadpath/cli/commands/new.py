import os

import click

from loadpath import new, starters
from loadpath.cli.command import Command
from loadpath.writers.terminal.printing import safe

_TYPES = starters()


@click.command(
    cls=Command, epilog="\b\nTypes:\n" + "\n".join(f"  {name:10}{title}" for name, title in _TYPES.items())
)
@click.argument("file", required=False, type=click.Path(readable=False))
@click.option(
    "--type",
    "starter",
    type=click.Choice(list(_TYPES), case_sensitive=False),
    metavar="TYPE",
    help="The type of building. Default: the first below.",
)
@click.option("--codes", multiple=True, metavar="CODE", help="List this code. Default: the newest.")
@click.option("--topic", "topics", multiple=True, metavar="NAME", help="List every input of this section.")
@click.option("--all", "in_full", is_flag=True, help="List every input of every section.")
def command(
    file: str | None, starter: str | None, codes: tuple[str, ...], topics: tuple[str, ...], in_full: bool
) -> None:
    """Write a short building file to fill in, or with no FILE print one. It never overwrites."""
    if in_full and (starter or topics):
        raise click.UsageError("--all goes with neither --type nor --topic")
    # A code of the user's own may have none of a starter's sections.
    if not (starter or topics or in_full or any(map(os.path.exists, codes))):
        starter = next(iter(_TYPES))
    text = new(file, codes, topics, starter=starter)
    wrote = f'Wrote {file}. Fill it in, and run "loadpath needs" on it to see what is missing.\n'
    click.echo(safe(text if file is None else wrote), nl=False)
