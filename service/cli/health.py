"""`winsor health`: the check that a container runs on itself."""

import http.client
import time
from pathlib import Path
from typing import Annotated

import typer

TIMEOUT_S = 6.0
LONGEST_SILENCE_S = 30.0


def health(
    port: Annotated[int, typer.Option(min=1, max=65535)] = 8000,
    worker_file: Annotated[Path | None, typer.Option(help="Check the worker that was given this file instead.")] = None,
) -> None:
    """Exit with 0 if the server on this machine is ready, and otherwise with 1."""
    print(_worker_state(worker_file) if worker_file else _server_state(port))


def _server_state(port: int) -> str:
    # Unlike urllib and httpx, this never goes through the proxy that http_proxy names.
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=TIMEOUT_S)
    try:
        connection.request("GET", "/health")
        reply = connection.getresponse()
        answer = reply.read().decode(errors="replace")
    except (OSError, http.client.HTTPException) as error:
        raise SystemExit(f"No server answers on port {port}: {error}") from None
    finally:
        connection.close()
    if reply.status != 200:
        raise SystemExit(answer)
    return answer


def _worker_state(file: Path) -> str:
    try:
        silence_s = time.time() - file.stat().st_mtime
    except OSError:
        raise SystemExit("The worker is not running, or cannot reach its broker.") from None
    if silence_s > LONGEST_SILENCE_S:
        raise SystemExit(f"The worker has been silent for {silence_s:.0f} s.")
    return "The worker is listening for fits."
