"""The formats that can be imported. Each is described by a file: among the provisions, or a user's own."""

import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic_core import CoreSchema, SchemaValidator, ValidationError
from pydantic_core import core_schema as core

from loadpath.building.document import read_document
from loadpath.building.validation import closed
from loadpath.compiler.locating import IMPORTS, data_files
from loadpath.errors import LoadpathError, Problem, error
from loadpath.files import read_text

# What an import may state besides its format and its file, by the kind of its format.
OPTIONS = {"reply": (), "tables": ("cases", "units", "only")}
_FIX = "see Other programs' tables, in the manual's page on imports"


def layouts() -> dict[str, Path]:
    return data_files(IMPORTS)


def read_layout(path: Path) -> dict[str, Any]:
    """A user's own describes tables."""
    layout = dict(read_document(path)[0])
    if path in layouts().values() and layout["kind"] != "tables":
        return layout
    common = tomllib.loads(read_text(data_files(f"{IMPORTS}/common")["tables"]))
    try:
        SchemaValidator(_schema()).validate_python(layout, strict=True)
    except ValidationError as failure:
        faults = ((each["msg"].lower(), ".".join(map(str, each["loc"]))) for each in failure.errors())
        raise LoadpathError(*(Problem(why, _FIX, str(path), place=key) for why, key in faults)) from None
    for key in ("factored", "usual"):
        try:
            re.compile(layout.get("cases", {}).get(key, ""))
        except re.error:
            raise error("is not a regular expression", _FIX, file=str(path), place=f"cases.{key}") from None
    for table in layout.get("table", ()):
        for line in (*table.get("value", ()), *table.get("claim", ())):
            if ("column" in line) == ("terms" in line) or ("terms" in line and "greatest" not in line):
                message = "needs either a column, or terms and greatest"
                raise error(message, _FIX, file=str(path), place=line["quantity"])
    units = common["units"] | layout.get("units", {})
    return {"kind": "tables", "title": path.stem, **common, **layout, "units": units, "file": str(path)}


def _schema() -> CoreSchema:
    text, flag, number = core.str_schema(), core.bool_schema(), core.float_schema()
    texts = core.list_schema(text, min_length=1)
    numbers = core.dict_schema(text, number, min_length=1)

    def by_name(values: CoreSchema) -> CoreSchema:
        return core.dict_schema(text, values, min_length=1)

    def keys(required: str, words: str = "", **others: CoreSchema) -> CoreSchema:
        return closed(dict.fromkeys(f"{required} {words}".split(), text) | others, required.split())

    columns = core.union_schema([text, texts])
    each_way = core.union_schema([text, texts, by_name(text)])
    line = keys(
        "quantity",
        "load times weighted_by note if_less if_bound increments lowest",
        column=each_way,
        greatest=each_way,
        terms=numbers,
        at_least=number,
        unsigned=flag,
        take=core.literal_schema(["greatest", "least"]),
    )
    lines = core.list_schema(line)
    table = keys("", "member part along", titles=texts, where=by_name(text), value=lines, claim=lines)
    forces = keys(
        "name gives",
        "section turned",
        titles=texts,
        name=texts,
        gives=by_name(columns),
        planes=by_name(by_name(columns)),
        sign_matters=texts,
    )
    base = keys("", "named name position quantity if_negative", titles=texts)
    listed = core.list_schema(keys("titles column", "as", titles=texts, settles=flag))
    return keys(
        "",
        "title",
        kind=core.literal_schema(["tables"]),
        units=by_name(text),
        headings=by_name(texts),
        loads=by_name(keys("type", "along", permanent=flag, reverses=flag)),
        ranking=core.list_schema(numbers, min_length=1),
        cases=keys(
            "column",
            "type step_type step factored usual if_untyped if_misnamed",
            bounds=texts,
            not_loads=by_name(text),
            listed=listed,
        ),
        stack=keys("quantity name", "position distance only_one", titles=texts, base=base),
        table=core.list_schema(table),
        forces=core.list_schema(forces),
    )
