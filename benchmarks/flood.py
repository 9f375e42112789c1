"""Winsor's share of a two-dimensional flood on open-DARTS, which runs in an environment of its own."""

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.report import Row
from tests.support.server import ROOT, Server

DARTS_PROGRAMS = ROOT / ".venv-darts" / "bin"
MOST_SHARE = 0.05


def run() -> Iterator[Row]:
    """A call is timed in the caller, from its columns to the reply's. The run's time leaves out imports and plots."""
    command = shutil.which("winsor-flood", path=f"{DARTS_PROGRAMS}{os.pathsep}{os.environ['PATH']}")
    if command is None:
        raise SystemExit("This needs open-DARTS. `make test-flood` installs it.")
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
        subprocess.run(
            [command, "pattern", "--url", server.url, "--out", folder], check=True, stdout=subprocess.DEVNULL
        )
        summary = json.loads((Path(folder) / "pattern.json").read_text(encoding="utf-8"))
    winsor, seconds = summary["winsor"], summary["seconds"]
    share = winsor["seconds"] / seconds
    detail = "{seconds:.2f} s for {cells:,} cells in {batches} batches".format(**winsor)
    figure = f"{share:.1%} of {seconds:.1f} s ({detail})"
    yield Row("Winsor's share of a 30 × 30 flood's time", figure, f"under {MOST_SHARE:.0%}", share < MOST_SHARE)
    steps = "{time_steps}, and {cut_time_steps} cut; {newton_iterations} Newton iterations".format(**summary)
    yield Row("Its time steps", steps)
