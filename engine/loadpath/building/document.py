"""A building file's TOML, with its syntax errors in words that say what to type."""

import re
import tomllib
from pathlib import Path
from typing import Any

from loadpath.building.limits import MOST_BRACKETS, MOST_KEY_PARTS
from loadpath.building.values import TypedFloat
from loadpath.errors import LoadpathError, Problem, error
from loadpath.files import BACKSLASH_FIX, MOST_BYTES, read_text

_MOST_SYNTAX_ERRORS = 20
# The first pattern that a line matches gives the fix.
_FIXES = {
    r"""= *[“”‘’]""": 'use straight quotes, "like these", round a value',
    r"""\d""(?!")|= *'\d+'""": 'write feet and inches as "12 ft 6 in", or escape the inch mark: "12\'-6\\""',
    r'"[^"]*(\\[^"]|[^\W\d]\\"[] ]*$)': BACKSLASH_FIX,
    r"= *-?\d+,\d": "write a number with a decimal point and no commas, or put it in quotes",
    r"= *-?\.\d|= *-?\d+\.(?!\d)": "write a digit on both sides of the point, as in 0.5",
    r"= *(True|False|TRUE|FALSE)": "write true or false in small letters",
    r"= *(#|$)": "state a value, or remove the line",
    r"""^\s*\[*[\w.-]+ +[\w.-][\w .-]*[]=]""": 'put a name with a space in quotes, as in "Low Roof"',
    r"\{[^}]*$": "keep { ... } on one line, or write it as a [section]",
    r"^\s*\[": "write a section as [name], on a line of its own",
    r"^[^=]*$": "write each entry as key = value, and start a comment with #",
    r"": 'words, and values with units, go in quotes, as in span = "20 ft"',
}


def read_document(path: Path, unsaved: str | None = None) -> tuple[dict[str, Any], str]:
    """Its entries, and its text. Text that is `unsaved` is read in place of the file's."""
    # Text that was pasted from a page or a report brings no-break spaces, which TOML does not allow.
    text = (read_text(path) if unsaved is None else unsaved).replace("\xa0", " ")
    _check_nesting(text, str(path))
    try:
        data = tomllib.loads(text, parse_float=TypedFloat)
    except ValueError as failure:
        raise LoadpathError(*_syntax_errors(text, failure, str(path))) from None
    if not data:
        raise error("is empty", "start one with: loadpath new", file=str(path))
    return data, text


def _check_nesting(text: str, file: str) -> None:
    """tomllib recurses on brackets, and takes time and memory as the square of a dotted key's length."""
    if text.count("[") + text.count("{") <= MOST_BRACKETS and all(
        line.count(".") < MOST_KEY_PARTS for line in text.split("\n")
    ):
        return
    from loadpath.building.lines import STRING_OR_COMMENT

    bare = re.sub(f"(?s){STRING_OR_COMMENT}", lambda found: "s" + "\n" * found[0].count("\n"), text)
    depth = 0
    for found in re.finditer(rf"([\[{{])|([]}}])|(?:\.[\w \t-]++){{{MOST_KEY_PARTS}}}", bare):
        depth += 1 if found[1] else -1
        if depth > MOST_BRACKETS or not found.lastindex:
            limit = f"{MOST_BRACKETS} brackets" if found[1] else f"{MOST_KEY_PARTS} parts to a key"
            line = bare.count("\n", 0, found.start()) + 1
            fix = "a building needs only a few: check the file"
            raise LoadpathError(Problem(f"is nested too deep: the limit is {limit}", fix, file, line))


def _syntax_errors(text: str, failure: ValueError, file: str) -> list[Problem]:
    """tomllib stops at the first, so each bad entry is blanked in turn to find the next."""
    lines, problems = text.split("\n"), []
    for _ in range(min(_MOST_SYNTAX_ERRORS, MOST_BYTES // len(text) + 1)):
        problems.append(problem := _described(failure, lines, file))
        opened, closed = (sum(map(problem.source.count, marks)) for marks in ("[{", "]}"))
        if not re.match(r"[^\[=]+=", problem.source) or opened != closed:
            break
        lines[problem.line - 1] = ""
        try:
            tomllib.loads("\n".join(lines))
            break
        except ValueError as another:
            failure = another
    return problems


def _fix_at(source: str, column: int, complaint: str) -> str:
    """Where the very character at which tomllib stopped shows the mistake."""
    before, rest = source[: column - 1][-300:], source[column - 1 :][:300]
    if not column:
        return ""
    if re.match(r",\s*(#|$)", rest) and complaint.startswith("Expected newline"):
        return "remove the comma at the end of the line"
    if rest.startswith("}") and before.rstrip().endswith(","):
        return "remove the comma before }"
    in_key = re.match(r"[^=\]\"]*[=\]]", rest) and complaint != "Invalid value"
    if (
        in_key
        and not rest[0].isascii()
        and rest[0] not in "“”‘’"
        and not complaint.startswith("Expected newline")
    ):
        name = re.split(r"[.\[{,]", before)[-1] + re.split(r"[.=\]]", rest)[0]
        return f'put a name with an accent or a symbol in quotes, as in "{name.strip()}"'
    if complaint.startswith(("Unescaped '\\'", "Invalid hex")):
        return BACKSLASH_FIX
    return ""


def _described(failure: ValueError, lines: list[str], file: str) -> Problem:
    found = re.fullmatch(r"(?s)(.*) \(at (?:line (\d+), column (\d+)|end of document)\)", str(failure))
    if found is None:
        line = next((n for n, text in enumerate(lines, 1) if re.search(r"(?<![\d_])[\d_]{640}", text)), 0)
        return Problem("holds a number with thousands of digits", "state a real value", file, line)
    line = int(found[2] or len("\n".join(lines).rstrip().split("\n")))
    source, column = lines[line - 1], int(found[3] or 0)
    if re.match("Cannot (overwrite|declare|mutate|redefine)|Duplicate", found[1]):
        message = "duplicate: this member, section or key is already stated above"
        return Problem(message, "merge the two, or rename one", file, line, 0, source)
    fix = _fix_at(source, column, found[1]) or next(
        fix for pattern, fix in _FIXES.items() if re.search(pattern, source[:300])
    )
    return Problem(
        f"is not valid TOML: {found[1][:1].lower()}{found[1][1:]}", fix, file, line, column, source
    )
