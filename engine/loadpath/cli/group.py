"""The commands, each imported when it is asked for."""

import os
from importlib import import_module
from typing import Any

import click

from loadpath import __version__
from loadpath.cli import commands
from loadpath.cli.command import Command, printing_flag
from loadpath.cli.encoding import keep_meaning
from loadpath.cli.ending import reporting
from loadpath.cli.progress import showing_progress

_VERSION = printing_flag(
    ["--version"], lambda _: f"loadpath, version {__version__}", "Show the version and exit."
)


class _Commands(click.Group, Command):
    def list_commands(self, ctx: click.Context) -> list[str]:
        files = (name for folder in commands.__path__ for name in os.listdir(folder))  # noqa: PTH208
        return sorted(name[:-3] for name in files if name[0].isalpha() and name.endswith(".py"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"loadpath.cli.commands.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        keep_meaning()
        with reporting():  # --help and --version print here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with reporting(), showing_progress():
            return super().invoke(ctx)


@click.group(
    cls=_Commands,
    params=[_VERSION],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
)
def main() -> None:
    """Building-code calculations that explain themselves.

    BUILDING is a file, or the name of a bundled example. Exit status: 0; 1 for a failed check or a
    wrong claim; 2 for bad input, or a value that is missing or out of scope.
    """
