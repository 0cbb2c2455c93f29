"""List every name that the installed loadpath offers: python tools/offered.py > tests/released/offered.txt

In the list, a line of owners is followed by the indented names that each of them offers.
"""

import hashlib
import inspect
import json
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click
from click.testing import CliRunner

import loadpath
from loadpath.cli.group import main
from loadpath.compiler.locating import built_in

TESTS = Path(__file__).resolve().parents[1] / "tests"
BUILDINGS = TESTS / "released/buildings"
CALLS = {
    "value": "kingstowne.toml seismic.V",
    "why": "kingstowne.toml seismic.V[x]",
    "needs": "kingstowne.toml rain.R",
    "check": "kingstowne.toml",
    "formula": "kingstowne.toml seismic.V[x]",
    "diff": "ac_hotel.toml wind.strength_shear --to asce7-10",
    "audit": "embassy_suites.toml embassy_suites.csv",
    "sensitivity": "kingstowne.toml seismic.V[x]",
    "solve": "kingstowne.toml --for wind.V --target wind.base_shear[y]=700kip",
    "rules list": "seismic.Cs",
    "rules show": "seismic.Cs",
    "rules diff": "asce7-05 asce7-10",
}
Offers = Iterator[tuple[str, str]]


def python() -> Offers:
    hotel, name = loadpath.load(BUILDINGS / "ac_hotel.toml"), "seismic.V[x]"
    yield from _attributes("loadpath", loadpath, loadpath.__all__)
    yield from _attributes("loadpath.rules", loadpath.rules, ["check", "diff", "list", "show"])
    results = {
        "building": hotel,
        "value": hotel[name],
        "derivation": hotel.why(name),
        "sheet": hotel.sheet(name),
        "comparison": hotel.diff(hotel, name),
        "audit": hotel.audit(BUILDINGS / "ac_hotel.csv"),
        "formula": hotel.formula(name),
    }
    for owner, result in results.items():
        # A tuple's own methods are no promise.
        yield from _attributes(owner, result, [n for n in dir(result) if n[0] != "_" and not hasattr((), n)])


def _attributes(owner: str, thing: object, names: list[str]) -> Offers:
    """An argument that may be passed by position is listed with it."""
    for name in names:
        yield owner, name
        if inspect.isroutine(function := getattr(thing, name)):
            for position, each in enumerate(inspect.signature(function).parameters.values(), 1):
                yield owner, f"{name}({each.name})"
                if each.kind is not each.KEYWORD_ONLY:
                    yield owner, f"{name}({position}:{each.name})"


def flags(command: click.Command = main, path: str = "$ loadpath") -> Offers:
    context = click.Context(command, help_option_names=main.context_settings["help_option_names"])
    for option in command.get_params(context):
        yield from ((path, flag) for flag in (*option.opts, *option.secondary_opts) if flag[0] == "-")
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            yield from flags(command.get_command(context, name), f"{path} {name}")


def json_keys() -> Offers:
    for command, words in CALLS.items():
        arguments = [str(BUILDINGS / w) if w.endswith((".toml", ".csv")) else w for w in words.split()]
        printed = CliRunner().invoke(main, [*command.split(), *arguments, "--json"], catch_exceptions=False)
        yield from ((f"JSON of {command}", path) for path in _paths(json.loads(printed.stdout)))


def _paths(data: Any, above: str = "") -> Iterator[str]:
    """A star stands for a key that is the name of a quantity or a member."""
    if isinstance(data, list):
        yield from (path for item in data for path in _paths(item, above))
    elif isinstance(data, dict):
        for key, item in data.items():
            path = above + (key if re.fullmatch("[a-z_]+", key) else "*")
            yield path
            yield from _paths(item, f"{path}/")


def quantities() -> Offers:
    for code in built_in():
        listing = CliRunner().invoke(
            main, ["rules", "list", "--codes", code, "--json"], catch_exceptions=False
        )
        yield from ((code, name) for name in json.loads(listing.stdout)["rules"])


def building_files() -> dict[str, Path]:
    """By name and digest, so that a reference case which is edited cannot pass for the released one."""
    paths = sorted([*(TESTS / "reference/cases").glob("*.toml"), *(TESTS / "released").rglob("*.toml")])
    digests = (hashlib.sha256(path.read_text(encoding="utf-8").encode()).hexdigest()[:8] for path in paths)
    return {f"{path.name}@{digest}": path for path, digest in zip(paths, digests, strict=True)}


def files() -> Offers:
    return (("files", name) for name in building_files())


KINDS = (python, flags, json_keys, quantities, files)


def written() -> Iterator[str]:
    for kind in KINDS:
        owners: dict[str, dict[str, None]] = {}
        for owner, name in kind():
            owners.setdefault(name, {})[owner] = None
        groups: dict[str, list[str]] = {}
        for name, each in owners.items():
            groups.setdefault(", ".join(each), []).append(name)
        yield f"[{kind.__name__}]"
        for heading, names in groups.items():
            lines = textwrap.wrap(" ".join(sorted(names)), 108, break_on_hyphens=False)
            yield from (heading, *(f"  {line}" for line in lines))


def read(text: str) -> dict[str, set[tuple[str, str]]]:
    """What `written` wrote, by kind."""
    kinds: dict[str, set[tuple[str, str]]] = {}
    for line in text.splitlines():
        if line.startswith("["):
            offers = kinds[line.strip("[]")] = set()
        elif not line.startswith(" "):
            owners = line.split(", ")
        else:
            offers.update((owner, name) for owner in owners for name in line.split())
    return kinds


if __name__ == "__main__":
    print(*written(), sep="\n")
