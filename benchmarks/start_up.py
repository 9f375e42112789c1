"""Time from the command to the first microemulsion flash."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.load import FLASH
from benchmarks.report import Row, at_most, best_times
from tests.support.server import Server, wait_until

BARE_IMPORTS = "import alembic.command, fastapi, numba, pyarrow, scipy.optimize, scipy.stats, sqlalchemy.orm, uvicorn"


def times_to_ready(folder: Path) -> tuple[float, float]:
    """To the first flash, and until every kernel is loaded."""
    server = Server(folder, kernel_cache=folder / "kernels")
    started = time.perf_counter()
    with server:
        server.client.post("/v1/microemulsion/flash", json=FLASH).raise_for_status()
        flashed = time.perf_counter() - started
        wait_until(lambda: not server.client.get("/health").json()["is_compiling"], 600.0)
        return flashed, time.perf_counter() - started


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        flashed, loaded = times_to_ready(Path(folder))
        yield Row("Cold start to the first flash", f"{flashed:.0f} s, and {loaded:.0f} s to the last kernel")
        warm = min(times_to_ready(Path(folder))[0] for _ in range(4))
    (imports,) = best_times(lambda: subprocess.run([sys.executable, "-c", BARE_IMPORTS], check=True), rounds=2)
    yield at_most(
        "Warm start, against importing the libraries", warm / imports, 3, f"{warm:.1f} against {imports:.1f} s"
    )
