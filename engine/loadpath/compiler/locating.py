"""Finding a code and its files, without parsing them."""

import fnmatch
import os
import re
import tomllib
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from loadpath.compiler.model import BuildingCode
from loadpath.errors import error, suggest
from loadpath.files import bundled, path_from, path_hint, read_text

# The layer beneath every code: levels, weights and whatever else belongs to no standard.
BASE = "building"
# Office practice, in a folder for each standard whose quantities it reads.
PRACTICE = "practice"
# Data that is no code: the editions that each building code names, and how other programs' files are read.
BUILDING_CODES, IMPORTS = "building_codes", "imports"
RELEASED = bundled("provisions") / "released.txt"
HEADER = r"code\b(?<![^\n]code)"  # at the start of a line; ^ would be tried at every character


def built_in() -> list[str]:
    with os.scandir(bundled("provisions")) as entries:
        folders = [entry.name for entry in entries if entry.is_dir()]
    return sorted(name for name in folders if name not in (BASE, PRACTICE, BUILDING_CODES, IMPORTS))


def data_files(folder: str) -> dict[str, Path]:
    files = (file for file in (bundled("provisions") / folder).iterdir() if file.suffix == ".toml")
    return {file.stem: file for file in _visible(files)}


def building_codes() -> dict[str, Path]:
    return data_files(BUILDING_CODES)


def every_name() -> list[str]:
    """Whatever a building may list by name."""
    return [*built_in(), *building_codes()]


def building_code(path: Path) -> BuildingCode | None:
    """None, for the path of a standard or of a user's code."""
    if path.parent != bundled("provisions") / BUILDING_CODES:
        return None
    data = tomllib.loads(read_text(path))
    return BuildingCode(path.stem, data["title"], tuple(data["spellings"]), data["editions"])


def editions_of(path: Path) -> list[Path]:
    """The code itself, or what a building code names. For an edition that is lacking, the newest stands."""
    if (code := building_code(path)) is None:
        return [path]
    names = built_in()
    newest = {standard_of(name): name for name in names}
    return [bundled("provisions") / (n if n in names else newest[standard_of(n)]) for n in code.editions]


def standard_of(name: str) -> str:
    """A built-in code's name starts with its standard: `guide-20-s3` is an edition of `guide`."""
    return name.partition("-")[0]


@cache
def released_clauses() -> dict[str, set[str]]:
    """What each built-in edition cited when it was first released."""
    lines = read_text(RELEASED).splitlines()
    pairs = (line.split(": ", 1) for line in lines if not line.startswith("#"))
    return {edition: set(clauses.split("; ")) for edition, clauses in pairs}


@cache
def practice() -> dict[Path, Path]:
    """Each folder of practice, by the edition that it is read with: the oldest, so that all inherit it."""
    root, codes = bundled("provisions"), built_in()
    return {
        root / next(name for name in codes if name.startswith(f"{folder.name}-")): folder
        for folder in sorted((root / PRACTICE).glob("*/"))
    }


def folders_of(code: Path) -> list[Path]:
    """Where the files of a code lie: its own folder or file, and the practice that goes with it."""
    return [code, *(folder for edition, folder in practice().items() if edition == code)]


def built_in_name(text: str) -> str | None:
    """The built-in code that `text` spells, whatever its case, spaces and hyphens."""

    def letters(name: str) -> str:
        return re.sub(r"[\W_]", "", name).casefold()

    if "/" in text or "\\" in text or text.endswith(".rules"):
        return None
    if found := next((name for name in every_name() if letters(name) == letters(text)), None):
        return found
    codes = filter(None, map(building_code, building_codes().values()))
    return next((code.name for code in codes if letters(text) in map(letters, code.spellings)), None)


def locate(reference: str, folder: Path) -> Path:
    """A built-in code by its name, or a user's own by its path from `folder`."""
    if reference in built_in():
        return bundled("provisions") / reference
    if name := built_in_name(reference):
        return building_codes().get(name) or bundled("provisions") / name
    try:
        path = path_from(folder, reference).resolve()
        # A code's header lies at the top of its folder, so a wrong path never starts a search of the disk.
        if reference and (path.is_file() or (path.is_dir() and _visible(path.glob("*.rules")))):
            return path
    except (OSError, ValueError):
        pass
    listing = f"give the path of a rule file or of a folder of them, or one of: {', '.join(every_name())}"
    raise error(
        f"there is no code '{reference}'", path_hint(reference) or suggest(reference, every_name(), listing)
    )


def codes_holding(reference: str, folder: Path) -> list[tuple[Path, Path]]:
    """As `code_holding`, but practice is a part of the codes that it goes with."""
    if path := building_codes().get(built_in_name(reference) or ""):
        return [(edition, edition) for edition in editions_of(path)]
    with suppress(OSError, ValueError):
        part = (folder / reference).resolve(strict=True)
        if part == bundled("provisions") / PRACTICE:
            return list(practice().items())
        if found := [(code, part) for code, beside in practice().items() if part.is_relative_to(beside)]:
            return found
    return [code_holding(reference, folder)]


def code_holding(reference: str, folder: Path) -> tuple[Path, Path]:
    """The code that is meant, and the part of it: `reference` may be a folder or file inside one."""

    def headers(path: Path) -> int:
        files = _visible(path.glob("*.rules")) if path.is_dir() else [path]
        return sum(bool(re.search(HEADER, read_text(file))) for file in files)

    part = locate(reference, folder)
    for code in (part, *part.parents):
        if code.parent == bundled("provisions"):  # here even the file with the header is only a part
            return code, part
    if headers(part):
        return part, part
    return next((above for above in part.parents if headers(above) == 1), part), part


def rule_files(code: Path) -> list[Path]:
    """In the order in which they are read: by topic, with a topic's practice among its clauses."""
    if not code.is_dir():
        return [code]
    found = sorted(
        (f"{folder}{os.sep}{name}".removeprefix(top).split(os.sep), folder)  # noqa: PTH206 - pathlib is slower
        for top in map(str, folders_of(code))
        for folder, _, names in os.walk(top)
        for name in fnmatch.filter(names, "*.rules")
        if not name.startswith("._")
    )
    return [Path(folder, parts[-1]) for parts, folder in found]


def _visible(files: Iterable[Path]) -> list[Path]:
    """Beside each file on a shared drive or in a zip, macOS leaves one whose name starts with `._`."""
    return sorted(file for file in files if not file.name.startswith("._"))


def name_of(code: Path) -> str:
    return code.name if code.parent == bundled("provisions") else str(code)
