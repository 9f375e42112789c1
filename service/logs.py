"""Logs as one JSON object a line, on standard error."""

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
        }
        entry |= {"logger": record.name, "message": message} | {
            name: getattr(record, name) for name in _FIELDS if hasattr(record, name)
        }
        if record.exc_info:
            entry["traceback"] = self.formatException(record.exc_info).encode(errors="replace").decode()
        return _as_json(entry)


def log_request(**fields: object) -> None:
    """Written directly: a LogRecord would cost a tenth of a flash."""
    entry = {
        "time": datetime.now(UTC),
        "level": "info",
        "logger": "winsor.requests",
        "message": "request",
        **fields,
    }
    sys.stderr.write(_as_json(entry) + "\n")


def configure_logging() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in ("winsor", "uvicorn.error"):
        logging.getLogger(name).setLevel(logging.INFO)
