"""Logs as one JSON object a line, on standard error."""

import asyncio
import logging
import sys
from datetime import UTC, datetime

import orjson

_FIELDS = ("job_id", "request_id")


def _as_json(entry: dict[str, object]) -> str:
    return orjson.dumps(entry, default=str).decode()


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        message = record.getMessage().encode(errors="replace").decode()
        entry: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": message,
        }
        entry |= {name: getattr(record, name) for name in _FIELDS if hasattr(record, name)}
        if record.exc_info:
            entry["traceback"] = self.formatException(record.exc_info).encode(errors="replace").decode()
        return _as_json(entry)


class RequestLog:
    """Written directly, and once for each pass of the event loop: a LogRecord would cost a tenth of a flash."""

    def __init__(self) -> None:
        self._lines: list[str] = []

    def add(self, **fields: object) -> None:
        if not self._lines:
            asyncio.get_running_loop().call_soon(self._write)
        entry = {"time": datetime.now(UTC), "level": "info", "logger": "winsor.requests", "message": "request"}
        self._lines.append(_as_json(entry | fields) + "\n")

    def _write(self) -> None:
        lines = self._lines
        self._lines = []
        sys.stderr.write("".join(lines))


def configure_logging() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in ("winsor", "uvicorn.error"):
        logging.getLogger(name).setLevel(logging.INFO)
