"""The claims of a file that the building imports: a model's own results."""

from os import PathLike
from pathlib import Path

from loadpath.building.description import Description, Entry
from loadpath.errors import error


def imported_claims(source: object, description: Description) -> dict[str, Entry] | None:
    """By the name of each value. None unless `source` is an imported file of tables."""
    if not isinstance(source, str | PathLike):
        return None
    path = Path(source)
    path = path if path.is_file() else Path(description.imports.get(str(source), path))
    for file, claims in description.claims.items():
        if path.is_file() and path.samefile(file):
            if not claims:
                fix = "export its story forces too, and map each lateral case with its direction"
                raise error("has no result to audit", fix, file=file)
            return claims
    return None
