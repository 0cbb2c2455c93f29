"""The `loadpath rules` commands, as functions. Each gives what its command prints as JSON."""

from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING

from loadpath.authoring.listings import ExportedFiles, RuleDifferences, RuleList, ShownRule, ShownRules

if TYPE_CHECKING:
    from loadpath.authoring.checking import CheckedCodes

__all__ = [
    "ExportedFiles",
    "RuleDifferences",
    "RuleList",
    "ShownRule",
    "ShownRules",
    "check",
    "diff",
    "export",
    "list",
    "show",
]


def check(*codes: str | PathLike[str], coverage: bool = False) -> "CheckedCodes":
    """Compile each code and run its examples. A code that does not compile raises `LoadpathError`.

    With `coverage`, each code also lists the cases, limits and refusals that no example reaches.
    """
    from loadpath.authoring.checking import CheckedCodes, check_rules

    return CheckedCodes(check_rules(*map(str, codes), coverage=coverage))


def diff(before: str | PathLike[str], after: str | PathLike[str]) -> RuleDifferences:
    from loadpath.questions.compare.codes import diff_rules

    return diff_rules(str(before), str(after))


def export(code: str | PathLike[str], folder: str | PathLike[str]) -> ExportedFiles:
    """Write an edition whole, as rule files that compile alone. `folder` may hold nothing else."""
    from pathlib import Path

    from loadpath.authoring.exporting import export

    return {"files": [str(file) for file in export(str(code), Path(folder))]}


def list(pattern: str = "", codes: Sequence[str] = ()) -> RuleList:
    from loadpath.authoring.catalogue import list_rules

    return {"rules": list_rules(pattern, codes)}


def show(name: str, codes: Sequence[str] = ()) -> ShownRule | ShownRules:
    """A quantity, a module or a clause, as the edition in force has it. `text` is its rule text."""
    from loadpath.authoring.showing import show

    return show(name, codes)
