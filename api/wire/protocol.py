"""uvicorn's HTTP/1.1, declining any offer to upgrade and dropping callers that would hold a connection for good.

Java's HttpClient and `curl --http2` offer `Upgrade: h2c`. The parser then takes the rest of the connection, body and
all, to be in the new protocol. So such a request is parsed again without its offer. Others are parsed once.
"""

import asyncio
from typing import Any

import httptools
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

# The parser itself would keep a request line or a header of any length.
MOST_HEAD_BYTES = 1 << 20


class Http11Protocol(HttpToolsProtocol):
    def __init__(self, header_timeout_s: float, patience_s: float, **uvicorn_arguments: Any) -> None:
        """`patience_s` is how long a caller may leave its reply unread."""
        super().__init__(**uvicorn_arguments)
        self._patience_s, self._head_without_offer = patience_s, b""
        self._drop: asyncio.TimerHandle | None = None
        # Bytes since the parser last finished a head or gave a piece of a body.
        self._pending_bytes = 0
        self._header_timeout_s, self._is_mid_request = header_timeout_s, False
        self._head_timer: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._start_head_timer()

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_head_timer()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        self._is_mid_request = True
        self._parse(data)
        self._time_the_caller()

    def on_response_complete(self) -> None:
        super().on_response_complete()
        self._time_the_caller()

    def _time_the_caller(self) -> None:
        """While no request is being served, one timer runs. uvicorn alone would stop its own at the first byte."""
        if self.transport.is_closing() or (self.cycle and not self.cycle.response_complete):
            return
        if self._is_mid_request:
            self._start_head_timer()
        elif self.timeout_keep_alive_task is None:
            self.timeout_keep_alive_task = self.loop.call_later(self.timeout_keep_alive, self.transport.close)

    def _start_head_timer(self) -> None:
        """More bytes do not restart it, so a trickle cannot keep the connection."""
        self._head_timer = self._head_timer or self.loop.call_later(self._header_timeout_s, self.transport.close)

    def _stop_head_timer(self) -> None:
        if self._head_timer:
            self._head_timer.cancel()
            self._head_timer = None

    def _parse(self, data: bytes) -> None:
        self._unset_keepalive_if_required()
        if self._pending_bytes > MOST_HEAD_BYTES:
            self.send_400_response(f"A request's line and headers may be at most {MOST_HEAD_BYTES:,} bytes.")
            return
        self._pending_bytes += len(data)
        while data:
            try:
                self.parser.feed_data(data)
                return
            except httptools.HttpParserUpgrade as upgrade:
                data = self._head_without_offer + data[upgrade.args[0] :]
                self._head_without_offer = b""
                self.parser = httptools.HttpRequestParser(self)
                self.parser.set_dangerous_leniencies(lenient_data_after_close=True)
            except httptools.HttpParserError:
                self.logger.warning("Invalid HTTP request received.")
                self.send_400_response("Invalid HTTP request received.")
                return

    def on_message_begin(self) -> None:
        self._is_mid_request = True
        super().on_message_begin()

    def on_headers_complete(self) -> None:
        self._pending_bytes = 0
        self._stop_head_timer()
        if not (self.parser.should_upgrade() and any(name == b"upgrade" for name, _ in self.headers)):
            super().on_headers_complete()
            return
        start = b"%s %s HTTP/%s" % (self.parser.get_method(), self.url, self.parser.get_http_version().encode())
        lines = [b"%s: %s" % header for header in self.headers if header[0] != b"upgrade"]
        self._head_without_offer = b"\r\n".join([start, *lines, b"", b""])

    def on_body(self, body: bytes) -> None:
        self._pending_bytes = 0
        super().on_body(body)

    def on_message_complete(self) -> None:
        self._is_mid_request = False
        self._stop_head_timer()
        if not self._head_without_offer:
            super().on_message_complete()

    def pause_writing(self) -> None:
        # Closing would wait for the caller to read what is left.
        self._drop = self.loop.call_later(self._patience_s, self.transport.abort)
        super().pause_writing()

    def resume_writing(self) -> None:
        if self._drop:
            self._drop.cancel()
        super().resume_writing()
