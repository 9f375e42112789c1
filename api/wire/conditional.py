"""Entity tags, and If-None-Match."""

import hashlib

from fastapi import Response
from starlette.concurrency import run_in_threadpool

from api.bodies.reading import LIGHT_BYTES


def names_tag(if_none_match: str, etag: str) -> bool:
    """A weak comparison, since a proxy that compresses a reply marks its tag as weak."""
    return any(tag.strip().removeprefix("W/") in ("*", etag) for tag in if_none_match.split(","))


async def unless_unchanged(response: Response, if_none_match: str | None) -> Response:
    """Tag the reply to a GET, and make it a 304 if the caller has it already."""
    body = getattr(response, "body", None)
    if response.status_code != 200 or body is None:
        return response
    if "etag" not in response.headers:
        digest = digest_of(body) if len(body) <= LIGHT_BYTES else await run_in_threadpool(digest_of, body)
        response.headers["etag"] = f'"{digest}"'
    if if_none_match is None or not names_tag(if_none_match, response.headers["etag"]):
        return response
    return Response(None, 304, {name: response.headers[name] for name in ("etag", "vary") if name in response.headers})


def digest_of(body: bytes | memoryview) -> str:
    return hashlib.sha256(body).hexdigest()[:32]
