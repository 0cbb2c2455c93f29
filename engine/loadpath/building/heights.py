"""A column headed Height, which some use for a story's height and others for its elevation."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from loadpath.building.totals import reading_of
from loadpath.errors import Problem
from loadpath.tables.data_table import DataTable
from loadpath.tables.grid import GridRow
from loadpath.tables.header import TableColumn
from loadpath.units.reading import Reading


def in_doubt(table: DataTable, heights: TableColumn) -> Problem:
    message = f"'{heights.name}' may be the story height or the elevation"
    fix = "if it is measured from one datum, head it elevation; if from the level below, add the elevations"
    return table.problem(table.header, heights, message, fix)


def unexplained(
    table: DataTable, rows: Sequence[GridRow], heights: TableColumn, elevations: TableColumn
) -> Iterator[Problem]:
    """Beside the elevations it is only a check: each is the distance to the datum, or to another level."""
    placed = [(found, row) for row in rows if (found := reading_of(table, row, elevations))]
    marks = sorted([0.0, *(found.value for found, _ in placed)])
    lowest = min((found.value for found, _ in placed), default=0.0)
    for elevation, row in placed:
        height = reading_of(table, row, heights._replace(unit=heights.unit or elevations.unit))
        # The lowest story stands on a base that the table need not list.
        if height is None or elevation.value == lowest:
            continue
        slack = min(_step(height) + _step(elevation), 0.02 * abs(height.value)) + 1e-9
        ends = elevation.value - height.value, elevation.value + height.value
        if not any(bisect_left(marks, end - slack) < bisect_left(marks, end + slack) for end in ends):
            message = f"the height {row.cells[heights.position]} does not agree with the elevations"
            fix = "correct the one that is wrong; to pass over this column, start its heading with #"
            yield table.problem(row.number, heights, message, fix)


def _step(reading: Reading) -> float:
    return reading.resolution * reading.unit.size
