"""Heavy work takes turns. It has a time limit, and stops when its caller leaves."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from starlette.types import Receive

from service.errors import Busy
from service.settings import Settings
from solvers.deadline import Abandoned, time_limit


class Turns:
    """A turn covers the work alone: it starts once the body is in, and ends before the reply goes out."""

    def __init__(self, settings: Settings) -> None:
        self._free = asyncio.Semaphore(settings.max_heavy_requests)
        self._places = settings.max_heavy_requests + settings.max_waiting_requests
        self._admitted = 0
        self._limit_s = settings.request_time_limit_s

    @asynccontextmanager
    async def take(self, receive: Receive) -> AsyncIterator[None]:
        if self._admitted >= self._places:
            raise Busy("Too many heavy requests are waiting. Try again shortly.")
        self._admitted += 1
        departure = asyncio.create_task(_until_disconnect(receive))
        try:
            await self._wait(departure)
            try:
                with time_limit(self._limit_s) as deadline:
                    departure.add_done_callback(lambda _: deadline.abandon())
                    yield
            finally:
                self._free.release()
        finally:
            self._admitted -= 1
            departure.cancel()

    async def _wait(self, departure: asyncio.Task[None]) -> None:
        if not self._free.locked():
            await self._free.acquire()
            return
        turn = asyncio.create_task(self._free.acquire())
        try:
            await asyncio.wait((turn, departure), timeout=self._limit_s, return_when=asyncio.FIRST_COMPLETED)
        finally:
            gave_up = turn.cancel()
        if gave_up and departure.done():
            raise Abandoned
        if gave_up:
            raise Busy(f"No turn for heavy work came within {self._limit_s:g} s. Try again shortly.")


async def _until_disconnect(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass
