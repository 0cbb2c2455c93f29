"""What the Tab key offers."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

import loadpath

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem


def files(context: click.Context, parameter: click.Parameter, start: str) -> list[CompletionItem]:
    from click.shell_completion import CompletionItem

    return [CompletionItem(start, type="file")]


def quantities(context: click.Context, parameter: click.Parameter, start: str) -> list[CompletionItem]:
    """The names under the building's own codes; or, where it cannot be read, under the newest."""
    from click.shell_completion import CompletionItem

    codes = context.params.get("codes") or ()
    building = context.params.get("building") or next(iter(context.params.get("words") or ()), "")
    try:
        codes = loadpath.load(building, codes).codes
    except loadpath.LoadpathError:
        codes = ()
    found = loadpath.rules.list(start, codes)["rules"]
    return [CompletionItem(name, help=found[name]["label"]) for name in found if name.startswith(start)]


def files_or_quantities(
    context: click.Context, parameter: click.Parameter, start: str
) -> list[CompletionItem]:
    names = quantities(context, parameter, start) if start and context.params.get("words") else []
    return names or files(context, parameter, start)
