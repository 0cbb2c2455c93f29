"""`rules export`: an edition whole, as rule files that compile alone.

A rule lies where the oldest edition that has it put it, so that the files keep their topics.
"""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from loadpath.authoring.printing import Group, comments, comments_above, groups, opening, printed
from loadpath.authoring.printing_examples import ExamplePrinter
from loadpath.compiler.cache import rules_for
from loadpath.compiler.definitions import Definition
from loadpath.compiler.locating import built_in, editions_of, folders_of, locate
from loadpath.compiler.review import laid
from loadpath.errors import LoadpathError, error
from loadpath.files import read_bytes, write_whole
from loadpath.language.blocks import Declaration, EntityBlock, ExampleBlock, ModuleBlock

_HEADER = Path("code.rules")


class _Place(NamedTuple):
    """Sorts as the files are read. `age` counts editions from the oldest."""

    file: Path
    age: int
    written_in: str
    at: int


def export(code: str, folder: Path) -> list[Path]:
    """The files that were written. Each edition that a building code names has a folder of its own."""
    editions = editions_of(locate(code, Path.cwd()))
    files = {
        Path(edition.name if editions[1:] else "") / name: content
        for edition in editions
        for name, content in _Edition(edition).files().items()
    }
    _check_free(folder, files)
    made: list[Path] = []
    try:
        for name, content in files.items():
            file = folder / name
            for missing in (above for above in reversed(file.parents) if not above.exists()):
                missing.mkdir()
                made.append(missing)
            if not file.exists():
                made.append(file)
                write_whole(file, content)
    except (OSError, ValueError, LoadpathError) as failure:
        for path in reversed(made):
            with suppress(OSError, ValueError):
                path.rmdir() if path.is_dir() else path.unlink()
        if isinstance(failure, LoadpathError):
            raise
        reason = getattr(failure, "strerror", None) or failure
        raise error(f"cannot be written: {reason}", "choose another folder", file=str(folder)) from None
    return [folder / name for name in files]


def _check_free(folder: Path, files: dict[Path, bytes]) -> None:
    """The folder may hold this same export, or part of it, and nothing else."""
    fix = "name a new or an empty folder"
    if not os.path.lexists(folder):
        return
    if not folder.is_dir():
        raise error("is not a folder", fix, file=str(folder))
    folders = {above for name in files for above in name.parents}
    for path in folder.rglob("*"):
        name = path.relative_to(folder)
        is_ours = name in folders if path.is_dir() else name in files and read_bytes(path) == files[name]
        if path.is_symlink() or not is_ours:
            raise error(f"holds something else, {name}, and is left as it was", fix, file=str(folder))


class _Edition:
    def __init__(self, code: Path) -> None:
        rules = rules_for([code])
        self._overlay, (self._layer,) = laid([code])
        self._lineage = self._layer.lineage
        self._examples = {(each.file, each.line): each for each in rules.examples if each.expect}
        self._example_printer = ExamplePrinter()
        self._tables: dict[Path, Path] = {}

    def files(self) -> dict[Path, bytes]:
        contents: dict[Path, list[Group]] = {_HEADER: []}
        for place, group in sorted(self._placed(), key=lambda pair: pair[0]):
            contents.setdefault(place.file, []).append(group)
        texts = {file: self._text(file, contents[file]) for file in sorted(contents, key=lambda f: f.parts)}
        files = {file: text.encode() for file, text in texts.items() if text}
        return files | {name: read_bytes(table) for table, name in self._tables.items()}

    def _placed(self) -> Iterator[tuple[_Place, Group]]:
        overlay = self._overlay
        definitions: list[Definition[Any]] = [
            *overlay.modules,
            *overlay.entities,
            *overlay.choices.values(),
            *(each for each in overlay.quantities.values() if not each.block.hidden),
            *overlay.part_blocks.values(),
            *overlay.chapters.values(),
            *overlay.plots.values(),
            *overlay.headlines,
            *overlay.comparisons,
            *(each for each in overlay.examples if _line_of(each.block) in self._examples),
        ]
        for group in groups(each for each in definitions if each.layer in self._lineage):
            oldest = [each for each in group[0].history() if each.layer in self._lineage][-1]
            block = oldest.change or oldest.written
            age, file = self._lineage.index(oldest.layer), Path(block.source.path)
            yield _Place(self._name_of(file), age, str(file), block.at), group

    def _name_of(self, file: Path) -> Path:
        """Its path within its code."""
        for top in (top for layer in self._lineage for top in folders_of(layer.path)):
            if file != top and file.is_relative_to(top):
                return file.relative_to(top)
        return Path(file.name) if file.suffix in (".rules", ".csv") else Path(f"{file.name}.rules")

    def _text(self, file: Path, contents: list[Group]) -> str:
        texts = [self._header()] if file == _HEADER else []
        scope, preamble = "", ""
        for group in contents:
            block = group[0].written
            if isinstance(block, ModuleBlock | EntityBlock) and self._only_opens(group[0]):
                preamble = comments(group[0])  # it is printed once something lies in it
                continue
            if isinstance(block, ExampleBlock):
                text = self._example_printer.printed(self._examples[_line_of(block)], block)
            else:
                text = printed(group, self._overlay, lambda table: self._table_path(table, file))
            if not text:
                continue
            if not isinstance(block, ModuleBlock | EntityBlock) and block.scope not in ("", scope):
                texts.append(preamble + opening(block.scope, self._overlay))
                preamble = ""
            texts.append(preamble + comments(group[0]) + text)
            scope, preamble = block.scope or scope, ""
        return "\n".join(texts)

    def _only_opens(self, scope: Definition[Any]) -> bool:
        block = scope.block
        declared = self._overlay.entities if isinstance(block, EntityBlock) else self._overlay.modules
        is_first = next(each for each in declared if each.block.name == block.name) is scope
        return not (block.label or block.lines or is_first)

    def _table_path(self, table: Path, file: Path) -> str:
        """Each CSV file is copied once, under a name that no other has."""
        if table not in self._tables:
            name = self._name_of(table).with_suffix(".csv")
            while name in self._tables.values():
                name = name.with_stem(f"{name.stem}_later")
            self._tables[table] = name
        return Path(os.path.relpath(self._tables[table], file.parent)).as_posix()

    def _header(self) -> str:
        layer, edition = self._layer, self._layer.edition
        amendments = [each.header.label for each in self._lineage[self._lineage.index(edition) + 1 :]]
        title = edition.header.label + (f" as amended by {' and '.join(amendments)}" if amendments else "")
        lines = [f'code "{title}"', f'  standard "{layer.standard}"']
        lines += [f'  copies "{layer.code.edition}"'] if layer.code.edition in built_in() else []
        supplements = dict.fromkeys([*edition.supplements, *layer.supplements])
        lines += [f'  includes "{supplement}"' for supplement in supplements]
        lines += dict.fromkeys(f"  uses {used.text}" for each in self._lineage for used in each.uses)
        return comments_above(layer.header) + "".join(f"{line}\n" for line in lines)


def _line_of(block: Declaration) -> tuple[str, int]:
    return block.source.path, block.source.line_at(block.at)
