"""Calls to one Winsor server. Requests and replies are the API's own JSON, as dictionaries."""

import json
import math
import random
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Generic, Self, TypeAlias, TypeVar, overload
from urllib.parse import quote
from warnings import warn

import httpx

from winsor_client.errors import FitFailed, FitTimeout, Unreachable, error_of

Json: TypeAlias = dict[str, Any]
Cells = TypeVar("Cells")

JSON, ARROW = "application/json", "application/vnd.apache.arrow.stream"
COLLECTIONS = ("surfactants", "cosolvents", "oils", "formulations", "datasets")
RETRIED_STATUSES = (429, 503)
FIRST_PAUSE_S, LONGEST_PAUSE_S, POLL_S = 0.5, 60.0, 1.0


@dataclass(frozen=True)
class Batch(Generic[Cells]):
    cells: Cells
    warnings: list[Json]


class Winsor:
    """A `path` is what follows `/v1/`, with no escaping. `http_options`, such as `verify`, go to `httpx.Client`."""

    def __init__(
        self,
        url: str = "http://localhost:8000",
        api_key: str | None = None,
        *,
        retries: int = 5,
        timeout_s: float = 300.0,
        **http_options: Any,
    ) -> None:
        self._retries = retries
        self._http = httpx.Client(base_url=f"{url.rstrip('/')}/v1/", timeout=timeout_s, **http_options)
        if api_key:
            self._http.headers["X-API-Key"] = api_key

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def get(self, path: str, /, **query: Any) -> Json:
        return self._json("GET", path, None, query)

    def post(self, path: str, body: Mapping[str, Any], /, **query: Any) -> Json:
        return self._json("POST", path, _encode(body), query)

    def put(self, path: str, body: Mapping[str, Any], /, **query: Any) -> Json:
        return self._json("PUT", path, _encode(body), query)

    def delete(self, path: str, /, **query: Any) -> None:
        self._send("DELETE", path, None, query)

    def download(self, path: str, /, **query: Any) -> bytes:
        """A reply that is not JSON, such as a blank workbook."""
        return self._send("GET", path, None, query).content

    def upload(self, path: str, file: str | PathLike[str] | bytes, /, **query: Any) -> Json:
        """Send a file with its options, as in `upload("datasets/import", path, name="K-14", layout="my lab")`."""
        content = file if isinstance(file, bytes) else Path(file).read_bytes()
        return self._json("POST", path, content, query, "application/octet-stream")

    def flash(self, **request: Any) -> Json:
        return self.post("microemulsion/flash", request)

    @overload
    def batch(self, cells: Mapping[str, Any], /, **request: Any) -> Batch[dict[str, Any]]: ...
    @overload
    def batch(self, cells: Cells, /, **request: Any) -> Batch[Cells]: ...
    def batch(self, cells: Any, /, **request: Any) -> Batch[Any]:
        """A pandas or polars frame, or an Arrow table, comes back as one. Other columns come back as NumPy arrays."""
        from winsor_client import frames

        reply = self._send("POST", "microemulsion/batch", frames.to_stream(cells, _encode(request)), {}, ARROW)
        columns, warnings = frames.from_stream(reply.content, like=cells)
        return Batch(columns, json.loads(warnings))

    def fit(
        self,
        request: Mapping[str, Any],
        on_progress: Callable[[float], object] | None = None,
        timeout_s: float = math.inf,
    ) -> Json:
        """Submit a fit, and `wait` for it."""
        return self.wait(self.post("fits", request)["id"], on_progress, timeout_s)

    def wait(
        self, job_id: str, on_progress: Callable[[float], object] | None = None, timeout_s: float = math.inf
    ) -> Json:
        """Return the job once it has succeeded. `on_progress` gets a fraction from 0 to 1 about once a second."""
        deadline = time.monotonic() + timeout_s
        while True:
            job = self.get(f"fits/{job_id}", wait_s=min(POLL_S, max(deadline - time.monotonic(), 0.0)))
            if on_progress:
                on_progress(job["progress"])
            if job["status"] == "succeeded":
                return job
            if job["status"] not in ("queued", "running"):
                raise FitFailed(job)
            if time.monotonic() >= deadline:
                raise FitTimeout(job)

    def _json(self, method: str, path: str, content: bytes | None, query: Json, media_type: str = JSON) -> Json:
        response = self._send(method, path, content, query, media_type)
        try:
            reply: Json = response.json()
        except ValueError:
            raise error_of(response) from None
        return reply

    def _send(
        self, method: str, path: str, content: bytes | None, query: Json, media_type: str = JSON
    ) -> httpx.Response:
        request = self._http.build_request(
            method,
            _escaped(path),
            content=content,
            params={
                name: json.dumps(value) if isinstance(value, dict) else value
                for name, value in query.items()
                if value is not None
            },
            headers=None if content is None else {"Content-Type": media_type},
        )
        attempt = 0
        while True:
            try:
                response = self._http.send(request)
            except httpx.RequestError as error:
                raise Unreachable(f"No reply from {self._http.base_url.host}: {error!r}") from error
            if response.is_success:
                if "unknown_parameter" in response.headers.get("x-winsor-warnings", ""):
                    warn(response.headers.get("warning", "").partition(" - ")[2].strip('"'), stacklevel=4)
                return response
            if response.status_code not in RETRIED_STATUSES or attempt >= self._retries:
                raise error_of(response)
            time.sleep(_pause_s(response, attempt))
            attempt += 1


def _escaped(path: str) -> str:
    """All that follows a collection is one name, whose slashes and dots must not act as a path's."""
    collection, slash, name = path.partition("/")
    return collection + slash + quote(name, safe="").replace(".", "%2E") if collection in COLLECTIONS else quote(path)


def _pause_s(response: httpx.Response, attempt: int) -> float:
    """At least what the server asks, and spread out so that many callers do not return at once."""
    asked = response.headers.get("retry-after", "")
    pause = max(float(asked) if asked.isdecimal() else 0.0, FIRST_PAUSE_S * 2.0 ** min(attempt, 10))
    return min(pause * random.uniform(1.0, 1.25), LONGEST_PAUSE_S)


def _encode(body: Mapping[str, Any]) -> bytes:
    return json.dumps(dict(body), default=_plain).encode()


def _plain(value: Any) -> Any:
    """NumPy's arrays and scalars, and pandas' series."""
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"A {type(value).__name__} cannot be sent as JSON.")
