"""A workbook that is laid out, and ready for a writer."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

# A `value` is rounded for show, and a `plain` one is not. A `brief` text is not wrapped.
Style = Literal[
    "title",
    "section",
    "heading",
    "column",
    "text",
    "quiet",
    "link",
    "symbol",
    "value",
    "plain",
    "truth",
    "input",
    "default",
    "constant",
    "verdict",
    "brief",
]


class Entry(NamedTuple):
    """`value` is what a formula shows. `choices` is a range, or words between commas.

    It fills `span` columns, and its row has room for at least `lines`. A `link` names a worksheet.
    """

    value: Any
    style: Style = "text"
    formula: str = ""
    choices: str = ""
    span: int = 1
    lines: int = 1
    link: str = ""


@dataclass(eq=False)
class Worksheet:
    """`frozen` counts the rows that stay in view. One that `is_machinery` is neither wrapped nor colored."""

    name: str
    widths: tuple[float, ...]
    title: str = ""
    frozen: int = 0
    is_machinery: bool = False
    rows: list[list[Entry | None]] = field(default_factory=list)


class Workbook(NamedTuple):
    title: str
    worksheets: list[Worksheet]
