"""Bound what a request can cost: its size, its depth, and how many heavy ones run at once."""

import asyncio
import re

import numpy as np
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.problems import problem
from service.errors import InvalidInput
from service.settings import Settings

# A larger body is heavy, whatever its route.
LIGHT_BYTES = 64 * 1024
_HEAVY_ROUTES = (
    "/batch",
    "/scan",
    "/diagram",
    "/map",
    "/design",
    "/export",
    "/plan",
    "/preview",
    "/import",
    "/chem2d",
)
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_ESCAPES = re.compile(rb"\\.", re.DOTALL)


class _Refusal(Exception):
    pass


class Limits:
    """Reads the whole body into `scope["body"]`. A heavy request waits for its turn first, holding no memory."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._settings = app, settings
        self._turns, self._admitted = asyncio.Semaphore(settings.max_heavy_requests), 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        settings, headers = self._settings, dict(scope["headers"])
        limit = settings.max_batch_bytes if scope["path"] == "/v1/microemulsion/batch" else settings.max_body_bytes
        declared = int(headers.get(b"content-length", 0))
        is_heavy = declared > LIGHT_BYTES or b"transfer-encoding" in headers or scope["path"].endswith(_HEAVY_ROUTES)
        try:
            _check_size(declared, limit)
            if not (is_heavy or headers.get(b"accept", b"").startswith(b"image/")):
                return await self._serve(scope, receive, send, limit, declared)
            if self._admitted >= settings.max_heavy_requests + settings.max_waiting_requests:
                raise _Refusal(429, "busy", "Too many heavy requests are waiting. Try again shortly.")
            self._admitted += 1
            try:
                async with self._turns:
                    await self._serve(scope, receive, self._impatient(send), limit, declared)
            finally:
                self._admitted -= 1
        except _Refusal as refusal:
            await problem(scope, *refusal.args)(scope, receive, send)

    def _impatient(self, send: Send) -> Send:
        """A client that stops reading must not keep its turn."""

        async def send_in_time(message: Message) -> None:
            async with asyncio.timeout(self._settings.body_timeout_s):
                await send(message)

        return send_in_time

    async def _serve(self, scope: Scope, receive: Receive, send: Send, limit: int, declared: int) -> None:
        body, filled, more = (
            np.empty(declared, np.uint8).data if declared > LIGHT_BYTES else bytearray(),
            0,
            True,
        )
        try:
            async with asyncio.timeout(self._settings.body_timeout_s):
                while more:
                    message = await receive()
                    if message["type"] == "http.disconnect":
                        return
                    chunk, more = message.get("body", b""), message.get("more_body", False)
                    _check_size(filled + len(chunk), limit)
                    body[filled : filled + len(chunk)] = chunk
                    filled += len(chunk)
        except TimeoutError:
            raise _Refusal(
                408, "request_timeout", f"The body did not arrive within {self._settings.body_timeout_s:g} s."
            ) from None
        scope["body"] = body
        try:
            await self._app(scope, receive, send)
        finally:
            # The server keeps the scope until the connection's next request.
            del scope["body"]


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise _Refusal(413, "too_large", f"The body may be at most {limit:,} bytes. Send it in parts.")


def check_json_depth(body: bytes, limit: int) -> None:
    if body.count(b"[") + body.count(b"{") <= limit:
        return
    marks = np.frombuffer(
        (_ESCAPES.sub(b"", body) if b"\\" in body else body).translate(None, _NOT_STRUCTURE), np.uint8
    )
    steps = np.isin(marks, tuple(b"[{")).astype(np.int8) - np.isin(marks, tuple(b"]}"))
    steps[np.logical_xor.accumulate(marks == ord('"'))] = 0
    if steps.cumsum(dtype=np.int32).max() > limit:
        raise InvalidInput(f"The JSON may be nested at most {limit} deep.")
