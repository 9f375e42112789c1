"""Start a Python process that runs one of Winsor's modules."""

import os
import sys
from pathlib import Path

ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def python_command(module: str) -> list[str]:
    """-P keeps a `models` or `service` folder in the working directory from shadowing Winsor's."""
    return [sys.executable, "-P", "-m", module]


def child_environment() -> dict[str, str]:
    paths = [str(Path(__file__).parents[1]), *filter(None, [os.environ.get("PYTHONPATH")])]
    return {**os.environ, **ONE_THREAD, "PYTHONPATH": os.pathsep.join(paths)}
