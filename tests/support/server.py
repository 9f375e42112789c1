"""A real `winsor serve` process on loopback, for benchmarks and tests."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import httpx
import psutil

ROOT = Path(__file__).parents[2]
WINSOR = str(Path(sys.executable).parent / "winsor")


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def wait_until(condition: Callable[[], Any], seconds: float = 90.0) -> Any:
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError("The condition did not come true.")
        time.sleep(0.05)
    return value


def environment(**settings: object) -> dict[str, str]:
    """This process's variables, with only the given Winsor settings."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("WINSOR_") or name == "WINSOR_KERNEL_CACHE"
    }
    return kept | {f"WINSOR_{name.upper()}": str(value) for name, value in settings.items()}


def fit_processes(command: psutil.Process) -> list[psutil.Process]:
    """The children of a command's worker, oldest first."""
    found = []
    for process in command.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            if process.ppid() != command.pid and process.status() != psutil.STATUS_ZOMBIE:
                found.append((process.create_time(), process.pid, process))
    return [process for *_, process in sorted(found)]


class Server:
    def __init__(self, folder: Path, command: Sequence[str] = (WINSOR, "serve"), **settings: object) -> None:
        self.folder, self.port, self._command = folder, free_port(), command
        self.url, self.log = f"http://127.0.0.1:{self.port}", folder / f"server-{self.port}.log"
        self.environment = environment(**{"database_url": f"sqlite:///{folder / 'winsor.db'}"} | settings)
        self.client = httpx.Client(base_url=self.url, timeout=120, trust_env=False)

    def launch(self) -> Self:
        with self.log.open("ab") as log:
            command = [*self._command, "--port", str(self.port)]
            self.process = subprocess.Popen(command, cwd=self.folder, env=self.environment, stdout=log, stderr=log)
        return self

    def ready(self) -> Self:
        wait_until(self._answers, 300.0)
        return self

    def workers(self) -> list[psutil.Process]:
        return psutil.Process(self.process.pid).children(recursive=True)

    def stop(self) -> int:
        self.process.terminate()
        return self.process.wait(timeout=60)

    def __enter__(self) -> Self:
        return self.launch().ready()

    def __exit__(self, *_: object) -> None:
        self.client.close()
        self.stop()

    def _answers(self) -> bool:
        if self.process.poll() is not None:
            raise RuntimeError(f"The server stopped:\n{self.log.read_text()[-3000:]}")
        try:
            return self.client.get("/health").is_success
        except httpx.TransportError:
            return False
