"""A result that another program reports, to be held against our own."""

from typing import Any, NamedTuple

from loadpath.building.description import Entry


class Reported(NamedTuple):
    """What an imported file says of a quantity that has no index, and the warning where that is not so.

    In the `text`, $reported and $used stand for the two values. A result holds only for its `inputs`.
    """

    name: str
    entry: Entry
    text: str
    within: float = 0.0
    inputs: tuple[tuple[str, Any], ...] = ()
