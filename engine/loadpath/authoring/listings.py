"""What the functions of `loadpath.rules` give. Each is a plain dict, and is its command's JSON."""

from typing import TypedDict


class RuleSummary(TypedDict):
    """`ref` is its clause, and `source` the file and line where it is written."""

    kind: str
    label: str
    unit: str
    indexes: list[str]
    ref: str
    source: str


class RuleLine(TypedDict):
    text: str
    ref: str


class RuleDefinition(RuleSummary):
    name: str
    type: str
    parameters: list[str]
    range: str | None
    lines: list[RuleLine]
    table: list[list[str]]
    notes: list[str]
    uses: list[str]
    used_by: list[str]


class RuleList(TypedDict):
    rules: dict[str, RuleSummary]


class ShownRule(RuleDefinition):
    text: str


class ShownRules(TypedDict):
    """Those of a module, or those that cite a clause."""

    name: str
    text: str
    rules: dict[str, RuleDefinition]


LineChanges = TypedDict("LineChanges", {"from": list[str], "to": list[str]})
ClauseChange = TypedDict("ClauseChange", {"from": str, "to": str})


class RuleDifferences(TypedDict):
    """`added` and `withdrawn` give each quantity's label."""

    added: dict[str, str]
    withdrawn: dict[str, str]
    changed: dict[str, LineChanges]
    renumbered: dict[str, ClauseChange]


class ExportedFiles(TypedDict):
    files: list[str]
