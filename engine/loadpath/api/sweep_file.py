"""A sweep from a table of cases to a table of results, which need not fit in memory."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from loadpath.errors import error
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import MISSING, OUT_OF_SCOPE
from loadpath.files import check_output, write_whole
from loadpath.questions.whatif.sweep import Sweeper, summary
from loadpath.questions.whatif.sweep_files import CasesFile, empty_curves, write_sweep


class SweepFile(NamedTuple):
    """What was written to `output`. `statuses` counts the cases that have each status."""

    output: Path
    cases: int
    statuses: Mapping[str, int]
    assumptions: list[str]

    @property
    def exit_status(self) -> int:
        return 2 if self.statuses.get(MISSING) or self.statuses.get(OUT_OF_SCOPE) else 0

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"output": str(self.output)}

    def __repr__(self) -> str:
        return f"{self.output}: {summary(self.statuses)}"


def sweep_file(
    evaluation: Evaluation,
    source: Path,
    names: Iterable[str],
    output: Path,
    plot: Path | None,
    progress: Callable[[int, int], object] | None,
) -> SweepFile:
    sweeper, cases = Sweeper(evaluation, names), CasesFile(source, evaluation.description)
    inputs = (*evaluation.description.files, cases.table.file)
    for path in filter(None, (output, plot)):  # before the work, so that neither is written without the other
        check_output(path, inputs)
    if plot and plot.suffix.lower() != ".svg":
        raise error("a plot is written as SVG", "end its name in .svg", file=str(plot))
    curves, done = empty_curves(sweeper, cases) if plot else None, 0

    def advance(count: int) -> None:
        nonlocal done
        done += count
        if progress:
            progress(done, cases.count)

    statuses = write_sweep(sweeper, cases, output, advance, curves)
    if plot and curves:
        from loadpath.document.charts import line_chart

        write_whole(plot, line_chart(evaluation.description.name, *curves).encode(), inputs)
    return SweepFile(output, cases.count, dict(statuses), sweeper.assumptions())
