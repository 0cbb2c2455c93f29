import gc
import os
import tempfile
from pathlib import Path

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

# Tests leave the user's own cache alone. Entries are checked against their sources, so sharing is safe.
os.environ.setdefault("LOADPATH_CACHE", str(Path(tempfile.gettempdir()) / "loadpath-tests"))

# The rules that tests compile stay alive, and one search of them all for garbage takes seconds.
gc.set_threshold(100_000, 10, 1000)

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=25,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """hypothesis searches for garbage when it first runs, so let that be while there is little to search."""
    given(st.none())(lambda nothing: None)()


def pytest_sessionfinish():
    gc.freeze()  # pytest would now search everything five times
