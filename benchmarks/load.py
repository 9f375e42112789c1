"""A bounded mixed load on loopback: flashes, writes, contested edits, fits and large batches.

Short fits are posted while long ones run and wait, and the process of one fit is killed. Some callers leave, stall in
an upload, stop reading or send millions of wrong values.
"""

import json
import math
import re
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path
from subprocess import PIPE, Popen
from typing import Any, NamedTuple

import httpx
import numpy as np
import psutil

from benchmarks import wire
from benchmarks.report import Row
from service.jobs.queue import is_short
from tests.support.server import ROOT, WINSOR, Server, fit_processes, wait_until
from tests.support.services import Postgres, Redis

CLIENTS, LONG_FITS = 32, 3
LONGEST_START_S = 2.0
SLOWEST_HEALTH_S = 0.5
# After the load, for all the fits to end. Each long one takes about 12 s of processor time.
PATIENCE_S = 600.0
FLASH = json.loads((ROOT / "examples/microemulsion/flash/formulation_1.json").read_text())
FIT = json.loads((ROOT / "examples/fits/length_with_and_without_partitioning.json").read_text())
KILLED_FIT = json.loads((ROOT / "examples/fits/slow/peng_robinson.json").read_text())
LONG_FIT = json.loads((ROOT / "examples/fits/slow/uniquac_debye_huckel.json").read_text())


class Outcome(NamedTuple):
    statuses: Counter[int]
    writes: int
    lost_writes: int
    jobs: int
    lost_jobs: int
    slowest_health_s: float
    short_waits_s: list[float]
    """From each short fit's post to its start."""
    shorts_behind_long: int
    server_errors: int
    """By the server's own count, which has the requests that nobody waited for."""
    abandoned: int


def slow_lle_batch(feeds: int) -> dict[str, Any]:
    """Twelve components that split into many liquids, at milliseconds a feed."""
    random, count = np.random.default_rng(0), 12
    apart = 1.0 - np.eye(count)
    tau, alpha = random.uniform(0.0, 4.0, (count, count)) * apart, 0.2 * apart
    shares = random.multinomial(100 - count, np.full(count, 1 / count), feeds) + 1
    return {
        "components": [{"name": f"c{k}"} for k in range(count)],
        "model": {"type": "nrtl", "tau": tau.tolist(), "alpha": alpha.tolist()},
        "temperature_k": 300,
        "feeds": (shares / 100).tolist(),
    }


def json_batch(cells: int) -> bytes:
    columns = {"oil": b"0.4812345678901", "surfactant": b"0.0112345678901", "SBA": b"0.02", "salinity": b"38123.45678"}
    lists = b",".join(b'"%s":[%s]' % (name.encode(), b",".join([value] * cells)) for name, value in columns.items())
    return b'{"formulation":%s,"cells":{%s}}' % (json.dumps(FLASH["formulation"]).encode(), lists)


