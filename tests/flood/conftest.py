import json
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pytest

from benchmarks.flood import DARTS_PROGRAMS
from tests.support.server import ROOT
from tests.support.services import program


class Run(NamedTuple):
    summary: dict
    curves: pd.DataFrame
    folder: Path
    progress: str


@pytest.fixture(scope="session")
def command():
    return Path(program("winsor-flood", DARTS_PROGRAMS))


@pytest.fixture
def darts(command, server, tmp_path):
    """Runs `winsor-flood`, and reads what it wrote."""

    def run(case, *options):
        arguments = [command, case, "--url", server.url, "--out", tmp_path, *map(str, options)]
        done = subprocess.run(arguments, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        summary = json.loads((tmp_path / f"{case}.json").read_text(encoding="utf-8"))
        return Run(summary, pd.read_csv(tmp_path / f"{case}.csv"), tmp_path, done.stderr)

    return run


@pytest.fixture
def small_wrapper(server):
    """Runs examples/flood.py, and gives its recovery by pore volumes."""

    def run(*options):
        arguments = [sys.executable, ROOT / "examples/flood.py", server.url, *map(str, options)]
        printed = subprocess.run(arguments, capture_output=True, text=True, check=True).stdout
        return {float(time): float(pct) / 100 for time, pct in re.findall(r"([\d.]+) +([\d.]+)%", printed)}

    return run
