"""Who holds the one heavy turn of a server, and who does not."""

import asyncio
import json
import select
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import psutil
import pytest

from api.scheduling.brief import BriefWork
from benchmarks import wire
from benchmarks.load import FIT, FLASH, json_batch, requests_counted, slow_lle_batch
from service.lle.diagram import LleDiagramRequest, diagram
from solvers.deadline import Abandoned, OutOfTime, time_limit
from solvers.parallel import for_each_slice
from tests.support.calls import example, problem_of
from tests.support.forked import ForkedServer
from tests.support.server import wait_until

ENDLESS = wire.request("/v1/lle/batch", json.dumps(slow_lle_batch(20_000)).encode())
SCAN = FLASH | {"sweep": {"values": [3e4]}}
LIMITS = {"max_heavy_requests": 1, "max_waiting_requests": 1, "body_timeout_s": 3, "request_time_limit_s": 3}
MEMORY = dict.fromkeys(("max_buffered_bytes", "max_batch_bytes"), 40_000_000)


@pytest.fixture(scope="module")
def tight(tmp_path_factory):
    with ForkedServer(tmp_path_factory.mktemp("tight"), fit_workers=0, **LIMITS, **MEMORY) as server:
        yield server


def scan(server):
    return server.client.post("/v1/microemulsion/scan", json=SCAN)


def callers(server):
    return [each.raddr for each in psutil.Process(server.process.pid).net_connections()]


def answered(connections, seconds=0):
    return select.select(connections, [], [], seconds)[0]


def test_heavy_requests_queue_or_are_refused_while_light_ones_pass_and_all_end_in_time(tight):
    with ExitStack() as stack:
        heavy = [stack.enter_context(wire.sent(tight.port, ENDLESS)) for _ in range(3)]
        (refused,) = answered(heavy, 30)
        assert refused.recv(12) == b"HTTP/1.1 429"
        heavy.remove(refused)
        chunked = tight.client.post("/v1/microemulsion/flash", content=iter([json.dumps(FLASH).encode()]))
        assert chunked.is_success and tight.client.get("/health").is_success
        assert not answered(heavy)
        # The one that waits ends within one time limit of the one that works.
        replies = []
        while not any(b"time_limit" in reply and b"limit of 3 s" in reply for reply in replies):
            heavy.remove(connection := answered(heavy, 30)[0])
            replies.append(connection.recv(4096))
            while not replies[-1].endswith(b"}"):
                replies[-1] += connection.recv(4096)
    wait_until(lambda: scan(tight).is_success)


def test_work_stops_and_a_place_is_freed_when_the_caller_leaves(tight):
    left, timed_out = requests_counted(tight.client, "499"), requests_counted(tight.client, "422")
    with ExitStack() as stack:
        assert answered([stack.enter_context(wire.sent(tight.port, ENDLESS)) for _ in range(3)], 30)
    wait_until(lambda: requests_counted(tight.client, "499") == left + 2, 10)
    assert requests_counted(tight.client, "422") == timed_out and scan(tight).is_success


def test_stalled_uploads_long_polls_and_unread_replies_hold_no_turn(tight):
    job = tight.client.post("/v1/fits", json=FIT).json()["id"]
    poll = f"GET /v1/fits/{job}?wait_s=60 HTTP/1.1\r\nHost: localhost\r\nAccept: image/png\r\n\r\n".encode()
    left = requests_counted(tight.client, "499")
    with ExitStack() as stack:
        unread = stack.enter_context(
            wire.sent(tight.port, wire.request("/v1/microemulsion/batch", json_batch(200_000)))
        )
        assert unread.recv(12) == b"HTTP/1.1 200"
        uploads = [stack.enter_context(wire.sent(tight.port, ENDLESS[:100_000])) for _ in range(3)]
        polls = [stack.enter_context(wire.sent(tight.port, poll)) for _ in range(3)]
        assert scan(tight).is_success
        assert not answered(uploads + polls) and unread.getsockname() in callers(tight)
        assert [each.recv(12) for each in uploads] == [b"HTTP/1.1 408"] * 3
        wait_until(lambda: unread.getsockname() not in callers(tight), 10)
    wait_until(lambda: requests_counted(tight.client, "499") == left + 3, 10)


def test_bodies_share_a_bounded_memory(tight):
    padded = json_batch(1) + b" " * 30_000_000
    with wire.sent(tight.port, wire.request("/v1/microemulsion/batch", padded)[:-1]):
        assert (
            "too many large" in problem_of(tight.client.post("/v1/microemulsion/batch", content=padded), 429)["detail"]
        )
        assert tight.client.post("/v1/microemulsion/flash", json=FLASH).is_success
    wait_until(lambda: tight.client.post("/v1/microemulsion/batch", content=json_batch(300_000)).is_success, 10)


def test_every_thread_of_a_batch_sees_the_deadline():
    both_at_work, done = threading.Barrier(2, timeout=30), np.zeros(100, bool)

    def work(part):
        done[part] = True
        both_at_work.wait()
        deadline.abandon()

    with time_limit(60) as deadline, pytest.raises(Abandoned):
        for_each_slice(len(done), 1, work, threads=2)
    assert done.sum() == 2


def test_a_diagram_that_is_out_of_time_is_not_returned_in_part(context):
    with time_limit(0), pytest.raises(OutOfTime):
        diagram(LleDiagramRequest(**example("lle/diagram/three_liquids")), context)


def test_brief_work_that_is_held_up_holds_up_no_other():
    async def answers():
        brief, released = BriefWork(), threading.Event()
        before, held, after = brief.run(lambda: 1), brief.run(lambda: released.wait(30)), brief.run(lambda: 1 / 0)
        assert await before == 1 and await brief.run(lambda: 2) == 2
        with pytest.raises(ZeroDivisionError):
            await after
        released.set()
        return await held

    # In a thread, since a browser test may have left an event loop in this one.
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(asyncio.run, answers()).result() is True