def unruly_client(port: int, job_id: str, rounds: int) -> list[int]:
    """Return the statuses of the requests that it does wait for."""
    endless = wire.request("/v1/lle/batch", json.dumps(slow_lle_batch(20_000)).encode())
    large = wire.request("/v1/microemulsion/batch", json_batch(33_000 * rounds))
    wrong = wire.request("/v1/ift/co2", b'{"pressure_mpa":[%s""]}' % (b'"",' * 90_000 * min(rounds, 30)))
    poll = f"GET /v1/fits/{job_id}?wait_s=60 HTTP/1.1\r\nHost: localhost\r\nAccept: image/png\r\n\r\n".encode()
    statuses = []
    with ExitStack() as stalled:
        for message in 4 * (endless[:100_000], poll):
            stalled.enter_context(wire.sent(port, message))
        for _ in range(1 + rounds // 10):
            with wire.sent(port, endless), wire.sent(port, poll), wire.sent(port, large[:100_000]):
                time.sleep(0.5)
            for message in (large, wrong):
                # The rest of the reply is never read.
                statuses.append(int(stalled.enter_context(wire.sent(port, message)).recv(12)[9:]))
    return statuses


def requests_counted(client: httpx.Client, status: str) -> int:
    counts = re.findall(rf'^winsor_requests_total{{.*status="{status}"}} (\S+)', client.get("/metrics").text, re.M)
    return round(sum(map(float, counts)))


def one_client(url: str, number: int, rounds: int, seed: int) -> tuple[list[int], int, str]:
    """Return the statuses that it saw, its accepted edits to the shared counter, and its job's id."""
    statuses, edits = list[int](), 0
    hooks = {"response": [lambda response: statuses.append(response.status_code)]}
    with httpx.Client(base_url=f"{url}/v1", timeout=120, trust_env=False, event_hooks=hooks) as client:
        job = client.post("/fits", json=FIT | {"seed": seed}).json()["id"]
        for step in range(rounds):
            for _ in range(4):
                client.post("/microemulsion/flash", json=FLASH)
            client.post("/oils", json={"name": f"load {number}.{step}", "eacn": 8})
            read = client.get("/oils/counter")
            counter = {"name": "counter", "notes": str(int(read.json()["notes"]) + 1)}
            edits += client.put("/oils/counter", json=counter, headers={"If-Match": read.headers["etag"]}).is_success
    return statuses, edits, job


def job_at_its_end(client: httpx.Client, job_id: str, deadline: float) -> Any:
    """Or as it is at the deadline."""
    while True:
        job = client.get(f"/v1/fits/{job_id}?wait_s=5").json()
        if job["finished_at"] or time.monotonic() > deadline:
            return job


def time_of(job: Any, event: str) -> float:
    return datetime.fromisoformat(job[event]).timestamp() if job[event] else math.inf


def was_posted_during(job: Any, other: Any) -> bool:
    return time_of(other, "started_at") <= time_of(job, "created_at") < time_of(other, "finished_at")


def mixed_load(
    server: Server, rounds: int, long_fits: int = LONG_FITS, short_fits: int = 16, worker_pid: int | None = None
) -> Outcome:
    """`worker_pid` is that of the command that runs the fits, if the server does not."""
    client, watch = server.client, (sys.executable, ROOT / "benchmarks/health_probe.py", str(server.port))
    client.post("/v1/oils", json={"name": "counter", "notes": "0"})
    victim = client.post("/v1/fits", json=KILLED_FIT).json()["id"]
    (process,) = wait_until(lambda: fit_processes(psutil.Process(worker_pid or server.process.pid)))
    # Frozen until it is killed, so that it cannot end first.
    process.suspend()
    long_jobs = [client.post("/v1/fits", json=LONG_FIT | {"seed": seed}).json()["id"] for seed in range(long_fits)]
    if long_jobs:
        wait_until(lambda: client.get(f"/v1/fits/{long_jobs[0]}").json()["started_at"])
    with Popen(watch, stdin=PIPE, stdout=PIPE) as probe, ThreadPoolExecutor(CLIENTS + 1) as pool:
        running = [
            pool.submit(one_client, server.url, number, rounds, number % short_fits) for number in range(CLIENTS)
        ]
        unruly = pool.submit(unruly_client, server.port, victim, rounds)
        process.kill()
        wait([*running, unruly])
        slowest = float(probe.communicate()[0])
    statuses, edits, jobs = zip(*(each.result() for each in running), strict=True)
    ids = {victim, *long_jobs, *jobs}
    deadline = time.monotonic() + PATIENCE_S
    finished = [job_at_its_end(client, each, deadline) for each in ids]
    shorts = [job for job in finished if job["id"] in jobs]
    longs = [job for job in finished if not is_short(job["estimated_work_s"])]
    writes = CLIENTS * rounds + sum(edits)
    stored = client.get("/v1/oils?search=load").json()["total"] + int(client.get("/v1/oils/counter").json()["notes"])
    lost_jobs = sum(job["status"] != "succeeded" for job in finished)
    if (replies := unruly.result()) != [200, 422] * (len(replies) // 2):
        raise RuntimeError(f"Large batches and wrong lists should get 200 and 422 in turn, not {replies}.")
    return Outcome(
        statuses=Counter(status for each in statuses for status in each),
        writes=writes,
        lost_writes=writes - stored,
        jobs=len(ids),
        lost_jobs=lost_jobs,
        slowest_health_s=slowest,
        short_waits_s=[time_of(job, "started_at") - time_of(job, "created_at") for job in shorts],
        shorts_behind_long=sum(any(was_posted_during(job, long) for long in longs) for job in shorts),
        server_errors=requests_counted(client, r"5\d\d"),
        abandoned=requests_counted(client, "499"),
    )


@contextmanager
def with_local_pool(folder: Path) -> Iterator[tuple[Server, int]]:
    with Server(folder) as server:
        yield server, server.process.pid


@contextmanager
def with_celery(folder: Path) -> Iterator[tuple[Server, int]]:
    """As the Compose file has it: a server, a worker, PostgreSQL and Redis."""
    with (
        Postgres() as postgres,
        Redis(folder) as redis,
        Server(folder, database_url=postgres.new_database(), broker_url=redis.url) as server,
        (folder / "worker.log").open("ab") as log,
        Popen((WINSOR, "worker"), cwd=folder, env=server.environment, stdout=log, stderr=log) as worker,
    ):
        try:
            yield server, worker.pid
        finally:
            worker.terminate()


def run(rounds: str = "30") -> Iterator[Row]:
    """`load=3` is a run a tenth as long."""
    for name, started in {"Local pool, SQLite": with_local_pool, "Celery, PostgreSQL": with_celery}.items():
        with tempfile.TemporaryDirectory() as folder, started(Path(folder)) as (server, worker_pid):
            outcome = mixed_load(server, int(rounds), worker_pid=worker_pid)
        for row in rows_of(outcome):
            yield Row(f"{name}: {row.measure}", row.figure, row.target, row.met)


def rows_of(outcome: Outcome) -> Iterator[Row]:
    replies = ", ".join(f"{count:,} × {status}" for status, count in sorted(outcome.statuses.items()))
    yield Row(f"replies to {CLIENTS} clients", replies, "no 500", max(outcome.statuses) < 500)
    errors = f"{outcome.server_errors}, with {outcome.abandoned} requests abandoned or stalled"
    yield Row("server errors, by its own count", errors, "none", not outcome.server_errors)
    yield Row("writes lost", f"{outcome.lost_writes} of {outcome.writes:,}", "none", not outcome.lost_writes)
    lost = f"{outcome.lost_jobs} of {outcome.jobs}"
    yield Row("jobs lost or unfinished, with one fit's process killed", lost, "none", not outcome.lost_jobs)
    waits, behind = outcome.short_waits_s, outcome.shorts_behind_long
    yield Row("short fits posted while a long one ran", f"{behind} of {len(waits)}", "all", behind == len(waits))
    yield Row(
        f"longest wait of a short fit, among {LONG_FITS} long ones",
        f"{max(waits):.2f} s",
        f"at most {LONGEST_START_S:.0f} s",
        max(waits) <= LONGEST_START_S,
    )
    slowest, target = outcome.slowest_health_s, f"at most {1e3 * SLOWEST_HEALTH_S:.0f} ms"
    yield Row("slowest `/health`", f"{1e3 * slowest:.0f} ms", target, slowest <= SLOWEST_HEALTH_S)
