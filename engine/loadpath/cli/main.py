"""The `loadpath` program, as a process of its own."""

import atexit
import gc
import os


def start() -> None:
    """A run is short, and most of what it makes stays alive, so garbage is seldom collected."""
    gc.set_threshold(100_000)
    # The solvers' matrices are small, and idle threads of numpy's linear algebra would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    statuses: list[int] = []
    atexit.register(_leave, statuses)  # the first to be registered is the last to run

    from loadpath.cli.ending import drop_unwritten, reporting, unwind_on_signals

    unwind_on_signals()
    try:
        with reporting():
            from loadpath.cli.group import main

            main(prog_name="loadpath")
    except SystemExit as ending:
        if isinstance(ending.code, int):
            statuses.append(ending.code)
        raise
    finally:
        drop_unwritten()


def _leave(statuses: list[int]) -> None:
    """Threads have ended and files are closed. Python would go on to free each object in turn."""
    if statuses:
        os._exit(statuses[0])
