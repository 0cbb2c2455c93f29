"""The arguments and options that commands share."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from loadpath import Building, LoadpathError, Problem, load
from loadpath.cli.completion import files, quantities

Function = TypeVar("Function", bound=Callable[..., Any])

building_argument = click.argument("building", shell_complete=files)
codes_option = click.option(
    "--codes", multiple=True, metavar="CODE", help="Use this edition of its standard."
)
set_option = click.option("--set", "settings", multiple=True, metavar="NAME=VALUE", help="State a value.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
units_option = click.option(
    "--units", type=click.Choice(["us", "si"], case_sensitive=False), default="us", help="Units for text."
)
paper_option = click.option(
    "--paper",
    type=click.Choice(["letter", "a4"], case_sensitive=False),
    default="letter",
    help="For a sheet.",
)


def template_option(command: Function) -> Function:
    kind = click.Path(path_type=Path)
    return click.option("--template", type=kind, help="A firm's .dotx or .docx, for a Word sheet.")(command)


def names_argument(name: str = "names", **options: Any) -> Callable[[Function], Function]:
    return click.argument(name, shell_complete=quantities, **options)


def sheet_option(required: bool = False) -> Callable[[Function], Function]:
    kind = click.Path(path_type=Path)
    return click.option(
        "-o", "--output", type=kind, required=required, help="A .html, .pdf, .docx, .xlsx or .md sheet."
    )


def common_options(command: Function) -> Function:
    return codes_option(set_option(units_option(json_option(command))))


def buildings_and_names(words: Sequence[str]) -> tuple[list[str], list[str]]:
    """The first word is a building. So is any other that is not written like a quantity's name."""

    def is_name(word: str) -> bool:
        return "[" in word or ("." in word and not word.lower().endswith(".toml") and "/" not in word)

    names = [word for word in words[1:] if is_name(word)]
    return [words[0], *(word for word in words[1:] if not is_name(word))], names


def assignments(texts: Sequence[str], option: str = "--set") -> dict[str, str]:
    """`NAME=VALUE` texts, in order; the last for a name wins."""
    stated: dict[str, str] = {}
    for text in texts:
        # A member's name may hold an equals sign.
        at = text.find("=", text.find("]") if "[" in text.partition("=")[0] else 0)
        if at < 1:
            raise LoadpathError(Problem(f"'{text}' has no value", 'write it as "NAME=VALUE"', place=option))
        stated.pop(text[:at].strip(), None)
        stated[text[:at].strip()] = text[at + 1 :].strip()
    return stated


def open_building(building: str, codes: Sequence[str], settings: Sequence[str]) -> Building:
    return load(building, codes, stated=assignments(settings))
