"""Who may call: API keys, and the guard that keeps other web pages away from a keyless local server."""

import hashlib
import hmac
import re

from pydantic import SecretStr
from starlette.types import ASGIApp, Receive, Scope, Send

from api.problems import problem
from service.network import is_loopback
from service.settings import Settings

# These compute an answer and store nothing, so a read-only key may post to them.
_CALCULATIONS = re.compile(r"/v1/(microemulsion|lle|ift|brine)/[a-z0-9_]+|/v1/datasets/preview|/v1/fits/[^/]+/plan")
_GUARDED = ("/v1", "/metrics")


def _digest(key: bytes) -> bytes:
    # Digests are equally long, so comparing them does not leak a key's length.
    return hashlib.sha256(key).digest()


def _matches(offered: bytes, known: list[bytes]) -> bool:
    return sum(hmac.compare_digest(offered, key) for key in known) > 0


class Access:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        def digests(keys: list[SecretStr]) -> list[bytes]:
            return [_digest(key.get_secret_value().encode()) for key in keys]

        self._app, self._has_keys, self._any_host = app, settings.has_keys, settings.allow_keyless_network
        self._writers, self._readers = digests(settings.write_keys), digests(settings.read_keys)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = None
        if scope["type"] == "http" and scope["path"].startswith(_GUARDED):
            headers = dict(scope["headers"])
            refusal = self._check_key(scope, headers) if self._has_keys else self._check_origin(headers)
        await (problem(scope, *refusal) if refusal else self._app)(scope, receive, send)

    def _check_key(self, scope: Scope, headers: dict[bytes, bytes]) -> tuple[int, str, str] | None:
        scheme, _, token = headers.get(b"authorization", b"").partition(b" ")
        offered = _digest(headers.get(b"x-api-key") or (token.strip() if scheme.lower() == b"bearer" else b""))
        may_write, may_read = _matches(offered, self._writers), _matches(offered, self._readers)
        if not (may_write or may_read):
            return 401, "unauthorized", "Send a valid API key, as X-API-Key or as a bearer token."
        if not (may_write or scope["method"] in ("GET", "HEAD") or _CALCULATIONS.fullmatch(scope["path"])):
            return (
                403,
                "read_only_key",
                "This key is read-only. Use a read-write key to change the store or to run fits.",
            )
        return None

    def _check_origin(self, headers: dict[bytes, bytes]) -> tuple[int, str, str] | None:
        host, origin = headers.get(b"host", b"").decode("latin-1"), headers.get(b"origin")
        # A page can point its own name at this machine, and is then same-origin. Only the name gives it away.
        if not (
            self._any_host or is_loopback(host.removeprefix("[").partition("]" if host.startswith("[") else ":")[0])
        ):
            return (
                403,
                "foreign_host",
                "A server without keys answers only to localhost. Set WINSOR_WRITE_KEYS.",
            )
        is_foreign = origin is not None and origin.decode("latin-1").partition("://")[2] != host
        if is_foreign or headers.get(b"sec-fetch-site") in (b"cross-site", b"same-site"):
            return 403, "foreign_origin", "A server without keys does not answer pages from another origin."
        return None
