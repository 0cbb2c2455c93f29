"""How a run ends when it cannot finish: with no traceback, and with a status that is not a verdict."""

import errno
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

import click

from loadpath import LoadpathError, Problem

if TYPE_CHECKING:
    import signal
else:  # the module signal only wraps this one's numbers in enums, which are slow to make
    import _signal as signal

# As a shell reports a signal: 128 and its number.
_SIGNALED, _INTERRUPTED, _CLOSED_PIPE = 128, 130, 141


@contextmanager
def reporting() -> Iterator[None]:
    """Left to itself, click ends a closed pipe or Ctrl-C with 1, which says that a check failed."""
    try:
        yield
    except LoadpathError as failure:
        raise _reported(*failure.problems) from None
    except KeyboardInterrupt:
        raise SystemExit(_INTERRUPTED) from None
    except OSError as failure:
        on_windows = sys.platform == "win32" and failure.errno == errno.EINVAL and not failure.filename
        if isinstance(failure, BrokenPipeError) or on_windows:
            raise SystemExit(_CLOSED_PIPE) from None
        message = f"the output is not complete: {failure.strerror or failure}"
        fix = "check that the disk has room, and can be written to"
        raise _reported(Problem(message, fix, str(failure.filename or ""))) from None


@contextmanager
def json_on_failure(as_json: bool, empty: Mapping[str, object]) -> Iterator[None]:
    """A question with no answer still prints its JSON, with the reason."""
    try:
        yield
    except LoadpathError as failure:
        if as_json:
            from loadpath.writers.terminal.printing import print_json

            print_json({**empty, "message": str(failure)})
        raise


def _reported(*problems: Problem) -> SystemExit:
    with suppress(OSError):
        click.echo("\n\n".join(f"error: {problem}" for problem in problems), err=True)
    return SystemExit(2)


def unwind_on_signals() -> None:
    """Leaving by an exception removes the drafts of files, and stops the workers."""

    def leave(number: int, frame: object) -> None:
        raise SystemExit(_SIGNALED + number)

    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, leave)


def drop_unwritten() -> None:
    """Python would try a failed stream again as it exits, complain, and change the status."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
