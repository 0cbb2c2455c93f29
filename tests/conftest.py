import gc
import os
import tempfile
from pathlib import Path

from hypothesis import HealthCheck, settings

# Tests leave the user's own cache alone. Entries are checked against their sources, so sharing is safe.
os.environ.setdefault("LOADPATH_CACHE", str(Path(tempfile.gettempdir()) / "loadpath-tests"))

gc.set_threshold(100_000)  # as the program does

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=25,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_runtest_setup():
    """The rules that earlier tests compiled stay alive, and one search of them for garbage takes seconds."""
    gc.freeze()
