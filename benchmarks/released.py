"""An earlier release, served by its own code, as a baseline. It needs the repository's history."""

import subprocess
import sys
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.server import ROOT, Server

COMMITS = {"0.1": "e6f47db", "0.2": "98c895f"}
SERVE = (sys.executable, "-c", "from service.cli.main import app; app()", "serve")


@contextmanager
def released_server(release: str, **settings: object) -> Iterator[Server]:
    """It compiles its own kernels first, which takes about a minute."""
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        source = _unpack_release(release, folder)
        server = Server(folder, SERVE, kernel_cache=folder / "kernels", **settings)
        # This outranks the installed Winsor, in the server and in its workers.
        server.environment["PYTHONPATH"] = str(source)
        with server:
            yield server


def _unpack_release(release: str, folder: Path) -> Path:
    archive, source = folder / "release.tar", folder / "release"
    subprocess.run(["git", "archive", "--output", archive, COMMITS[release]], cwd=ROOT, check=True)
    with tarfile.open(archive) as files:
        files.extractall(source, filter="data")
    return source
