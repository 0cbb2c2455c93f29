"""What is asked of files, and not of one building."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any

from loadpath.api.building import Building
from loadpath.building.reader import Source, read_building, read_settings
from loadpath.evaluator.evaluation import Evaluation

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from loadpath.questions.portfolio import File, Portfolio


def load(
    source: Source, codes: Sequence[str] | str = (), *, stated: Mapping[str, object] | None = None
) -> Building:
    """Read a building from a file, a bundled example's name or a dict.

    Each of `codes` takes the place of its own standard's edition. `stated` is as `--set`.
    """
    description = read_building(source, _several(codes))
    if stated is not None:
        description = description.stating(read_settings(stated, description, "--set"))
    return Building(Evaluation(description))


def check_all(
    files: "Iterable[File]",
    *,
    codes: Sequence[str] | str = (),
    stated: Mapping[str, object] | None = None,
    executor: "Executor | None" = None,
    progress: Callable[[int, int], object] | None = None,
) -> "Portfolio":
    """The checks of many building files, on all the cores or on `executor`. A bad file stops no other.

    `progress` is told how many files are done, and of how many.
    """
    from loadpath.questions.portfolio import ask, checking

    return ask(checking(codes, stated or {}), files, executor, progress)


def diff_all(
    files: "Iterable[File]",
    *names: str,
    old: Sequence[str] | str = (),
    new: Sequence[str] | str,
    stated: Mapping[str, object] | None = None,
    units: str = "us",
    executor: "Executor | None" = None,
    progress: Callable[[int, int], object] | None = None,
) -> "Portfolio":
    """What changes in many building files, from their own editions or `old` to `new`. See `check_all`."""
    from loadpath.questions.portfolio import ask, comparing

    return ask(comparing(names, old, new, stated or {}, units), files, executor, progress)


def new(
    file: str | PathLike[str] | None = None,
    codes: Sequence[str] | str = (),
    topics: Sequence[str] | str = (),
    *,
    starter: str | None = None,
) -> str:
    """The text of a building file to fill in. It is also written to `file`, which must not yet exist.

    It is one of `starters()`, or else lists every input of `topics`, by default all, as a comment.
    """
    from loadpath.authoring import starting

    return starting.new(file, _several(codes), _several(topics), starter)


def starters() -> dict[str, str]:
    """The title of each short file that `new` can start from, by its name."""
    from loadpath.authoring.starters import titles

    return titles()


def schema(codes: Sequence[str] | str = ()) -> dict[str, Any]:
    """The JSON Schema of a building file under `codes`; with none, under any of the built-in ones."""
    from loadpath.authoring import starting

    return starting.schema(_several(codes))


def _several(names: Sequence[str] | str) -> Sequence[str]:
    return [names] if isinstance(names, str) else names or ()
