"""A bound on the work that one value may take, however its loops, functions and searches are nested.

Each formula of a remembered value starts with a full allowance. What is not remembered (a loop's turns,
a function's calls, a search's trials) is charged to the formula that it is done for.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from loadpath.compiler.model import Quantity
from loadpath.errors import LoadpathError, Problem
from loadpath.evaluator.record import Slots

MOST_WORK = 2_000_000


class _Meter:
    __slots__ = ("is_running", "left", "trials")

    def __init__(self) -> None:
        self.left, self.is_running, self.trials = 0, False, 0


class _PerThread(threading.local):
    def __init__(self) -> None:
        self.meter = _Meter()


class _Exhausted(Exception):
    pass


_own = _PerThread()


def charge(steps: int) -> None:
    meter = _own.meter
    meter.left -= steps
    if meter.left < 0:
        raise _Exhausted


@contextmanager
def trying() -> Iterator[None]:
    """The values of a selection's trials are thrown away, so their work is the selection's own."""
    _own.meter.trials += 1
    try:
        yield
    finally:
        _own.meter.trials -= 1


def metered(run: Callable[[Slots], Any], quantity: Quantity) -> Callable[[Slots], Any]:
    is_function = bool(quantity.parameters)

    def run_within_allowance(slots: Slots) -> Any:
        meter = _own.meter
        left, was_running = meter.left, meter.is_running
        if was_running and (is_function or meter.trials):
            charge(1)
            return run(slots)
        meter.left, meter.is_running = MOST_WORK, True
        try:
            return run(slots)
        except _Exhausted:
            raise _too_much(quantity) from None
        finally:
            meter.left, meter.is_running = left, was_running

    return run_within_allowance


def _too_much(quantity: Quantity) -> LoadpathError:
    file, _, line = quantity.source.rpartition(":")
    message = f"{quantity.name} takes more than {MOST_WORK:,} steps for one value"
    return LoadpathError(Problem(message, "shorten its loops, or nest fewer of them", file, int(line)))
