"""What a reader is given, and what it finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from loadpath.building.description import Entry, Statement
from loadpath.building.reported import Reported


class Request(NamedTuple):
    """One `[imports.NAME]`. `source` is its file as the user wrote it, and `layout` its format's data."""

    name: str
    format: str
    source: str
    path: Path
    layout: Mapping[str, Any]
    options: Mapping[str, Any]
    is_own: bool = False  # the format is the user's


@dataclass
class Imported:
    """`lacking` says why a value is not among the `statements`. `reported` and `claims` are a description's.

    A file that `is_for_another_edition` gives way to one of its format that is for the edition in force.
    """

    request: Request
    statements: list[Statement] = field(default_factory=list)
    lacking: dict[str, str] = field(default_factory=dict)
    reported: dict[str, list[Reported]] = field(default_factory=dict)
    is_for_another_edition: bool = False
    members: dict[str, dict[str, None]] = field(default_factory=dict)
    claims: dict[str, Entry] = field(default_factory=dict)
