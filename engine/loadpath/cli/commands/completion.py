import click
from click.shell_completion import get_completion_class

from loadpath.cli.command import Command


@click.command(cls=Command)
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish", "powershell"], case_sensitive=False))
@click.pass_context
def command(context: click.Context, shell: str) -> None:
    """Print the script that lets a shell complete commands, options and quantities' names."""
    if (completer := get_completion_class(shell)) is None:
        raise click.UsageError(f"{shell} needs click 8.5 or later: pip install --upgrade click")
    click.echo(completer(context.find_root().command, {}, "loadpath", "_LOADPATH_COMPLETE").source())
