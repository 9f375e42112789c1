"""Time from the command to a healthy server."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.report import Row, at_most, best_times
from tests.support.server import Server

BARE_IMPORTS = "import alembic.command, fastapi, numba, pyarrow, scipy.optimize, scipy.stats, sqlalchemy.orm, uvicorn"


def time_to_ready(folder: Path) -> float:
    server = Server(folder, kernel_cache=folder / "kernels")
    started = time.perf_counter()
    with server:
        return time.perf_counter() - started


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        yield Row("Cold start: compile, migrate and seed", f"{time_to_ready(Path(folder)):.0f} s")
        warm = min(time_to_ready(Path(folder)) for _ in range(4))
    (imports,) = best_times(lambda: subprocess.run([sys.executable, "-c", BARE_IMPORTS], check=True), rounds=2)
    yield at_most(
        "Warm start, against importing the libraries", warm / imports, 3, f"{warm:.1f} against {imports:.1f} s"
    )
