"""What every command is. click's own --help and --version look for translations at every start."""

from collections.abc import Callable

import click


def printing_flag(names: list[str], text: Callable[[click.Context], str], help: str) -> click.Option:
    def show(context: click.Context, parameter: click.Parameter, is_given: bool) -> None:
        if is_given and not context.resilient_parsing:
            click.echo(text(context), color=context.color)
            context.exit()

    return click.Option(names, is_flag=True, expose_value=False, is_eager=True, callback=show, help=help)


_HELP = printing_flag(["-h", "--help"], click.Context.get_help, "Show this message and exit.")


class Command(click.Command):
    def get_help_option(self, ctx: click.Context) -> click.Option:
        return _HELP
