"""One question asked of many building files, each in a worker, and answered in one table."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor, Future, as_completed
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from loadpath.building.reader import read_building, read_settings
from loadpath.compiler.locating import built_in_name
from loadpath.derivation.checks import Checks, check_row
from loadpath.derivation.display import Display
from loadpath.derivation.layout import aligned
from loadpath.derivation.notices import Notices
from loadpath.errors import LoadpathError, error
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.trace import Trace
from loadpath.questions.compare.account import heading, told_changes, unknown_message
from loadpath.questions.compare.comparison import Compared, compare, is_complete
from loadpath.questions.compare.data import comparison_data
from loadpath.questions.compare.maps import map_sentences, reused_maps
from loadpath.questions.compare.opening import level_sentences
from loadpath.questions.compare.verdicts import leading_moves, standings
from loadpath.questions.workers import pool, stoppable

File = str | os.PathLike[str]


class Answer(NamedTuple):
    """Plain data, since it travels between processes. `data` is the JSON for that building alone."""

    data: dict[str, Any]
    rows: list[tuple[str, ...]]
    exit_status: int
    notices: Notices = Notices()


@dataclass(repr=False)
class Portfolio:
    """It prints as one table. A bad file has a row of its own, and is among the `errors`."""

    _headings: tuple[str, ...]
    _answers: dict[str, Answer]

    @property
    def errors(self) -> dict[str, str]:
        return {
            file: answer.data["error"] for file, answer in self._answers.items() if "error" in answer.data
        }

    @property
    def notices(self) -> dict[str, Notices]:
        return {file: answer.notices for file, answer in self._answers.items()}

    @property
    def exit_status(self) -> int:
        statuses = {answer.exit_status for answer in self._answers.values()}
        return 1 if 1 in statuses and not self.errors else max(statuses)

    def to_dict(self) -> dict[str, Any]:
        return {"buildings": {file: answer.data for file, answer in self._answers.items()}}

    def __repr__(self) -> str:
        rows = [(file, *row) for file, answer in self._answers.items() for row in answer.rows]
        return "\n".join(aligned([("building", *self._headings), *rows]))


class Question(NamedTuple):
    headings: tuple[str, ...]
    answer: Callable[[str], Answer]


def checking(codes: Sequence[str], stated: Mapping[str, object]) -> Question:
    return Question(("status", "ratio", "check", "clause"), partial(_check, _anywhere(codes), dict(stated)))


def comparing(
    names: Sequence[str], old: Sequence[str], new: Sequence[str], stated: Mapping[str, object], units: str
) -> Question:
    answer = partial(_diff, tuple(names), _anywhere(old), _anywhere(new), dict(stated), units)
    return Question(("result", "change", "causes"), answer)


def ask(
    question: Question,
    files: Iterable[File],
    executor: Executor | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Portfolio:
    """With no `executor`, a process for each core. One that is given is left running."""
    names = [str(files)] if isinstance(files, str | os.PathLike) else list(dict.fromkeys(map(str, files)))
    if not names:
        raise error("there are no buildings", "list at least one file")
    with ExitStack() as stack:
        answer = question.answer
        if executor is None:
            executor, answer = stack.enter_context(pool(len(names))), partial(stoppable, answer)
        futures = {name: executor.submit(answer, _absolute(name)) for name in names}
        for done, _ in enumerate(as_completed(futures.values()), 1):
            if progress:
                progress(done, len(names))
        return Portfolio(question.headings, {name: _outcome(future) for name, future in futures.items()})


def _absolute(name: str) -> str:
    """A worker may have another working folder."""
    return str(Path(name).absolute()) if os.path.exists(name) else name  # noqa: PTH110 - it never raises


def _anywhere(codes: Sequence[str]) -> tuple[str, ...]:
    listed = map(str, [codes] if isinstance(codes, str) else codes)
    return tuple(built_in_name(code) or _absolute(code) for code in listed)


def _outcome(future: Future[Answer]) -> Answer:
    try:
        return future.result()
    except LoadpathError as failure:
        return Answer({"error": str(failure)}, [("error", failure.problems[0].message)], 2)
    except Exception as failure:  # a worker that died, say: the other buildings still stand
        message = f"its worker failed: {type(failure).__name__}: {failure}"
        return Answer({"error": message}, [("error", message)], 2)


def _evaluation(file: str, codes: Sequence[str], stated: Mapping[str, object]) -> Evaluation:
    description = read_building(file, codes)
    return Evaluation(description.stating(read_settings(stated, description, "--set")))


def _check(codes: Sequence[str], stated: Mapping[str, object], file: str) -> Answer:
    """A row for each check that does not pass, and one for the highest of those that do."""
    checks = Checks(Trace(_evaluation(file, codes, stated)))
    rows = [(*check_row(check), check.ref) for check in checks.worst_first if check.status != "pass"]
    if (highest := checks.governing_pass) is not None:
        rows.append((f"{checks.counts['pass']} pass", *check_row(highest)[1:], highest.ref))
    return Answer(checks.to_dict(), [*rows] or [(checks.summary,)], checks.exit_status, checks.notices)


def _diff(
    names: Sequence[str],
    old: Sequence[str],
    new: Sequence[str],
    stated: Mapping[str, object],
    units: str,
    file: str,
) -> Answer:
    found = compare(_evaluation(file, old, stated), _evaluation(file, new, stated), names)
    rows: list[tuple[str, ...]] = [
        (str(change.address), heading(change, Display(units)), ", ".join(e.name for e in change.effects))
        for change in told_changes(found)
    ]
    rows += [(str(address), f"not known: {unknown_message(found, address)}") for address in found.unknown]
    rows = _opening_rows(found) + (rows if rows or found.changes else [("no change",)])
    data = comparison_data(found)
    return Answer(data, rows, 0 if is_complete(found) else 2, Notices(data["warnings"], data["assumptions"]))


def _opening_rows(found: Compared) -> list[tuple[str, ...]]:
    """A sentence goes in the last column, where its length does not widen the table."""
    rows: list[tuple[str, ...]] = [("map values", "lacking", text) for text in map_sentences(found)]
    rows += [("map values", "warning", text) for text in reused_maps(found)]
    if found.is_summary:
        old, new = standings(found)
        tallies = " → ".join(side.tally or "none" for side in (old, new))
        rows.append(("all checks", f"{old.answer} → {new.answer}", tallies))
        rows += [(str(m.address), "ratio {} → {} ({})".format(*m.texts)) for m in leading_moves(found)]
    return rows + [("load level", "", text) for text in level_sentences(found)]
