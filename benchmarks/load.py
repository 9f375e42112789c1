"""A bounded mixed load on loopback: flashes, writes, contested edits and fits, with one worker killed."""

import json
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import httpx

from benchmarks.report import Row
from benchmarks.server import ROOT, Server, wait_until

CLIENTS = 32
FLASH = json.loads((ROOT / "examples/microemulsion/flash/formulation_1.json").read_text())
FIT = json.loads((ROOT / "examples/fits/length_with_and_without_partitioning.json").read_text())
LONG_FIT = json.loads((ROOT / "examples/fits/slow/peng_robinson.json").read_text()) | {"evaluations": 1500}


class Outcome(NamedTuple):
    statuses: Counter[int]
    writes: int
    lost_writes: int
    jobs: int
    lost_jobs: int
    slowest_health_s: float


def one_client(url: str, number: int, rounds: int) -> tuple[list[int], int, str]:
    """Return the statuses that it saw, its accepted edits to the shared counter, and its job's id."""
    statuses, edits = list[int](), 0
    hooks = {"response": [lambda response: statuses.append(response.status_code)]}
    with httpx.Client(base_url=f"{url}/v1", timeout=120, trust_env=False, event_hooks=hooks) as client:
        job = client.post("/fits", json=FIT | {"seed": number % 16}).json()["id"]
        for step in range(rounds):
            for _ in range(4):
                client.post("/microemulsion/flash", json=FLASH)
            client.post("/oils", json={"name": f"load {number}.{step}", "eacn": 8})
            read = client.get("/oils/counter")
            counter = {"name": "counter", "notes": str(int(read.json()["notes"]) + 1)}
            edits += client.put("/oils/counter", json=counter, headers={"If-Match": read.headers["etag"]}).is_success
    return statuses, edits, job


def finished_job(client: httpx.Client, job_id: str) -> Any:
    return wait_until(lambda: (job := client.get(f"/v1/fits/{job_id}?wait_s=5").json())["finished_at"] and job, 240)


def mixed_load(server: Server, rounds: int) -> Outcome:
    client, slowest = server.client, 0.0
    client.post("/v1/oils", json={"name": "counter", "notes": "0"})
    victim = client.post("/v1/fits", json=LONG_FIT).json()["id"]
    wait_until(lambda: client.get(f"/v1/fits/{victim}").json()["status"] == "running")
    with ThreadPoolExecutor(CLIENTS) as pool:
        running = [pool.submit(one_client, server.url, number, rounds) for number in range(CLIENTS)]
        server.workers()[0].kill()
        while not all(each.done() for each in running):
            slowest = max(slowest, client.get("/health").raise_for_status().elapsed.total_seconds())
            time.sleep(0.1)
    statuses, edits, jobs = zip(*(each.result() for each in running), strict=True)
    ids = {victim, *jobs}
    finished = [finished_job(client, each) for each in ids]
    writes = CLIENTS * rounds + sum(edits)
    stored = client.get("/v1/oils?search=load").json()["total"] + int(client.get("/v1/oils/counter").json()["notes"])
    lost_jobs = sum(job["status"] != "succeeded" for job in finished)
    return Outcome(
        Counter(status for each in statuses for status in each), writes, writes - stored, len(ids), lost_jobs, slowest
    )


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
        outcome = mixed_load(server, rounds=30)
    replies = ", ".join(f"{count:,} × {status}" for status, count in sorted(outcome.statuses.items()))
    yield Row(f"Replies to {CLIENTS} clients", replies, "no 500", max(outcome.statuses) < 500)
    yield Row("Writes lost", f"{outcome.lost_writes} of {outcome.writes:,}", "none", not outcome.lost_writes)
    yield Row(
        "Jobs lost, with one worker killed", f"{outcome.lost_jobs} of {outcome.jobs}", "none", not outcome.lost_jobs
    )
    yield Row("Slowest `/health`", f"{1e3 * outcome.slowest_health_s:.0f} ms")
